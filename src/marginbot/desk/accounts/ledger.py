"""Accounts. An account is its last statement, with every fact since then applied to it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import EMPTY, Account, Judgement, Status, judge
from marginbot.core.covers import Covers, has_stated
from marginbot.core.market import Market, with_extra_margin
from marginbot.core.settlement import Settlement, settle
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.desk.accounts.assertions import Assertions, Trials
from marginbot.desk.accounts.lapses import Lapses
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.accounts.period import CORRECTION, ClientFilter, Pending, Period
from marginbot.desk.accounts.unexplained import Unexplained
from marginbot.desk.book import INSTANT, Book, ClosedDay

# The book is read so many accounts at a time, so memory does not grow with it.
ACCOUNTS_AT_ONCE = 10_000


class StoredStatement(NamedTuple):
    """The part of a statement that the next day starts from."""

    client: str
    balance: int
    positions: str
    covers: str | None
    required: int
    status: Status
    gain: int
    pending: int | None

    @property
    def account(self) -> Account:
        return codec.load_account(self.balance, self.positions, self.covers)


class SettledAccount(NamedTuple):
    """One client's account before and after a period, and the statement that it started from."""

    client: str
    before: Account
    settlement: Settlement
    statement: StoredStatement | None
    unexplained: Unexplained | None = None  # what snapshots added, which the settlement includes
    pending: Sequence[Pending] = ()
    extra_percent: int = 0
    covers_left: Covers | None = None  # set if a long that covered a short has lapsed

    @property
    def account(self) -> Account:
        return self.settlement.account

    @property
    def pending_rials(self) -> int:
        return sum(each.rials for each in self.pending) if self.pending else 0

    @property
    def with_pending(self) -> Account:
        """The account as it is judged: what results have fixed counts as if it had been paid."""
        account = self.settlement.account
        if self.covers_left is not None:
            account = account._replace(covers=self.covers_left)
        if not self.pending:
            return account
        return account._replace(balance_rials=account.balance_rials + self.pending_rials)

    def own_market(self, market: Market) -> Market:
        return with_extra_margin(market, self.extra_percent)

    def judge(self, market: Market) -> Judgement:
        if self.pending or self.extra_percent or self.covers_left is not None:
            return judge(self.with_pending, self.own_market(market))
        return judge(self.settlement.account, market)


# What `_make` does, without a Python call for each account.
_settled = partial(tuple.__new__, SettledAccount)


class ReportedPosition(NamedTuple):
    client: str
    symbol: str
    quantity: int
    import_id: int


def accounts_now(
    book: Book, clients: Sequence[str] | None = None, at: datetime | None = None
) -> Iterator[SettledAccount]:
    """Settle accounts as of now, or as of an earlier instant since the last close."""
    if clients is not None and not clients:
        return iter(())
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
    *,
    closing_day: date | None = None,
    trials: Trials | None = None,
) -> Iterator[SettledAccount]:
    """Apply to each account at `base` what happened between then and `before`, at `market`.

    `closing_day` is the day whose close this is, if it is one.
    """
    lapses = Lapses(book, market, before)
    for codes, among in _slices(book, clients):
        statements = statements_at(book, base, among) if base else {}
        opening = {} if base else _opening(book, among)
        period = Period(book, base, before, among, closing_day)
        trades, cash = period.trades(), period.cash()
        changes, covers = period.position_changes(), period.covers()
        unpaid, extra = period.pending(), period.extra_percents()
        own_trials = {code: trials[code] for code in codes if code in trials} if trials else {}
        asserted = Assertions(book, period, own_trials)
        for client in codes:
            old = statements.get(client)
            account = old.account if old else opening.get(client, EMPTY)
            rials, unexplained = cash.get(client, 0), None
            changed: Sequence[tuple[str, int]] = changes.get(client, ())
            pending: Sequence[Pending] = unpaid.get(client, ())
            if is_asserted := client in asserted:
                unexplained, added = asserted.unexplained(client, account, market)
                pending = [each for each in pending if each.cash_id not in unexplained.early]
                rials, changed = rials + added, [*changed, *unexplained.contracts.items()]
            settlement = settle(
                account, market, trades.get(client, ()), rials, changed, covers.get(client, ())
            )
            if closing_day and (is_asserted or (account.covers and has_stated(account.covers))):
                standing = asserted.covers_at_close(client, settlement.account, market)
                settlement = settlement._replace(
                    account=settlement.account._replace(covers=standing)
                )
            may_lapse = not closing_day and settlement.account.covers
            left = lapses.covers_left(client, settlement.account) if may_lapse else None
            percent = extra.get(client, 0)
            yield _settled((client, account, settlement, old, unexplained, pending, percent, left))


def replay(
    book: Book, close: ClosedDay, clients: Sequence[str] | None = None, trials: Trials | None = None
) -> Iterator[SettledAccount]:
    """Settle a closed day again, from the facts."""
    base, market = book.close_before(close.day), market_of(book, close)
    return settle_accounts(
        book, base, market, close.cutoff, clients, closing_day=close.day, trials=trials
    )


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
