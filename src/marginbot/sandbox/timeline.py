"""The instants at which something happens in a rehearsal, and those that a visitor can jump to."""

from collections.abc import Iterator
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from marginbot.core import expiry
from marginbot.core.expiry import Stage
from marginbot.core.jalali import local_day
from marginbot.desk import timetable
from marginbot.desk.book import Book
from marginbot.desk.markets import market_now
from marginbot.sandbox.exchange import FILES_LEAD, FILL_DELAY, RESULTS_DELAY


class Jump(StrEnum):
    OPENING = "opening"
    DEADLINE = "deadline"
    CLOSE = "close"
    EXPIRY = "expiry"


class Stop(NamedTuple):
    at: datetime
    what: str


def stops(book: Book) -> dict[Jump, Stop]:
    """Where each jump would land."""
    candidates = [
        *((jump, Stop(at, jump)) for day in _days(book) for jump, at in _of_day(book, day).items()),
        *((Jump.EXPIRY, stop) for stop in _of_expiries(book)),
    ]
    earliest = dict(sorted((c for c in candidates if c[1].at > book.now), key=_time, reverse=True))
    return {jump: earliest[jump] for jump in Jump if jump in earliest}


def next_event(book: Book) -> datetime:
    """The clock must halt there, or the service would take the gap for downtime."""
    days = [_of_day(book, day) for day in _days(book)]
    instants = [
        *(at for day in days for at in day.values()),
        *(day[Jump.DEADLINE] + FILL_DELAY for day in days),
        *(day[Jump.CLOSE] - FILES_LEAD for day in days),
        *(window.cutoff + RESULTS_DELAY for window in _windows(book)),
    ]
    return min(at for at in instants if at > book.now)


def _time(candidate: tuple[Jump, Stop]) -> datetime:
    return candidate[1].at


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
