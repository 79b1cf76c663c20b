"""Estimated holidays in words."""

from collections.abc import Sequence
from datetime import date

from marginbot.core.messages import Message
from marginbot.desk.daily.calendar import Confirmation


def estimates(days: Sequence[date]) -> Message | None:
    return Message("calendar-estimates", days=_listed(days)) if days else None


def confirmed(done: Confirmation) -> Message:
    estimate = None if done.estimate == done.day else done.estimate
    return _with_effects(Message("calendar-confirmed", day=done.day, estimate=estimate), done)


def confirm_preview(planned: Confirmation) -> Message:
    return _with_effects(Message("calendar-confirm-preview", day=planned.day), planned)


def _with_effects(first: Message, done: Confirmation) -> Message:
    beside = [Message("calendar-beside", day=day) for day in done.beside]
    moved = [Message("calendar-cutoff", was=was, now=now) for was, now in done.cutoffs]
    return Message("calendar-lines", lines=[first, *beside, *moved])


def _listed(days: Sequence[date]) -> Message | date:
    first, *rest = days
    return Message("calendar-days", first=first, rest=_listed(rest)) if rest else first
