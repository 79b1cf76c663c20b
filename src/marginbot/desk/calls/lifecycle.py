"""Opening margin calls at a close, and withdrawing those that correct data would not have made."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, time, timedelta
from functools import cache

from sqlalchemy import select

from marginbot.core.account import Judgement
from marginbot.core.calendar import Session
from marginbot.core.calls import TRANSITIONS, CallState, next_milestone
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.hours import earliest_end, has_own_hours
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.accounts.markets import market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls.decision import Reason, reminders_passed
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.liquidation.order import orders_of
from marginbot.desk.liquidation.orders import CallOrders

_calls = tables.calls.c


def open_calls(
    book: Book,
    closed: ClosedDay,
    called: Mapping[str, Judgement],
    *,
    reason: Reason = Reason.NEW,
    delay: timedelta = timedelta(),
) -> None:
    """Call those clients, the largest shortfall first, and queue their notices."""
    own_hours = _own_hours(book, closed, list(called))
    day_before = _calls.day == book.calendar.shift(closed.day, -1)
    unresolved = select(_calls.client).where(day_before, _calls.state == CallState.UNRESOLVED)
    repeats = set(book.db.values(unresolved))

    @cache
    def timetable(ends: time | None) -> tuple[Session, int, datetime | None]:
        session = book.calendar.session_after(closed.day, ends)
        review_at = next_milestone(book.now, session) if book.now < session.deadline else book.now
        return session, reminders_passed(book.now, session), review_at

    rows = []
    largest_first = sorted(called, key=lambda client: -called[client].shortfall_rials)
    for call_id, client in enumerate(largest_first, book.db.next_id(tables.calls)):
        shortfall, is_repeat = called[client].shortfall_rials, client in repeats
        session, reminders, review_at = timetable(ends := own_hours.get(client))
        rows.append(
            {
                "id": call_id,
                "client": client,
                "day": closed.day,
                "state": CallState.OPEN,
                "called_for": shortfall,
                "shortfall": shortfall,
                "deadline": session.deadline,
                "is_repeat": is_repeat,
                "reminders": reminders,
                "review_at": review_at,
                "session_ends": ends and ends.isoformat(),
            }
        )
        book.audit("call", client, call=call_id, shortfall=shortfall, deadline=session.deadline)
        message = call_notice(Reason.REPEAT if is_repeat else reason, shortfall, session)
        until = session.deadline
        notify(book, Kind.CALL, client, message, call_id=call_id, expires_at=until, delay=delay)
    book.db.insert_all(tables.calls, rows)


def _own_hours(book: Book, closed: ClosedDay, clients: Sequence[str]) -> dict[str, time | None]:
    """A call is due an hour before the first of the client's contracts stops trading."""
    market = market_of(book, closed)
    if not has_own_hours(market):
        return {}
    return {
        each.client: earliest_end(book, each.before.positions, market)
        for each in accounts_now(book, clients)
    }


def withdraw(book: Book, wrong: Sequence[MarginCall], *, as_cured: Collection[str] = ()) -> None:
    """End calls that correct data would not have made. Clients who paid in time count as cured."""
    last_day = book.last_close.day if book.last_close else None
    current = [call for call in wrong if call.day == last_day]
    orders = CallOrders(book, current)
    unexplained = {a.client: a.unexplained for a in accounts_now(book, [c.client for c in current])}
    for call in wrong:
        has_paid = call.client in as_cured and call.state is not CallState.LIQUIDATED
        state = CallState.CURED if has_paid else CallState.WITHDRAWN
        audit_transition(book, call, call.state, state, 0)
        book.db.update(
            tables.calls, call.id, state=state, shortfall=0, called_for=0, review_at=None
        )
        orders.match_fills(call, unexplained.get(call.client))
        orders.withdraw_all(call)
        message = Message("notice-withdrawn", day=call.day, shortfall=call.called_for)
        # An earlier day's withdrawal must not supersede what the client has yet to hear of today.
        topic = None if call.day == last_day else f"withdrawn:{call.day}"
        notify(book, Kind.CALL_ENDED, call.client, message, call_id=call.id, topic=topic)
    orders.save()
    ids = [call.id for call in wrong]
    stop_phoning(book, ids)
    if traded := {o.client for own in orders_of(book, ids).values() for o in own if o.filled}:
        lines = [Message("term-item", text=client) for client in sorted(traded)]
        alert_desk(book, Message("desk-wrongly-closed", lines=first_lines(lines)))


def audit_transition(
    book: Book, call: MarginCall, was: CallState, state: CallState, shortfall: int
) -> None:
    if state is was:
        return
    if state not in TRANSITIONS[was]:
        raise AssertionError(f"call {call.id} cannot go from {was} to {state}")
    book.audit("call-state", call.client, call=call.id, state=state, shortfall=shortfall)


def call_notice(reason: Reason, shortfall: int, session: Session) -> Message:
    return Message("notice-call", why=reason, shortfall=shortfall, deadline=session.deadline)


def stop_phoning(book: Book, call_ids: Sequence[int]) -> None:
    """Take the clients of those calls off the desk's list to phone."""
    n = tables.notices.c
    for some in chunks(call_ids):
        waiting = n.phone_due_at.is_not(None) & n.call_id.in_(some)
        book.db.update(tables.notices, waiting, phone_due_at=None)
