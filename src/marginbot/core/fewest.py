"""The search behind a liquidation plan: the fewest contracts that leave no shortfall.

An account falls into groups of positions that covers link, and their surpluses add up. Within a
group the surplus is linear between corners, so the upper hull of the corners gives the order in
which to close, and a count that no plan can beat. A plan that misses that count is improved by
trying its neighbours.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise, product
from operator import itemgetter, mul
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# Contracts closed, for each symbol of one group.
Point = tuple[int, ...]

_MAX_COMBINATIONS = 64
_MAX_TRIAL_TRADES = 40_000
_SMALL_GROUP = 4


class Group(NamedTuple):
    """`corners` include `low`. A contract counts towards the total only if its weight is 1."""

    low: Point
    high: Point
    weights: Point
    corners: Iterable[Point]
    surplus: Callable[[Point], int]

    def count(self, point: Point) -> int:
        total: int = sum(map(mul, self.weights, point))
        return total


def fewest(groups: Sequence[Group], base_rials: int) -> tuple[list[Point], int]:
    """Choose what to close in each group, and return it with the shortfall that remains."""
    points, steps, surplus = [], [], base_rials
    for index, group in enumerate(groups):
        hull = _hull(group)
        surplus += hull[0][1]
        points.append(hull[0][2])
        for (count, rials, _), (next_count, next_rials, point) in pairwise(hull):
            more, gain = next_count - count, next_rials - rials
            steps.append(((gain << 64) // more, index, more, gain, point))
    if surplus >= 0:
        return points, 0

    steps.sort(key=itemgetter(0), reverse=True)
    for _, index, more, gain, point in steps:
        if surplus + gain >= 0:
            group, start = groups[index], points[index]
            points[index] = _part_way(group, start, point, -surplus)
            unbeatable = group.count(start) - surplus * more // gain
            if (slack := group.count(points[index]) - unbeatable) > 0:
                points = _improved(groups, points, base_rials, slack)
            return _trimmed(groups, points, base_rials), 0
        points[index] = point
        surplus += gain
    return points, -surplus


def frontier(options: Iterable[tuple[int, int, T]]) -> list[tuple[int, int, T]]:
    """Keep, by rising count, the options that free more than any with no more contracts."""
    kept: list[tuple[int, int, T]] = []
    for option in sorted(options, key=itemgetter(0)):
        if not kept or option[1] > kept[-1][1]:
            if kept and kept[-1][0] == option[0]:
                kept.pop()
            kept.append(option)
    return kept


def _hull(group: Group) -> list[tuple[int, int, Point]]:
    hull: list[tuple[int, int, Point]] = []
    for count, rials, point in frontier(
        [(group.count(point), group.surplus(point), point) for point in group.corners]
    ):
        while len(hull) > 1:
            (count_a, rials_a, _), (count_b, rials_b, _) = hull[-2:]
            if (rials_b - rials_a) * (count - count_b) >= (rials - rials_b) * (count_b - count_a):
                break
            hull.pop()
        hull.append((count, rials, point))
    return hull


def _part_way(group: Group, start: Point, end: Point, needed_rials: int) -> Point:
    """Find an early point between `start` and `end` that gains what is needed."""
    spans = [abs(to - since) for since, to in zip(start, end, strict=True)]
    length, before = sum(spans), group.surplus(start)

    def after(contracts: int) -> Point:
        point, reached, used = [], 0, 0
        for since, to, span in zip(start, end, spans, strict=True):
            reached += span
            share = min(span, -(-reached * contracts // length) - used)
            used += share
            point.append(since + share if to > since else since - share)
        return tuple(point)

    def is_enough(contracts: int) -> bool:
        return group.surplus(after(contracts)) - before >= needed_rials

    if_linear = -(-needed_rials * length // (group.surplus(end) - before))
    return after(_first(is_enough, if_linear, length))


def _first(holds: Callable[[int], bool], start: int, end: int) -> int:
    """Find where `holds` turns true. It is true at `end`, and usually turns near `start`."""
    stride = 1
    while start < end:
        trial = min(start + stride - 1, (start + end) // 2)
        if holds(trial):
            end = trial
        else:
            start, stride = trial + 1, stride * 2
    return end


def _improved(
    groups: Sequence[Group], points: list[Point], base_rials: int, slack: int
) -> list[Point]:
    """Moves to the best curing mix of neighbours, first far ones and then near."""
    widest = max(max(group.high) for group in groups)
    stride = 1 if slack == 1 else max(1, widest // 2)
    trades_left = _MAX_TRIAL_TRADES
    surplus = _surplus(groups, points, base_rials)
    while stride and slack > 0 and trades_left > 0:
        mixes: list[tuple[int, int, list[Point]]] = [(0, base_rials, [])]
        for group, point in zip(groups, points, strict=True):
            count, options = group.count(point), []
            for near in _neighbours(group, point, stride):
                options.append((group.count(near) - count, group.surplus(near), near))
                trades_left -= len(point) * (1 + len(point) // _SMALL_GROUP)
                if trades_left <= 0:
                    break
            options = frontier(options)
            grown = frontier(
                (more + extra, rials + own, (chosen, near))
                for more, rials, chosen in mixes
                for extra, own, near in options
            )
            grown.sort(key=lambda mix: abs(mix[0]))
            mixes = [(n, rials, [*old, new]) for n, rials, (old, new) in grown[:_MAX_COMBINATIONS]]
        more, rials, chosen = min(
            (mix for mix in mixes if mix[1] >= 0), key=itemgetter(0), default=(0, surplus, points)
        )
        if (more, -rials) < (0, -surplus):
            points, surplus, slack = chosen, rials, slack + more
        else:
            stride //= 2
    return points


def _neighbours(group: Group, point: Point, stride: int) -> Iterator[Point]:
    """List the point itself, and then those that differ from it by a stride or two."""
    size = len(point)
    reach = (0, -1, 1, -2, 2) if size <= 2 else (0, -1, 1)
    choices = [
        dict.fromkeys(min(high, max(low, at + steps * stride)) for steps in reach)
        for at, low, high in zip(point, group.low, group.high, strict=True)
    ]
    if size <= _SMALL_GROUP:
        yield from product(*choices)
        return
    yield point
    for changed in (*combinations(range(size), 1), *combinations(range(size), 2)):
        yield from product(
            *(list(choices[i])[1:] if i in changed else (point[i],) for i in range(size))
        )


def _trimmed(groups: Sequence[Group], points: list[Point], base_rials: int) -> list[Point]:
    """Drop contracts from the plan for as long as the rest still suffices."""
    surplus, before = _surplus(groups, points, base_rials), None
    while points != before:
        before = list(points)
        for index, group in enumerate(groups):
            if points[index] != group.low:
                others = surplus - group.surplus(points[index])
                for place in range(len(group.low)):
                    points[index] = _lowered(group, points[index], place, -others)
                surplus = others + group.surplus(points[index])
    return points


def _lowered(group: Group, point: Point, place: int, needed_rials: int) -> Point:
    def less(contracts: int) -> Point:
        return (*point[:place], point[place] - contracts, *point[place + 1 :])

    spare = point[place] - group.low[place]
    return less(_first(lambda n: group.surplus(less(n)) < needed_rials, 1, spare + 1) - 1)


def _surplus(groups: Sequence[Group], points: Sequence[Point], base_rials: int) -> int:
    return base_rials + sum(g.surplus(point) for g, point in zip(groups, points, strict=True))
