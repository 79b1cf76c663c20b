"""An option can leave the back office's positions before its expiry's cash leaves the balance."""

from collections import Counter
from collections.abc import Iterator

from sqlalchemy import select

from marginbot.core import expiry
from marginbot.core.account import Judgement
from marginbot.core.calls import COVERED
from marginbot.core.contracts import ContractType
from marginbot.core.market import Quote
from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.doubts import feeds
from marginbot.desk.doubts.register import Finding
from marginbot.desk.expiry.postings import NO_MORE_RESULTS, RESULTS


def findings(book: Book) -> Iterator[Finding]:
    """Find who would be in call if he were assigned on an expiry whose results have not come.

    Delivery is two trading days after the expiry, and from that close the balances hold its cash.
    """
    if book.policy.runs_from_snapshots:
        for close in book.closes(limit=2):
            if short := _short_if_assigned(book, close):
                kind = DoubtKind.UNREPORTED_EXPIRY
                yield Finding(kind, close.day, holds_orders=False).about(short)


def _short_if_assigned(book: Book, close: ClosedDay) -> list[str]:
    eve, expires_on = book.calendar.shift(close.day, -1), tables.contracts.c.expiry
    if not book.db.exists(tables.contracts, expires_on > eve, expires_on <= close.day):
        return []
    if feeds.arrived(book, close.day).keys() & {RESULTS, NO_MORE_RESULTS}:
        return []
    costs = {
        symbol: _most_owed(quote)
        for symbol, quote in market_of(book, close).items()
        if eve < quote.contract.expiry <= close.day
    }
    shorts = {
        client: written
        for client, account in ledger.accounts_at(book, close)
        if (written := Counter({s: -n for s, n in account.positions.items() if s in costs}))
    }
    market, c = market_now(book), tables.calls.c
    is_cured = c.day == (book.last_close or close).day, c.state.in_(COVERED)
    cured = set(book.db.values(select(c.client).where(*is_cured)))
    found = []
    for settled in ledger.accounts_now(book, list(shorts)):
        held, written = settled.account.positions, +shorts[settled.client]
        owed = sum(costs[symbol] * n for symbol, n in written.items() if symbol not in held)
        if owed > _room(settled.judge(market), had_call=settled.client in cured) >= 0:
            found.append(settled.client)
    return found


def _most_owed(quote: Quote) -> int:
    """Return the most that the writer of one contract pays. A put's writer buys the shares."""
    contract, distance = quote.contract, expiry.moneyness(quote) or 0
    if distance <= 0:
        return 0
    return contract.size * (contract.strike if contract.type is ContractType.PUT else distance)


def _room(margin: Judgement, *, had_call: bool) -> int:
    """A call ends at the required margin, and begins below the minimum."""
    return margin.balance_rials - (margin.required_rials if had_call else margin.minimum_rials)
