"""Accounts. An account is its last statement, with every fact since then applied to it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Table, func, select

from marginbot.core.account import EMPTY, Account, Status
from marginbot.core.covers import Pair
from marginbot.core.jalali import local_day
from marginbot.core.market import Market
from marginbot.core.settlement import Settlement, settle
from marginbot.db import codec, tables
from marginbot.db.store import Condition, chunks
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import INSTANT, Book, ClosedDay

# The book is read so many accounts at a time, so memory does not grow with it.
ACCOUNTS_AT_ONCE = 10_000
# Where a cash row came from: a file, the desk's keyboard, or an adopted difference.
TRANSFER, TYPED, CORRECTION = "transfer", "typed", "correction"

# Limits any table that has a client column to some of the clients.
ClientFilter = Callable[[Table], Condition]


class StoredStatement(NamedTuple):
    """The part of a statement that the next day starts from."""

    client: str
    balance: int
    positions: str
    covers: str | None
    required: int
    status: Status

    @property
    def account(self) -> Account:
        return codec.load_account(self.balance, self.positions, self.covers)


class SettledAccount(NamedTuple):
    """One client's account before and after a period, and the statement that it started from."""

    client: str
    before: Account
    settlement: Settlement
    statement: StoredStatement | None

    @property
    def account(self) -> Account:
        return self.settlement.account


class Trade(NamedTuple):
    symbol: str
    quantity: int
    price: int
    fee: int | None


class PositionChange(NamedTuple):
    symbol: str
    quantity: int


class ReportedPosition(NamedTuple):
    client: str
    symbol: str
    quantity: int
    import_id: int


def accounts_now(
    book: Book, clients: Sequence[str] | None = None, at: datetime | None = None
) -> Iterator[SettledAccount]:
    """Settle accounts as of now, or as of an earlier instant since the last close."""
    last, until = book.last_close, at or book.now
    before = (max(until, last.cutoff) if last else until) + INSTANT
    return settle_accounts(book, last, market_now(book), before, clients)


def account_now(book: Book, client: str) -> Account:
    return next(accounts_now(book, [client])).account


def settle_accounts(
    book: Book,
    base: ClosedDay | None,
    market: Market,
    before: datetime,
    clients: Sequence[str] | None = None,
) -> Iterator[SettledAccount]:
    """Apply to each account at `base` what happened between then and `before`, at `market`."""
    for codes, among in _slices(book, clients):
        statements = statements_at(book, base, among) if base else {}
        opening = {} if base else _opening(book, among)
        period = Period(book, base, before, among)
        trades, cash = period.trades(), period.cash()
        changes, covers = period.position_changes(), period.covers()
        for client in codes:
            old = statements.get(client)
            account = old.account if old else opening.get(client, EMPTY)
            settlement = settle(
                account,
                market,
                trades.get(client, ()),
                cash.get(client, 0),
                changes.get(client, ()),
                covers.get(client, ()),
            )
            yield SettledAccount(client, account, settlement, old)


def statements_at(
    book: Book, close: ClosedDay, among: ClientFilter | None = None
) -> dict[str, StoredStatement]:
    s = tables.statements
    where = s.c.close_id == close.id, *([among(s)] if among else [])
    return {row.client: row for row in book.db.records(StoredStatement, s, *where)}


def accounts_at(book: Book, close: ClosedDay) -> Iterator[tuple[str, Account]]:
    """Yield every account as that day was closed."""
    for _, among in _slices(book, None):
        for client, statement in statements_at(book, close, among).items():
            yield client, statement.account


def _slices(
    book: Book, clients: Sequence[str] | None
) -> Iterator[tuple[Sequence[str], ClientFilter]]:
    def listed(codes: Sequence[str]) -> ClientFilter:
        return lambda table: table.c.client.in_(codes)

    def between(codes: Sequence[str]) -> ClientFilter:
        return lambda table: table.c.client.between(codes[0], codes[-1])

    if clients is not None:
        yield from ((codes, listed(codes)) for codes in chunks(clients))
        return
    code, after = tables.clients.c.code, ""
    page = select(code).order_by(code).limit(ACCOUNTS_AT_ONCE)
    while codes := book.db.values(page.where(code > after)):
        yield codes, between(codes)
        after = codes[-1]


class Period:
    """The facts of some clients between a close and an instant, by client and in order of time."""

    def __init__(
        self, book: Book, base: ClosedDay | None, before: datetime, among: ClientFilter
    ) -> None:
        self._book, self._base, self._before, self._among = book, base, before, among

    def trades(self) -> dict[str, list[Trade]]:
        found = defaultdict(list)
        for client, symbol, quantity, price, fee in self._read(tables.trades, *Trade._fields):
            found[client].append(Trade(symbol, quantity, price, fee))
        return found

    def cash(self) -> dict[str, int]:
        found: dict[str, int] = defaultdict(int)
        for client, amount in self._read(tables.cash, "amount"):
            found[client] += amount
        return found

    def position_changes(self) -> dict[str, list[PositionChange]]:
        found = defaultdict(list)
        for client, symbol, quantity in self._read(tables.position_entries, "symbol", "quantity"):
            found[client].append(PositionChange(symbol, quantity))
        return found

    def covers(self) -> dict[str, list[tuple[Pair, int]]]:
        found = defaultdict(list)
        for client, short, other, size in self._read(tables.covers, "symbol", "other", "quantity"):
            found[client].append(((short, other), size))
        return found

    def _read(self, facts: Table, *names: str) -> Sequence[tuple[Any, ...]]:
        c = facts.c
        in_turn = c.day, c.client, c.at, c.id  # The index gives the first two.
        query = select(c.client, *(c[name] for name in names)).order_by(*in_turn)
        where = *self._since(facts), c.at < self._before, self._among(facts)
        return self._book.db.rows(query.where(*where))

    def _since(self, facts: Table) -> list[Condition]:
        c, opened_at = facts.c, self._book.opened_at
        if self._base:
            first, last = local_day(self._base.cutoff), local_day(self._before)
            # Naming the days lets the index on day and client find one client at once.
            days = [first + timedelta(days=n) for n in range(min((last - first).days + 1, 31))]
            return [c.at >= self._base.cutoff, c.day.in_(days) if last in days else c.day >= first]
        if opened_at is None or facts in (tables.covers, tables.position_entries):
            return []
        if facts is tables.cash:
            return [(c.at >= opened_at) | (c.kind == CORRECTION)]
        return [c.at >= opened_at]


def _opening(book: Book, among: ClientFilter) -> dict[str, Account]:
    """Return the accounts with which the book was opened.

    Where only balances or only positions opened it, the earlier facts give the other half.
    """
    if book.opened_at is None:
        return {}
    balances = _opening_balances(book, among)
    positions = latest_positions(_opening_positions(book, among))
    return {
        client: Account(balances.get(client, 0), positions.get(client, {}), {})
        for client in balances.keys() | positions.keys()
    }


def _opening_balances(book: Book, among: ClientFilter) -> dict[str, int]:
    snapshots, b, c = tables.reported_balances, tables.reported_balances.c, tables.cash.c
    is_opening = b.day == book.opening_day, b.opens
    if book.db.exists(snapshots, *is_opening):
        query = select(b.client, b.balance).where(*is_opening, among(snapshots)).order_by(b.id)
    else:
        earlier = c.at < book.opened_at, c.kind != CORRECTION, among(tables.cash)
        query = select(c.client, func.sum(c.amount)).where(*earlier).group_by(c.client)
    return {client: int(balance) for client, balance in book.db.rows(query)}


def _opening_positions(book: Book, among: ClientFilter) -> list[ReportedPosition]:
    snapshots, p, t = tables.reported_positions, tables.reported_positions.c, tables.trades.c
    is_opening = p.day == book.opening_day, p.opens
    if book.db.exists(snapshots, *is_opening):
        return book.db.records(ReportedPosition, snapshots, *is_opening, among(snapshots))
    query = select(t.client, t.symbol, func.sum(t.quantity)).group_by(t.client, t.symbol)
    rows = book.db.rows(query.where(t.at < book.opened_at, among(tables.trades)))
    return [ReportedPosition(client, symbol, int(total), 0) for client, symbol, total in rows]


def latest_positions(rows: Iterable[ReportedPosition]) -> dict[str, dict[str, int]]:
    """Return each client's positions. A later file replaces all of that client's earlier rows."""
    positions: dict[str, dict[str, int]] = {}
    import_of: dict[str, int] = {}
    for client, symbol, quantity, import_id in rows:
        if import_of.get(client) != import_id:
            import_of[client], positions[client] = import_id, {}
        held = positions[client]
        if total := held.pop(symbol, 0) + quantity:
            held[symbol] = total
    return positions
