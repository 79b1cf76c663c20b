"""Queuing a notice, in the transaction that causes it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from marginbot.core.messages import Message
from marginbot.db import codec
from marginbot.db.tables.people import NoticeOutcome
from marginbot.desk.book import Book


class Kind(StrEnum):
    CALL = "call"
    REMINDER = "reminder"
    LIQUIDATION = "liquidation"
    FILL = "fill"
    CALL_ENDED = "call-ended"
    EXPIRY_AT_STAKE = "expiry-at-stake"
    EXPIRY = "expiry"
    CHOICE = "choice"
    REQUEST = "request"
    AT_RISK = "at-risk"
    ADVICE = "advice"
    NEWS = "news"
    STATEMENT = "statement"
    LINK = "link"
    INVITE = "invite"
    DESK_ALERT = "desk-alert"
    DESK_ORDERS = "desk-orders"
    DESK_SUMMARY = "desk-summary"
    DESK_NEWS = "desk-news"
    DESK_DIGEST = "desk-digest"


class Fallback(Enum):
    """What must happen in time for the notice not to go out by SMS."""

    NONE = auto()
    DELIVERY = auto()
    ACKNOWLEDGEMENT = auto()


class Handling(NamedTuple):
    """A lower priority goes first. A notice supersedes an unsent one on the same topic."""

    priority: int
    topic: str | None = None
    fallback: Fallback = Fallback.NONE
    is_routine: bool = False  # waits until the quiet hours end
    is_optional: bool = False  # can be muted
    recurs: bool = False  # is queued time and again, so its SMS goes only with news


STANDING = "standing"
HANDLING = {
    Kind.DESK_ORDERS: Handling(0),
    Kind.DESK_ALERT: Handling(0),
    Kind.DESK_SUMMARY: Handling(0, "summary"),
    Kind.LIQUIDATION: Handling(1, STANDING, Fallback.ACKNOWLEDGEMENT, recurs=True),
    Kind.CALL: Handling(1, STANDING, Fallback.ACKNOWLEDGEMENT, recurs=True),
    Kind.REMINDER: Handling(2, STANDING, Fallback.DELIVERY, recurs=True),
    Kind.REQUEST: Handling(2),
    Kind.FILL: Handling(2),
    Kind.CALL_ENDED: Handling(3, STANDING, Fallback.DELIVERY),
    Kind.EXPIRY_AT_STAKE: Handling(3, None, Fallback.ACKNOWLEDGEMENT, recurs=True),
    Kind.CHOICE: Handling(3, None, Fallback.DELIVERY),
    Kind.EXPIRY: Handling(4, None, Fallback.DELIVERY, is_routine=True, recurs=True),
    Kind.AT_RISK: Handling(5, STANDING, is_routine=True),
    Kind.LINK: Handling(5),
    Kind.NEWS: Handling(6, is_routine=True),
    Kind.ADVICE: Handling(6, STANDING, is_routine=True, is_optional=True),
    Kind.STATEMENT: Handling(7, "statement", is_routine=True),
    Kind.DESK_NEWS: Handling(8, is_routine=True),
    Kind.DESK_DIGEST: Handling(8, is_routine=True),
    Kind.INVITE: Handling(9, "invite", is_routine=True),
}
# Each fall-back starts at least so long before the notice stops mattering.
_SMS_LEAD = timedelta(minutes=20)
# Only these kinds put a client on the desk's queue to phone.
_PHONE_LEADS = {
    Kind.CALL: timedelta(minutes=10),
    Kind.LIQUIDATION: timedelta(minutes=10),
    Kind.EXPIRY_AT_STAKE: timedelta(hours=2),
}
# An invite goes by SMS alone, and the desk's news waits for the next digest.
_NOT_DUE_IN_CHAT = (Kind.INVITE, Kind.DESK_NEWS)
MOST_LINES = 15


def notify(
    book: Book,
    kind: Kind,
    client: str | None,
    message: Message,
    *,
    topic: str | None = None,
    call_id: int | None = None,
    expires_at: datetime | None = None,
    delay: timedelta = timedelta(),
) -> None:
    """Queue a notice for the client, or for the desk if there is no client."""
    handling, start = HANDLING[kind], book.now + delay

    def after(wait: timedelta, lead: timedelta) -> datetime:
        return max(start, min(start + wait, expires_at - lead)) if expires_at else start + wait

    wait = book.policy.sms_after
    sms_due_at = None if handling.fallback is Fallback.NONE else after(wait, _SMS_LEAD)
    notice = {
        "client": client,
        "kind": kind.value,
        "topic": topic or handling.topic,
        "priority": handling.priority,
        "message": codec.dump(message),
        "call_id": call_id,
        "at": book.now,
        "expires_at": expires_at,
        "outcome": NoticeOutcome.QUEUED.value,
        "tries": 0,
        "due_at": None if kind in _NOT_DUE_IN_CHAT else start,
        "sms_due_at": start if kind is Kind.INVITE else sms_due_at,
        "phone_due_at": after(2 * wait, _PHONE_LEADS[kind]) if kind in _PHONE_LEADS else None,
    }
    if client and book.policy.is_parallel_run:
        notice |= dict.fromkeys(("due_at", "sms_due_at", "phone_due_at"))
        notice["outcome"] = NoticeOutcome.WITHHELD.value
    book.new_notices.append(notice)


def alert_desk(book: Book, message: Message, topic: str | None = None) -> None:
    notify(book, Kind.DESK_ALERT, None, message, topic=topic)


def alert_desk_daily(book: Book, name: str, message: Message) -> None:
    """Alert the desk to a lasting problem, at most once a day for each `name`."""
    if book.is_first_time(f"{name}:{book.today}"):
        alert_desk(book, message)


def first_lines(lines: Sequence[Message], most: int = MOST_LINES) -> list[Message]:
    """Cut a long list to its first lines, and add one that counts the rest."""
    more = [Message("term-more", count=len(lines) - most)] if len(lines) > most else []
    return [*lines[:most], *more]
