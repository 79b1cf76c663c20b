"""How many of each item to take from a limited stock, so that together they are worth most.

This is an integer program, solved by branch and bound over an exact simplex. Covers that compete
for contracts are such items, and their programs seldom need a branch.
"""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from math import floor, lcm
from typing import NamedTuple

Stock = Mapping[Hashable, int]

# After so many branches, or fewer of a large program, the best that has been found is taken.
_MOST_BRANCHES, _MOST_CELLS = 60, 200_000


class Item(NamedTuple):
    uses: Stock
    worth: int


def pack(items: Sequence[Item], stock: Stock) -> list[int]:
    """Return the count of each item. Taking them in their order wins any tie."""

    def worth(counts: Sequence[int | Fraction]) -> int | Fraction:
        return sum(n * item.worth for n, item in zip(counts, items, strict=True) if n)

    none = [0] * len(items)
    best = _topped_up(items, stock, none)
    # Each branch has the least count of every item, and the most of some.
    branches: list[tuple[list[int], dict[int, int]]] = [(none, {})] if len(items) > 1 else []
    for _ in range(min(_MOST_BRANCHES, 1 + _MOST_CELLS // (1 + len(items) * len(stock)))):
        if not branches:
            break
        least, most = branches.pop()
        counts = _relaxed_within(items, stock, least, most)
        if counts is None or worth(counts) < worth(best) + 1:
            continue
        whole = [floor(count) for count in counts]
        best = max(best, _topped_up(items, stock, whole), key=worth)
        if parts := [place for place, count in enumerate(counts) if count != whole[place]]:
            place = parts[0]
            raised = [*least[:place], whole[place] + 1, *least[place + 1 :]]
            branches += [(least, most | {place: whole[place]}), (raised, most)]
    return best


def _left(items: Sequence[Item], stock: Stock, counts: Sequence[int]) -> dict[Hashable, int]:
    left = dict(stock)
    for item, count in zip(items, counts, strict=True):
        for key, each in item.uses.items():
            left[key] -= count * each
    return left


def _topped_up(items: Sequence[Item], stock: Stock, counts: Sequence[int]) -> list[int]:
    """Add as many of each item in turn as still fit."""
    left, totals = _left(items, stock, counts), []
    for item, count in zip(items, counts, strict=True):
        more = min(left[key] // each for key, each in item.uses.items())
        for key, each in item.uses.items():
            left[key] -= more * each
        totals.append(count + more)
    return totals


def _relaxed_within(
    items: Sequence[Item], stock: Stock, least: Sequence[int], most: Mapping[int, int]
) -> list[int | Fraction] | None:
    """Return the best fractional counts within these bounds, or `None` if they do not fit."""
    left, bounded = _left(items, stock, least), list(items)
    for place, count in most.items():
        limit = object()
        left[limit] = count - least[place]
        bounded[place] = Item({**items[place].uses, limit: 1}, items[place].worth)
    if min(left.values()) < 0:
        return None
    more = _relaxed(bounded, left)
    return [count + more.get(place, 0) for place, count in enumerate(least)]


def _relaxed(items: Sequence[Item], stock: Stock) -> dict[int, Fraction]:
    """Solve the linear program by the revised simplex method, in whole numbers over `scale`.

    Each row is a basic item's count, followed by its row of the basis's inverse. `prices` is the
    objective's row. Ties between rows are broken lexicographically, so the method cannot cycle.
    """
    at = {key: place for place, key in enumerate(stock, 1)}
    columns = [*items, *(Item({key: 1}, 0) for key in stock)]
    uses = [[(at[key], each) for key, each in item.uses.items()] for item in columns]
    rows = [[amount, *(int(key == other) for other in stock)] for key, amount in stock.items()]
    basis, prices, scale = list(range(len(items), len(columns))), [0] * (len(stock) + 1), 1
    while True:
        costs = [
            sum([prices[place] * each for place, each in used]) - item.worth * scale
            for item, used in zip(columns, uses, strict=True)
        ]
        if (cost := min(costs)) >= 0:
            return {j: Fraction(n, scale) for j, (n, *_) in zip(basis, rows, strict=True)}
        entering = costs.index(cost)
        column = [sum([row[place] * each for place, each in uses[entering]]) for row in rows]
        common = lcm(*(each for each in column if each > 0))
        _, leaving = min(
            ([x * (common // each) for x in rows[i]], i)
            for i, each in enumerate(column)
            if each > 0
        )
        pivot, pivot_row = column[leaving], rows[leaving]
        *rows, prices = (
            [(x * pivot - each * y) // scale for x, y in zip(row, pivot_row, strict=True)]
            for row, each in zip([*rows, prices], [*column, cost], strict=True)
        )
        rows[leaving], basis[leaving], scale = pivot_row, entering, pivot
