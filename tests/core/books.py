"""Contracts, markets and seeded random books for the tests of the rules."""

from dataclasses import replace
from itertools import permutations

from marginbot.core.account import Account, judge
from marginbot.core.contracts import Contract, ContractType
from marginbot.core.covers import SHARES, pair_of, split, why_not_a_cover
from marginbot.core.jalali import jalali
from marginbot.core.market import quote_at
from marginbot.core.rules import BUILT_IN

EXPIRY = jalali(1402, 12, 16)


def future(symbol="F", *, size=1_000, rules="future-1402", underlying="U", expiry=EXPIRY):
    return Contract(symbol, ContractType.FUTURE, underlying, size, 0, expiry, BUILT_IN[rules])


def call(strike, *, size=1_000, rules="option-1402", underlying="U", expiry=EXPIRY):
    symbol = f"C{strike}" if underlying == "U" else f"{underlying}-C{strike}"
    return Contract(symbol, ContractType.CALL, underlying, size, strike, expiry, BUILT_IN[rules])


def put(strike, **terms):
    twin = call(strike, **terms)
    return replace(twin, symbol=twin.symbol.replace("C", "P"), type=ContractType.PUT)


def market_at(spot, prices):
    return {contract.symbol: quote_at(contract, price, spot) for contract, price in prices.items()}


def random_book(rng, positions=(2, 5), most=4):
    """A market, and an account on it that has a cover and is short of margin."""
    strikes = range(14_000, 14_000 + 2_000 * max(7, positions[1]), 2_000)
    listed = [future("F"), future("G"), *map(call, strikes), *map(put, strikes)]
    while True:
        spot = rng.randrange(16_000, 24_000)
        contracts = rng.sample(listed, rng.randint(*positions))
        market = market_at(spot, {each: _random_price(rng, each, spot) for each in contracts})
        held = {symbol: rng.choice((-1, -1, 1)) * rng.randint(1, most) for symbol in market}
        pairs = _possible_pairs(held, market)
        rng.shuffle(pairs)
        declared = {pair: rng.randint(1, most) for pair in pairs[: rng.randint(1, len(held))]}
        covers = split(held, declared, market)[1]
        required = judge(Account(0, held, covers), market).required_rials
        if covers and required:
            return Account(rng.randrange(-required // 4, required), held, covers), market


def _random_price(rng, contract, spot):
    if contract.is_future:
        return spot + rng.randrange(-2_000, 3_000)
    return max(0, contract.moneyness(spot)) + rng.randrange(1, 2_500)


def _possible_pairs(held, market):
    pairs = []
    for one, two in permutations([*held, SHARES], 2):
        if held.get(one, 0) < 0:
            short, other = market[one].contract, market[two].contract if two in held else None
            if why_not_a_cover(short, other) is None and (
                other is None or (held[two] > 0) == (short.type is other.type)
            ):
                pairs.append(pair_of(short, other))
    return list(dict.fromkeys(pairs))
