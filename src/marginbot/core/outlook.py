"""What would happen to an account if prices moved, or if it declared more covers."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.covers import SHARES, Pair, legs, pair_margin, pair_of, split, why_not_a_cover
from marginbot.core.margin import required_margin
from marginbot.core.market import Market, Quote
from marginbot.core.money import share_of
from marginbot.core.names import key_of
from marginbot.core.settlement import settle

_FALLS_PERCENT = (-5, -10, -20, -40, -99)
_RISES_PERCENT = (5, 10, 20, 40, 200)
_MAX_LOOK_BACK_QUOTES = 600


class Trigger(NamedTuple):
    """A price is `None` if the account is already there, or no move in range takes it there."""

    underlying: str
    spot: int
    falling: bool
    at_risk_price: int | None
    call_price: int | None


class Suggestion(NamedTuple):
    """`count` more of this pair than are declared now, which together save `saves_rials`."""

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
        short_margin_rials=quote.short_margin_rials
        if ours is None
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
    """Suggest covers that lower the margin and fit together, largest saving first.

    `free_shares` are those not frozen yet, by `key_of` the underlying.
    """
    bare, _ = split(account.positions, account.covers, market)
    shares = dict(free_shares)
    suggestions = []
    # Of two equal savings, the one that ties up no shares comes first.
    savings = _savings(bare, market)
    for pair in sorted(savings, key=lambda pair: (-savings[pair], SHARES in pair, pair)):
        short, other = pair
        used = legs(pair, market)
        count = min(bare[symbol] * side for symbol, side in used)
        if other == SHARES:
            contract = market[short].contract
            key = key_of(contract.underlying)
            count = min(count, max(0, shares.get(key, 0)) // contract.size)
            shares[key] = shares.get(key, 0) - count * contract.size
        if count > 0:
            suggestions.append(Suggestion(pair, count, savings[pair] * count))
            for symbol, side in used:
                bare[symbol] -= count * side
    return sorted(suggestions, key=lambda suggestion: -suggestion.saves_rials)


def _savings(bare: Mapping[str, int], market: Market) -> dict[Pair, int]:
    """Return the margin saved by one of each valid pair that saves any."""
    contracts = [market[symbol].contract for symbol, quantity in bare.items() if quantity]
    savings = {}
    for short in (contract for contract in contracts if bare[contract.symbol] < 0):
        for other in (None, *contracts):
            if why_not_a_cover(short, other):
                continue
            pair = pair_of(short, other)
            one_each = dict(legs(pair, market))
            if all(bare[symbol] * side > 0 for symbol, side in one_each.items()):
                uncovered = judge(Account(0, one_each, {}), market)
                together = pair_margin(pair, market)
                if (
                    not uncovered.unpriced
                    and together is not None
                    and together < uncovered.required_rials
                ):
                    savings[pair] = uncovered.required_rials - together
    return savings
