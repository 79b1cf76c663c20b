"""The prices at which an account's status would get worse."""

from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from marginbot.core import outlook
from marginbot.core.account import Status
from marginbot.core.market import Quote
from marginbot.desk.book import Book
from marginbot.desk.calls.status import status_of
from marginbot.views.trade_check import expired_quotes


class TriggerPrice(NamedTuple):
    status: Status
    is_fall: bool
    price: int
    percent: Fraction


class UnderlyingTriggers(NamedTuple):
    """`symbol` is the underlying's or, if that has no price, its future's."""

    symbol: str
    spot: int
    prices: list[TriggerPrice]


class Triggers(NamedTuple):
    """An account that is already in margin call has no triggers."""

    client: str
    status: Status
    underlyings: list[UnderlyingTriggers]


def trigger_prices(book: Book, client: str) -> Triggers:
    now = status_of(book, client)
    market, expired = now.market, expired_quotes(book)
    # An option that has expired with no margin cannot come to need any.
    live = {
        symbol: quantity
        for symbol, quantity in now.account.positions.items()
        if symbol not in expired or quantity > 0 or expired[symbol].short_margin_rials != 0
    }
    account = now.account._replace(positions=live)
    found = [] if now.shown_status is Status.MARGIN_CALL else outlook.triggers(account, market)
    held = [market[symbol] for symbol in sorted(now.account.positions)]
    underlyings = [
        _of_underlying(underlying, spot, list(own), held)
        for (underlying, spot), own in groupby(found, lambda each: (each.underlying, each.spot))
    ]
    return Triggers(now.client, now.shown_status, underlyings)


def _of_underlying(
    symbol: str, spot: int, triggers: list[outlook.Trigger], held: list[Quote]
) -> UnderlyingTriggers:
    quotes = [quote for quote in held if quote.contract.underlying == symbol]
    if not any(quote.spot for quote in quotes):
        symbol = next(q.contract.symbol for q in quotes if q.contract.is_future and q.price)
    prices = [
        TriggerPrice(status, each.falling, price, round(Fraction(100 * abs(price - spot), spot), 1))
        for each in triggers
        for status, price in (
            (Status.AT_RISK, each.at_risk_price),
            (Status.MARGIN_CALL, each.call_price),
        )
        if price
    ]
    return UnderlyingTriggers(symbol, spot, prices)
