"""Positions that covers link, which a liquidation plan must weigh together.

A corner is a closing at which one more contract of any symbol would start on another cover. The
surplus is linear between corners, so the closing that frees most is always one of them.
"""

from collections.abc import Container, Iterator, Mapping
from operator import mul
from typing import NamedTuple

from marginbot.core.account import Account, judge
from marginbot.core.covers import Pair, legs, pair_margin, positions_in, size_step, split
from marginbot.core.fewest import Group, Point, frontier
from marginbot.core.market import Market
from marginbot.core.settlement import Trade
from marginbot.core.unwinding import Prices, after_trades, closing_trade, saving_of, shorts_first

# Every corner is tried up to about six linked positions; a larger web of covers is sampled.
_CORNER_BUDGET = 16_000
# The search for the richest corner follows so many partial closings, and more if it must.
_BEAMS = (4, 64, 1_024)


class _Partial(NamedTuple):
    """A closing of the first few symbols. No way of finishing it leaves more than `bound_rials`."""

    bound_rials: int
    point: Point
    account: Account


class Web:
    """Positions that covers link, as an account of their own with no cash."""

    __slots__ = ("_account", "_known", "_market", "_prices", "_uses", "is_sampled", "symbols")

    def __init__(self, account: Account, market: Market, prices: Prices) -> None:
        self._account, self._market, self._prices = account, market, prices
        self._known: dict[Point, int] = {}
        self.symbols = shorts_first(account.positions, account.positions)
        self.is_sampled = False
        # The positions in one whole cover of each kind.
        self._uses = {p: positions_in(p, size_step(p, market), market) for p in account.covers}

    def group(
        self,
        low: Mapping[str, int],
        high: Mapping[str, int],
        counted: Container[str],
        seed: Mapping[str, int],
    ) -> Group:
        least, most, seeded = (
            tuple([counts.get(symbol, 0) for symbol in self.symbols])
            for counts in (low, high, seed)
        )
        weights = tuple([int(symbol in counted) for symbol in self.symbols])
        corners = self._corners(least, most) if self._account.covers else []
        return Group(least, most, weights, [least, *corners, most, seeded], self.surplus)

    def surplus(self, point: Point) -> int:
        if point not in self._known:
            trades = [self._close(s, n) for s, n in zip(self.symbols, point, strict=True) if n]
            self._judge(point, after_trades(self._account, self._market, trades))
        return self._known[point]

    def _judge(self, point: Point, account: Account) -> None:
        if point not in self._known:
            self._known[point] = account.balance_rials - judge(account, self._market).required_rials

    def _close(self, symbol: str, count: int) -> Trade:
        is_short = self._account.positions[symbol] < 0
        return closing_trade(self._market, self._prices, symbol, count if is_short else -count)

    def _corners(self, low: Point, high: Point) -> list[Point]:
        """List the corners, or a sample of those that free most for their count."""
        size = len(self.symbols)
        width = max(4, _CORNER_BUDGET // size**2)
        states = {(0,) * size: self._account}
        for place in range(size):
            if len(states) > width:
                self.is_sampled = True
                best = frontier((sum(point), self.surplus(point), point) for point in states)
                states = {point: states[point] for *_, point in best[:: -(1 + len(best) // width)]}
            states = {
                corner: after
                for point, account in states.items()
                for corner, after in self._steps(point, account, place, low, high)
            }
        return list(states)

    def _steps(
        self, point: Point, account: Account, place: int, low: Point, high: Point
    ) -> Iterator[tuple[Point, Account]]:
        """Yield the corners that go on to close one more symbol, each with its account."""
        symbol = self.symbols[place]
        stops = {low[place], high[place], *self._cover_edges(account, symbol)}
        for count in sorted(n for n in stops if low[place] <= n <= high[place]):
            trades = [self._close(symbol, count)] if count else []
            corner = (*point[:place], count, *point[place + 1 :])
            after = after_trades(account, self._market, trades)
            self._judge(corner, after)
            yield corner, after

    def _cover_edges(self, account: Account, symbol: str) -> Iterator[int]:
        edge = abs(account.positions[symbol])
        for pair, count in account.covers.items():
            if each := abs(self._uses[pair].get(symbol, 0)):
                start = edge - count // size_step(pair, self._market) * each
                # One short of its two is enough to end a butterfly.
                yield from (start, start + 1, edge - 1) if each > 1 else (start,)
                edge = start

    def with_richest(self, group: Group) -> Group:
        """Add the corner that frees most, which a sample may have missed."""
        if not self.is_sampled:
            return group
        best = max(group.corners, key=self.surplus)
        for width in _BEAMS:
            best, is_certain = self._richest(group, best, width)
            if is_certain:
                break
        return group._replace(corners=[*group.corners, best])

    def _richest(self, group: Group, best: Point, width: int) -> tuple[Point, bool]:
        """Search for a corner that beats `best`, and say whether none can beat the result.

        Two partial closings that leave the same covers undecided have the same future, so only
        the richer is followed.
        """
        partials, dropped = [_Partial(0, (0,) * len(self.symbols), self._account)], []
        for place in range(len(self.symbols)):
            to_come = {s for s, n in zip(self.symbols, group.high, strict=True) if n}
            to_come -= set(self.symbols[: place + 1])
            bare_gains, cover_gains = self._gains(to_come)
            kept: dict[tuple[int, ...], _Partial] = {}
            for _, point, account in partials:
                for corner, after in self._steps(point, account, place, group.low, group.high):
                    undecided = tuple(after.covers.get(pair, 0) for pair in cover_gains)
                    bare, _ = split(after.positions, after.covers, self._market)
                    bound = self.surplus(corner) + sum(map(mul, undecided, cover_gains.values()))
                    bound += sum(gain * abs(bare[symbol]) for symbol, gain in bare_gains.items())
                    rival = kept[undecided].bound_rials if undecided in kept else self.surplus(best)
                    if bound > rival:
                        kept[undecided] = _Partial(bound, corner, after)
            partials = sorted(kept.values(), key=lambda partial: -partial.bound_rials)
            dropped += partials[width : width + 1]
            del partials[width:]
        best = max([best, *(partial.point for partial in partials)], key=self.surplus)
        return best, all(partial.bound_rials <= self.surplus(best) for partial in dropped)

    def _gains(self, to_come: set[str]) -> tuple[dict[str, int], dict[Pair, int]]:
        """Return the most that closing these symbols can gain, by bare and by covered contract.

        Each cover is weighed as if it could be ended without touching another.
        """
        market, positions = self._market, self._account.positions
        # The extra rial allows for the rounding of fees.
        bare = {
            s: max(0, saving_of(market[s], positions[s] < 0, self._prices) + 1) for s in to_come
        }
        covered = {}
        for pair, used in self._uses.items():
            if not to_come.isdisjoint(used):
                ended = sum(abs(n) * bare.get(symbol, 0) for symbol, n in used.items())
                ended -= judge(Account(0, used, {}), market).required_rials
                each = -(-ended // size_step(pair, market)) + (pair_margin(pair, market) or 0)
                covered[pair] = max(0, each)
        return bare, covered


def linked(account: Account, market: Market) -> list[Account]:
    positions = account.positions
    _, covers = split(positions, account.covers, market)
    webs = {symbol: [symbol] for symbol in sorted(positions)}
    for pair in covers:
        (short, _), *others = legs(pair, market)
        for other, _ in others:
            if webs[short] is not webs[other]:
                joined = webs[short] + webs[other]
                webs.update(dict.fromkeys(joined, joined))
    return [
        Account(
            0,
            {symbol: positions[symbol] for symbol in web},
            {(short, other): count for (short, other), count in covers.items() if short in web},
        )
        for first, web in webs.items()
        if first == web[0]
    ]
