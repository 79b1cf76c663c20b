"""Closing or opening a day at short notice, or changing its hours.

Each function returns the day's new hours, which are `None` if it is closed.
"""

from datetime import date, datetime, time, timedelta

from marginbot.core.calendar import Hours
from marginbot.core.messages import Conflict, refuse
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.daily import upkeep
from marginbot.desk.expiry import results


def close_day(book: Book, day: date) -> Hours | None:
    return _override(book, day, None, None)


def open_day(
    book: Book, day: date, opens: time | None = None, ends: time | None = None
) -> Hours | None:
    usual = book.calendar.hours
    opens, ends = opens or usual.opens, ends or usual.ends
    length = datetime.combine(day, ends) - datetime.combine(day, opens)
    if length <= timedelta(minutes=usual.liquidation_minutes):
        raise refuse("error-short-session", minutes=usual.liquidation_minutes)
    return _override(book, day, opens, ends)


def _override(book: Book, day: date, opens: time | None, ends: time | None) -> Hours | None:
    if book.last_close and day <= book.last_close.day:
        raise Conflict.because("error-calendar-past", day=book.last_close.day)
    hours = {"opens": opens and opens.isoformat(), "ends": ends and ends.isoformat()}
    book.db.insert(tables.calendar_days, day=day, **hours)
    book.audit("calendar", day=day, **hours)
    book.invalidate()
    results.follow_calendar(book)
    upkeep.recompute_after_change(book)
    return book.calendar.overrides[day]
