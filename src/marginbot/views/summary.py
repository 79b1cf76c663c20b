"""The desk's summary: what needs action now."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from enum import StrEnum
from heapq import nlargest
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.account import Status
from marginbot.core.calls import ACTIVE, COVERED, CallState
from marginbot.core.expiry import Stage
from marginbot.core.jalali import at
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.survey import TRAIL_HEAD
from marginbot.db.tables import DoubtKind, MarginCall, RequestKind, RequestState
from marginbot.db.tables.people import NoticeOutcome, SmsOutcome
from marginbot.desk.accounts.markets import held_at
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls import phoning, release
from marginbot.desk.calls.status import current_calls
from marginbot.desk.daily import timetable
from marginbot.desk.doubts.estimated_holidays import to_confirm
from marginbot.desk.doubts.reconciliation import DIFFERENCES, differences
from marginbot.desk.expiry.positions import expiring, is_list_sent
from marginbot.views.rows.doubts import doubts_by_cause

_SHOWN_APART = (*DIFFERENCES, DoubtKind.ESTIMATED_HOLIDAY)
_LARGEST_CALLS, _CHART_DAYS = 3, 10


class CallTotal(NamedTuple):
    calls: int
    shortfall_rials: int


class LargeCall(NamedTuple):
    client: str
    name: str
    shortfall_rials: int


class Countdown(NamedTuple):
    """The time to the deadline or, once that has passed, to the end of the session."""

    is_past_deadline: bool
    until: datetime
    left: timedelta


class Calls(NamedTuple):
    """`liquidated` counts those of the `covered` calls that a liquidation covered."""

    active: CallTotal
    unresolved: CallTotal
    day_before: CallTotal | None
    countdown: Countdown | None
    largest: list[LargeCall]
    covered: int
    liquidated: int


class Contact(NamedTuple):
    unreached: int
    to_phone: int
    being_sent: int


class SmsCounts(NamedTuple):
    """The SMS that the gateway took. `undelivered` counts those of either period that failed."""

    today: int
    since_close: int
    undelivered: int


class Orders(NamedTuple):
    unfilled: int
    awaiting_release: int


class ExpiryState(StrEnum):
    LIST_UNSENT = "open"
    LIST_SENT = "sent"
    PAST = "past"


class ExpiryDay(NamedTuple):
    day: date
    series: int
    state: ExpiryState


class DeskState(NamedTuple):
    """`doubts` counts the open doubts by cause, gravest first, but for those shown apart."""

    closed_day: date
    accounts: int
    at_risk: int
    calls: Calls
    contact: Contact
    sms: SmsCounts
    orders: Orders
    requests: Counter[RequestKind]
    differing_clients: int
    expiries: list[ExpiryDay]
    doubts: dict[DoubtKind, int]
    estimated_holidays: list[date]
    trail_head: str


class Summary(NamedTuple):
    """`closes` are the latest few, oldest first. Before the first close there is no `state`."""

    late: timetable.Wait | None
    closes: list[ClosedDay]
    state: DeskState | None

    @property
    def lists(self) -> list[str]:
        """The names of the lists that have something to show."""
        if (state := self.state) is None:
            return []
        counts = {
            "calls": state.calls.active.calls + state.calls.unresolved.calls + state.calls.covered,
            "requests": state.requests.total(),
            "unreached": state.contact.unreached + state.contact.being_sent,
            "orders": state.orders.unfilled,
            "differences": state.differing_clients,
            "expiry": len(state.expiries),
            "doubts": len(state.doubts) + len(state.estimated_holidays),
            "at-risk": state.at_risk,
        }
        return [name for name, count in counts.items() if count]


def summary(book: Book) -> Summary:
    closes, last = book.closes(limit=_CHART_DAYS), book.last_close
    return Summary(timetable.lateness(book), closes[::-1], _state(book, last) if last else None)


def _state(book: Book, last: ClosedDay) -> DeskState:
    current = current_calls(book)
    return DeskState(
        closed_day=last.day,
        accounts=sum(last.totals[status] for status in Status),
        at_risk=last.totals[Status.AT_RISK],
        calls=_calls(book, last, current),
        contact=_contact(book, current),
        sms=_sms(book, last),
        orders=_orders(book),
        requests=_requests(book),
        differing_clients=len({doubt.client for doubt in differences(book)}),
        expiries=_expiries(book, last),
        doubts={k: n for k, n in doubts_by_cause(book).items() if k not in _SHOWN_APART},
        estimated_holidays=to_confirm(book),
        trail_head=book.db.checkpoint(TRAIL_HEAD) or "",
    )


def _calls(book: Book, last: ClosedDay, current: Sequence[MarginCall]) -> Calls:
    active = [call for call in current if call.state in ACTIVE]
    unresolved = [call for call in current if call.state == CallState.UNRESOLVED]
    covered = [call.state for call in current if call.state in COVERED]
    largest = nlargest(_LARGEST_CALLS, active + unresolved, key=lambda call: call.shortfall)
    before = book.close_before(last.day)
    return Calls(
        active=_total(active),
        unresolved=_total(unresolved),
        day_before=_called_at(before) if before else None,
        countdown=_countdown(book, last.day) if active else None,
        largest=[LargeCall(c.client, book.client(c.client).name, c.shortfall) for c in largest],
        covered=len(covered),
        liquidated=covered.count(CallState.LIQUIDATED),
    )


def _total(calls: Sequence[MarginCall]) -> CallTotal:
    return CallTotal(len(calls), sum(call.shortfall for call in calls))


def _called_at(close: ClosedDay) -> CallTotal:
    return CallTotal(close.totals[Status.MARGIN_CALL], close.totals["shortfall"])


def _countdown(book: Book, day: date) -> Countdown:
    session = book.calendar.session_after(day)
    is_past = book.now >= session.deadline
    until = session.ends_at if is_past else session.deadline
    return Countdown(is_past, until, max(until - book.now, timedelta()))


def _contact(book: Book, current: Sequence[MarginCall]) -> Contact:
    """A client is unreached only once sending has failed, or they are due a phone call."""
    undelivered = {c.client: c.id for c in current if c.state in ACTIVE and not c.delivered_at}
    n = tables.notices.c
    has_failed = (n.tries > 0) | (n.outcome == NoticeOutcome.UNREACHABLE)
    failed = {
        call_id
        for some in chunks(list(undelivered))
        for call_id in book.db.values(select(n.call_id).where(n.client.in_(some), has_failed))
    }
    to_phone = {row.client for row in phoning.to_phone(book)}
    unreached = to_phone | {client for client, call_id in undelivered.items() if call_id in failed}
    return Contact(len(unreached), len(to_phone), len(undelivered.keys() - unreached))


def _sms(book: Book, last: ClosedDay) -> SmsCounts:
    n = tables.notices.c
    today, since_close = n.sms_sent_at >= at(book.today), n.sms_sent_at >= last.closed_at
    has_failed = n.sms_outcome == SmsOutcome.FAILED.value
    return SmsCounts(
        today=book.db.count(tables.notices, today),
        since_close=book.db.count(tables.notices, since_close),
        undelivered=book.db.count(tables.notices, today | since_close, has_failed),
    )


def _requests(book: Book) -> Counter[RequestKind]:
    r = tables.requests.c
    return Counter(book.db.values(select(r.kind).where(r.state == RequestState.OPEN)))


def _orders(book: Book) -> Orders:
    orders = release.unfilled(book)
    waiting = sum(not order.released_at for order in orders) if book.policy.posts_orders else 0
    return Orders(len(orders), waiting)


def _expiries(book: Book, last: ClosedDay) -> list[ExpiryDay]:
    m = tables.position_entries.c
    since_close = m.day >= last.day, m.settles.is_not(None)
    posted = set(book.db.rows(select(m.symbol, m.settles).where(*since_close).distinct()))
    held, days = held_at(book, last), Counter[date]()
    for symbol, windows in expiring(book).items():
        day = windows[Stage.FINAL].day
        if symbol in held and (symbol, day) not in posted:
            days[day] += 1
    return [ExpiryDay(day, count, _expiry_state(book, day)) for day, count in sorted(days.items())]


def _expiry_state(book: Book, day: date) -> ExpiryState:
    if day < book.today:
        return ExpiryState.PAST
    return ExpiryState.LIST_SENT if is_list_sent(book, day) else ExpiryState.LIST_UNSENT
