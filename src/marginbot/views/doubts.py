"""What the last close's figures rest on that may be wrong, and limits that are near."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.market import Market, PriceSource
from marginbot.db import tables
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import held_at, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.daily import timetable

_NEAR = Fraction(9, 10)
_GRAVEST_FIRST = (
    "unpriced", "early-prices", "early-trades", "limit-passed", PriceSource.ESTIMATED,
    PriceSource.NEVER_TRADED, "published-margin", "limit-near", PriceSource.STALE,
)  # fmt: skip


class Doubt(NamedTuple):
    kind: str
    client: str | None = None
    symbol: str | None = None
    ours: int | None = None
    theirs: int | None = None


def doubts(book: Book) -> list[Doubt]:
    last = book.last_close
    if last is None:
        return []
    market, session = market_of(book, last), book.calendar.session(last.day)
    found = [
        Doubt(f"early-{kind}")
        for kind, came_at in timetable.arrived(book, last.day).items()
        if kind in (timetable.PRICES, timetable.TRADES)
        if session.opens_at <= came_at < session.ends_at
    ]
    found += [
        Doubt(
            "published-margin", None, symbol, quote.computed_margin_rials, quote.short_margin_rials
        )
        for symbol, quote in market.items()
        if quote.computed_margin_rials is not None
    ]
    found += _of_accounts(book, last, market)
    return sorted(found, key=lambda doubt: _GRAVEST_FIRST.index(doubt.kind))


def _of_accounts(book: Book, last: ClosedDay, market: Market) -> Iterator[Doubt]:
    held = {symbol: market[symbol] for symbol in held_at(book, last)}
    doubtful = {
        symbol: "unpriced" if quote.short_margin_rials is None else quote.source.value
        for symbol, quote in held.items()
        if quote.short_margin_rials is None or quote.source is not PriceSource.PUBLISHED
    }
    futures = {s: q.contract for s, q in held.items() if q.contract.is_future}
    rules = {contract.underlying: contract.rules for contract in futures.values()}
    companies = set(
        book.db.values(select(tables.clients.c.code).where(tables.clients.c.is_company))
    )
    broker: Counter[str] = Counter()
    for client, account in ledger.accounts_at(book, last) if doubtful or futures else ():
        own: dict[str, int] = {}
        for symbol, quantity in account.positions.items():
            if symbol in futures:
                underlying = futures[symbol].underlying
                own[underlying] = own.get(underlying, 0) + abs(quantity)
            if symbol in doubtful and (quantity < 0 or symbol in futures):
                yield Doubt(doubtful[symbol], client, symbol, held[symbol].price)
        for underlying, count in own.items():
            broker[underlying] += count
            limit = (
                rules[underlying].company_limit
                if client in companies
                else rules[underlying].person_limit
            )
            yield from _against(limit, count, client, underlying)
    for underlying, count in broker.items():
        yield from _against(rules[underlying].broker_limit, count, None, underlying)


def _against(limit: int, count: int, client: str | None, underlying: str) -> Iterator[Doubt]:
    if limit and count * _NEAR.denominator >= limit * _NEAR.numerator:
        yield Doubt(
            "limit-passed" if count > limit else "limit-near", client, underlying, count, limit
        )
