"""A margin call's states and timetable (notice 181/51529 of 1397/09/26)."""

from datetime import datetime, timedelta
from enum import StrEnum

from marginbot.core.calendar import Session


class CallState(StrEnum):
    OPEN = "open"
    CURED = "cured"
    LIQUIDATING = "liquidating"
    LIQUIDATED = "liquidated"
    UNRESOLVED = "unresolved"
    WITHDRAWN = "withdrawn"


ACTIVE = (CallState.OPEN, CallState.LIQUIDATING)
COVERED = (CallState.CURED, CallState.LIQUIDATED)

# A call goes back to open when its deadline moves, or when a correction undoes its cure. It goes on
# from unresolved when fills or a deposit that were in time are reported late.
TRANSITIONS = {
    CallState.OPEN: set(CallState) - {CallState.OPEN},
    CallState.LIQUIDATING: set(CallState) - {CallState.LIQUIDATING},
    CallState.UNRESOLVED: set(CallState) - {CallState.UNRESOLVED},
    CallState.CURED: {CallState.OPEN, CallState.WITHDRAWN},
    CallState.LIQUIDATED: {CallState.OPEN, CallState.WITHDRAWN},
    CallState.WITHDRAWN: set[CallState](),
}


def state_at(now: datetime, session: Session, *, is_covered: bool, has_fills: bool) -> CallState:
    if is_covered:
        return CallState.LIQUIDATED if has_fills else CallState.CURED
    if now >= session.ends_at:
        return CallState.UNRESOLVED
    return CallState.LIQUIDATING if now >= session.deadline else CallState.OPEN


def reminder_times(session: Session) -> tuple[datetime, ...]:
    return session.opens_at, session.deadline - timedelta(minutes=30)


def escalation_times(session: Session) -> tuple[datetime, ...]:
    return session.ends_at - timedelta(minutes=30), session.ends_at - timedelta(minutes=10)


def next_milestone(now: datetime, session: Session) -> datetime | None:
    times = (
        *reminder_times(session),
        session.deadline,
        *escalation_times(session),
        session.ends_at,
    )
    return min((time for time in times if time > now), default=None)


# The name under which it was released.
MOVES = TRANSITIONS
