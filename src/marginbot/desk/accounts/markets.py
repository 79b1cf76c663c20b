"""The market at a close and between closes, from the contracts and prices on the book."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.contracts import Contract
from marginbot.core.jalali import at
from marginbot.core.market import Market, PriceSource, Quote, carried, quote_at
from marginbot.core.messages import Conflict
from marginbot.core.money import nearest
from marginbot.core.names import key_of
from marginbot.core.pricing import Price, closing_quote
from marginbot.db import codec, tables
from marginbot.db.store import active, chunks
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.book import Book, ClosedDay

# Trades of the compensatory market do not enter the settlement price.
_COMPENSATORY_MARKET = time(13)
_key_of = cache(key_of)


class StoredPrice(NamedTuple):
    import_id: int
    day: date
    symbol_key: str
    close: int | None
    bid: int | None
    ask: int | None
    halted: bool
    required_margin: int | None


def market_of(book: Book, close: ClosedDay) -> Market:
    """Return the market as that day was closed."""
    c = tables.closes.c
    stored = select(c.market).where(c.id == close.id)
    return book.cached("closed market", close.id, lambda: codec.load_market(book.db.value(stored)))


def held_at(book: Book, close: ClosedDay | None) -> set[str]:
    """Return the symbols in which somebody had a position at that close, or at the opening."""
    if close is None:
        p = tables.reported_positions
        return set(book.db.values(select(p.c.symbol).where(p.c.opens).distinct()))
    c = tables.closes.c
    return set(codec.load_plain(book.db.value(select(c.held).where(c.id == close.id))))


def held_now(book: Book) -> set[str]:
    """Return the symbols held at the last close, or traded since."""
    t, last = tables.trades, book.last_close
    since = [t.c.day >= last.day, t.c.at >= last.cutoff] if last else []
    traded = book.db.values(select(t.c.symbol).where(*since).distinct())
    return held_at(book, last).union(traded)


def market_now(book: Book) -> Market:
    """Return the last close's prices and margins, under today's terms."""
    c, last = tables.imports.c, book.last_close
    imports = book.db.rows(select(func.max(c.id), func.count(c.reversed_at)))
    version = last and last.id, tuple(imports), book.today
    return book.cached("market", version, lambda: market_after(book, last, book.today))


def market_after(book: Book, close: ClosedDay | None, day: date) -> Market:
    if close is None:
        return {s: quote_at(terms, None, None) for s, terms in Catalog(book).on(day).items()}
    day = max(day, close.day)
    catalog = Catalog(book, close.day, held_at(book, close))
    closed = market_of(book, close)
    contracts = _with_rules_of(closed, catalog.on(day))
    return _known_before(book, catalog, contracts, close, day, close.day)


def closing_market(
    book: Book, day: date, base: ClosedDay | None, cutoff: datetime, restating: Market | None = None
) -> Market:
    """Quote every contract for that day. A restated day keeps the rules it was closed with."""
    catalog = Catalog(book, base.day if base else None, held_at(book, base))
    contracts = _with_rules_of(restating or {}, catalog.on(day))
    before = _known_before(book, catalog, contracts, base, day, day - timedelta(days=1))
    if base is None and book.opening_day and book.opening_day < day:
        before |= _opening_futures(book, catalog, contracts, book.opening_day, day)
    today = prices_on(book, day)
    unpublished = [
        symbol
        for symbol, contract in contracts.items()
        if contract.is_future and not today.get(catalog.keys[symbol], Price(day)).close
    ]
    traded = _mean_prices(book, unpublished, day, cutoff)
    day_before = book.calendar.shift(day, -1)
    market = {
        symbol: closing_quote(
            contract,
            day,
            today.get(catalog.keys[symbol]),
            today.get(_key_of(contract.underlying)),
            before[symbol],
            traded.get(symbol),
            is_last_day=day_before < contract.expiry <= day,
        )
        for symbol, contract in contracts.items()
    }
    if day == book.opening_day:  # The opening balances hold this day's settlement already.
        return {symbol: replace(quote, change_rials=0) for symbol, quote in market.items()}
    return market


def prices_on(book: Book, day: date) -> dict[str, Price]:
    """Return a day's prices by symbol key. A later row overrules the figures that it gives."""
    found: dict[str, Price] = {}
    for row in book.db.records(StoredPrice, tables.prices, tables.prices.c.day == day):
        price = Price(day, row.close, row.bid, row.ask, row.halted, row.required_margin)
        found[row.symbol_key] = overlaid(found.get(row.symbol_key), price)
    return found


def overlaid(old: Price | None, new: Price) -> Price:
    if old is None:
        return new
    return Price(
        new.day,
        new.close or old.close,
        new.bid or old.bid,
        new.ask or old.ask,
        new.halted or (old.halted and new.close is None),
        new.required_margin or old.required_margin,
    )


def latest_closes(book: Book, keys: Collection[str], through: date) -> dict[str, Price]:
    p = tables.prices
    found: dict[str, Price] = {}
    for some in chunks(list(keys)):
        known = p.c.symbol_key.in_(some), p.c.day <= through, p.c.close.is_not(None)
        last = select(p.c.symbol_key, func.max(p.c.day).label("day")).where(*known)
        days = active(last).group_by(p.c.symbol_key).subquery()
        on_last_day = (p.c.symbol_key == days.c.symbol_key) & (p.c.day == days.c.day)
        query = select(p.c.symbol_key, p.c.day, p.c.close).join(days, on_last_day)
        rows = book.db.rows(query.where(p.c.close.is_not(None)).order_by(p.c.id))
        found |= {key: Price(day, close) for key, day, close in rows}
    return found


def _with_rules_of(closed: Market, contracts: dict[str, Contract]) -> dict[str, Contract]:
    for symbol, contract in contracts.items():
        was = closed[symbol].contract if symbol in closed else contract
        if was.expiry == contract.expiry and was.rules != contract.rules:
            contracts[symbol] = replace(contract, rules=was.rules)
    return contracts


def _known_before(
    book: Book,
    catalog: Catalog,
    contracts: Mapping[str, Contract],
    base: ClosedDay | None,
    day: date,
    through: date,
) -> dict[str, Quote]:
    """Each contract's quote at `base`, or failing that its latest price, under `day`'s terms."""
    known = {}
    if base:
        for symbol, quote in market_of(book, base).items():
            is_same = symbol in contracts and catalog.version(symbol, day).listed <= base.day
            if is_same and quote.price is not None:
                known[symbol] = _carry(catalog, quote, contracts[symbol], base.day, day)
    missing = {symbol: contract for symbol, contract in contracts.items() if symbol not in known}
    return known | _from_prices(book, catalog, missing, through, day)


def _from_prices(
    book: Book, catalog: Catalog, contracts: Mapping[str, Contract], through: date, day: date
) -> dict[str, Quote]:
    keys = {catalog.keys[symbol] for symbol in contracts}
    closes = latest_closes(
        book, keys | {_key_of(c.underlying) for c in contracts.values()}, through
    )
    quotes = {}
    for symbol, contract in contracts.items():
        own, spot = closes.get(catalog.keys[symbol]), closes.get(_key_of(contract.underlying))
        if own and own.day < catalog.version(symbol, day).listed:
            own = None
        priced_on = max((price.day for price in (own, spot) if price), default=day)
        then = contract
        if catalog.changes(symbol, priced_on, day):
            terms = catalog.terms(symbol, priced_on)
            then = replace(contract, size=terms.size, strike=terms.strike)
        quote = quote_at(then, own.close if own else None, spot.close if spot else None)
        if own and own.day < through:
            quote = replace(quote, source=PriceSource.STALE)
        quotes[symbol] = _carry(catalog, quote, contract, priced_on, day)
    return quotes


def _carry(catalog: Catalog, quote: Quote, contract: Contract, since: date, day: date) -> Quote:
    announced = [change.price for change in catalog.changes(contract.symbol, since, day)]
    return carried(quote, contract, next(filter(None, reversed(announced)), None))


def _opening_futures(
    book: Book, catalog: Catalog, contracts: Mapping[str, Contract], opening: date, day: date
) -> dict[str, Quote]:
    """Futures that opened the book were last settled at the last prices by the opening day."""
    futures = {s: contracts[s] for s in held_at(book, None) if contracts[s].is_future}
    closes = latest_closes(book, {catalog.keys[symbol] for symbol in futures}, opening)
    settled_on = book.calendar.on_or_before(opening)
    for symbol in futures:
        if closes.get(catalog.keys[symbol], Price(date.min)).day < settled_on:
            raise Conflict.because("error-no-opening-price", symbol=symbol, day=settled_on)
    return _from_prices(book, catalog, futures, opening, day)


def _mean_prices(book: Book, symbols: list[str], day: date, cutoff: datetime) -> dict[str, int]:
    t = tables.trades
    before = min(cutoff, max(at(day, _COMPENSATORY_MARKET), book.calendar.session(day).ends_at))
    volume = func.abs(t.c.quantity)
    query = select(t.c.symbol, func.sum(volume * t.c.price), func.sum(volume)).group_by(t.c.symbol)
    where = t.c.day == day, t.c.at < before, t.c.symbol.in_(symbols)
    rows = book.db.rows(query.where(*where)) if symbols else ()
    return {symbol: nearest(Fraction(int(value), int(count))) for symbol, value, count in rows}
