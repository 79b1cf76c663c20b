"""The instants at which something happens in a rehearsal, and those that a visitor can jump to."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from marginbot.core import expiry
from marginbot.core.calls import reminder_times
from marginbot.core.expiry import Stage
from marginbot.core.jalali import local_day
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.daily import timetable
from marginbot.sandbox.exchange import FILES_LEAD, FILL_DELAY, RESULTS_DELAY


class Jump(StrEnum):
    OPENING = "opening"
    DEADLINE = "deadline"
    CLOSE = "close"
    EXPIRY = "expiry"


_DAILY = (Jump.OPENING, Jump.DEADLINE, Jump.CLOSE)
_BRIEFING_LEAD = timedelta(minutes=15)


class Stop(NamedTuple):
    at: datetime
    what: str


def stops(book: Book) -> dict[Jump, Stop]:
    """Where each jump would land."""
    ahead = {jump: [Stop(_of_day(book, day)[jump], jump) for day in _days(book)] for jump in _DAILY}
    ahead[Jump.EXPIRY] = list(_of_expiries(book))
    return {
        jump: min(later)
        for jump, own in ahead.items()
        if (later := [stop for stop in own if stop.at > book.now])
    }


def next_event(book: Book) -> datetime:
    """The clock must halt there, or the service would take the gap for downtime."""
    instants = [window.cutoff + RESULTS_DELAY for window in _windows(book)]
    for day in _days(book):
        session, closes_at = book.calendar.session(day), timetable.due_at(book, day)
        instants += [session.opens_at - _BRIEFING_LEAD, *reminder_times(session)]
        instants += [session.deadline, session.deadline + FILL_DELAY]
        instants += [closes_at - FILES_LEAD, closes_at]
    return min(instant for instant in instants if instant > book.now)


def _days(book: Book) -> tuple[date, date]:
    return book.calendar.on_or_after(book.today), book.calendar.shift(book.today, 1)


def _of_day(book: Book, day: date) -> dict[Jump, datetime]:
    session = book.calendar.session(day)
    return {
        Jump.OPENING: session.opens_at,
        Jump.DEADLINE: session.deadline,
        Jump.CLOSE: timetable.due_at(book, day),
    }


def _of_expiries(book: Book) -> Iterator[Stop]:
    for window in _windows(book):
        yield Stop(book.calendar.session(local_day(window.opens_at)).opens_at, "requests")
        yield Stop(book.calendar.session(window.day).opens_at, window.stage)
        if window.stage is Stage.FINAL:
            yield Stop(window.cutoff + RESULTS_DELAY, "result")


def _windows(book: Book) -> set[expiry.Window]:
    return {
        window
        for quote in market_now(book).values()
        for window in expiry.windows(quote.contract, book.calendar).values()
    }
