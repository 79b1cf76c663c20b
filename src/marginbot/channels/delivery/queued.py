"""What the chat outbox and the SMS queue both need to know about queued notices."""

import logging
from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, func, select

from marginbot.core.jalali import at
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.failures import FAILURES
from marginbot.db.tables import Client, Notice
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import HANDLING, Kind, alert_desk_daily
from marginbot.views.alerts import as_they_stand

log = logging.getLogger(__name__)

_notices = tables.notices.c


def compose(book: Book, notices: Sequence[Notice]) -> dict[int, Message]:
    """Return the notices' messages by number, leaving out any that cannot be composed.

    One odd account must not hold up every call.
    """
    try:
        return as_they_stand(book, notices)
    except FAILURES:
        raise
    except Exception:
        if len(notices) == 1:
            [notice] = notices
            log.exception("Notice %d cannot be composed", notice.id)
            return {}
    return {number: text for one in notices for number, text in compose(book, [one]).items()}


def clients_of(book: Book, notices: Sequence[Notice]) -> dict[str, Client]:
    codes = {notice.client for notice in notices}
    found = book.db.find(Client, tables.clients.c.code.in_(codes)) if codes else ()
    return {client.code: client for client in found}


def obsolete_among(book: Book, notices: Sequence[Notice]) -> set[int]:
    """Return the numbers of the notices that have expired, or have a later one on their topic."""
    whose: ColumnElement[bool] = _notices.client.in_({notice.client for notice in notices})
    if any(notice.client is None for notice in notices):
        whose |= _notices.client.is_(None)
    topics = _notices.topic.in_({notice.topic for notice in notices})
    query = select(_notices.client, _notices.topic, func.max(_notices.id)).where(whose, topics)
    rows = book.db.rows(query.group_by(_notices.client, _notices.topic))
    latest = {(client, topic): number for client, topic, number in rows}
    return {
        notice.id
        for notice in notices
        if latest.get((notice.client, notice.topic), notice.id) > notice.id
        or (notice.client and book.policy.is_parallel_run)
        or (notice.expires_at and notice.expires_at <= book.now)
    }


def quiet_hours_end(book: Book) -> datetime | None:
    """Return when the quiet hours end, or None outside them."""
    start, end, clock = book.policy.quiet_from, book.policy.quiet_until, book.now.time()
    is_quiet = start <= clock < end if start <= end else clock >= start or clock < end
    return at(book.today + timedelta(days=clock >= end), end) if is_quiet else None


def is_routine(notice: Notice) -> bool:
    return HANDLING[Kind(notice.kind)].is_routine


def mark_calls_delivered(book: Book, notices: Sequence[Notice]) -> None:
    """A margin call counts as delivered from the first of its notices that arrives."""
    if call_ids := {notice.call_id for notice in notices} - {None}:
        first = tables.calls.c.id.in_(call_ids) & tables.calls.c.delivered_at.is_(None)
        book.db.update(tables.calls, first, delivered_at=book.now)


def report_fault(book: Book, number: int) -> None:
    alert_desk_daily(book, "faulty", Message("delivery-faulty", number=str(number)))
