"""The facts of some clients between a close and a later instant."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, Self

from sqlalchemy import ColumnElement, Select, Table, literal_column, select

from marginbot.core import settlement
from marginbot.core.covers import Pair
from marginbot.core.jalali import local_day
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.book import Book, ClosedDay

# Where a cash row came from: a file, the desk's keyboard, or an adoption by release 1.0.
TRANSFER, TYPED, CORRECTION = "transfer", "typed", "correction"

# Spelt as the index of typed entries is, so that the database uses it.
IS_TYPED = tables.cash.c.kind == literal_column(f"'{TYPED}'")

# Limits any table that has a client column to some of the clients.
ClientFilter = Callable[[Table], Condition]


class Trade(NamedTuple):
    symbol: str
    quantity: int
    price: int
    fee: int | None


class PositionChange(NamedTuple):
    symbol: str
    quantity: int


class Pending(NamedTuple):
    """An amount that an expiry's result has fixed. It is negative if the client owes it."""

    cash_id: int
    due_at: datetime
    rials: int


@dataclass(frozen=True, slots=True)
class Period:
    """Gives facts by client and in order of time. `closing_day` is set if it ends in a close."""

    book: Book
    base: ClosedDay | None
    before: datetime
    among: ClientFilter
    closing_day: date | None = None

    def until(self, before: datetime) -> Self:
        return replace(self, before=before)

    def trades(self) -> dict[str, list[settlement.Trade]]:
        found = defaultdict(list)
        for client, symbol, quantity, price, fee in self.read_trades():
            found[client].append((symbol, quantity, price, fee))
        return found

    def read_trades(self, *first: ColumnElement[Any]) -> Sequence[tuple[Any, ...]]:
        """Return each trade's client, those columns, and its symbol, quantity, price and fee.

        A trade from before an adjustment gets the price that keeps its value at the new size.
        """
        t, a, day = tables.trades.c, tables.adjustments.c, self.closing_day or self.book.today
        columns = *first, t.symbol, t.quantity, t.price, t.fee
        since = self.base.day if self.base else self.book.opening_day or date.min
        if not self.book.db.exists(tables.adjustments, a.day > since, a.day <= day):
            return self.read(tables.trades, *columns)
        terms, restated = cache(Catalog(self.book).terms), []
        for *head, symbol, quantity, price, fee, traded_on in self.read(
            tables.trades, *columns, t.day
        ):
            then, now = terms(symbol, traded_on).size, terms(symbol, max(day, traded_on)).size
            price = price if then == now else Fraction(price * then, now)
            restated.append((*head, symbol, quantity, price, fee))
        return restated

    def cash(self) -> dict[str, int]:
        found: dict[str, int] = defaultdict(int)
        for client, amount in self.read(tables.cash, tables.cash.c.amount):
            found[client] += amount
        return found

    def pending(self) -> dict[str, list[Pending]]:
        """Return the cash that results had fixed by the period's end, and that was still unpaid."""
        c, found = tables.cash.c, defaultdict(list)
        unpaid = c.day >= local_day(self.before), c.at >= self.before, c.id.not_in(self.booked)
        fixed = c.settles.is_not(None), c.fixed_at < self.before, self.among(tables.cash)
        query = select(c.client, c.id, c.at, c.amount).where(*unpaid, *fixed)
        for client, cash_id, due_at, rials in self.book.db.rows(query):
            found[client].append(Pending(cash_id, due_at, rials))
        return found

    def extra_percents(self) -> dict[str, int]:
        """Return the margin asked above the exchange's. A rise waits for a close; a cut doesn't."""
        e, at_close, latest = tables.extra_margins, {}, {}
        day = self.closing_day or (self.base.day if self.base else date.max)
        for row in self.book.db.find(tables.ExtraMargin, self.among(e)):
            latest[row.client] = row.percent
            if row.day <= day:
                at_close[row.client] = row.percent
        if self.closing_day:
            return at_close
        return {client: min(percent, latest[client]) for client, percent in at_close.items()}

    def position_changes(self) -> dict[str, list[PositionChange]]:
        e, found = tables.position_entries.c, defaultdict(list)
        for client, symbol, quantity in self.read(tables.position_entries, e.symbol, e.quantity):
            found[client].append(PositionChange(symbol, quantity))
        return found

    def covers(self) -> dict[str, list[tuple[Pair, int]]]:
        c, found = tables.covers.c, defaultdict(list)
        for client, short, other, size in self.read(tables.covers, c.symbol, c.other, c.quantity):
            found[client].append(((short, other), size))
        return found

    @property
    def booked(self) -> Select[Any]:
        """The ids of the floating cash that snapshots had shown before this period."""
        b = tables.bookings.c
        return select(b.cash_id).where(b.day <= (self.base.day if self.base else date.min))

    def read(self, facts: Table, *columns: ColumnElement[Any]) -> Sequence[tuple[Any, ...]]:
        """Return the client, followed by those columns, of each fact in the period."""
        c = facts.c
        in_turn = c.day, c.client, c.at, c.id  # The index gives the first two.
        query = select(c.client, *columns).order_by(*in_turn)
        if facts is tables.cash:
            query = query.where(c.settles.is_(None) | c.id.not_in(self.booked))
        where = *self._since(facts), c.at < self.before, self.among(facts)
        return self.book.db.rows(query.where(*where))

    def _since(self, facts: Table) -> list[Condition]:
        c, opened_at = facts.c, self.book.opened_at
        if self.base:
            first, last = local_day(self.base.cutoff), local_day(self.before)
            # Naming the days lets the index on day and client find one client at once.
            days = [first + timedelta(days=n) for n in range(min((last - first).days + 1, 31))]
            return [c.at >= self.base.cutoff, c.day.in_(days) if last in days else c.day >= first]
        if opened_at is None or facts in (tables.covers, tables.position_entries):
            return []
        if facts is tables.cash:
            return [(c.at >= opened_at) | (c.kind == CORRECTION)]
        return [c.at >= opened_at]
