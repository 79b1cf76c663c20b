"""Buttons, what they carry, and those that go under a queued notice.

A button carries at most 64 bytes, and an app can send any bytes that it likes. So it names an
account by its row's id and a symbol by its `tag`, and the handler looks both up among what the
sender may see.
"""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aiogram.filters.callback_data import CallbackData

from marginbot.channels.delivery.outbox import Outgoing
from marginbot.channels.messenger import InlineButton
from marginbot.core.messages import Message, Outdated
from marginbot.desk.contact.notices import HANDLING, Fallback, Kind
from marginbot.texts import spell


class Button(NamedTuple):
    label: Message | str
    data: CallbackData


Rows = Sequence[Sequence[Button]]


class Run(CallbackData, prefix="run"):
    """Does what typing the command does."""

    command: str


class Acknowledge(CallbackData, prefix="ack"):
    notice: int


class Open(CallbackData, prefix="open"):
    """A client's command, for one of the chat's accounts."""

    command: str
    account: int


def tag(text: str) -> str:
    """Twelve bytes that stand for a text of any length."""
    return hashlib.blake2s(text.encode(), digest_size=6).hexdigest()


def untag(wanted: str, texts: Iterable[str]) -> str:
    for text in texts:
        if tag(text) == wanted:
            return text
    raise Outdated.because("error-stale-button")


def in_rows(buttons: Sequence[Button], width: int = 2) -> list[list[Button]]:
    return [list(buttons[start : start + width]) for start in range(0, len(buttons), width)]


def labelled(rows: Rows, language: str) -> list[list[InlineButton]]:
    """Word the labels and pack the data, leaving out empty rows."""
    return [
        [InlineButton(spell(label, language), data.pack()) for label, data in row]
        for row in rows
        if row
    ]


def run_button(command: str) -> Button:
    return Button(Message(f"chat-button-{command}"), Run(command=command))


def open_button(command: str, account: int) -> Button:
    return Button(Message(f"chat-button-{command}"), Open(command=command, account=account))


def request_button(command: str, account: int) -> Button:
    return Button(Message(f"request-button-{command}"), Open(command=command, account=account))


def requests_button() -> Button:
    return Button(Message("officer-button-requests"), Run(command="requests"))


_ABOUT_REQUESTS = ("request-alert", "request-desk-waiting", "request-desk-ended")
_ANSWERED = (Kind.CALL, Kind.REMINDER, Kind.LIQUIDATION)
_ABOUT_THE_ACCOUNT = {
    Kind.CALL: ("why", "status"),
    Kind.REMINDER: ("why", "status"),
    Kind.LIQUIDATION: ("why", "status"),
    Kind.CALL_ENDED: ("status",),
    Kind.REQUEST: ("status",),
    Kind.AT_RISK: ("why", "status"),
    Kind.ADVICE: ("prices", "status"),
    Kind.STATEMENT: ("why", "statement"),
}
_COMMANDS = {
    Kind.EXPIRY_AT_STAKE: "expiry",
    Kind.EXPIRY: "expiry",
    Kind.CHOICE: "expiry",
    Kind.DESK_ORDERS: "orders",
    Kind.DESK_ALERT: "summary",
}
# The command that a desk notice calls for. A queued notice stores nothing finer than its key.
_DESK_COMMANDS = {
    "desk-phone": "unreached",
    "desk-sms-down": "unreached",
    "desk-differences": "differences",
    "doubt-raised": "doubts",
    "doubt-breaches": "doubts",
    "desk-after-expiry": "expiries",
    "doubt-close-waits": "doubts",
    "doubt-orders-gone": "orders",
    "desk-inbox-refused": "doubts",
    "desk-linked": "links",
    "desk-escalation": "orders",
    "desk-webhook-down": "orders",
}


def for_notice(outgoing: Outgoing, language: str) -> list[list[InlineButton]]:
    """Return the rows to send under the notice's last part."""
    kind, client = outgoing.kind, outgoing.client
    if outgoing.message.key in _ABOUT_REQUESTS:
        return labelled([[requests_button()]], language)
    # A third row would push a call's first line off a phone's screen.
    first = []
    if HANDLING[kind].fallback is Fallback.ACKNOWLEDGEMENT:
        seen = Acknowledge(notice=outgoing.number)
        first.append(Button(Message("chat-button-acknowledge"), seen))
    if client:
        first += [open_button(name, client.id) for name in _ABOUT_THE_ACCOUNT.get(kind, ())]
    rows = [first]
    if client and (kind in _ANSWERED or outgoing.message.key == "notice-unresolved"):
        rows.append([request_button(name, client.id) for name in ("paid", "ways")])
    if command := _DESK_COMMANDS.get(outgoing.message.key) or _COMMANDS.get(kind):
        rows.append([run_button(command)])
    return labelled(rows, language)
