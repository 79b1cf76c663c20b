"""Where the lines and labels of an account's chart go. The template draws them as SVG."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from marginbot.views.statement import StatementDay

_LEFT, _RIGHT, _TOP, _BOTTOM = 112, 630, 10, 190
_MOST_STEPS, _MOST_DAYS_NAMED = 5, 4


class Level(NamedTuple):
    y: float
    rials: int


class Dot(NamedTuple):
    x: float
    y: float
    day: date
    rials: int


class Chart(NamedTuple):
    """A margin holds for its whole day, so its line is one of steps."""

    levels: list[Level]
    dots: list[Dot]
    named: list[Dot]
    balance: str
    required: str
    minimum: str


def statement_chart(statements: Sequence[StatementDay]) -> Chart | None:
    """Draw the balance with what is pending, since that is what the margins are set against."""
    if not (days := sorted(statements, key=lambda each: each.day)):
        return None
    balances = [each.balance + each.pending for each in days]
    amounts = [0, *balances, *(each.required for each in days)]
    step = _round_step(max(amounts) - min(amounts))
    low, high = min(amounts) // step * step, max(step, -(-max(amounts) // step) * step)
    width = (_RIGHT - _LEFT) / len(days)

    def x(place: float) -> float:
        return round(_LEFT + place * width, 1)

    def y(rials: int) -> float:
        return round(_BOTTOM - (rials - low) / (high - low) * (_BOTTOM - _TOP), 1)

    def steps(amounts: Iterable[int]) -> str:
        return " ".join(f"{x(n)},{y(r)} {x(n + 1)},{y(r)}" for n, r in enumerate(amounts))

    dots = [
        Dot(x(n + 0.5), y(rials), each.day, rials)
        for n, (each, rials) in enumerate(zip(days, balances, strict=True))
    ]
    return Chart(
        levels=[Level(y(rials), rials) for rials in range(low, high + 1, step)],
        dots=dots,
        named=dots[:: -(-len(dots) // _MOST_DAYS_NAMED)],
        balance=" ".join(f"{dot.x},{dot.y}" for dot in dots),
        required=steps(each.required for each in days),
        minimum=steps(each.minimum for each in days),
    )


def _round_step(span: int) -> int:
    round_ones: list[int] = [digit * 10**power for power in range(20) for digit in (1, 2, 5)]
    return next(step for step in round_ones if step * _MOST_STEPS >= span)
