"""What Telegram cleans from a text, and what it refuses: sizes, malformed keyboards and rates."""

import math
import re
import time
from collections import defaultdict, deque
from typing import Any

from marginbot.sandbox.standins.telegram.chats import Button, Styled

TEXT_UNITS = 4096
CAPTION_UNITS = 1024
ANSWER_UNITS = 200
CALLBACK_DATA_BYTES = 64
BUTTONS_IN_A_MESSAGE = 100
DOWNLOAD_BYTES = 20 * 2**20
PHOTO_BYTES = 10 * 2**20
DOCUMENT_BYTES = 50 * 2**20
GROUP_MESSAGES_A_MINUTE = 20
# Telegram allows short bursts above one a second to a chat, and does not publish their size.
CHAT_BURST = 5


class Refusal(Exception):
    def __init__(self, status: int, description: str, retry_after: int | None = None) -> None:
        super().__init__(description)
        self.status = status
        self.description = description
        self.retry_after = retry_after


def bad_request(detail: str) -> Refusal:
    return Refusal(400, f"Bad Request: {detail}")


def flood_wait(seconds: float) -> Refusal:
    whole = max(1, math.ceil(seconds))
    return Refusal(429, f"Too Many Requests: retry after {whole}", whole)


def cleaned(text: str) -> str:
    """Return the text as TDLib's `clean_input_string` leaves it.

    Control characters become spaces. Carriage returns, line and paragraph separators, direction
    overrides and three combining marks are dropped. Of adjacent direction marks, all but the last
    become non-joiners.
    """
    text = re.sub("[\r\u2028-\u202e\u030a\u0333\u033f]", "", text)
    text = re.sub("[\x00-\x09\x0b-\x1f]", " ", text)
    return re.sub("[\u200e\u200f](?=[\u200e\u200f])", "\u200c", text)


def within(text: str, units: int, complaint: str) -> str:
    """The text as Telegram would show it, cleaned and trimmed, if it fits so many UTF-16 units."""
    text = cleaned(text).strip()
    if len(text.encode("utf-16-le")) > 2 * units:
        raise bad_request(complaint)
    return text


def with_entities(text: str, entities: list[dict[str, Any]], units: int, complaint: str) -> Styled:
    """Read bold and code entities, which count in UTF-16 units and must not overlap."""
    encoded, end = text.encode("utf-16-le"), 0
    parts: dict[str, list[str]] = {"bold": [], "code": []}
    for entity in sorted(entities, key=lambda entity: entity["offset"]):
        start, previous_end = 2 * entity["offset"], end
        end = start + 2 * entity["length"]
        if entity["type"] not in parts or not previous_end <= start < end <= len(encoded):
            raise bad_request("can't parse entities")
        parts[entity["type"]].append(cleaned(encoded[start:end].decode("utf-16-le")))
    return Styled(within(text, units, complaint), parts["bold"], parts["code"])


def inline_buttons(markup: dict[str, Any]) -> list[list[Button]]:
    rows = markup.get("inline_keyboard", [])
    if sum(map(len, rows)) > BUTTONS_IN_A_MESSAGE:
        raise bad_request("reply markup is too long")
    return [[_button(button) for button in row] for row in rows if row]


def _button(button: dict[str, Any]) -> Button:
    data = button.get("callback_data", "")
    if not button.get("text") or not (data or button.get("url")):
        raise bad_request("can't parse inline keyboard button")
    if len(data.encode()) > CALLBACK_DATA_BYTES:
        raise bad_request("BUTTON_DATA_INVALID")
    return Button(cleaned(button["text"]), data)


class Rates:
    def __init__(self, per_second: int) -> None:
        self._everyone: deque[float] = deque(maxlen=per_second)
        self._groups: dict[int, deque[float]] = defaultdict(
            lambda: deque(maxlen=GROUP_MESSAGES_A_MINUTE)
        )
        self._chat_rested_at: dict[int, float] = {}

    def admit(self, chat_id: int) -> None:
        now = time.monotonic()
        windows = [(self._everyone, 1)] + ([(self._groups[chat_id], 60)] if chat_id < 0 else [])
        rested_at = max(now, self._chat_rested_at.get(chat_id, now))
        waits = [
            sent[0] + span - now for sent, span in windows if sent and len(sent) == sent.maxlen
        ]
        wait = max([rested_at - now - (CHAT_BURST - 1), *waits])
        if wait > 0:
            raise flood_wait(wait)
        self._chat_rested_at[chat_id] = rested_at + 1
        for sent, _ in windows:
            sent.append(now)
