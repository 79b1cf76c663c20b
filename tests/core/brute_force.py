"""Every way to close a small book, worked out apart from the planner, `judge` and `settle`."""

from itertools import product


def uses_of(pair):
    """The contracts of each symbol in one whole cover."""
    short, other = pair
    others = [] if other == "shares" else other.split("+")
    return {short: max(1, len(others)), **dict.fromkeys(others, 1)}


def proceeds(quote, side, count, price=None):
    """The cash from closing contracts of a long (1) or a short (-1), after the fee."""
    shares, is_future = count * quote.contract.size, quote.contract.type == "future"
    value = shares * (price or quote.price)
    fee = (value * (108 if is_future else 103) + 50_000) // 100_000
    return side * (value - shares * quote.price * is_future) - fee


def surplus(account, market, closing, prices=None):
    """Closes one contract at a time, shorts first. Every order is under the size limit."""
    balance, held = account.balance_rials, dict(account.positions)
    uses = {pair: uses_of(pair) for pair in account.covers}
    covers = {pair: count // uses[pair][pair[0]] for pair, count in account.covers.items()}

    def covered(symbol):
        return sum(count * uses[pair].get(symbol, 0) for pair, count in covers.items())

    for symbol in sorted(closing, key=lambda symbol: (held[symbol] > 0, symbol)):
        side = 1 if held[symbol] > 0 else -1
        balance += proceeds(market[symbol], side, closing[symbol], (prices or {}).get(symbol))
        for _ in range(closing[symbol]):
            held[symbol] -= side
            if covered(symbol) > abs(held[symbol]):
                covers[[pair for pair in covers if symbol in uses[pair] and covers[pair]][-1]] -= 1

    required = sum(count * pair_margin(market, *pair) for pair, count in covers.items())
    for symbol, quantity in held.items():
        if quantity < 0 or market[symbol].contract.type == "future":
            required += (abs(quantity) - covered(symbol)) * market[symbol].short_margin_rials
    return balance - required


def shortfall(account, market, closing, prices=None):
    return max(0, -surplus(account, market, closing, prices))


def pair_margin(market, first, second):
    if second == "shares" or "+" in second:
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
