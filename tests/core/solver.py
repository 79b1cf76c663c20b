"""Liquidation as an integer program, worked out apart from the planner, `judge` and `settle`.

    python -m tests.core.solver 1000

compares the planner with it on that many seeded books.
"""

import random
import sys
import time
from collections import Counter
from itertools import combinations, permutations
from typing import NamedTuple

import highspy

from marginbot.core.account import Account
from marginbot.core.liquidation import plan
from tests.core import brute_force
from tests.core.books import call, future, market_at, put
from tests.core.brute_force import uses_of


class Case(NamedTuple):
    account: Account
    market: dict
    skip: set
    prices: dict


def model():
    highs = highspy.Highs()
    highs.silent()
    for option, value in {
        "threads": 1,
        "mip_rel_gap": 0,
        "mip_feasibility_tolerance": 1e-8,
    }.items():
        highs.setOptionValue(option, value)
    return highs


def solve(case, *, fewest):
    """The closing that frees most, or the smallest that cures. Money is in millions."""
    account, market, skip, prices = case
    highs, held = model(), account.positions
    closed = {s: highs.addIntegral(lb=0, ub=0 if s in skip else abs(n)) for s, n in held.items()}
    uses = {pair: uses_of(pair) for pair in account.covers}
    declared = {pair: count // uses[pair][pair[0]] for pair, count in account.covers.items()}
    kept = {pair: highs.addIntegral(lb=n, ub=n) for pair, n in declared.items()}

    # Each symbol in turn loses its bare contracts, and then its covers from the last declared.
    for symbol in sorted(held, key=lambda symbol: (held[symbol] > 0, symbol)):
        own, size = [pair for pair in kept if symbol in uses[pair]], abs(held[symbol])
        after = {pair: highs.addIntegral(lb=0, ub=declared[pair]) for pair in own}
        bare = size - closed[symbol] - sum(uses[pair][symbol] * after[pair] for pair in own)
        highs.addConstr(bare >= 0)
        for place, pair in enumerate(own):
            is_cut = highs.addBinary()
            highs.addConstr(kept[pair] - after[pair] >= is_cut)
            highs.addConstr(kept[pair] - after[pair] <= declared[pair] * is_cut)
            highs.addConstr(bare <= uses[pair][symbol] - 1 + size * (1 - is_cut))
            for later in own[place + 1 :]:
                highs.addConstr(after[later] <= declared[later] * (1 - is_cut))
        kept |= after

    surplus = account.balance_rials
    for pair, count in kept.items():
        surplus = surplus - count * brute_force.pair_margin(market, *pair)
    for symbol, quantity in held.items():
        quote = market[symbol]
        cash = brute_force.proceeds(quote, 1 if quantity > 0 else -1, 1, prices.get(symbol))
        surplus = surplus + closed[symbol] * cash
        if quantity < 0 or quote.contract.type == "future":
            covered = sum(uses[pair].get(symbol, 0) * count for pair, count in kept.items())
            surplus = (
                surplus - (abs(quantity) - closed[symbol] - covered) * quote.short_margin_rials
            )
    if fewest:
        highs.addConstr(surplus * 1e-6 >= -1e-7)
        highs.minimize(sum(closed.values()))
    else:
        highs.maximize(surplus * 1e-6)
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {s: n for s, variable in closed.items() if (n := round(highs.val(variable)))}


def most_saved(held, market, shares):
    """The most margin that covers can save on these bare positions, of 1,000 shares each."""
    highs, saved = model(), 0
    counts = {
        pair: highs.addIntegral(lb=0) for own in possible_covers(held, market) for pair in own
    }
    by_shares = highs.addIntegral(lb=0, ub=shares // 1_000)
    highs.addConstr(by_shares >= sum(n for pair, n in counts.items() if "shares" in pair))
    for symbol, quantity in held.items():
        used = highs.addIntegral(lb=0, ub=abs(quantity))
        highs.addConstr(used == sum(uses_of(p).get(symbol, 0) * n for p, n in counts.items()))
        saved = saved + used * (market[symbol].short_margin_rials if quantity < 0 else 0)
    highs.maximize(saved - sum(n * brute_force.pair_margin(market, *p) for p, n in counts.items()))
    return round(highs.getObjectiveValue())


def random_case(rng, most_positions=30):
    """A book with no cash. Prices are whole hundreds, so that no fee is rounded."""
    strikes = range(12_000, 29_000, 1_000)
    listed = [future("F"), future("G"), *map(call, strikes), *map(put, strikes)]
    spot, most = rng.randrange(160, 240) * 100, rng.choice((4, 30, 300))

    def close_of(contract):
        worth = spot if contract.is_future else max(0, contract.moneyness(spot))
        return worth + 100 * rng.randint(1, 25)

    contracts = rng.sample(listed, rng.randint(6, most_positions))
    market = market_at(spot, {contract: close_of(contract) for contract in contracts})
    held = {symbol: rng.choice((-1, 1)) * rng.randint(1, most) for symbol in market}
    bare, covers = {symbol: abs(n) for symbol, n in held.items()}, {}
    pairs, butterflies = possible_covers(held, market)
    chosen = [
        *rng.sample(pairs, min(len(pairs), rng.randint(len(held) // 2, 2 * len(held)))),
        *rng.sample(butterflies, min(len(butterflies), len(held) // 4)),
    ]
    rng.shuffle(chosen)
    for pair in chosen:
        uses = uses_of(pair)
        if room := min(bare[symbol] // each for symbol, each in uses.items()):
            count = rng.randint(1, room)
            covers[pair] = count * uses[pair[0]]
            bare |= {symbol: bare[symbol] - count * each for symbol, each in uses.items()}

    # A short is bought at an ask, at times a wild one, and a long is sold at a bid.
    prices = {}
    for symbol, quote in market.items() if rng.randrange(3) else ():
        away = 100 * rng.choice((0, 1, 2, 5, 10, 70))
        prices[symbol] = quote.price + away if held[symbol] < 0 else max(100, quote.price - away)
    skip = {symbol for symbol in held if rng.randrange(6) == 0} if rng.randrange(2) else set()
    return Case(Account(0, held, covers), market, skip, prices)


def possible_covers(held, market):
    """The covers of one or two legs that these positions allow, and the butterflies."""
    options = [market[s].contract for s in held if market[s].contract.type != "future"]
    shorts = [option for option in options if held[option.symbol] < 0]
    longs = sorted(set(options) - set(shorts), key=lambda option: (option.strike, option.symbol))
    pairs = [(short.symbol, "shares") for short in shorts if short.type == "call"]
    pairs += [(s.symbol, long.symbol) for s in shorts for long in longs if s.type == long.type]
    pairs += [
        (one.symbol, two.symbol)
        for one, two in permutations(shorts, 2)
        if (one.type, two.type) == ("call", "put") and two.strike <= one.strike
    ]
    butterflies = [
        (body.symbol, f"{low.symbol}+{high.symbol}")
        for body in shorts
        for low, high in combinations(longs, 2)
        if low.type == body.type == high.type and low.strike + high.strike == 2 * body.strike
    ]
    return pairs, butterflies


def compare(seeds):
    """Tally the planner against the solver. A third of the books can only just be cured."""
    tally = Counter()
    for seed in seeds:
        rng = random.Random(seed)
        case = random_case(rng)
        account, market, skip, prices = case
        now = brute_force.surplus(account, market, {})
        best = brute_force.surplus(account, market, solve(case, fewest=False), prices)
        if best == now:
            tally["nothing helps"] += 1
            continue
        freed = rng.choice((best - now, rng.randint(1, best - now), rng.randint(1, best - now)))
        case = case._replace(account=account._replace(balance_rials=-now - freed))
        started = time.process_time()
        closing = plan(case.account, market, skip=skip, prices=prices)
        tally["slowest ms"] = max(tally["slowest ms"], int(1e3 * (time.process_time() - started)))
        smallest = solve(case, fewest=True)
        assert not brute_force.shortfall(case.account, market, smallest, prices), seed
        assert not skip & closing.keys(), seed
        tally["curable"] += 1
        tally["with a butterfly"] += any("+" in other for _, other in account.covers)
        if brute_force.shortfall(case.account, market, closing, prices):
            tally[f"missed seed {seed}"] += 1
            continue
        ours, theirs = sum(closing.values()), sum(smallest.values())
        assert ours >= theirs, seed
        tally.update({"cured": 1, "fewest": int(ours == theirs)})
        tally.update({"our contracts": ours, "the solver's": theirs})
        tally["most extra %"] = max(tally["most extra %"], round(100 * (ours - theirs) / theirs))
    return tally


if __name__ == "__main__":
    for name, count in compare(range(int(sys.argv[1]))).items():
        print(f"{name}: {count:,}")
