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


_OPEN, _CURED, _LIQUIDATING, _LIQUIDATED, _UNRESOLVED, _WITHDRAWN = CallState
ACTIVE = (_OPEN, _LIQUIDATING)
COVERED = (_CURED, _LIQUIDATED)

# A move back to open follows a moved deadline, or a correction that undoes a cure. A move on from
# unresolved follows fills or a deposit that were in time but reported late.
TRANSITIONS = {
    _OPEN: {_CURED, _LIQUIDATING, _LIQUIDATED, _UNRESOLVED, _WITHDRAWN},
    _LIQUIDATING: {_OPEN, _CURED, _LIQUIDATED, _UNRESOLVED, _WITHDRAWN},
    _UNRESOLVED: {_OPEN, _LIQUIDATING, _CURED, _LIQUIDATED, _WITHDRAWN},
    _CURED: {_OPEN, _WITHDRAWN},
    _LIQUIDATED: {_OPEN, _WITHDRAWN},
    _WITHDRAWN: set[CallState](),
}


def state_at(now: datetime, session: Session, *, is_covered: bool, has_fills: bool) -> CallState:
    if is_covered:
        return _LIQUIDATED if has_fills else _CURED
    if now >= session.ends_at:
        return _UNRESOLVED
    return _LIQUIDATING if now >= session.deadline else _OPEN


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
