"""Closing or opening a day at short notice, or changing its hours."""

from datetime import date, datetime, time, timedelta

from marginbot.core.messages import Conflict, Message, refuse
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.daily import upkeep
from marginbot.desk.expiry import results


def close_day(book: Book, day: date) -> Message:
    return _override(book, day, None, None)


def open_day(book: Book, day: date, opens: time | None = None, ends: time | None = None) -> Message:
    usual = book.calendar.hours
    opens, ends = opens or usual.opens, ends or usual.ends
    length = datetime.combine(day, ends) - datetime.combine(day, opens)
    if length <= timedelta(minutes=usual.liquidation_minutes):
        raise refuse("error-short-session", minutes=usual.liquidation_minutes)
    return _override(book, day, opens, ends)


def _override(book: Book, day: date, opens: time | None, ends: time | None) -> Message:
    if book.last_close and day <= book.last_close.day:
        raise Conflict.because("error-calendar-past", day=book.last_close.day)
    hours = {"opens": opens and opens.isoformat(), "ends": ends and ends.isoformat()}
    book.db.insert(tables.calendar_days, day=day, **hours)
    book.audit("calendar", day=day, **hours)
    book.invalidate()
    results.follow_calendar(book)
    upkeep.recompute_after_change(book)
    if opens is None:
        return Message("desk-day-closed", day=day)
    return Message("desk-day-opened", day=day, opens=opens, ends=ends)
