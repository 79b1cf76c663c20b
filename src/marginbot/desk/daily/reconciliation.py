"""Comparing the back office's later balances and positions with the book."""

from collections.abc import Iterator
from datetime import date, timedelta

from sqlalchemy import Table, func, select

from marginbot.core.account import EMPTY, Account
from marginbot.core.jalali import at
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_after
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.contact.notices import alert_desk

Difference = tuple[date, str, str | None, int, int]
_COLUMNS = ("day", "client", "symbol", "ours", "theirs")
_MOVEMENTS = (tables.trades, tables.cash)


def reconcile(book: Book, *, tell_desk: bool = True) -> None:
    """Lists the differences from the latest reported day that is closed, for each kind."""
    reported = [
        _latest_close(book, t) for t in (tables.reported_balances, tables.reported_positions)
    ]
    a = tables.arrivals
    days = [close.day for close in reported if close]
    reports = book.db.values(select(a.c.id).where(a.c.day.in_(days)).order_by(a.c.id))
    evening = [book.db.count(t, t.c.day.in_(days)) for t in _MOVEMENTS]
    stamp = repr(([close and close.id for close in reported], reports, evening))
    if book.db.checkpoint("reconciled") == stamp:
        return
    book.db.set_checkpoint("reconciled", stamp)

    found: list[Difference] = []
    for close, compare in zip(reported, (_balances, _positions), strict=True):
        found += compare(book, close) if close else ()
    c = tables.differences.c
    known = {tuple(row) for row in book.db.rows(select(*(c[name] for name in _COLUMNS)))}
    book.db.delete(tables.differences)
    book.db.insert_all(tables.differences, [dict(zip(_COLUMNS, row, strict=True)) for row in found])
    if tell_desk and set(found) - known:
        alert_desk(book, Message("desk-differences", count=len({row[1] for row in found})))


def _latest_close(book: Book, reported: Table) -> ClosedDay | None:
    if book.last_close is None:
        return None
    a = tables.arrivals
    closed = a.c.kind == reported.name, a.c.day <= book.last_close.day
    day = book.db.value(select(func.max(a.c.day)).where(*closed))
    return book.close_of(day) if day else None


def _after_close(book: Book, close: ClosedDay) -> dict[str, Account]:
    """A report is of the day's end, so it holds the trades and cash that followed the close."""
    clients: set[str] = set()
    for t in _MOVEMENTS:
        evening = t.c.day == close.day, t.c.at >= close.cutoff
        clients.update(book.db.values(select(t.c.client).where(*evening)))
    if not clients:
        return {}
    market, midnight = market_after(book, close, close.day), at(close.day + timedelta(days=1))
    entries = ledger.settle_accounts(book, close, market, midnight, sorted(clients))
    return {entry.client: entry.account for entry in entries}


def _balances(book: Book, close: ClosedDay) -> Iterator[Difference]:
    r = tables.reported_balances
    ours = {client: row.balance for client, row in ledger.statements_at(book, close).items()}
    ours |= {client: later.balance_rials for client, later in _after_close(book, close).items()}
    rows = book.db.rows(
        select(r.c.client, r.c.balance).where(r.c.day == close.day).order_by(r.c.id)
    )
    for client, theirs in dict(rows).items():
        if theirs != ours.get(client, 0):
            yield close.day, client, None, ours.get(client, 0), theirs


def _positions(book: Book, close: ClosedDay) -> Iterator[Difference]:
    """A day's files are taken as complete: a position that they lack is a difference."""
    r, m = tables.reported_positions, tables.position_entries
    reported = ledger.latest_positions(
        book.db.records(ledger.ReportedPosition, r, r.c.day == close.day)
    )
    accounts = dict(ledger.accounts_at(book, close)) | _after_close(book, close)
    # The back office may or may not have taken out what expired that day.
    settling = set(book.db.values(select(m.c.symbol).where(m.c.settles == close.day)))
    for client in sorted(accounts.keys() | reported.keys()):
        ours, theirs = accounts.get(client, EMPTY).positions, reported.get(client, {})
        if ours != theirs:
            for symbol in sorted((ours.keys() | theirs.keys()) - settling):
                if ours.get(symbol) != theirs.get(symbol):
                    yield close.day, client, symbol, ours.get(symbol, 0), theirs.get(symbol, 0)
