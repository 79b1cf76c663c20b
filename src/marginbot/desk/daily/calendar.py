"""Closing days at short notice, opening one, or changing its hours.

Each function returns the day's new hours, which are `None` if it is closed.
"""

from datetime import date, datetime, time, timedelta

from marginbot.core.calendar import Hours
from marginbot.core.messages import Conflict, refuse
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.daily import upkeep
from marginbot.desk.expiry import results

# A longer closure is more likely a mistyped year.
_MOST_DAYS = 366


def close_day(book: Book, day: date, last_day: date | None = None) -> Hours | None:
    """Close one day, or every day through `last_day`."""
    count = ((last_day or day) - day).days + 1
    if not 0 < count <= _MOST_DAYS:
        raise refuse("error-calendar-range", day=day, most=_MOST_DAYS)
    return _override(book, [day + timedelta(days=n) for n in range(count)], None, None)


def open_day(
    book: Book, day: date, opens: time | None = None, ends: time | None = None
) -> Hours | None:
    usual = book.calendar.hours
    opens, ends = opens or usual.opens, ends or usual.ends
    length = datetime.combine(day, ends) - datetime.combine(day, opens)
    if length <= timedelta(minutes=usual.liquidation_minutes):
        raise refuse("error-short-session", minutes=usual.liquidation_minutes)
    return _override(book, [day], opens, ends)


def _override(book: Book, days: list[date], opens: time | None, ends: time | None) -> Hours | None:
    day, last_day = days[0], days[-1]
    if book.last_close and day <= book.last_close.day:
        raise Conflict.because("error-calendar-past", day=book.last_close.day)
    hours = {"opens": opens and opens.isoformat(), "ends": ends and ends.isoformat()}
    book.db.insert_all(tables.calendar_days, [{"day": each, **hours} for each in days])
    book.audit("calendar", day=day, last_day=last_day, **hours)
    book.invalidate()
    results.follow_calendar(book)
    upkeep.recompute_after_change(book)
    return book.calendar.overrides[day]
