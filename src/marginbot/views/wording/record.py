"""The details of an entry in a client's record, in words and on one line."""

from datetime import date
from functools import reduce

from marginbot.core.calls import CallState
from marginbot.core.expiry import Method
from marginbot.core.messages import Message
from marginbot.db import codec
from marginbot.desk.doubts.register import title_of
from marginbot.views.rows.record import RecordRow

# These details are numbers that name something, and so are not grouped like amounts.
_SERIALS = ("call", "order", "batch", "request", "receipt", "doubt", "link", "number")


def details(row: RecordRow) -> Message | None:
    given = {"channel": row.channel, **row.detail}
    parts = [
        Message("page-detail", name=name, value=_worded(row.entry.action, name, value))
        for name, value in given.items()
        if value not in (None, "", [])
    ]
    return _joined(parts) if parts else None


def _worded(action: str, name: str, value: object) -> object:
    """A code that has no word, such as one that an earlier release wrote, is shown as it is."""
    match name, value:
        case _, bool():
            return Message("term-yes" if value else "term-no")
        case _, int() if name in _SERIALS:
            return Message("board-number", number=str(value))
        case "side", "buy" | "sell":
            return Message(f"term-{value}")
        case "method", _ if value in tuple(Method):
            return Message(f"term-method-{value}")
        case "state", _ if action == "call-state" and value in tuple(CallState):
            return Message(f"term-call-{value}")
        case "state", _ if action.startswith("request"):
            return Message("request-state", state=value)
        case "kind", _ if action.startswith("request"):
            return Message("request-kind", kind=value)
        case "holds", [_, *_] as reasons:
            return _joined([title_of(str(reason)) for reason in reasons])
        case _, str() | int() | date() | Message():
            return value
        case _, list() as lines if all(isinstance(line, str | Message) for line in lines):
            return lines
        case _:
            return codec.dump(value)


def _joined(parts: list[Message]) -> Message:
    return reduce(lambda first, then: Message("page-joined", first=first, then=then), parts)
