"""Margin calls, from the close that opens them to the end of the next session."""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, select

from marginbot.core.account import Judgement, Status, judge
from marginbot.core.calendar import Session
from marginbot.core.calls import (
    COVERED,
    TRANSITIONS,
    CallState,
    escalation_times,
    next_milestone,
    reminder_times,
    state_at,
)
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.ledger import SettledAccount, accounts_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls.status import current_calls
from marginbot.desk.calls.status_notices import tell_of_unpriced
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.liquidation.orders import CallOrders, orders_of

_calls = tables.calls.c


def open_calls(
    book: Book,
    closed: ClosedDay,
    called: Mapping[str, Judgement],
    *,
    why: str = "new",
    delay: timedelta = timedelta(),
) -> None:
    session = book.calendar.session_after(closed.day)
    unresolved = (
        _calls.day == book.calendar.shift(closed.day, -1),
        _calls.state == CallState.UNRESOLVED,
    )
    repeats = set(book.db.values(select(_calls.client).where(*unresolved)))
    reminders = _reminders_passed(book, session)
    review_at = next_milestone(book.now, session) if book.now < session.deadline else book.now
    rows = []
    largest_first = sorted(called.items(), key=lambda item: -item[1].shortfall_rials)
    for call_id, (client, judgement) in enumerate(largest_first, book.db.next_id(tables.calls)):
        shortfall, is_repeat = judgement.shortfall_rials, client in repeats
        rows.append(
            {
                "id": call_id,
                "client": client,
                "day": closed.day,
                "state": CallState.OPEN.value,
                "called_for": shortfall,
                "shortfall": shortfall,
                "deadline": session.deadline,
                "is_repeat": is_repeat,
                "reminders": reminders,
                "review_at": review_at,
            }
        )
        book.audit("call", client, call=call_id, shortfall=shortfall, deadline=session.deadline)
        message = _call_message("repeat" if is_repeat else why, shortfall, session)
        until = session.deadline
        notify(book, Kind.CALL, client, message, call_id=call_id, expires_at=until, delay=delay)
    book.db.insert_all(tables.calls, rows)


def is_review_due(book: Book) -> bool:
    return book.db.exists(tables.calls, _is_due(book))


def _is_due(book: Book) -> ColumnElement[bool]:
    """At a milestone, or at once if new usual hours or holidays have moved the deadline."""
    c = _calls
    waiting = book.db.find_one(MarginCall, c.review_at > book.now)
    if waiting and waiting.deadline != book.calendar.session_after(waiting.day).deadline:
        return c.review_at.is_not(None)
    return c.review_at <= book.now


def review_due(book: Book, clients: Collection[str] = ()) -> None:
    """Those whose time has come, and with them those of a few `clients`."""
    _review(book, current_calls(book, _is_due(book) | _calls.client.in_(clients)))


def review_all(book: Book, corrected: Collection[str] = ()) -> None:
    """After anything that may have changed an account or a deadline."""
    _review(book, current_calls(book), corrected)


def withdraw(book: Book, wrong: Sequence[MarginCall], *, as_cured: Collection[str] = ()) -> None:
    """Ends calls that correct data would not have made. Those who paid in time count as cured."""
    board = CallOrders(book, [call for call in wrong if call.day == _last_day(book)])
    for call in wrong:
        has_paid = call.client in as_cured and call.state != CallState.LIQUIDATED
        state = CallState.CURED if has_paid else CallState.WITHDRAWN
        _move(book, call, CallState(call.state), state, 0)
        book.db.update(
            tables.calls, call.id, state=state.value, shortfall=0, called_for=0, review_at=None
        )
        board.note_fills(call)
        board.withdraw_all(call)
        message = Message("notice-withdrawn", day=call.day, shortfall=call.called_for)
        # An earlier day's withdrawal must not supersede what the client has yet to hear of today.
        topic = None if call.day == _last_day(book) else f"withdrawn:{call.day}"
        notify(book, Kind.CALL_ENDED, call.client, message, call_id=call.id, topic=topic)
    board.save()
    ids = [call.id for call in wrong]
    _stop_phoning(book, ids)
    if traded := {o.client for own in orders_of(book, ids).values() for o in own if o.filled}:
        lines = [Message("term-item", text=client) for client in sorted(traded)]
        alert_desk(book, Message("desk-wrongly-closed", lines=first_lines(lines)))


def _last_day(book: Book) -> object:
    return book.last_close and book.last_close.day


def _review(book: Book, due: Sequence[MarginCall], corrected: Collection[str] = ()) -> None:
    # A call that a restatement left with nothing to call for cannot come back.
    due = [call for call in due if call.called_for]
    if not due:
        return
    session = book.calendar.session_after(due[0].day)
    market, board = market_now(book), CallOrders(book, due)
    reminders, review_at = _reminders_passed(book, session), next_milestone(book.now, session)
    entries = accounts_now(book, [call.client for call in due], min(book.now, session.ends_at))
    updates, ended, unpriced = [], [], {}
    still_short: dict[CallState, list[tuple[int, str]]] = {state: [] for state in CallState}

    for call, entry in zip(due, entries, strict=True):
        account, was = entry.account, CallState(call.state)
        judgement = judge(account, market)
        has_fills = board.note_fills(call)
        if was in COVERED:
            if not _cure_is_undone(entry, judgement, market):
                continue
            _move(book, call, was, CallState.OPEN, judgement.shortfall_rials)
            # The last that the client heard was that the call had ended.
            book.db.update(tables.calls, call.id, delivered_at=None, acknowledged_at=None)
        shortfall, is_corrected = judgement.shortfall_rials, call.client in corrected
        is_covered = not shortfall
        if is_covered and judgement.unpriced:
            unpriced[call.client] = judgement
        state = state_at(book.now, session, is_covered=is_covered, has_fills=has_fills)
        _move(book, call, CallState.OPEN if was in COVERED else was, state, shortfall)

        if state is CallState.LIQUIDATING:
            if board.cover(call, account) or state is not was or is_corrected:
                message = board.message_for(call, shortfall)
                _tell(book, call, Kind.LIQUIDATION, message, expires_at=session.ends_at)
        else:
            board.withdraw_all(call)
        if state is CallState.OPEN:
            _tell_of_open_call(book, call, shortfall, session, reminders, is_corrected)
        elif (state is not was or is_corrected) and state is not CallState.LIQUIDATING:
            message = Message(f"notice-{state}", day=call.day, shortfall=shortfall)
            _tell(book, call, Kind.CALL_ENDED, message)
            ended.append(call.id)
        if state is CallState.LIQUIDATING or state is not was:
            still_short[state].append((shortfall, call.client))
        updates.append(
            {
                "id": call.id,
                "state": state.value,
                "shortfall": shortfall,
                "deadline": session.deadline,
                "reminders": reminders,
                "review_at": None if is_covered else review_at,
            }
        )

    book.db.update_all(tables.calls, updates)
    board.save()
    _stop_phoning(book, ended)
    _escalate(book, session, still_short)
    tell_of_unpriced(book, due[0].day, unpriced)


def _cure_is_undone(entry: SettledAccount, judgement: Judgement, market: Market) -> bool:
    """A deposit that is reversed undoes a cure. New business after one waits for the close."""
    if not judgement.shortfall_rials:
        return False
    account, before = entry.account, entry.before.positions
    still_held = {
        symbol: min(quantity, before[symbol], key=abs)
        for symbol, quantity in account.positions.items()
        if quantity * before.get(symbol, 0) > 0
    }
    if still_held == account.positions:
        return True
    # New business has cost fees and premiums too, so the old positions need only their minimum.
    return judge(account._replace(positions=still_held), market).status is Status.MARGIN_CALL


def _move(book: Book, call: MarginCall, was: CallState, state: CallState, shortfall: int) -> None:
    if state is was:
        return
    if state not in TRANSITIONS[was]:
        raise AssertionError(f"call {call.id} cannot go from {was} to {state}")
    book.audit("call-state", call.client, call=call.id, state=state, shortfall=shortfall)


def _tell_of_open_call(
    book: Book,
    call: MarginCall,
    shortfall: int,
    session: Session,
    reminders: int,
    is_corrected: bool,
) -> None:
    if call.state in COVERED:
        kind, why = Kind.CALL, "reopened"
    elif call.deadline != session.deadline:
        kind, why = Kind.CALL, "moved"
    elif is_corrected:
        kind, why = Kind.CALL, "corrected"
    elif reminders > call.reminders:
        kind, why = Kind.REMINDER, ("opening", "last")[reminders - 1]
    elif shortfall != call.shortfall:
        kind, why = Kind.REMINDER, "changed"
    else:
        return
    # It supersedes the call itself, so it is pursued as hard until the client has answered.
    kind = kind if call.acknowledged_at else Kind.CALL
    _tell(book, call, kind, _call_message(why, shortfall, session), expires_at=session.deadline)


def _call_message(why: str, shortfall: int, session: Session) -> Message:
    return Message("notice-call", why=why, shortfall=shortfall, deadline=session.deadline)


def _tell(book: Book, call: MarginCall, kind: Kind, message: Message, **options: Any) -> None:
    notify(book, kind, call.client, message, call_id=call.id, **options)


def _reminders_passed(book: Book, session: Session) -> int:
    return sum(time <= book.now for time in reminder_times(session))


def _stop_phoning(book: Book, call_ids: Sequence[int]) -> None:
    n = tables.notices.c
    for some in chunks(call_ids):
        waiting = n.phone_due_at.is_not(None) & n.call_id.in_(some)
        book.db.update(tables.notices, waiting, phone_due_at=None)


def _escalate(
    book: Book, session: Session, short: Mapping[CallState, list[tuple[int, str]]]
) -> None:
    def alert(key: str, cases: list[tuple[int, str]]) -> None:
        lines = [
            Message("desk-short-line", client=client, shortfall=shortfall)
            for shortfall, client in sorted(cases, reverse=True)
        ]
        total = sum(shortfall for shortfall, _ in cases)
        values = {"count": len(cases), "total": total, "ends_at": session.ends_at}
        alert_desk(book, Message(key, lines=first_lines(lines), **values), topic=key)

    if short[CallState.UNRESOLVED]:
        alert("desk-unresolved", short[CallState.UNRESOLVED])
    level = sum(time <= book.now for time in escalation_times(session))
    if (
        level
        and short[CallState.LIQUIDATING]
        and book.is_first_time(f"escalation:{session.ends_at}:{level}")
    ):
        alert("desk-escalation", short[CallState.LIQUIDATING])
