"""The JSON of `margins`. Amounts are in rials."""

from dataclasses import dataclass

from marginbot.core.account import Account, judge
from marginbot.core.contracts import ContractType
from marginbot.core.market import quote_at
from marginbot.desk.accounts.markets import market_of
from marginbot.desk.book import Book


@dataclass(frozen=True)
class SeriesModel:
    symbol: str
    type: ContractType
    underlying: str
    size: int
    strike: int | None
    price: int
    initial: int | None
    required: int
    minimum: int


def margins(book: Book) -> list[SeriesModel]:
    """Return the margin of one short contract of each priced series at the last close."""
    last = book.last_close
    if last is None:
        return []
    # A series that lapsed at this close is listed with its margin, as brokers publish it.
    market = {
        symbol: quote
        if quote.short_margin_rials
        else quote_at(quote.contract, quote.price, quote.spot)
        for symbol, quote in market_of(book, last).items()
    }
    return [
        SeriesModel(
            symbol=symbol,
            type=quote.contract.type,
            underlying=quote.contract.underlying,
            size=quote.contract.size,
            strike=None if quote.contract.is_future else quote.contract.strike,
            price=quote.price,
            initial=quote.initial_rials,
            required=quote.short_margin_rials,
            minimum=judge(Account(0, {symbol: -1}, {}), market).minimum_rials,
        )
        for symbol, quote in sorted(market.items())
        if quote.price is not None
        and quote.short_margin_rials is not None
        and book.calendar.on_or_after(quote.contract.expiry) >= last.day
    ]
