"""What a table can check of itself: its totals, its running balance and its prices' range."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

from marginbot.core.messages import Message
from marginbot.files import cells
from marginbot.files.broker import words
from marginbot.files.broker.batch import Batch
from marginbot.files.broker.findings import Findings, some_of
from marginbot.files.broker.kinds import if_readable
from marginbot.files.broker.layout import Layout
from marginbot.files.broker.vocabulary import RIALS_IN
from marginbot.files.records import CashRow, Kind, PriceRow, Suspicion, fault

_AMOUNT = if_readable(cells.amount)
# By kind: the row's figure, and the columns in which a total of it can stand.
_TOTALLED = {
    Kind.CASH: ("amount", ("amount", "debit", "credit")),
    Kind.BALANCES: ("balance", ("balance", "debit_balance", "credit_balance")),
    Kind.TRADES: ("quantity", ("quantity",)),
    Kind.POSITIONS: ("quantity", ("quantity", "long", "short")),
}


class Totals:
    """A total may be of all the rows above it, or of those since the last. It may ignore signs."""

    def __init__(self, layout: Layout, findings: Findings) -> None:
        self._layout, self._findings = layout, findings
        self._figure, self._columns = _TOTALLED.get(layout.kind, ("", ()))
        self._stated: list[tuple[int, int]] = []

    def see(self, number: int, texts: Sequence[str]) -> None:
        for column in self._columns:
            place = self._layout.places.get(column, len(texts))
            if place < len(texts) and words.reads(cells.amount, texts[place]):
                unit = self._layout.unit(column)
                total = cells.amount(texts[place]) * (RIALS_IN.get(unit, 1) if unit else 1)
                self._stated.append((number, abs(total)))

    def check(self, *ways_to_count: Sequence[Any]) -> None:
        """Each way is the rows that a total could include, in the file's order."""
        wrong = {(number, total) for number, total in self._stated if total}
        ends = sorted({number for number, _ in self._stated})
        for rows in ways_to_count if wrong else ():
            place, sums = 0, [0, 0]
            for end in ends:
                before = list(sums)
                while place < len(rows) and rows[place].row < end:
                    figure = getattr(rows[place], self._figure)
                    sums[figure < 0] += abs(figure)
                    place += 1
                since = [now - then for now, then in zip(sums, before, strict=True)]
                for plus, minus in (sums, since):
                    wrong -= {(end, n) for n in (plus, minus, plus + minus, abs(plus - minus))}
        if wrong:
            number, total = min(wrong)
            cause = Message("file-total-differs", row=str(number), total=total)
            self._findings.suspicions.append(Suspicion(cause))


class _Step(NamedTuple):
    row: int
    amount: int
    balance: int


class RunningBalance:
    """It may run for each client or for the whole file, either way up, and with either sign."""

    def __init__(self, name: str, layout: Layout, findings: Findings) -> None:
        self._name, self._layout, self._findings = name, layout, findings
        self._steps: dict[str, list[_Step]] = defaultdict(list)

    def see(self, batch: Batch, rows: Sequence[CashRow]) -> None:
        for row, balance in zip(rows, batch.column("running_balance", _AMOUNT, None), strict=True):
            if balance is not None:
                self._steps[row.client].append(_Step(row.row, row.amount, balance))

    def report(self) -> None:
        broken = {c: row for c, steps in self._steps.items() if (row := _first_break(steps))}
        whole = sorted(step for steps in self._steps.values() for step in steps) if broken else []
        if not broken or not _first_break(whole):
            return
        is_unsigned = all(step.amount >= 0 for step in whole) and "debit" not in self._layout.places
        if is_unsigned and any(_fits_but_for_signs(self._steps[client]) for client in broken):
            heading, problem = self._layout.heading("amount"), Message("file-balance-falls")
            self._findings.faults.append(fault(self._name, min(broken.values()), heading, problem))
        else:
            cause = Message("file-balance-differs", rows=some_of(sorted(broken.values())))
            self._findings.suspicions.append(Suspicion(cause, frozenset(broken)))


def _first_break(steps: Sequence[_Step]) -> int | None:
    """Return a row at which the balance does not follow, or `None` if some reading holds.

    The sign may be the broker's and not the client's, or be left to another column.
    """
    breaks = []
    for ordered, sign in product((steps, steps[::-1]), (1, -1)):
        balance, misfit = sign * ordered[0].balance, None
        for step in ordered[1:]:
            balance += step.amount
            if abs(balance) != abs(step.balance):
                misfit = step.row
                break
        if misfit is None:
            return None
        breaks.append(misfit)
    return breaks[0]


def _fits_but_for_signs(steps: Sequence[_Step]) -> bool:
    return any(
        all(abs(new.balance - old.balance) == new.amount for old, new in pairwise(ordered))
        for ordered in (steps, steps[::-1])
    )


def outside_range(batch: Batch, rows: Sequence[PriceRow]) -> list[str]:
    """Return the contracts whose close is outside their day's range. A share's can be, by rule."""
    lows, highs = (batch.column(column, _AMOUNT, None) for column in ("low", "high"))
    return [
        row.symbol
        for row, low, high in zip(rows, lows, highs, strict=True)
        if row.close and low and high and not low <= row.close <= high
        if any(map(str.isdigit, row.symbol))
    ]
