"""Knowing that a client has been reached, and the desk's queue of those who have not."""

from collections.abc import Collection
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement

from marginbot.core.messages import Forbidden, Message
from marginbot.db import tables
from marginbot.db.tables import Client, ClientRequest, Notice, RequestState
from marginbot.desk.book import Book
from marginbot.desk.calls import phone_queue
from marginbot.desk.calls.phone_claims import Outcome, end_claim
from marginbot.desk.calls.phone_queue import WANTS_CALL_BACK, QueueEntry
from marginbot.desk.calls.status import current_calls
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines

_TOLD = "phone-list-told-at"
_BETWEEN_ALERTS = timedelta(minutes=5)
_MOST_NAMED = 5
_notices, _calls = tables.notices.c, tables.calls.c


def acknowledge(book: Book, number: int, clients: Collection[str]) -> None:
    """Record that a notice was read. It must be for one of `clients`, the reader's own."""
    notice = book.db.get(tables.Notice, number)
    if notice is None or notice.client not in clients:
        raise Forbidden.because("error-not-yours")
    if notice.acknowledged_at:
        return
    book.db.update(tables.notices, number, acknowledged_at=book.now)
    book.audit("notice-acknowledged", notice.client, notice=number)
    mark_reached(book, notice)
    if notice.call_id:
        _mark_call_acknowledged(book, notice.call_id)
        same: ColumnElement[bool] = (_notices.call_id == notice.call_id) & (_notices.id <= number)
    else:
        same = _notices.id == number
    # An SMS that the gateway has taken is still followed, for the record.
    untaken = (_notices.client == notice.client) & _notices.sms_message_id.is_(None)
    book.db.update(tables.notices, same & untaken, sms_due_at=None)


def mark_reached(book: Book, notice: Notice) -> None:
    """Cancel the phone call for this notice, and for the earlier ones that it supersedes.

    A silent holder is phoned all the same: reading a reminder does not make his request.
    """
    if notice.kind == Kind.EXPIRY_AT_STAKE:
        return
    same = (_notices.client == notice.client) & (_notices.topic == notice.topic)
    book.db.update(tables.notices, same & (_notices.id <= notice.id), phone_due_at=None)


def record_no_answer(book: Book, client: str, note: str = "") -> None:
    """Record a phone call that nobody answered. The client's turn comes again after a pause."""
    end_claim(book, client, Outcome.NO_ANSWER, note)
    book.audit("phone-unanswered", client, note=note or None)


def phoned(book: Book, client: str, note: str = "") -> Client:
    """Record that the desk has spoken to the client, which acknowledges their open calls.

    It also meets their requests to be phoned.
    """
    found = book.client(client)
    code = found.code
    book.db.update(tables.notices, _notices.client == code, phone_due_at=None)
    for call in current_calls(book, _calls.client == code):
        _mark_call_acknowledged(book, call.id)
    for request in book.db.find(ClientRequest, WANTS_CALL_BACK, tables.requests.c.client == code):
        state = RequestState.ACCEPTED
        decision = {"state": state, "decided_at": book.now, "decided_by": book.actor}
        book.db.update(tables.requests, request.id, **decision)
        book.audit("request-decided", code, request=request.id, kind=request.kind, state=state)
    end_claim(book, code, Outcome.SPOKE, note)
    book.audit("phoned", code, note=note)
    return found


def _mark_call_acknowledged(book: Book, call_id: int) -> None:
    for column in (_calls.delivered_at, _calls.acknowledged_at):
        book.db.update(
            tables.calls, (_calls.id == call_id) & column.is_(None), **{column.name: book.now}
        )


def to_phone(book: Book) -> list[QueueEntry]:
    """Return the whole queue, claimed and paused clients too, the most urgent first."""

    def rank(entry: QueueEntry) -> tuple[int, int, datetime, str]:
        waiting_since = entry.asked_at or book.now
        return -entry.urgency(book.now), -entry.at_stake_rials, waiting_since, entry.client

    return sorted(phone_queue.due_entries(book), key=rank)


def has_news(book: Book) -> bool:
    """Whether somebody has joined the queue since the last alert, and another alert may go."""
    stored = book.db.checkpoint(_TOLD)
    told_at = datetime.fromisoformat(stored) if stored else None
    if told_at and book.now - told_at < _BETWEEN_ALERTS:
        return False
    return phone_queue.has_joined(book, told_at)


def tell_desk(book: Book) -> None:
    if not has_news(book):
        return
    book.db.set_checkpoint(_TOLD, book.now.isoformat())
    if queue := to_phone(book):
        lines = first_lines([_line(book, entry) for entry in queue], _MOST_NAMED)
        alert_desk(book, Message("desk-phone", count=len(queue), lines=lines), "phone")


def _line(book: Book, entry: QueueEntry) -> Message:
    """Only a lone officer is given the number: several would all dial it, with no claim."""
    if len(book.policy.admins) > 1:
        return Message("phoning-line", name=entry.name, rials=entry.at_stake_rials)
    phone = dialled(entry.phone)
    return Message("desk-phone-line", client=entry.client, name=entry.name, phone=phone)


def dialled(phone: str | None) -> str | None:
    """Write a number as it is dialled in Iran: a plus jumps to the wrong end in Persian text."""
    return phone and (f"0{phone[3:]}" if phone.startswith("+98") else f"00{phone[1:]}")
