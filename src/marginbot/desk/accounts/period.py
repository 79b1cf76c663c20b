"""The facts of some clients between a close and a later instant."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, Self

from sqlalchemy import ColumnElement, Select, Table, literal_column, select

from marginbot.core.covers import Pair
from marginbot.core.jalali import local_day
from marginbot.db import tables
from marginbot.db.store import Condition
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

    def trades(self) -> dict[str, list[Trade]]:
        t, found = tables.trades.c, defaultdict(list)
        for client, symbol, quantity, price, fee in self.read(
            tables.trades, t.symbol, t.quantity, t.price, t.fee
        ):
            found[client].append(Trade(symbol, quantity, price, fee))
        return found

    def cash(self) -> dict[str, int]:
        found: dict[str, int] = defaultdict(int)
        for client, amount in self.read(tables.cash, tables.cash.c.amount):
            found[client] += amount
        return found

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
