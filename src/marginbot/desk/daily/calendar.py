"""Closing days at short notice, opening one, changing its hours, or confirming a holiday."""

from datetime import date, datetime, time, timedelta
from itertools import chain
from typing import NamedTuple

from marginbot.core import expiry
from marginbot.core.calendar import Calendar, Hours
from marginbot.core.holidays import MOST_ERROR, days_around
from marginbot.core.messages import Conflict, refuse
from marginbot.db import tables
from marginbot.desk.accounts.markets import held_now, market_now
from marginbot.desk.book import Book
from marginbot.desk.daily import upkeep
from marginbot.desk.expiry import results

# A longer closure is more likely a mistyped year.
_MOST_DAYS = 366


class MovedCutoff(NamedTuple):
    was: datetime
    now: datetime


class Confirmation(NamedTuple):
    """`beside` are the holidays confirmed near a day that replaced no `estimate`.

    `cutoffs` are the expiry cut-offs that it moves, of contracts that clients hold.
    """

    day: date
    estimate: date | None
    beside: list[date]
    cutoffs: list[MovedCutoff]


def close_day(book: Book, day: date, last_day: date | None = None) -> Hours | None:
    """Close one day, or every day through `last_day`, and return its hours, which are none."""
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


def confirm_holiday(book: Book, day: date) -> Confirmation:
    """Record the day of an official holiday."""
    before = book.calendar
    if day in before.holidays.confirmed and not before.trades_on(day):
        raise Conflict.because("error-done-already")
    if book.last_close and before.trades_on(day) and day <= book.last_close.day:
        raise Conflict.because("error-calendar-past", day=book.last_close.day)
    after = before.holidays.with_confirmed([day])
    near = days_around(day, MOST_ERROR)
    estimate = next(
        (d for d in near if before.holidays.is_estimated(d) and not after.is_estimated(d)), None
    )
    book.db.insert(tables.calendar_days, day=day, is_holiday=True)
    # An estimate that a later close has passed over cannot get a session now.
    last_day = book.last_close.day if book.last_close else date.min
    if estimate and estimate <= last_day and estimate not in (day, *before.overrides):
        book.db.insert(tables.calendar_days, day=estimate)
    book.audit("holiday", day=day, estimate=estimate)
    _follow(book)
    beside = [] if estimate else sorted(before.holidays.confirmed.intersection(near) - {day})
    return Confirmation(day, estimate, beside, _moved_cutoffs(book, before))


def _moved_cutoffs(book: Book, before: Calendar) -> list[MovedCutoff]:
    market = market_now(book)
    contracts = [market[symbol].contract for symbol in held_now(book) & market.keys()]
    both = (
        zip(*(expiry.windows(c, k).values() for k in (before, book.calendar)), strict=True)
        for c in contracts
    )
    moved = {MovedCutoff(old.cutoff, new.cutoff) for old, new in chain.from_iterable(both)}
    return sorted(each for each in moved if each.was != each.now)


def _override(book: Book, days: list[date], opens: time | None, ends: time | None) -> Hours | None:
    day, last_day = days[0], days[-1]
    if book.last_close and day <= book.last_close.day:
        raise Conflict.because("error-calendar-past", day=book.last_close.day)
    hours = {"opens": opens and opens.isoformat(), "ends": ends and ends.isoformat()}
    book.db.insert_all(tables.calendar_days, [{"day": each, **hours} for each in days])
    book.audit("calendar", day=day, last_day=last_day, **hours)
    _follow(book)
    return book.calendar.overrides[day]


def _follow(book: Book) -> None:
    book.invalidate()
    results.follow_calendar(book)
    upkeep.recompute_after_change(book)
