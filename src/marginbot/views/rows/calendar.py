"""The coming days of the trading calendar."""

from datetime import date, time, timedelta
from typing import NamedTuple

from marginbot.core.jalali import TEHRAN
from marginbot.desk.book import Book


class CalendarRow(NamedTuple):
    """Times are in Tehran. A day without trading has none."""

    day: date
    is_overridden: bool
    is_estimated: bool
    opens: time | None = None
    deadline: time | None = None
    ends: time | None = None


def calendar_rows(book: Book, days: int) -> list[CalendarRow]:
    return [calendar_row(book, book.today + timedelta(days=n)) for n in range(days)]


def calendar_row(book: Book, day: date) -> CalendarRow:
    is_overridden = day in book.calendar.overrides or day in book.calendar.holidays.confirmed
    is_estimated = book.calendar.is_estimated(day)
    if not book.calendar.trades_on(day):
        return CalendarRow(day, is_overridden, is_estimated)
    session = book.calendar.session(day)
    return CalendarRow(
        day,
        is_overridden,
        is_estimated,
        opens=session.opens_at.astimezone(TEHRAN).time(),
        deadline=session.deadline.astimezone(TEHRAN).time(),
        ends=session.ends_at.astimezone(TEHRAN).time(),
    )
