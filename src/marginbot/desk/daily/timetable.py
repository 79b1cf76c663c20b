"""Which day closes next, when, and what it still waits for."""

from datetime import date, datetime, timedelta

from sqlalchemy import func, select

from marginbot.core.jalali import at
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import alert_desk

PRICES, TRADES = "prices", "trades"
_WARNINGS = (timedelta(), timedelta(hours=1), timedelta(hours=3), timedelta(hours=18))


def next_day(book: Book) -> date | None:
    """Before the first close: the earliest day that has its files, or else the likeliest."""
    if book.last_close:
        return book.calendar.shift(book.last_close.day, 1)
    a = tables.arrivals
    since = a.c.day >= (book.opening_day or date.min), a.c.kind == PRICES
    priced = book.db.values(select(a.c.day).where(*since).distinct().order_by(a.c.day))
    days: list[date] = [day for day in priced if book.calendar.trades_on(day)]
    opening = book.opening_day and book.calendar.on_or_after(book.opening_day)
    likeliest = days[-1] if days else opening
    return next((day for day in days if not missing(book, day)), likeliest)


def arrived(book: Book, day: date) -> dict[str, datetime]:
    """When the day's prices and trades last came."""
    a, b = tables.arrivals, tables.imports
    query = select(a.c.kind, func.max(b.c.at)).join(b).where(a.c.day == day)
    return dict(book.db.rows(query.group_by(a.c.kind)))


def missing(book: Book, day: date) -> list[str]:
    needed = (PRICES,) if day == book.opening_day else (PRICES, TRADES)
    here = arrived(book, day)
    return [kind for kind in needed if kind not in here]


def due_at(book: Book, day: date) -> datetime:
    return max(at(day, book.policy.close_time), book.calendar.session(day).ends_at)


def overdue_day(book: Book) -> date | None:
    day = next_day(book)
    return day if day and due_at(book, day) <= book.now else None


def is_ready(book: Book) -> bool:
    day = overdue_day(book)
    return day is not None and not missing(book, day)


def lateness(book: Book) -> Message | None:
    day = overdue_day(book)
    if day is None or not (lacking := missing(book, day)):
        return None
    return Message("desk-late", day=day, missing="both" if len(lacking) > 1 else lacking[0])


def _warning_due(book: Book) -> str | None:
    day = overdue_day(book)
    if day is None or not missing(book, day):
        return None
    name = f"late:{day}:{sum(due_at(book, day) + wait <= book.now for wait in _WARNINGS)}"
    return None if book.db.checkpoint(name) else name


def is_warning_due(book: Book) -> bool:
    return _warning_due(book) is not None


def warn_of_lateness(book: Book) -> None:
    if (name := _warning_due(book)) and (message := lateness(book)) and book.is_first_time(name):
        # On the summary's topic, so that the close makes an unsent warning obsolete.
        alert_desk(book, message, topic="summary")
