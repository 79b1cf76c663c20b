"""The desk's day at a glance. It is counted in the database, and judges no account."""

from collections import Counter
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.calls import ACTIVE, COVERED, CallState
from marginbot.core.expiry import Stage
from marginbot.db import tables
from marginbot.db.tables import DoubtKind, MarginCall, RequestKind, RequestState
from marginbot.desk.accounts.hours import CallSessions, trading_end
from marginbot.desk.accounts.markets import held_at
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.daily import timetable
from marginbot.desk.doubts import feeds
from marginbot.desk.expiry.positions import expiring, is_list_sent
from marginbot.views.browsing import Query
from marginbot.views.queues.calls import CallLine, call_slice, is_current
from marginbot.views.queues.doubts import IS_OPEN
from marginbot.views.queues.orders import OrderTotals, order_totals
from marginbot.views.summary import CallTotal, Countdown

_LARGEST_CALLS = 8
_calls, _notices, _requests = tables.calls.c, tables.notices.c, tables.requests.c
_IS_ACTIVE = _calls.state.in_(ACTIVE)


class Feed(NamedTuple):
    """`is_old` says that its age is holding orders."""

    kind: str
    updated_at: datetime | None
    is_old: bool


class DoubtCount(NamedTuple):
    kind: DoubtKind
    holds_orders: bool
    doubts: int


class Today(NamedTuple):
    """`to_phone` counts called clients. `expiring` counts today's series, until their list is sent.

    `closable` is the day whose session has ended, and that is not closed yet.
    """

    last_close: ClosedDay | None
    closable: date | None
    late: timetable.Wait | None
    countdown: Countdown | None
    active: CallTotal
    unresolved: CallTotal
    covered: int
    largest: list[CallLine]
    undelivered: int
    to_phone: int
    requests: Counter[RequestKind]
    orders: OrderTotals
    doubts: list[DoubtCount]
    expiring: int
    feeds: list[Feed]


def today(book: Book) -> Today:
    sums = select(_calls.state, func.count(), func.sum(_calls.shortfall)).where(is_current(book))
    by_state = book.db.rows(sums.group_by(_calls.state))

    def total(*states: CallState) -> CallTotal:
        own = [(calls, int(rials)) for state, calls, rials in by_state if state in states]
        return CallTotal(sum(calls for calls, _ in own), sum(rials for _, rials in own))

    day, active = timetable.next_day(book), (is_current(book), _IS_ACTIVE)
    is_due = _calls.id.in_(select(_notices.call_id).where(_notices.phone_due_at <= book.now))
    waiting = select(_requests.kind, func.count()).where(_requests.state == RequestState.OPEN)
    largest = call_slice(book, Query(size=_LARGEST_CALLS)).records
    return Today(
        last_close=book.last_close,
        closable=day if day and book.now >= trading_end(book, day) else None,
        late=timetable.lateness(book),
        countdown=_countdown(book),
        active=total(*ACTIVE),
        unresolved=total(CallState.UNRESOLVED),
        covered=total(*COVERED).calls,
        largest=[line for line in largest if line.call.state not in COVERED],
        undelivered=book.db.count(tables.calls, *active, _calls.delivered_at.is_(None)),
        to_phone=book.db.count(tables.calls, *active, is_due),
        requests=Counter(dict(book.db.rows(waiting.group_by(_requests.kind)))),
        orders=order_totals(book),
        doubts=_doubts(book),
        expiring=_expiring(book),
        feeds=_feeds(book),
    )


def _countdown(book: Book) -> Countdown | None:
    """Count to the next deadline or, once all have passed, to the end of the session."""
    order = [_calls.deadline <= book.now, _calls.deadline]
    for call in book.db.find(MarginCall, is_current(book), _IS_ACTIVE, order_by=order, limit=1):
        is_past = call.deadline <= book.now
        until = CallSessions(book).of(call).ends_at if is_past else call.deadline
        return Countdown(is_past, until, max(until, book.now) - book.now)
    return None


def _doubts(book: Book) -> list[DoubtCount]:
    d, gravity = tables.doubts.c, list(DoubtKind)
    counts = select(d.kind, d.holds_orders, func.count()).where(IS_OPEN)
    found = map(DoubtCount._make, book.db.rows(counts.group_by(d.kind, d.holds_orders)))
    return sorted(found, key=lambda each: (not each.holds_orders, gravity.index(each.kind)))


def _expiring(book: Book) -> int:
    if book.last_close is None or is_list_sent(book, book.today):
        return 0
    series = {s for s, windows in expiring(book).items() if windows[Stage.FINAL].day == book.today}
    return len(series.intersection(held_at(book, book.last_close))) if series else 0


def _feeds(book: Book) -> list[Feed]:
    a = tables.arrivals.c
    priced_day = book.db.value(select(func.max(a.day)).where(a.kind == feeds.PRICES))
    priced_at = feeds.arrived(book, priced_day).get(feeds.PRICES) if priced_day else None
    # A finding that names no file is about both feeds.
    old = {found.file for found in feeds.findings(book)}
    return [Feed(feeds.PRICES, priced_at, is_old=False)] + [
        Feed(name := feeds.FILE_KINDS[kind], updated_at, None in old or name in old)
        for kind, updated_at in feeds.last_updates(book).items()
    ]
