"""The halts that stand at some time, from a close and the prices and trades since."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.halts import News, Sign, standing_halts
from marginbot.core.market import Market
from marginbot.core.names import key_of
from marginbot.core.pricing import Activity
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.accounts.price_history import latest_closes
from marginbot.desk.book import Book


class _Report(NamedTuple):
    """A stored price row. `at` is when it was read or, failing that, when it came."""

    day: date
    at: datetime
    import_id: int
    symbol_key: str
    close: int | None
    halted: bool
    activity: Activity | None
    as_of: datetime | None


class _Placed(NamedTuple):
    """News in its place in time. Of the news in one file, a halt is the last word."""

    day: date
    at: datetime
    import_id: int
    is_halt: bool
    news: News


def halts_after(
    book: Book, market: Market, closed: date | None, through: date, before: datetime
) -> dict[str, date]:
    """Return the keys that are halted at the end of `through`, with the trades up to `before`.

    `market` holds the quotes of the day `closed`, carried to the terms of `through`.
    """
    p, after = tables.prices.c, closed or date.min
    halts = {
        key_of(quote.contract.underlying if quote.spot_halted else symbol): after
        for symbol, quote in market.items()
        if quote.halted or quote.spot_halted
    }
    flagged = select(p.symbol_key).where(p.day > after, p.day <= through, p.halted).distinct()
    suspect = halts.keys() | book.db.values(flagged)
    if not suspect:
        return {}
    related = {
        key: quote
        for symbol, quote in market.items()
        if (key := key_of(symbol)) in suspect or key_of(quote.contract.underlying) in suspect
    }
    underlyings = {key: key_of(quote.contract.underlying) for key, quote in related.items()}
    reports = _reports(book, related.keys() | underlyings.values(), after, through)
    symbols = [quote.contract.symbol for quote in related.values()]
    placed = [
        *_price_news(reports, related, unchanged_closes(book, related, after)),
        *_trade_news(book, symbols, after, through, before),
    ]
    placed.sort(key=lambda each: (each.day, each.at, each.import_id, each.is_halt))
    return standing_halts(halts, (each.news for each in placed), underlyings)


def unchanged_closes(book: Book, quotes: Market, closed: date) -> dict[str, set[int | None]]:
    """Return, by key, the closes that show no trading: the last one, as given and as adjusted."""
    found: dict[str, set[int | None]] = {}
    for quote in quotes.values():
        found[key_of(quote.contract.symbol)] = {quote.price}
        found.setdefault(key_of(quote.contract.underlying), set()).add(quote.spot)
    for key, price in latest_closes(book, found, closed).items():
        found[key].add(price.close)
    return found


def _reports(book: Book, keys: Collection[str], after: date, through: date) -> list[_Report]:
    p, imports = tables.prices.c, tables.imports
    at = func.coalesce(p.as_of, imports.c.at)
    columns = p.day, at, p.import_id, p.symbol_key, p.close, p.halted, p.activity, p.as_of
    query = select(*columns).join(imports).where(p.day > after, p.day <= through)
    rows = [
        _Report(*row)
        for some in chunks(list(keys))
        for row in book.db.rows(query.where(p.symbol_key.in_(some)))
    ]
    return sorted(rows, key=lambda row: (row.day, row.import_id))


def _price_news(
    reports: list[_Report], quotes: Market, unchanged: Mapping[str, set[int | None]]
) -> Iterator[_Placed]:
    closes = {(row.day, row.symbol_key): row.close for row in reports if row.close}
    futures = {k: key_of(q.contract.underlying) for k, q in quotes.items() if q.contract.is_future}
    changed, last = set(), dict(unchanged)
    for (day, key), close in closes.items():
        if close not in last[key]:
            if last[key] != {None}:
                changed.add((day, key))
            last[key] = {close}
    for row in reports:
        key, sign = row.symbol_key, None
        if row.halted:
            sign = Sign.HALTED
        elif row.activity is Activity.TRADED:
            sign = Sign.TRADED
        elif row.close and (row.day, key) in changed and row.activity is not Activity.IDLE:
            # The exchange moves an untraded future's close, so its underlying's row counts first.
            sign = Sign.OPEN if (row.day, futures.get(key)) in closes else Sign.TRADED
        elif row.activity is Activity.OPEN:
            sign = Sign.OPEN
        if sign:
            news = News(row.day, key, sign, is_timed=row.as_of is not None)
            yield _Placed(row.day, row.at, row.import_id, row.halted, news)


def _trade_news(
    book: Book, symbols: list[str], after: date, through: date, before: datetime
) -> Iterator[_Placed]:
    t = tables.trades.c
    query = select(t.day, t.symbol, func.max(t.at)).group_by(t.day, t.symbol)
    query = query.where(t.day > after, t.day <= through, t.at < before)
    for some in chunks(symbols):
        for day, symbol, at in book.db.rows(query.where(t.symbol.in_(some))):
            news = News(day, key_of(symbol), Sign.TRADED, is_timed=True)
            yield _Placed(day, at, import_id=0, is_halt=False, news=news)
