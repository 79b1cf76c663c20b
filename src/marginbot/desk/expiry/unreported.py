"""An option can leave the back office's positions before its expiry's cash leaves the balance."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core import expiry
from marginbot.core.account import Judgement
from marginbot.core.calls import COVERED
from marginbot.core.contracts import ContractType
from marginbot.core.market import Quote
from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.ledger import SettledAccount
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.doubts import feeds
from marginbot.desk.doubts.register import Finding
from marginbot.desk.expiry.postings import NO_MORE_RESULTS, RESULTS


class Assignment(NamedTuple):
    """The most that a client may owe for the options that he had written at one expiry."""

    close: ClosedDay
    settled: SettledAccount
    rials: int


def findings(book: Book) -> Iterator[Finding]:
    """Find who would be in call if he were assigned."""
    if not (possible := list(assignments(book))):
        return
    market, c, short = market_now(book), tables.calls.c, defaultdict(list)
    is_cured = c.day == max(each.day for each in book.closes(limit=1)), c.state.in_(COVERED)
    cured = set(book.db.values(select(c.client).where(*is_cured)))
    for close, settled, rials in possible:
        if rials > _room(settled.judge(market), had_call=settled.client in cured) >= 0:
            short[close.day].append(settled.client)
    for day, clients in short.items():
        yield Finding(DoubtKind.UNREPORTED_EXPIRY, day, holds_orders=False).about(clients)


def assignments(book: Book, clients: Collection[str] | None = None) -> Iterator[Assignment]:
    """Yield what may be owed on options that have left the positions with no results.

    Delivery is two trading days after the expiry, and from that close the balances hold its cash.
    """
    for close in book.closes(limit=2) if book.policy.runs_from_snapshots else ():
        if costs := _costs(book, close):
            written = _written(book, close, costs, clients)
            for settled in ledger.accounts_now(book, list(written)):
                gone = written[settled.client].keys() - settled.account.positions.keys()
                if rials := sum(costs[symbol] * written[settled.client][symbol] for symbol in gone):
                    yield Assignment(close, settled, rials)


def _costs(book: Book, close: ClosedDay) -> dict[str, int]:
    """Return what one contract may cost its writer, if that day had an expiry with no results."""
    eve, expires_on = book.calendar.shift(close.day, -1), tables.contracts.c.expiry
    if not book.db.exists(tables.contracts, expires_on > eve, expires_on <= close.day):
        return {}
    if feeds.arrived(book, close.day).keys() & {RESULTS, NO_MORE_RESULTS}:
        return {}
    return {
        symbol: cost
        for symbol, quote in market_of(book, close).items()
        if eve < quote.contract.expiry <= close.day and (cost := _most_owed(quote))
    }


def _written(
    book: Book, close: ClosedDay, symbols: Collection[str], clients: Collection[str] | None
) -> dict[str, Counter[str]]:
    """Return the short contracts of the close, with those that only its own snapshot took away."""
    among = None if clients is None else lambda table: table.c.client.in_(clients)
    holders = {
        client
        for each in filter(None, (book.close_before(close.day), close))
        for client, statement in ledger.statements_at(book, each, among).items()
        if not statement.account.positions.keys().isdisjoint(symbols)
    }
    found = {}
    for settled in ledger.replay(book, close, sorted(holders)):
        short = Counter({s: -n for s, n in settled.account.positions.items() if s in symbols})
        for rest in settled.unexplained.rests if settled.unexplained else ():
            if rest.snapshot.is_closing:
                left = rest.contracts.keys() - settled.account.positions.keys()
                short.update({s: rest.contracts[s] for s in left if s in symbols})
        found[settled.client] = +short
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
