"""What Telegram holds for one bot: its chats, files, commands and unconfirmed updates."""

import asyncio
import itertools
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

Json = dict[str, Any]

BOT: Json = {"id": 7_000_000_001, "is_bot": True, "first_name": "Margin", "username": "margin_bot"}


@dataclass(frozen=True, slots=True)
class Button:
    text: str
    data: str


@dataclass(frozen=True, slots=True)
class Styled:
    """A text as a messenger has read it."""

    text: str
    bold: list[str]
    copyable: list[str]


@dataclass(slots=True)
class Shown:
    """A message as it stands on the screen. A picture's or a file's caption is its `text`."""

    id: int
    from_bot: bool
    text: str
    buttons: list[list[Button]] = field(default_factory=list)
    keyboard: list[list[str]] = field(default_factory=list)
    photo: bytes | None = field(default=None, repr=False)
    document: tuple[str, bytes] | None = field(default=None, repr=False)
    at: datetime | None = None
    bold: list[str] = field(default_factory=list)
    copyable: list[str] = field(default_factory=list)
    """What a tap copies: code in the text on Telegram, and a button's `copy_text` on Bale."""

    @property
    def labels(self) -> list[str]:
        return [button.text for row in self.buttons for button in row]

    def button(self, label_part: str) -> Button | None:
        """The button with exactly that label, or else the first whose label contains it."""
        found = [button for row in self.buttons for button in row if label_part in button.text]
        return min(found, key=lambda button: button.text != label_part, default=None)


@dataclass(slots=True)
class Chat:
    id: int
    name: str
    opened: bool = False
    blocked: bool = False
    messages: list[Shown] = field(default_factory=list)
    keyboard: list[list[str]] = field(default_factory=list)
    contact_key: str | None = None
    toasts: list[str] = field(default_factory=list)
    touched: list[Shown] = field(default_factory=list)
    """One entry each time the bot sends or edits a message."""

    def as_json(self) -> Json:
        if self.id < 0:
            return {"id": self.id, "type": "supergroup", "title": self.name}
        return {"id": self.id, "type": "private", "first_name": self.name}


class Cloud:
    def __init__(self, now: Callable[[], datetime]) -> None:
        self.now = now
        self.chats: dict[int, Chat] = {}
        self.files: dict[str, tuple[str, bytes]] = {}
        self.attachments: dict[int, Json] = {}
        self.commands: dict[tuple[str, int | None, str], dict[str, str]] = {}
        """By scope type, chat id and language."""
        self.open_queries: dict[str, Chat] = {}
        self.updates: dict[int, Json] = {}
        self.next_update_id = 500_000
        self.webhook_url = ""
        self.message_ids = itertools.count(1)
        self._change = asyncio.Event()

    def changed(self) -> None:
        self._change.set()
        self._change = asyncio.Event()

    async def until(self, condition: Callable[[], object], seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not condition():
                    await self._change.wait()
        return bool(condition())

    def push(self, update: Json) -> int:
        update_id = int(update.get("update_id", self.next_update_id))
        self.next_update_id = update_id + 1
        self.updates[update_id] = {**update, "update_id": update_id}
        self.changed()
        return update_id

    def new_query_id(self) -> str:
        return secrets.token_hex(8)

    def id_of(self, shown: Shown) -> int:
        """Return the id by which the bot knows the message."""
        return shown.id

    def store(self, name: str, content: bytes) -> Json:
        file_id = secrets.token_hex(12)
        self.files[file_id] = (name, content)
        return {"file_id": file_id, "file_unique_id": file_id[:8], "file_size": len(content)}

    def message_json(self, chat: Chat, shown: Shown, sender: Json = BOT) -> Json:
        message = {
            "message_id": self.id_of(shown),
            "date": int(time.time()),
            "chat": chat.as_json(),
            "from": sender,
            **self.attachments.get(shown.id, {}),
        }
        if shown.text:
            message["caption" if shown.photo or shown.document else "text"] = shown.text
        if shown.buttons:
            rows = [
                [{"text": b.text, "callback_data": b.data} for b in row] for row in shown.buttons
            ]
            message["reply_markup"] = {"inline_keyboard": rows}
        return message
