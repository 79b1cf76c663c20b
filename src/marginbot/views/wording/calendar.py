"""Estimated holidays in words."""

from collections.abc import Sequence
from datetime import date

from marginbot.core.messages import Message


def estimates(days: Sequence[date]) -> Message | None:
    return Message("calendar-estimates", days=_listed(days)) if days else None


def confirmed(day: date, estimate: date | None) -> Message:
    return Message("calendar-confirmed", day=day, estimate=None if estimate == day else estimate)


def _listed(days: Sequence[date]) -> Message | date:
    first, *rest = days
    return Message("calendar-days", first=first, rest=_listed(rest)) if rest else first
