"""Knowing that a client has been reached, and the desk's list of those who have not."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, exists, func, select

from marginbot.core.calls import ACTIVE
from marginbot.core.messages import Forbidden, Message
from marginbot.db import tables
from marginbot.db.tables import Client, Notice
from marginbot.desk.book import Book
from marginbot.desk.calls.status import current_calls
from marginbot.desk.contact.notices import alert_desk, first_lines

_TOLD = "phone-list-told-at"
_BETWEEN_ALERTS = timedelta(minutes=5)
_notices, _calls = tables.notices.c, tables.calls.c


class Unreached(NamedTuple):
    client: str
    name: str
    phone: str | None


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
    """Cancel the phone call for this notice, and for the earlier ones that it supersedes."""
    same = (_notices.client == notice.client) & (_notices.topic == notice.topic)
    book.db.update(tables.notices, same & (_notices.id <= notice.id), phone_due_at=None)


def record_no_answer(book: Book, client: str) -> None:
    """Record a phone call that nobody answered. The client stays on the list."""
    book.audit("phone-unanswered", client)


def phoned(book: Book, client: str, note: str = "") -> Client:
    """Record that the desk has spoken to the client, which acknowledges their open calls."""
    found = book.client(client)
    code = found.code
    book.db.update(tables.notices, _notices.client == code, phone_due_at=None)
    for call in current_calls(book, _calls.client == code):
        _mark_call_acknowledged(book, call.id)
    book.audit("phoned", code, note=note)
    return found


def _mark_call_acknowledged(book: Book, call_id: int) -> None:
    for column in (_calls.delivered_at, _calls.acknowledged_at):
        book.db.update(
            tables.calls, (_calls.id == call_id) & column.is_(None), **{column.name: book.now}
        )


def to_phone(book: Book) -> list[Unreached]:
    """Return the clients whom the desk must phone, the longest waiting first."""
    c = tables.clients.c
    person = _notices.client, c.name, c.phone
    query = select(*person).join(tables.clients, c.code == _notices.client).group_by(*person)
    rows = book.db.rows(query.where(_is_unreached(book)).order_by(func.min(_notices.id)))
    return [Unreached(client, name, phone) for client, name, phone in rows]


def _is_unreached(book: Book) -> ColumnElement[bool]:
    """A call's notice matters while the call is active, and any other until it expires."""
    is_active = exists().where(_calls.id == _notices.call_id, _calls.state.in_(ACTIVE))
    is_current = _notices.call_id.is_(None) & (_notices.expires_at > book.now)
    return (is_active | is_current) & (_notices.phone_due_at <= book.now)


def has_news(book: Book) -> bool:
    """Whether somebody has joined the list since the last alert, and another alert may go."""
    query = select(_notices.id).where(_is_unreached(book)).limit(1)
    if stored := book.db.checkpoint(_TOLD):
        told_at = datetime.fromisoformat(stored)
        if book.now - told_at < _BETWEEN_ALERTS:
            return False
        query = query.where(_notices.phone_due_at > told_at)
    return bool(book.db.rows(query))


def tell_desk(book: Book) -> None:
    if has_news(book):
        book.db.set_checkpoint(_TOLD, book.now.isoformat())
        rows = to_phone(book)
        lines = [
            Message("desk-phone-line", client=client, name=name, phone=dialled(phone))
            for client, name, phone in rows
        ]
        alert_desk(book, Message("desk-phone", count=len(rows), lines=first_lines(lines)), "phone")


def dialled(phone: str | None) -> str | None:
    """Write a number as it is dialled in Iran: a plus jumps to the wrong end in Persian text."""
    return phone and (f"0{phone[3:]}" if phone.startswith("+98") else f"00{phone[1:]}")
