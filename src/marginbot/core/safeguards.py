"""What keeps a liquidation order from doing harm: its price limit, and a look at what it bares."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from math import ceil, floor

from marginbot.core.contracts import ContractType
from marginbot.core.covers import Positions
from marginbot.core.market import Market, Quote
from marginbot.core.names import key_of

# Notice 181/132008 of 1402/03/28 widens the band by this for the compensatory market.
COMPENSATORY_BAND = Fraction(3, 2)


def within_band(quote: Quote, price: int, widened_by: Fraction = Fraction(1)) -> int:
    """Return the nearest price that the day's band, around the last close, allows."""
    band = quote.contract.rules.band * widened_by
    if not (band and quote.price):
        return max(1, price)
    return min(max(price, ceil(quote.price * (1 - band)), 1), floor(quote.price * (1 + band)))


def price_limit(price: int, tolerance: Fraction, *, is_buy: bool) -> int:
    """Return the worst price to accept. It is rounded towards `price`."""
    return floor(price * (1 + tolerance)) if is_buy else ceil(price * (1 - tolerance))


def sells_a_hedge(positions: Positions, market: Market, closing: Mapping[str, int]) -> bool:
    """Say whether the closing sells an option that protects a position which it leaves open.

    A call protects short calls and short futures of its underlying, and a put protects short puts
    and long futures, whether or not a cover was declared.
    """
    protection: Counter[tuple[str, ContractType]] = Counter()
    sold = set()
    for symbol, held in positions.items():
        contract, closed = market[symbol].contract, closing.get(symbol, 0)
        shares = (held - closed if held > 0 else held + closed) * contract.size
        underlying = key_of(contract.underlying)
        if contract.is_future:
            protection[underlying, ContractType.CALL] += shares
            protection[underlying, ContractType.PUT] -= shares
        else:
            protection[underlying, contract.type] += shares
            if held > 0 and closed:
                sold.add((underlying, contract.type))
    return any(protection[kind] < 0 for kind in sold)
