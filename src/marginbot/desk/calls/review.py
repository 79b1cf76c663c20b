"""Reviewing margin calls: gather the evidence, let `decision` decide, and apply what it says."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from marginbot.core.calendar import Session
from marginbot.core.calls import CallState, escalation_times
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.claim_notices import ClaimNotices
from marginbot.desk.calls.decision import Decision, Evidence, Reason, decide
from marginbot.desk.calls.lifecycle import audit_transition, call_notice, stop_phoning
from marginbot.desk.calls.payments import paid_since_close
from marginbot.desk.calls.status import current_calls
from marginbot.desk.calls.status_notices import tell_of_unpriced
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.liquidation.orders import CallOrders

Decided = Sequence[tuple[MarginCall, Decision]]

_calls = tables.calls.c
_REMINDERS = Reason.FIRST_REMINDER, Reason.LAST_REMINDER
_ENDED = (CallState.CURED, CallState.LIQUIDATED, CallState.UNRESOLVED)


def is_review_due(book: Book) -> bool:
    return book.db.exists(tables.calls, _is_due(book))


def review_due(book: Book, clients: Collection[str] = ()) -> None:
    """Reassess the calls whose review time has passed, and these clients' calls."""
    _review(book, current_calls(book, _is_due(book) | _calls.client.in_(clients)))


def review_all(book: Book, corrected: Collection[str] = ()) -> None:
    """Reassess every call, after anything that may have changed an account or a deadline."""
    _review(book, current_calls(book), corrected)


def recall_orders(book: Book, call: MarginCall) -> None:
    """Withdraw a call's orders from the market. The next review orders afresh what it needs."""
    orders, [settled] = CallOrders(book, [call]), accounts_now(book, [call.client])
    orders.match_fills(call, settled.unexplained)
    orders.recall(call)
    orders.save()


def _is_due(book: Book) -> Condition:
    """A call is due at its next milestone, or at once if new hours have moved its deadline."""
    waiting = book.db.find_one(MarginCall, _calls.review_at > book.now)
    if waiting and waiting.deadline != CallSessions(book).of(waiting).deadline:
        return _calls.review_at.is_not(None)
    return _calls.review_at <= book.now


def _review(book: Book, calls: Sequence[MarginCall], corrected: Collection[str] = ()) -> None:
    # A call that a restatement left with nothing to call for cannot come back.
    calls = [call for call in calls if call.called_for]
    if not calls:
        return
    sessions, by_session = CallSessions(book), defaultdict(list)
    for call in calls:
        by_session[sessions.of(call)].append(call)
    for session, own in by_session.items():
        _review_in_session(book, own, session, corrected)


def _review_in_session(
    book: Book, calls: Sequence[MarginCall], session: Session, corrected: Collection[str]
) -> None:
    closed, orders, decided = market_now(book), CallOrders(book, calls), []
    until = min(book.now, session.ends_at)
    accounts = list(accounts_now(book, [call.client for call in calls], until))
    paid, claims = paid_since_close(book, accounts), ClaimNotices(book)
    for call, settled in zip(calls, accounts, strict=True):
        has_fills = orders.match_fills(call, settled.unexplained)
        market, is_corrected = settled.own_market(closed), call.client in corrected
        facts = has_fills, is_corrected, paid[call.client], bool(orders.requested(call))
        evidence = Evidence(settled.before, settled.with_pending, *facts)
        if decision := decide(call, evidence, market, session, book.now):
            _audit(book, call, decision)
            if decision.state is CallState.LIQUIDATING:
                is_changed = orders.cover_shortfall(call, evidence.account, market)
                _thank(book, call, decision, evidence)
                if session.deadline <= book.now:
                    _tell_of_orders(book, call, decision, orders, claims, session, is_changed)
            else:
                orders.withdraw_all(call)
                if not (claims.is_held(call) and decision.reason in _REMINDERS):
                    _tell(book, call, decision, session)
            decided.append((call, decision))
        else:
            orders.withdraw_all(call)
    _save(book, decided, session)
    orders.save()
    stop_phoning(book, [call.id for call, new in decided if new.state in _ENDED and new.is_news])
    _escalate(book, decided, session)
    claims.alert()
    seem_covered = {c.client: d.margin for c, d in decided if not d.margin.shortfall_rials}
    tell_of_unpriced(book, calls[0].day, {c: m for c, m in seem_covered.items() if m.unpriced})


def _audit(book: Book, call: MarginCall, decision: Decision) -> None:
    was, shortfall = call.state, decision.margin.shortfall_rials
    if decision.is_reopened:
        audit_transition(book, call, was, CallState.OPEN, shortfall)
        was = CallState.OPEN
    audit_transition(book, call, was, decision.state, shortfall)


def _tell_of_orders(
    book: Book,
    call: MarginCall,
    decision: Decision,
    orders: CallOrders,
    claims: ClaimNotices,
    session: Session,
    is_changed: bool,
) -> None:
    if claims.is_held(call):
        claims.tell_of_wait(call)
    elif claims.has_wait_ended(call) or is_changed or decision.is_news:
        message, until = orders.notice_for(call, decision.margin.shortfall_rials), session.ends_at
        notify(book, Kind.LIQUIDATION, call.client, message, call_id=call.id, expires_at=until)


def _thank(book: Book, call: MarginCall, decision: Decision, evidence: Evidence) -> None:
    """Acknowledge a part payment that comes while his positions are being closed."""
    paid, shortfall = evidence.paid_rials, decision.margin.shortfall_rials
    if paid and shortfall < call.shortfall and not evidence.has_fills:
        message = Message("request-part-paid", paid=paid, shortfall=shortfall)
        notify(book, Kind.REQUEST, call.client, message)


def _tell(book: Book, call: MarginCall, decision: Decision, session: Session) -> None:
    client, shortfall = call.client, decision.margin.shortfall_rials
    if decision.reason:
        # A reminder supersedes the call, so it is pursued as hard until the client has answered.
        kind = Kind.REMINDER if decision.reason.is_reminder and call.acknowledged_at else Kind.CALL
        message = call_notice(decision.reason, shortfall, session)
        notify(book, kind, client, message, call_id=call.id, expires_at=session.deadline)
    elif decision.state in _ENDED and decision.is_news:
        message = Message(f"notice-{decision.state}", day=call.day, shortfall=shortfall)
        notify(book, Kind.CALL_ENDED, client, message, call_id=call.id)


def _save(book: Book, decided: Decided, session: Session) -> None:
    rows = [
        {
            "id": call.id,
            "state": decision.state,
            "shortfall": decision.margin.shortfall_rials,
            "deadline": session.deadline,
            "reminders": decision.reminders,
            "review_at": decision.review_at,
            "holds": call.holds,
            "delivered_at": None if decision.must_hear_again else call.delivered_at,
            "acknowledged_at": None if decision.must_hear_again else call.acknowledged_at,
        }
        for call, decision in decided
    ]
    book.db.update_all(tables.calls, rows)


def _escalate(book: Book, decided: Decided, session: Session) -> None:
    """Tell the desk what is still short as the session's end nears, and once it has passed."""

    def alert(key: str, cases: Decided) -> None:
        amounts = sorted(((d.margin.shortfall_rials, c.client) for c, d in cases), reverse=True)
        lines = [Message("desk-short-line", client=client, shortfall=n) for n, client in amounts]
        total = sum(shortfall for shortfall, _ in amounts)
        values = {"count": len(cases), "total": total, "ends_at": session.ends_at}
        alert_desk(book, Message(key, lines=first_lines(lines), **values), topic=key)

    changed = [(call, new) for call, new in decided if new.state is not call.state]
    if unresolved := [(call, new) for call, new in changed if new.state is CallState.UNRESOLVED]:
        alert("desk-unresolved", unresolved)
    liquidating = [(call, new) for call, new in decided if new.state is CallState.LIQUIDATING]
    level = sum(time <= book.now for time in escalation_times(session))
    if level and liquidating and book.is_first_time(f"escalation:{session.ends_at}:{level}"):
        alert("desk-escalation", liquidating)
