"""The market at a close and between closes, from the contracts and prices on the book."""

from collections.abc import Hashable, Mapping, Set
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.contracts import Contract
from marginbot.core.expiry import is_out_of_the_money
from marginbot.core.jalali import at
from marginbot.core.market import Market, PriceSource, Quote, carried, quote_at
from marginbot.core.messages import Conflict
from marginbot.core.money import nearest
from marginbot.core.names import key_of
from marginbot.core.pricing import Activity, Price, closing_quote, lapsed
from marginbot.db import codec, tables
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.accounts.halt_history import halts_after
from marginbot.desk.accounts.price_history import latest_closes, unchanged_since
from marginbot.desk.book import INSTANT, Book, ClosedDay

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
    activity: Activity | None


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
    return book.cached("market", _version(book), lambda: _reopened(book, _carried_market(book)))


def halted_keys(book: Book) -> dict[str, date]:
    """Return the keys of the halted contracts and underlyings, each with its last report's day."""
    last = book.last_close
    through = max(book.today, book.calendar.shift(last.day, 1)) if last else book.today
    closed = last.day if last else None
    return halts_after(book, _carried_market(book), closed, through, book.now + INSTANT)


def _version(book: Book) -> Hashable:
    c, last = tables.imports.c, book.last_close
    imports = book.db.rows(select(func.max(c.id), func.count(c.reversed_at)))
    return last and last.id, tuple(imports), book.today


def _carried_market(book: Book) -> Market:
    return book.cached(
        "carried market", _version(book), lambda: market_after(book, book.last_close, book.today)
    )


def _reopened(book: Book, market: Market) -> Market:
    """Lift the last close's halts that have ended. A new halt bears on an expiry from its close."""
    halted = [symbol for symbol, quote in market.items() if quote.halted or quote.spot_halted]
    if not halted:
        return market
    halts, lifted = halted_keys(book), {}
    for symbol in halted:
        quote = market[symbol]
        with_spot = _key_of(quote.contract.underlying) in halts
        lifted[symbol] = replace(
            quote,
            halted=with_spot or _key_of(symbol) in halts,
            spot_halted=with_spot and quote.spot_halted,
        )
    return {**market, **lifted}


def market_after(book: Book, close: ClosedDay | None, day: date) -> Market:
    if close is None:
        return {s: quote_at(terms, None, None) for s, terms in Catalog(book).on(day).items()}
    day = max(day, close.day)
    catalog = Catalog(book, close.day, held_at(book, close))
    contracts = _with_rules_of(market_of(book, close), catalog, day)
    contracts = {s: catalog.as_announced(contract, day) for s, contract in contracts.items()}
    return _known_before(book, catalog, contracts, close, day, close.day)


def closing_market(
    book: Book,
    day: date,
    base: ClosedDay | None,
    cutoff: datetime,
    restating: Market | None = None,
    *,
    as_first_release: bool = False,
) -> Market:
    """Quote every contract for that day. A restated day keeps the rules it was closed with.

    The first release priced a day without regard to halts, repeated closes or expiries.
    """
    catalog = Catalog(book, base.day if base else None, held_at(book, base))
    contracts = _with_rules_of(restating or {}, catalog, day)
    adjusted = set() if as_first_release else catalog.adjusted_keys(day)
    before = _known_before(book, catalog, contracts, base, day, day - timedelta(days=1), adjusted)
    if base is None and book.opening_day and book.opening_day < day:
        before |= _opening_futures(book, catalog, contracts, book.opening_day, day, adjusted)
    closed = base.day if base else None
    halts = {} if as_first_release else halts_after(book, before, closed, day, cutoff)
    today, made_on = prices_on(book, day), unchanged_since(book, adjusted, day)

    def row_of(key: str, symbol: str) -> Price:
        """Return the day's row for a contract or its underlying, as it bears on that contract."""
        row = today.get(key) or Price(day)
        if row.close and key in made_on and catalog.changes(symbol, made_on[key], day):
            row = replace(row, close=None, repeats_old_terms=True)
        return row if row.halted == (key in halts) else replace(row, halted=key in halts)

    own = {symbol: row_of(catalog.keys[symbol], symbol) for symbol in contracts}
    unpublished = [
        s for s, contract in contracts.items() if contract.is_future and not own[s].close
    ]
    traded = _mean_prices(book, unpublished, day, cutoff)
    day_before, market = book.calendar.shift(day, -1), {}
    for symbol, contract in contracts.items():
        spot = row_of(_key_of(contract.underlying), symbol)
        is_last_day = day_before < contract.expiry <= day
        quote = closing_quote(
            contract,
            day,
            own[symbol],
            spot,
            before[symbol],
            traded.get(symbol),
            is_last_day=is_last_day,
        )
        if contract.expiry <= day and not (contract.is_future or as_first_release):
            if is_last_day:
                is_final = spot.close or spot.halted or spot.repeats_old_terms
                has_lapsed = bool(is_final) and is_out_of_the_money(quote)
            else:
                has_lapsed = _had_lapsed(book, catalog, before[symbol], base)
            quote = lapsed(quote) if has_lapsed else quote
        market[symbol] = quote
    if day == book.opening_day:  # The opening balances hold this day's settlement already.
        return {symbol: replace(quote, change_rials=0) for symbol, quote in market.items()}
    return market


def _had_lapsed(book: Book, catalog: Catalog, before: Quote, base: ClosedDay | None) -> bool:
    """Say whether an option expired out of the money on an earlier day.

    The last close says so, unless it lacks the option or the first release made it.
    """
    symbol = before.contract.symbol
    if base and not base.is_of_first_release:
        closed = market_of(book, base).get(symbol)
        if closed and closed.contract.expiry == before.contract.expiry:
            return closed.short_margin_rials == 0
    last_day = book.calendar.on_or_after(before.contract.expiry)
    then, key = catalog.terms(symbol, last_day), _key_of(before.contract.underlying)
    p = tables.prices.c
    query = select(p.close).where(p.symbol_key == key, p.day == last_day, p.close.is_not(None))
    spot = book.db.value(query.order_by(p.id.desc()).limit(1))
    return spot is not None and then.moneyness(spot) <= 0


def prices_on(book: Book, day: date) -> dict[str, Price]:
    """Return a day's prices by symbol key. A later row overrules the figures that it gives."""
    found: dict[str, Price] = {}
    for row in book.db.records(StoredPrice, tables.prices, tables.prices.c.day == day):
        price = Price(
            day, row.close, row.bid, row.ask, row.halted, row.required_margin, row.activity
        )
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
        new.halted or (old.halted and new.close is None and new.activity is None),
        new.required_margin or old.required_margin,
        new.activity or old.activity,
    )


def _with_rules_of(closed: Market, catalog: Catalog, day: date) -> dict[str, Contract]:
    """Return that day's contracts under a close's rules. A fund never owed tax, known or not."""
    contracts = catalog.on(day)
    for symbol, contract in contracts.items():
        was = closed[symbol].contract if symbol in closed else contract
        if was.expiry == contract.expiry and was.rules != contract.rules:
            contracts[symbol] = replace(contract, rules=catalog.taxed(was.rules, was.underlying))
    return contracts


def _known_before(
    book: Book,
    catalog: Catalog,
    contracts: Mapping[str, Contract],
    base: ClosedDay | None,
    day: date,
    through: date,
    adjusted: Set[str] = frozenset(),
) -> dict[str, Quote]:
    """Each contract's quote at `base`, or failing that its latest price, under `day`'s terms."""
    known, unpriced = {}, {}
    if base:
        for symbol, quote in market_of(book, base).items():
            is_same = symbol in contracts and catalog.version(symbol, day).listed <= base.day
            if is_same and quote.price is not None:
                known[symbol] = _carry(catalog, quote, contracts[symbol], base.day, day)
            elif is_same:
                unpriced[symbol] = quote
    missing = {symbol: contract for symbol, contract in contracts.items() if symbol not in known}
    for symbol, quote in _from_prices(book, catalog, missing, through, day, adjusted).items():
        was = unpriced.get(symbol)
        known[symbol] = (
            replace(quote, halted=was.halted, spot_halted=was.spot_halted) if was else quote
        )
    return known


def _from_prices(
    book: Book,
    catalog: Catalog,
    contracts: Mapping[str, Contract],
    through: date,
    day: date,
    adjusted: Set[str],
) -> dict[str, Quote]:
    """Quote contracts at their latest prices. Those of `adjusted` keys may repeat older ones."""
    keys = {key for s, c in contracts.items() for key in (catalog.keys[s], _key_of(c.underlying))}
    closes = latest_closes(book, keys, through)
    made_on = unchanged_since(book, keys & adjusted, through)
    quotes = {}
    for symbol, contract in contracts.items():
        own, spot = closes.get(catalog.keys[symbol]), closes.get(_key_of(contract.underlying))
        if own and own.day < catalog.version(symbol, day).listed:
            own = None
        given = {catalog.keys[symbol]: own, _key_of(contract.underlying): spot}
        priced_on = max((made_on.get(k, row.day) for k, row in given.items() if row), default=day)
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
    book: Book,
    catalog: Catalog,
    contracts: Mapping[str, Contract],
    opening: date,
    day: date,
    adjusted: Set[str],
) -> dict[str, Quote]:
    """Futures that opened the book were last settled at the last prices by the opening day."""
    futures = {s: contracts[s] for s in held_at(book, None) if contracts[s].is_future}
    closes = latest_closes(book, {catalog.keys[symbol] for symbol in futures}, opening)
    settled_on = book.calendar.on_or_before(opening)
    for symbol in futures:
        if closes.get(catalog.keys[symbol], Price(date.min)).day < settled_on:
            raise Conflict.because("error-no-opening-price", symbol=symbol, day=settled_on)
    return _from_prices(book, catalog, futures, opening, day, adjusted)


def _mean_prices(book: Book, symbols: list[str], day: date, cutoff: datetime) -> dict[str, int]:
    t = tables.trades
    before = min(cutoff, max(at(day, _COMPENSATORY_MARKET), book.calendar.session(day).ends_at))
    volume = func.abs(t.c.quantity)
    query = select(t.c.symbol, func.sum(volume * t.c.price), func.sum(volume)).group_by(t.c.symbol)
    where = t.c.day == day, t.c.at < before, t.c.symbol.in_(symbols)
    rows = book.db.rows(query.where(*where)) if symbols else ()
    return {symbol: nearest(Fraction(int(value), int(count))) for symbol, value, count in rows}
