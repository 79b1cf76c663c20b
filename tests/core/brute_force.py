"""Every way to close a small book, worked out apart from the planner, `judge` and `settle`."""

from itertools import product


def shortfall(account, market, closing):
    """Closes one contract at a time, shorts first. Every order is under the size limit."""
    balance, held, covers = account.balance_rials, dict(account.positions), dict(account.covers)
    for symbol in sorted(closing, key=lambda symbol: (held[symbol] > 0, symbol)):
        quote, side = market[symbol], 1 if held[symbol] > 0 else -1
        value = closing[symbol] * quote.contract.size * quote.price
        is_future = quote.contract.type == "future"
        balance -= (value * (108 if is_future else 103) + 50_000) // 100_000
        balance += 0 if is_future else side * value
        for _ in range(closing[symbol]):
            held[symbol] -= side
            own = [pair for pair in covers if symbol in pair and covers[pair]]
            if sum(covers[pair] for pair in own) > abs(held[symbol]):
                covers[own[-1]] -= 1

    required = sum(count * _pair_margin(market, *pair) for pair, count in covers.items())
    for symbol, quantity in held.items():
        if quantity < 0 or market[symbol].contract.type == "future":
            bare = abs(quantity) - sum(n for pair, n in covers.items() if symbol in pair)
            required += bare * market[symbol].short_margin_rials
    return max(0, required - balance)


def _pair_margin(market, first, second):
    if second == "shares":
        return 0
    one, two = market[first], market[second]
    size = one.contract.size
    if one.contract.type == two.contract.type:
        gap = (two.contract.strike - one.contract.strike) * size
        return max(0, gap if one.contract.type == "call" else -gap)
    _, price = min((leg.short_margin_rials - size * leg.price, leg.price) for leg in (one, two))
    return max(one.short_margin_rials, two.short_margin_rials) + size * price


def _closings(account, skip):
    symbols = [symbol for symbol in account.positions if symbol not in skip]
    for counts in product(*(range(abs(account.positions[s]) + 1) for s in symbols)):
        yield {symbol: n for symbol, n in zip(symbols, counts, strict=True) if n}


def outcomes(account, market, skip=()):
    """Each possible closing, with the shortfall that it leaves."""
    for closing in _closings(account, skip):
        yield shortfall(account, market, closing), closing


def best(account, market, skip=()):
    """The least shortfall, and the fewest contracts that reach it."""
    tried = []
    for closing in sorted(_closings(account, skip), key=lambda closing: sum(closing.values())):
        left = shortfall(account, market, closing)
        tried.append((left, sum(closing.values())))
        if not left:  # Smaller closings have all been tried, so nothing can beat this one.
            break
    return min(tried)
