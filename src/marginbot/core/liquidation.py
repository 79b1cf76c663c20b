"""Which contracts to close when a call is not met, and in what order."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from marginbot.core.account import Account, judge
from marginbot.core.covers import Positions, legs, split
from marginbot.core.fewest import fewest
from marginbot.core.market import Market
from marginbot.core.unwinding import (
    Prices,
    after_trades,
    closing_trade,
    order_sizes,
    saving_of,
    shorts_first,
)
from marginbot.core.webs import Web, linked

# A contract's part of its order's fee is within this of the fee on that contract alone.
_FEE_DOUBT_RIALS = 2


class Leg(NamedTuple):
    """One order. A negative quantity sells."""

    symbol: str
    quantity: int


def in_safe_order(account: Account, market: Market, closing: Mapping[str, int]) -> list[Leg]:
    """Split the closing into orders within the size limit.

    Shorts are bought back first, so that none is left uncovered between two orders.
    """
    orders = []
    for symbol, quantity in _sequence(account.positions, closing):
        side = 1 if quantity > 0 else -1
        for size, count in order_sizes(market[symbol], abs(quantity)):
            orders += [Leg(symbol, side * size)] * count
    return orders


def after_closing(
    account: Account, market: Market, closing: Mapping[str, int], prices: Prices | None = None
) -> Account:
    """Return the account as it stands once these orders fill, at `prices` or else at the close."""
    sequence = _sequence(account.positions, closing)
    return after_trades(
        account, market, [closing_trade(market, prices or {}, *leg) for leg in sequence]
    )


def plan(
    account: Account,
    market: Market,
    *,
    skip: Container[str] = (),
    last: Container[str] = (),
    ordered: Mapping[str, int] | None = None,
    prices: Prices | None = None,
    frozen: Mapping[str, int] | None = None,
) -> dict[str, int]:
    """Find the fewest contracts whose closing ends the shortfall, or else leaves the least.

    Nothing in `skip` is closed, nor the contracts that are `frozen`, and `last` only as far as the
    rest cannot cure. The result includes what is still needed of `ordered`, the contracts already
    on order. A position is closed at its price in `prices`, or else at the last close.
    """
    shortfall, prices = judge(account, market).shortfall_rials, prices or {}
    if not shortfall:
        return {}
    held = _closable(account, market, skip)
    if frozen:
        held = dict(Counter(held) - Counter(frozen))
    is_plain = not (account.covers or ordered or any(symbol in last for symbol in held))
    if (
        is_plain
        and (closing := _largest_first(account, market, prices, held, shortfall)) is not None
    ):
        return closing
    webs = [Web(part, market, prices) for part in linked(account, market)]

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
    savings = [(saving_of(market[s], account.positions[s] < 0, prices), s) for s in held]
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
    webs: list[Web],
    low: Mapping[str, int],
    high: Mapping[str, int],
    counted: Container[str],
    seed: Mapping[str, int],
) -> tuple[dict[str, int], int]:
    groups = [web.group(low, high, counted, seed) for web in webs]
    points, shortfall = fewest(groups, account.balance_rials)
    if shortfall and any(web.is_sampled for web in webs):
        groups = [web.with_richest(group) for web, group in zip(webs, groups, strict=True)]
        points, shortfall = fewest(groups, account.balance_rials)
    closing = {
        symbol: count
        for web, point in zip(webs, points, strict=True)
        for symbol, count in zip(web.symbols, point, strict=True)
        if count
    }
    return closing, shortfall


def _closable(account: Account, market: Market, skip: Container[str]) -> dict[str, int]:
    positions = account.positions
    held = {s: abs(n) for s, n in positions.items() if s not in skip and market[s].price}
    _, covers = split(positions, account.covers, market)
    for pair in covers:
        used = legs(pair, market)
        # Baring a short whose margin is unknown would only look like a saving.
        for short, side in used:
            if side < 0 and market[short].short_margin_rials is None:
                held = {s: n for s, n in held.items() if s == short or s not in dict(used)}
    return held


def _sequence(positions: Positions, closing: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    """Put the closings in order, each capped at what is held so that none opens a position."""
    for symbol in shorts_first(positions, closing):
        held = positions.get(symbol, 0)
        if (count := min(closing[symbol], abs(held))) > 0:
            yield symbol, count if held < 0 else -count
