"""What closing a position costs and frees, and the order in which positions are closed."""

from collections.abc import Mapping

from marginbot.core.account import Account
from marginbot.core.covers import Positions
from marginbot.core.market import Market, Quote
from marginbot.core.money import share_of
from marginbot.core.settlement import Trade, settle

# By symbol, the price at which a position can be closed.
Prices = Mapping[str, int]


def shorts_first(positions: Positions, symbols: Mapping[str, int]) -> list[str]:
    return sorted(symbols, key=lambda symbol: (positions.get(symbol, 0) > 0, symbol))


def saving_of(quote: Quote, is_short: bool, prices: Prices) -> int:
    """Return how far closing one bare contract lowers the shortfall, after its fee."""
    value = quote.contract.size * _price(quote, prices)
    freed = (quote.short_margin_rials if is_short else quote.long_margin_rials) or 0
    # A future has been settled at its close, so only the difference from that moves cash.
    proceeds = value - quote.value_rials if quote.contract.is_future else value
    fee = share_of(value, quote.contract.rules.trading_fee)
    return freed + (-proceeds if is_short else proceeds) - fee


def order_sizes(quote: Quote, count: int) -> tuple[tuple[int, int], ...]:
    """Return each size of order, and how many orders have that size."""
    limit = quote.contract.rules.order_limit
    if not limit or count <= limit:
        return ((count, 1),)
    full, rest = divmod(count, limit)
    return ((limit, full), (rest, 1)) if rest else ((limit, full),)


def _price(quote: Quote, prices: Prices) -> int:
    return prices.get(quote.contract.symbol) or quote.price or 0


def closing_trade(market: Market, prices: Prices, symbol: str, quantity: int) -> Trade:
    """Sum a symbol's orders into one trade, with the fee rounded once for each order."""
    quote, fee = market[symbol], 0
    contract, price = quote.contract, _price(quote, prices)
    for size, orders in order_sizes(quote, abs(quantity)):
        fee += orders * share_of(size * contract.size * price, contract.rules.trading_fee)
    return symbol, quantity, price, fee


def after_trades(account: Account, market: Market, trades: list[Trade]) -> Account:
    if not trades:
        return account
    balance, positions, covers = settle(account, market, trades).account
    # The close has already booked the day's gain.
    booked = sum(n * market[symbol].change_rials for symbol, n in account.positions.items())
    return Account(balance - booked, positions, covers)
