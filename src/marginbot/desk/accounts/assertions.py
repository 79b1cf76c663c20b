"""Reading the snapshots that set accounts in a period, and the facts that they are set against."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from typing import NamedTuple

from sqlalchemy import Integer, cast, func, select

from marginbot.core.account import Account
from marginbot.core.covers import Covers, is_stated, split, stated_covers
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market
from marginbot.db import codec, tables
from marginbot.db.store import Condition
from marginbot.desk.accounts.period import TYPED, Period
from marginbot.desk.accounts.unexplained import (
    Activity,
    Floating,
    Snapshot,
    TimedCash,
    TimedEntry,
    TimedTrade,
    Unexplained,
    explain,
)
from marginbot.desk.book import INSTANT, Book

# Snapshots to compare with the book, by client. They are applied for one reading and not stored.
Trials = Mapping[str, Sequence[Snapshot]]


class _Stored(NamedTuple):
    source_id: int
    day: date
    at: datetime
    is_closing: bool
    client: str
    balance: int | None
    positions: str | None
    margins: str | None


class Assertions:
    """The snapshots that count in a period, for that period's clients."""

    def __init__(self, book: Book, period: Period, trials: Trials) -> None:
        self._book, self._period = book, period
        self._snapshots: dict[str, list[Snapshot]] = defaultdict(list)
        self._margins: dict[str, dict[str, int]] = {}
        for row in self._stored():
            positions = None if row.positions is None else codec.load_plain(row.positions)
            snapshot = Snapshot(
                row.source_id, row.day, row.at, row.is_closing, row.balance, positions
            )
            self._snapshots[row.client].append(snapshot)
            if row.margins is not None and row.day == period.closing_day:
                self._margins[row.client] = codec.load_plain(row.margins)
        for client, snapshots in trials.items():
            self._snapshots[client] += snapshots
        self._activity = self._read_activity() if self._snapshots else {}
        if self._activity:
            self._note_overtaking()

    def __contains__(self, client: str) -> bool:
        return client in self._snapshots

    def unexplained(self, client: str, account: Account, market: Market) -> tuple[Unexplained, int]:
        """Return what the snapshots add to the account, and the rials of that to count.

        Expiry cash that a snapshot showed early must not count again if it falls due meanwhile.
        """
        activity, calendar = self._activity.get(client) or Activity(), self._book.calendar
        found = explain(
            account,
            market,
            activity,
            self._snapshots[client],
            lambda symbol: calendar.on_or_after(market[symbol].contract.expiry),
        )
        due = (r for r in activity.cash if r.id in found.early and r.at < self._period.before)
        return found, found.rials - sum(row.amount for row in due)

    def covers_at_close(self, client: str, account: Account, market: Market) -> Covers:
        """A margin that the back office states lasts from one close to the next."""
        stated: dict[tuple[str, str], int] = {}
        for symbol, margin in self._margins.get(client, {}).items():
            if symbol in account.positions:
                stated |= stated_covers(symbol, account.positions[symbol], margin)
        declared = {
            (short, other): n
            for (short, other), n in account.covers.items()
            if not is_stated(other)
        }
        if not stated:
            return declared
        _, covers = split(account.positions, stated | declared, market)
        return covers

    def _stored(self) -> Iterator[_Stored]:
        """A closing balance holds its day's settlement, so it counts only with that day's close."""
        period, a = self._period, tables.assertions.c
        base, calendar = period.base, self._book.calendar
        days = [a.day >= base.day] if base else []
        where = *days, a.day <= local_day(period.before), period.among(tables.assertions)
        for row in self._book.db.records(_Stored, tables.assertions, *where):
            if not row.is_closing:
                if (base is None or base.cutoff <= row.at) and row.at < period.before:
                    yield row
            elif base and row.day == base.day:
                continue
            elif period.closing_day:
                if row.day <= period.closing_day:
                    yield row
            elif row.positions is not None and calendar.session(row.day).ends_at < period.before:
                yield row._replace(balance=None)

    def _note_overtaking(self) -> None:
        """A file that is refused and tried again is numbered after files that came later."""
        sources = {snapshot.import_id for own in self._snapshots.values() for snapshot in own}
        own, other, later = tables.imports.c, tables.imports.alias().c, defaultdict(set)
        pairs = select(own.id, other.id).where(
            own.id.in_(sources), other.id < own.id, other.at > own.at
        )
        for number, overtaker in self._book.db.rows(pairs):
            later[number].add(overtaker)
        for activity in self._activity.values():
            activity.overtaken_by = later

    def _read_activity(self) -> dict[str, Activity]:
        """A closing snapshot may have been taken after the close, and hold that evening's facts."""
        snapshots = [snapshot for own in self._snapshots.values() for snapshot in own]
        first, last = min(s.day for s in snapshots), max(s.at for s in snapshots)
        period = self._period.until(max(self._period.before, last + INSTANT))
        found: dict[str, Activity] = defaultdict(Activity)
        t, c, e, r = tables.trades.c, tables.cash.c, tables.position_entries.c, tables.results.c
        origin = func.coalesce(t.origin_id, t.import_id)
        for client, *trade in period.read_trades(origin, t.at):
            found[client].trades.append(TimedTrade(*trade))
        origin = func.coalesce(c.origin_id, c.import_id)
        for client, *cash in period.read(tables.cash, c.id, origin, c.at, c.amount):
            found[client].cash.append(TimedCash(*cash))
        for client, *entry in period.read(
            tables.position_entries, e.at, e.symbol, e.quantity, e.settles
        ):
            found[client].entries.append(TimedEntry(*entry))
        leaving = r.cash + cast(r.fraction.is_not(None), Integer) + r.physical
        results = select(r.client, r.day, r.symbol, leaving + func.abs(r.defaulted))
        its = r.day >= first, period.among(tables.results)
        for client, day, symbol, settled in self._book.db.rows(results.where(*its)):
            found[client].settled[day, symbol] = settled
        for client, floating in self._floating(first):
            found[client].floating.append(floating)
        return found

    def _floating(self, first: date) -> Iterator[tuple[str, Floating]]:
        c, calendar = tables.cash.c, self._book.calendar
        recent = c.day >= calendar.shift(first, -1), self._period.among(tables.cash)
        may_float = (c.kind == TYPED) | c.settles.is_not(None), c.id.not_in(self._period.booked)
        of_expiries = defaultdict(list)
        for row in self._book.db.find(tables.Cash, *recent, *may_float):
            if row.settles:
                of_expiries[row.client, row.settles, row.at].append(row)
            else:
                day_end = at(calendar.shift(row.day, 1), time.max) + INSTANT
                until = min(day_end, row.confirmed_at or day_end)
                lapses_at = calendar.session_after(row.day).ends_at
                yield row.client, Floating((row.id,), row.amount, True, row.at, until, lapses_at)
        for (client, day, due_at), rows in of_expiries.items():
            ids, amount = tuple(row.id for row in rows), sum(row.amount for row in rows)
            yield client, Floating(ids, amount, False, calendar.session(day).ends_at, due_at)


def latest_instant(book: Book, *where: Condition) -> datetime | None:
    found: datetime | None = book.db.value(select(func.max(tables.assertions.c.at)).where(*where))
    return found


def keep_bookings(book: Book, day: date, cash_ids: Sequence[int]) -> None:
    """Store the floating cash that a day's snapshots showed, in place of an earlier close's."""
    book.db.delete(tables.bookings, tables.bookings.c.day >= day)
    book.db.insert_all(tables.bookings, [{"cash_id": number, "day": day} for number in cash_ids])
