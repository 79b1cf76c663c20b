"""Which contracts to close when a call is not met, and in what order."""

from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from marginbot.core.account import Account, judge
from marginbot.core.covers import Positions, has_second_leg, split
from marginbot.core.fewest import Group, Point, fewest, frontier
from marginbot.core.market import Market, Quote
from marginbot.core.money import share_of
from marginbot.core.settlement import Trade, settle

# Every corner is tried up to about six linked positions; a larger web of covers is sampled.
_CORNER_BUDGET = 16_000
# A contract's part of its order's fee is within this of the fee on that contract alone.
_FEE_DOUBT_RIALS = 2


# By symbol, the price at which a position can be closed.
Prices = Mapping[str, int]


class Leg(NamedTuple):
    """One order. A negative quantity sells."""

    symbol: str
    quantity: int


def in_safe_order(account: Account, market: Market, closing: Mapping[str, int]) -> list[Leg]:
    """Split the closing into orders within the size limit.

    Shorts are bought back first, so that none is left uncovered between two orders.
    """
    legs = []
    for symbol, quantity in _sequence(account.positions, closing):
        side = 1 if quantity > 0 else -1
        for size, orders in _order_sizes(market[symbol], abs(quantity)):
            legs += [Leg(symbol, side * size)] * orders
    return legs


def after_closing(
    account: Account, market: Market, closing: Mapping[str, int], prices: Prices | None = None
) -> Account:
    """Return the account as it stands once these orders fill, at `prices` or else at the close."""
    sequence = _sequence(account.positions, closing)
    return _after(account, market, [_trade(market, prices or {}, *leg) for leg in sequence])


def plan(
    account: Account,
    market: Market,
    *,
    skip: Container[str] = (),
    last: Container[str] = (),
    ordered: Mapping[str, int] | None = None,
    prices: Prices | None = None,
) -> dict[str, int]:
    """Find the fewest contracts whose closing ends the shortfall, or else leaves the least.

    Nothing in `skip` is closed, and `last` only as far as the rest cannot cure. The result
    includes what is still needed of `ordered`, the contracts already on order. A position is closed
    at its price in `prices`, or else at the last close.
    """
    shortfall, prices = judge(account, market).shortfall_rials, prices or {}
    if not shortfall:
        return {}
    held = _closable(account, market, skip)
    is_plain = not (account.covers or ordered or any(symbol in last for symbol in held))
    if (
        is_plain
        and (closing := _largest_first(account, market, prices, held, shortfall)) is not None
    ):
        return closing
    webs = [_Web(part, market, prices) for part in _linked(account, market)]

    def search(low: Mapping[str, int], high: Mapping[str, int]) -> tuple[dict[str, int], int]:
        seed: Mapping[str, int] = high
        if spared := [symbol for symbol in high if symbol in last]:
            seed = _search(account, webs, low, high, spared, seed)[0]
            high = {**high, **{symbol: seed.get(symbol, 0) for symbol in spared}}
        return _search(account, webs, low, high, high, seed)

    kept = {s: min(count, held[s]) for s, count in (ordered or {}).items() if s in held and count}
    if not kept:
        return search({}, held)[0]
    if judge(after_closing(account, market, kept, prices), market).shortfall_rials:
        kept, shortfall = search(kept, held)
        if shortfall:
            afresh, least = search({}, held)
            return afresh if least < shortfall else kept
    return search({}, kept)[0]


def _largest_first(
    account: Account, market: Market, prices: Prices, held: Mapping[str, int], shortfall_rials: int
) -> dict[str, int] | None:
    """Plan unlinked positions greedily, or return `None` if fee rounding could matter."""
    savings = []
    for symbol in held:
        quote, is_short = market[symbol], account.positions[symbol] < 0
        value = quote.contract.size * _price(quote, prices)
        freed = (quote.short_margin_rials if is_short else quote.long_margin_rials) or 0
        # A future has been settled at its close, so only the difference from that moves cash.
        proceeds = value - quote.value_rials if quote.contract.is_future else value
        fee = share_of(value, quote.contract.rules.trading_fee)
        savings.append((freed + (-proceeds if is_short else proceeds) - fee, symbol))
    closing, least = {}, 0
    for saving, symbol in sorted(savings, key=lambda each: (-each[0], each[1])):
        if shortfall_rials <= 0 or saving < -_FEE_DOUBT_RIALS:
            break
        if saving <= _FEE_DOUBT_RIALS:
            return None
        closing[symbol], least = min(held[symbol], -(-shortfall_rials // saving)), saving
        shortfall_rials -= closing[symbol] * saving
    after = judge(after_closing(account, market, closing, prices), market)
    spare = after.balance_rials - after.required_rials
    if spare < 0:
        return closing if shortfall_rials > 0 else None
    return closing if spare < least - _FEE_DOUBT_RIALS else None


def _search(
    account: Account,
    webs: list["_Web"],
    low: Mapping[str, int],
    high: Mapping[str, int],
    counted: Container[str],
    seed: Mapping[str, int],
) -> tuple[dict[str, int], int]:
    groups = [web.group(low, high, counted, seed) for web in webs]
    points, shortfall = fewest(groups, account.balance_rials)
    closing = {
        symbol: count
        for web, point in zip(webs, points, strict=True)
        for symbol, count in zip(web.symbols, point, strict=True)
        if count
    }
    return closing, shortfall


class _Web:
    """Positions that covers link, as an account of their own with no cash."""

    __slots__ = ("_account", "_known", "_market", "_prices", "symbols")

    def __init__(self, account: Account, market: Market, prices: Prices) -> None:
        self._account, self._market, self._prices = account, market, prices
        self._known: dict[Point, int] = {}
        self.symbols = _shorts_first(account.positions, account.positions)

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
            self._judge(point, _after(self._account, self._market, trades))
        return self._known[point]

    def _judge(self, point: Point, account: Account) -> None:
        if point not in self._known:
            self._known[point] = account.balance_rials - judge(account, self._market).required_rials

    def _close(self, symbol: str, count: int) -> Trade:
        is_short = self._account.positions[symbol] < 0
        return _trade(self._market, self._prices, symbol, count if is_short else -count)

    def _corners(self, low: Point, high: Point) -> list[Point]:
        """List, for each symbol, the counts at which closing one more would break a cover."""
        size = len(self.symbols)
        width = max(4, _CORNER_BUDGET // size**2)
        states = {(0,) * size: self._account}
        for place, symbol in enumerate(self.symbols):
            if len(states) > width:
                best = frontier((sum(point), self.surplus(point), point) for point in states)
                states = {point: states[point] for *_, point in best[:: -(1 + len(best) // width)]}
            grown = {}
            for point, account in states.items():
                stops = {low[place], high[place], *_cover_edges(account, symbol)}
                for count in sorted(n for n in stops if low[place] <= n <= high[place]):
                    trades = [self._close(symbol, count)] if count else []
                    corner = (*point[:place], count, *point[place + 1 :])
                    grown[corner] = _after(account, self._market, trades)
                    self._judge(corner, grown[corner])
            states = grown
        return list(states)


def _cover_edges(account: Account, symbol: str) -> Iterator[int]:
    edge = abs(account.positions[symbol])
    for pair, count in account.covers.items():
        if symbol in pair:
            edge -= count
            yield edge


def _linked(account: Account, market: Market) -> list[Account]:
    positions = account.positions
    covers = split(positions, account.covers, market)[1] if account.covers else {}
    webs = {symbol: [symbol] for symbol in sorted(positions)}
    for short, other in covers:
        if has_second_leg(other) and webs[short] is not webs[other]:
            joined = webs[short] + webs[other]
            webs.update(dict.fromkeys(joined, joined))
    return [
        Account(
            0,
            {symbol: positions[symbol] for symbol in web},
            {pair: count for pair, count in covers.items() if pair[0] in web},
        )
        for first, web in webs.items()
        if first == web[0]
    ]


def _closable(account: Account, market: Market, skip: Container[str]) -> dict[str, int]:
    positions = account.positions
    held = {s: abs(n) for s, n in positions.items() if s not in skip and market[s].price}
    for pair in account.covers:
        for symbol, other in (pair, pair[::-1]):
            # Baring a short whose margin is unknown would only look like a saving.
            if positions.get(other, 0) < 0 and market[other].short_margin_rials is None:
                held.pop(symbol, None)
    return held


def _shorts_first(positions: Positions, symbols: Mapping[str, int]) -> list[str]:
    return sorted(symbols, key=lambda symbol: (positions.get(symbol, 0) > 0, symbol))


def _sequence(positions: Positions, closing: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    """Put the closings in order, each capped at what is held so that none opens a position."""
    for symbol in _shorts_first(positions, closing):
        held = positions.get(symbol, 0)
        if (count := min(closing[symbol], abs(held))) > 0:
            yield symbol, count if held < 0 else -count


def _order_sizes(quote: Quote, count: int) -> tuple[tuple[int, int], ...]:
    """Return each size of order, and how many orders have that size."""
    limit = quote.contract.rules.order_limit
    if not limit or count <= limit:
        return ((count, 1),)
    full, rest = divmod(count, limit)
    return ((limit, full), (rest, 1)) if rest else ((limit, full),)


def _price(quote: Quote, prices: Prices) -> int:
    return prices.get(quote.contract.symbol) or quote.price or 0


def _trade(market: Market, prices: Prices, symbol: str, quantity: int) -> Trade:
    """Sum a symbol's orders into one trade, with the fee rounded once for each order."""
    quote, fee = market[symbol], 0
    contract, price = quote.contract, _price(quote, prices)
    for size, orders in _order_sizes(quote, abs(quantity)):
        fee += orders * share_of(size * contract.size * price, contract.rules.trading_fee)
    return symbol, quantity, price, fee


def _after(account: Account, market: Market, trades: list[Trade]) -> Account:
    if not trades:
        return account
    balance, positions, covers = settle(account, market, trades).account
    # The close has already booked the day's gain.
    booked = sum(n * market[symbol].change_rials for symbol, n in account.positions.items())
    return Account(balance - booked, positions, covers)
