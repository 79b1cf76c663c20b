"""The few figures that show whether the desk is keeping up."""

from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.calls import ACTIVE
from marginbot.db import tables
from marginbot.desk import timetable
from marginbot.desk.book import Book
from marginbot.desk.contact import phoning


class Vitals(NamedTuple):
    close_late_seconds: float
    oldest_unsent_notice_seconds: float
    review_late_seconds: float
    unsent_notices: int
    active_calls: int
    clients_to_phone: int
    unposted_orders: int


def vitals(book: Book) -> Vitals:
    n, c, i = tables.notices.c, tables.calls.c, tables.instructions.c
    day = timetable.overdue_day(book)
    # A notice that waits out the night is not late; one that has been tried in vain is.
    unsent = n.due_at.is_not(None), (n.due_at <= book.now) | (n.tries > 0), n.outcome == "queued"
    since = (
        timetable.due_at(book, day) if day else None,
        book.db.value(select(func.min(n.due_at)).where(*unsent, n.tries == 0)),
        book.db.value(select(func.min(n.at)).where(*unsent, n.tries > 0)),
        book.db.value(select(func.min(c.review_at)).where(c.review_at <= book.now)),
    )
    close, untried, tried, review = ((book.now - at).total_seconds() if at else 0.0 for at in since)
    last_day = book.last_close and book.last_close.day
    return Vitals(
        close,
        max(untried, tried),
        review,
        book.db.count(tables.notices, *unsent),
        book.db.count(tables.calls, c.day == last_day, c.state.in_(ACTIVE)),
        len(phoning.to_phone(book)),
        book.db.count(tables.instructions, i.due_at.is_not(None)),
    )
