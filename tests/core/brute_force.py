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


def outcomes(account, market, skip=()):
    """Each possible closing, with the shortfall that it leaves."""
    symbols = [symbol for symbol in account.positions if symbol not in skip]
    for counts in product(*(range(abs(account.positions[s]) + 1) for s in symbols)):
        closing = {symbol: n for symbol, n in zip(symbols, counts, strict=True) if n}
        yield shortfall(account, market, closing), closing


def best(account, market, skip=()):
    """The least shortfall, and the fewest contracts that reach it."""
    return min((left, sum(closing.values())) for left, closing in outcomes(account, market, skip))
