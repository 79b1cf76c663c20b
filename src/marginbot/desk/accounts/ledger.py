"""Accounts: the last statement, with every fact since applied to it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Table, func, literal, select

from marginbot.core.account import EMPTY, Account
from marginbot.core.jalali import local_day
from marginbot.core.market import Market
from marginbot.core.settlement import Settlement, settle
from marginbot.db import codec, tables
from marginbot.db.store import Record, chunks, counts
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import INSTANT, Book, ClosedDay

# The book is read so many accounts at a time, so memory does not grow with it.
ACCOUNTS_AT_ONCE = 10_000
TRANSFER, TYPED, CORRECTION = "transfer", "typed", "correction"

Among = Callable[[Table], ColumnElement[bool]]


class Entry(NamedTuple):
    """One client's account before and after, and the statement that it started from."""

    client: str
    before: Account
    settlement: Settlement
    statement: Record | None


def entries_now(
    book: Book, clients: Sequence[str] | None = None, at: datetime | None = None
) -> Iterator[Entry]:
    """As of now, or of an earlier instant since the last close."""
    last, until = book.last_close, at or book.now
    before = (max(until, last.cutoff) if last else until) + INSTANT
    return entries(book, last, market_now(book), before, clients)


def account_now(book: Book, client: str) -> Account:
    return next(entries_now(book, [client])).settlement.account


def entries(
    book: Book,
    base: ClosedDay | None,
    market: Market,
    before: datetime,
    clients: Sequence[str] | None = None,
) -> Iterator[Entry]:
    """Each account at `base`, settled at `market` with what happened since and before `before`."""
    for codes, among in _slices(book, clients):
        statements = statements_at(book, base, among) if base else {}
        opening = {} if base else _opening(book, among)
        window = Window(book, base, before, among)
        trades = window.by_client(tables.trades, "symbol", "quantity", "price", "fee")
        cash = window.by_client(tables.cash, "amount")
        moves = window.by_client(tables.moves, "symbol", "quantity")
        covers = window.by_client(tables.covers, "symbol", "other", "quantity")
        for client in codes:
            old = statements.get(client)
            account = codec.load_account(*old[1:4]) if old else opening.get(client, EMPTY)
            settlement = settle(
                account,
                market,
                trades.get(client, ()),
                sum(amount for (amount,) in cash[client]) if client in cash else 0,
                moves.get(client, ()),
                [((short, other), n) for short, other, n in covers[client]]
                if client in covers
                else (),
            )
            yield Entry(client, account, settlement, old)


def statements_at(book: Book, close: ClosedDay, among: Among | None = None) -> dict[str, Record]:
    s = tables.statements
    figures = s.c.client, s.c.balance, s.c.positions, s.c.covers, s.c.required, s.c.status
    query = select(*figures).where(s.c.close_id == close.id, *([among(s)] if among else []))
    return {row[0]: row for row in book.db.rows(query)}


def accounts_at(book: Book, close: ClosedDay) -> Iterator[tuple[str, Account]]:
    """Every account as that day was closed."""
    for _, among in _slices(book, None):
        for client, row in statements_at(book, close, among).items():
            yield client, codec.load_account(*row[1:4])


def _slices(book: Book, clients: Sequence[str] | None) -> Iterator[tuple[Sequence[str], Among]]:
    def listed(codes: Sequence[str]) -> Among:
        return lambda table: table.c.client.in_(codes)

    def between(codes: Sequence[str]) -> Among:
        return lambda table: table.c.client.between(codes[0], codes[-1])

    if clients is not None:
        yield from ((codes, listed(codes)) for codes in chunks(clients))
        return
    code, after = tables.clients.c.code, ""
    page = select(code).order_by(code).limit(ACCOUNTS_AT_ONCE)
    while codes := book.db.values(page.where(code > after)):
        yield codes, between(codes)
        after = codes[-1]


class Window:
    """The facts of some clients between two instants."""

    def __init__(self, book: Book, base: ClosedDay | None, before: datetime, among: Among) -> None:
        self._book, self._base, self._before, self._among = book, base, before, among

    def by_client(self, facts: Table, *names: str) -> dict[str, list[Any]]:
        c = facts.c
        in_turn = c.day, c.client, c.at, c.id  # The index gives the first two.
        query = select(c.client, *(c[name] for name in names)).order_by(*in_turn)
        where = *self._since(facts), c.at < self._before, self._among(facts), counts(facts)
        found = defaultdict(list)
        for row in self._book.db.rows(query.where(*where)):
            found[row[0]].append(row[1:])
        return found

    def _since(self, facts: Table) -> list[ColumnElement[bool]]:
        c, opened_at = facts.c, self._book.opened_at
        if self._base:
            first, last = local_day(self._base.cutoff), local_day(self._before)
            # Naming the days lets the index on day and client find one client at once.
            days = [first + timedelta(days=n) for n in range(min((last - first).days + 1, 31))]
            return [c.at >= self._base.cutoff, c.day.in_(days) if last in days else c.day >= first]
        if opened_at is None or facts in (tables.covers, tables.moves):
            return []
        if facts is tables.cash:
            return [(c.at >= opened_at) | (c.kind == CORRECTION)]
        return [c.at >= opened_at]


def _opening(book: Book, among: Among) -> dict[str, Account]:
    """Where only balances or only positions opened the book, earlier facts give the other half."""
    if book.opened_at is None:
        return {}
    db = book.db

    def opening_rows(reported: Table, facts: Table, amount: str, *keys: str) -> Sequence[Record]:
        c = reported.c
        is_opening = c.day == book.opening_day, c.opens, counts(reported)
        if db.first(select(c.id).where(*is_opening).limit(1)):
            figure = c.quantity if keys else c.balance
            query = select(c.client, *(c[key] for key in keys), figure, c.batch_id).order_by(c.id)
            return db.rows(query.where(*is_opening, among(reported)))
        group = facts.c.client, *(facts.c[key] for key in keys)
        earlier = [facts.c.at < book.opened_at, among(facts), counts(facts)]
        if facts is tables.cash:
            earlier.append(facts.c.kind != CORRECTION)
        return db.rows(
            select(*group, func.sum(facts.c[amount]), literal(0)).where(*earlier).group_by(*group)
        )

    balances = {
        client: int(balance)
        for client, balance, _ in opening_rows(tables.reported_balances, tables.cash, "amount")
    }
    positions = latest_positions(
        opening_rows(tables.reported_positions, tables.trades, "quantity", "symbol")
    )
    return {
        client: Account(balances.get(client, 0), positions.get(client, {}), {})
        for client in balances.keys() | positions.keys()
    }


def latest_positions(rows: Sequence[Record]) -> dict[str, dict[str, int]]:
    """From client, symbol, quantity and batch, in order: a later file replaces a client's rows."""
    positions: dict[str, dict[str, int]] = {}
    batch_of: dict[str, int] = {}
    for client, symbol, quantity, batch in rows:
        if batch_of.get(client) != batch:
            batch_of[client], positions[client] = batch, {}
        held = positions[client]
        if total := held.pop(symbol, 0) + int(quantity):
            held[symbol] = total
    return positions
