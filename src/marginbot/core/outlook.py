"""What would happen to an account if prices moved, or if it declared more covers."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import gcd
from typing import NamedTuple

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.covers import (
    BETWEEN_WINGS,
    SHARES,
    Pair,
    butterfly_of,
    frozen_shares,
    pair_margin,
    pair_of,
    positions_in,
    size_step,
    split,
    why_not_a_butterfly,
    why_not_a_cover,
)
from marginbot.core.margin import required_margin
from marginbot.core.market import Market, Quote
from marginbot.core.money import share_of
from marginbot.core.names import key_of
from marginbot.core.packing import Item, pack
from marginbot.core.settlement import settle

_FALLS_PERCENT = (-5, -10, -20, -40, -99)
_RISES_PERCENT = (5, 10, 20, 40, 200)
_MAX_LOOK_BACK_QUOTES = 600
_SHARE_STOCK = object()


class Trigger(NamedTuple):
    """A price is `None` if the account is already there, or no move in range takes it there."""

    underlying: str
    spot: int
    falling: bool
    at_risk_price: int | None
    call_price: int | None


class Suggestion(NamedTuple):
    """`count` more short contracts in this cover than now, which together save `saves_rials`."""

    pair: Pair
    count: int  # type: ignore[assignment]  # hides tuple.count
    saves_rials: int


def moved(market: Market, percent: Fraction, underlying: str | None = None) -> Market:
    """Reprice the market as if that underlying, or every one, moved by that percentage.

    Settling an account on it books the gain of this move alone, not the last close's again.
    """
    factor, chosen = 1 + Fraction(percent) / 100, underlying and key_of(underlying)
    return {
        symbol: _moved(quote, factor, _surcharge(quote))
        if percent and (chosen is None or key_of(quote.contract.underlying) == chosen)
        else replace(quote, change_rials=0)
        for symbol, quote in market.items()
    }


def _surcharge(quote: Quote) -> int:
    """Return how far a published margin is above the computed one."""
    ours = required_margin(quote.contract, quote.price, quote.spot)
    return (
        0 if ours is None or quote.short_margin_rials is None else quote.short_margin_rials - ours
    )


def _moved(quote: Quote, factor: Fraction, surcharge_rials: int) -> Quote:
    contract, price = quote.contract, quote.price
    spot = quote.spot and max(1, share_of(quote.spot, factor))
    change = 0
    if price and contract.is_future:
        price = max(1, share_of(price, factor))
        change = contract.size * price - quote.value_rials
    elif price and spot and quote.spot:
        time_value = price - max(0, contract.moneyness(quote.spot))
        price = max(1, time_value + max(0, contract.moneyness(spot)))
    ours = required_margin(contract, price, spot)
    return Quote(
        contract,
        price,
        spot,
        # No move brings back an option that has expired out of the money.
        short_margin_rials=quote.short_margin_rials
        if ours is None or quote.short_margin_rials == 0
        else max(0, ours + surcharge_rials),
        source=quote.source,
        change_rials=change,
        computed_margin_rials=quote.computed_margin_rials and ours,
        halted=quote.halted,
        spot_halted=quote.spot_halted,
    )


def triggers(account: Account, market: Market) -> list[Trigger]:
    """Find each underlying's nearest prices that change the status, with the others fixed."""
    now = judge(account, market)
    if now.status in (Status.MARGIN_CALL, Status.UNPRICED):
        return []
    by_underlying: dict[str, dict[str, Quote]] = {}
    for symbol in sorted(account.positions):
        quote = market[symbol]
        by_underlying.setdefault(key_of(quote.contract.underlying), {})[symbol] = quote
    return [
        trigger
        for _, quotes in sorted(by_underlying.items())
        for trigger in _triggers_of(account, now, quotes)
    ]


class _Cushions(NamedTuple):
    """By how much the whole account's balance exceeds each of its margins."""

    over_required_rials: int
    over_minimum_rials: int


def _triggers_of(account: Account, now: Judgement, quotes: Market) -> Iterator[Trigger]:
    """Yield one underlying's trigger on a fall, and then on a rise, where there is one."""
    spot = _reference_price(quotes)
    if not spot:
        return
    cushions = _cushions_by_price(account, now, quotes, spot)
    rounding = sum(abs(account.positions[s]) * q.contract.rules.rounding for s, q in quotes.items())
    look_back = _MAX_LOOK_BACK_QUOTES // len(account.positions) + 1
    name = next(iter(quotes.values())).contract.underlying
    for is_fall, percents in ((True, _FALLS_PERCENT), (False, _RISES_PERCENT)):
        stops = [max(1, spot * (100 + percent) // 100) for percent in percents]
        call = _crossing(lambda p: cushions(p).over_minimum_rials, spot, stops, rounding, look_back)
        at_risk = None
        if now.status is Status.NORMAL:
            if call:
                stops = [*(stop for stop in stops if abs(stop - spot) < abs(call - spot)), call]
            at_risk = _crossing(
                lambda p: cushions(p).over_required_rials, spot, stops, rounding, look_back
            )
        if at_risk or call:
            yield Trigger(name, spot, is_fall, at_risk, call)


def _reference_price(quotes: Market) -> int | None:
    """Return the underlying's price, or failing that the price of one of its futures."""
    prices = [quote.spot for quote in quotes.values()]
    prices += [quote.price for quote in quotes.values() if quote.contract.is_future]
    return next(filter(None, prices), None)


def _cushions_by_price(
    account: Account, now: Judgement, quotes: Market, spot: int
) -> Callable[[int], _Cushions]:
    """Return a function from one underlying's price to the account's cushions at that price."""
    positions = {symbol: account.positions[symbol] for symbol in quotes}
    covers = {(short, other): n for (short, other), n in account.covers.items() if short in quotes}
    part = Account(0, positions, covers)
    before = judge(part, quotes)
    surcharges = [(symbol, quote, _surcharge(quote)) for symbol, quote in quotes.items()]

    @cache
    def cushions(price: int) -> _Cushions:
        factor = Fraction(price, spot)
        then = {symbol: _moved(quote, factor, extra) for symbol, quote, extra in surcharges}
        after = judge(settle(part, then).account, then)
        balance = now.balance_rials + after.balance_rials
        return _Cushions(
            balance - (now.required_rials - before.required_rials + after.required_rials),
            balance - (now.minimum_rials - before.minimum_rials + after.minimum_rials),
        )

    return cushions


def _crossing(
    cushion: Callable[[int], int], spot: int, stops: list[int], rounding_rials: int, look_back: int
) -> int | None:
    """Find the nearest price to `spot`, along `stops`, at which the cushion is used up."""
    safe = spot
    for unsafe in stops:
        if cushion(unsafe) < 0:
            break
        safe = unsafe
    else:
        return None
    while abs(unsafe - safe) > 1:
        middle = (safe + unsafe) // 2
        safe, unsafe = (safe, middle) if cushion(middle) < 0 else (middle, unsafe)
    # Margin moves in steps, so the cushion can dip below zero a few rials sooner and come back.
    for price in range(safe, spot, safe - unsafe)[:look_back]:
        if cushion(price) < 0:
            unsafe = price
        elif cushion(price) >= rounding_rials:
            break
    return unsafe


def suggest_covers(
    account: Account, market: Market, free_shares: Mapping[str, int]
) -> list[Suggestion]:
    """Suggest the covers that fit together and save most, largest saving first.

    `free_shares` are those not frozen yet, by `key_of` the underlying.
    """
    bare, _ = split(account.positions, account.covers, market)
    by_underlying: dict[str, dict[str, int]] = {}
    for symbol, quantity in bare.items():
        if quantity and not (contract := market[symbol].contract).is_future:
            by_underlying.setdefault(key_of(contract.underlying), {})[symbol] = quantity
    suggestions = [
        suggestion
        for key, held in by_underlying.items()
        for suggestion in _best_covers(held, market, max(0, free_shares.get(key, 0)))
    ]
    return sorted(suggestions, key=lambda suggestion: -suggestion.saves_rials)


def _best_covers(bare: Mapping[str, int], market: Market, shares: int) -> Iterator[Suggestion]:
    """Choose among the covers of one underlying's options."""
    items = {}
    for pair in _possible_covers(bare, market):
        step = size_step(pair, market)
        used, together = positions_in(pair, step, market), pair_margin(pair, market)
        if together is None or any(bare[symbol] * n <= 0 for symbol, n in used.items()):
            continue
        uncovered = judge(Account(0, used, {}), market)
        if not uncovered.unpriced and (saving := uncovered.required_rials - step * together) > 0:
            uses: dict[Hashable, int] = {symbol: abs(n) for symbol, n in used.items()}
            if frozen := frozen_shares({pair: step}, market).total():
                uses[_SHARE_STOCK] = frozen
            items[pair] = Item(uses, saving)
    # Of two equal savings, the one that ties up no shares comes first.
    pairs = sorted(items, key=lambda pair: (-items[pair].worth, SHARES in pair, pair))
    stock: dict[Hashable, int] = {symbol: abs(quantity) for symbol, quantity in bare.items()}
    # Shares that make up no whole contract would only slow the search.
    stock[_SHARE_STOCK] = shares - shares % gcd(*(market[symbol].contract.size for symbol in bare))
    for pair, count in zip(pairs, pack([items[pair] for pair in pairs], stock), strict=True):
        if count:
            yield Suggestion(pair, count * size_step(pair, market), count * items[pair].worth)


def _possible_covers(bare: Mapping[str, int], market: Market) -> Iterator[Pair]:
    contracts = [market[symbol].contract for symbol in bare]
    longs = [c for c in contracts if bare[c.symbol] > 0 and BETWEEN_WINGS not in c.symbol]
    for short in (contract for contract in contracts if bare[contract.symbol] < 0):
        for other in (None, *contracts):
            if not why_not_a_cover(short, other):
                yield pair_of(short, other)
        for wings in combinations([long for long in longs if long.type is short.type], 2):
            if not why_not_a_butterfly(short, wings):
                yield butterfly_of(short, wings)
