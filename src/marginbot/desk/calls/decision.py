"""What becomes of a margin call when it is reviewed. Nothing here reads or writes the book."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.calendar import Session
from marginbot.core.calls import COVERED, CallState, next_milestone, reminder_times, state_at
from marginbot.core.market import Market
from marginbot.db.tables import MarginCall


class Reason(StrEnum):
    """Why a client is sent their open call. The values are stored in queued notices."""

    NEW = "new"
    REPEAT = "repeat"
    REOPENED = "reopened"
    DEADLINE_MOVED = "moved"
    CORRECTED = "corrected"
    FIRST_REMINDER = "opening"
    LAST_REMINDER = "last"
    AMOUNT_CHANGED = "changed"
    PART_PAID = "paid"

    @property
    def is_reminder(self) -> bool:
        is_of_amount = self in (Reason.AMOUNT_CHANGED, Reason.PART_PAID)
        return is_of_amount or self in (Reason.FIRST_REMINDER, Reason.LAST_REMINDER)


@dataclass(frozen=True, slots=True)
class Evidence:
    """What is known of a called account at its review."""

    at_close: Account
    account: Account
    has_fills: bool
    is_corrected: bool  # a restatement has just changed the amount that was called for
    paid_rials: int = 0  # deposited since the close
    asks_to_close: bool = False  # the desk has agreed to close his positions before the deadline


@dataclass(frozen=True, slots=True)
class Decision:
    state: CallState
    margin: Judgement
    is_reopened: bool
    must_hear_again: bool  # the client last heard that it had ended, or of a later deadline
    is_news: bool  # the client must hear of the state even if no order changes
    reason: Reason | None  # set if an open call must be sent again
    reminders: int
    review_at: datetime | None


def decide(
    call: MarginCall, evidence: Evidence, market: Market, session: Session, now: datetime
) -> Decision | None:
    """Return the call's new state, or `None` if it was met and stays met."""
    margin = judge(evidence.account, market)
    is_reopened = call.state in COVERED
    if is_reopened and not _is_cure_undone(evidence, margin, market):
        return None
    is_covered = not margin.shortfall_rials
    state = state_at(now, session, is_covered=is_covered, has_fills=evidence.has_fills)
    if state is CallState.OPEN and evidence.asks_to_close and session.opens_at <= now:
        state = CallState.LIQUIDATING
    # An early closing that has not met the call becomes the broker's own at the deadline.
    is_overdue = call.review_at is not None and call.review_at <= session.deadline <= now
    reminders = reminders_passed(now, session)
    reason = None
    if state is CallState.OPEN:
        reason = _reason(call, evidence, margin.shortfall_rials, session, reminders)
    return Decision(
        state=state,
        margin=margin,
        is_reopened=is_reopened,
        must_hear_again=is_reopened or session.deadline < call.deadline,
        is_news=state is not call.state or evidence.is_corrected or is_overdue,
        reason=reason,
        reminders=reminders,
        review_at=None if is_covered else _next_review(call, session, now),
    )


def _next_review(call: MarginCall, session: Session, now: datetime) -> datetime | None:
    milestone, resumes_at = next_milestone(now, session), call.paused_until
    return (
        min(milestone, resumes_at) if milestone and resumes_at and resumes_at > now else milestone
    )


def reminders_passed(now: datetime, session: Session) -> int:
    return sum(time <= now for time in reminder_times(session))


def _is_cure_undone(evidence: Evidence, margin: Judgement, market: Market) -> bool:
    """A reversed deposit undoes a cure. A position opened after a cure waits for the close."""
    if not margin.shortfall_rials:
        return False
    account, before = evidence.account, evidence.at_close.positions
    still_held = {
        symbol: min(quantity, before[symbol], key=abs)
        for symbol, quantity in account.positions.items()
        if quantity * before.get(symbol, 0) > 0
    }
    if still_held == account.positions:
        return True
    # New business has cost fees and premiums too, so the old positions need only their minimum.
    return judge(account._replace(positions=still_held), market).status is Status.MARGIN_CALL


def _reason(
    call: MarginCall, evidence: Evidence, shortfall: int, session: Session, reminders: int
) -> Reason | None:
    if call.state in COVERED:
        return Reason.REOPENED
    if call.deadline != session.deadline:
        return Reason.DEADLINE_MOVED
    if evidence.is_corrected:
        return Reason.CORRECTED
    if reminders > call.reminders:
        return Reason.FIRST_REMINDER if reminders == 1 else Reason.LAST_REMINDER
    if evidence.paid_rials and shortfall < call.shortfall:
        return Reason.PART_PAID
    return Reason.AMOUNT_CHANGED if shortfall != call.shortfall else None
