"""The `trades` and `cash` files. Each event counts once, however often and in whatever shape."""

from collections.abc import Collection, Sequence
from datetime import date, datetime, timedelta
from operator import attrgetter
from typing import Any

from sqlalchemy import Table

from marginbot.core.jalali import format_day, local_day
from marginbot.core.messages import NeedsDay
from marginbot.db import tables
from marginbot.desk.accounts.period import TRANSFER
from marginbot.desk.doubts import feeds
from marginbot.desk.intake import confirming, counting
from marginbot.desk.intake.counting import Row
from marginbot.desk.intake.plausibility import check_sum, check_trade_prices
from marginbot.desk.intake.run import ImportedFile
from marginbot.files import limits
from marginbot.files.records import CashRow, Origin, TradeRow

# Past this, a row that waits for its time more likely has a mistyped date.
_FAR_AHEAD = timedelta(days=21)


def take_trades(file: ImportedFile, rows: Sequence[TradeRow]) -> None:
    if not rows and file.day is None:
        raise NeedsDay.because("error-empty-needs-day", file=file.name)
    file.check_clients(rows)
    spelling = file.spellings(rows)
    if file.run.faults:
        return
    if any(symbol != spelt for symbol, spelt in spelling.items()):
        rows = [row._replace(symbol=spelling[row.symbol]) for row in rows]
    days = days_of(rows)
    _check_expiries(file, rows, days)
    _check_values(file, rows)
    check_trade_prices(file, rows, set(days.values()))
    file.digest += counting.OF_LEDGER * bool(file.origin)
    covered = _take(file, tables.trades, feeds.TRADES, rows, days)
    closed_days = sorted(day for day in covered if not file.run.book.calendar.trades_on(day))
    file.warn("import-closed-days", map(format_day, closed_days))


def take_cash(file: ImportedFile, rows: Sequence[CashRow]) -> None:
    file.check_clients(rows)
    check_sum(file, (row.amount for row in rows))
    if file.run.faults:
        return
    _take(file, tables.cash, feeds.CASH, rows, days_of(rows))


def days_of(rows: Sequence[Row]) -> dict[datetime, date]:
    return {instant: local_day(instant) for instant in set(map(attrgetter("at"), rows))}


def _take(
    file: ImportedFile, facts: Table, feed: str, rows: Sequence[Row], days: dict[datetime, date]
) -> Collection[date]:
    """Store what is new, and return the days that the file covers."""
    run, book = file.run, file.run.book
    if run.replace and not rows and file.day is None:
        raise NeedsDay.because("error-empty-needs-day", file=file.name)
    covered = set(days.values()) or {file.day or book.today}
    change = counting.count_once(file, facts, rows, days, covered)
    if run.faults:
        return ()
    if change.rows:
        names = [name for name in change.rows[0]._fields if name not in ("row", "value")]
        columns: dict[str, Sequence[Any]] = {
            name: list(map(attrgetter(name), change.rows)) for name in names
        }
        columns["day"] = list(map(days.__getitem__, columns["at"]))
        columns["origin_id"] = [change.origins.get(row.row) for row in change.rows]
        if facts is tables.cash:
            columns["kind"] = [TRANSFER] * len(change.rows)
        file.add(facts, columns)
        file.clients_added = set(columns["client"])
    if change.superseded:
        superseded = [{"id": old.id, "superseded_by": file.store()} for old in change.superseded]
        book.db.update_all(facts, superseded)
    _note_effects(file, facts, change)
    changed = {days[instant] for instant in set(map(attrgetter("at"), change.rows))}
    if file.origin is not Origin.CLIENT_LEDGER:
        file.arrive(feed, changed)
        file.confirm_arrival(feed, covered - changed)
    return covered


def _note_effects(file: ImportedFile, facts: Table, change: counting.Change) -> None:
    """Note from when the book has changed, and warn of rows that do not count yet or any more."""
    run, book = file.run, file.run.book
    rows, instants = change.rows, [old.at for old in change.superseded]
    if facts is tables.cash:
        clients = {row.client for row in (*rows, *change.superseded)}
        confirmed = confirming.confirm_typed(book, clients, file.number)
        instants += confirmed.instants
        file.warn(
            "import-typed-already", (row.client for row in rows if row.client in confirmed.clients)
        )
        rows = [row for row in rows if (row.client, row.at) not in confirmed.only_echoes]
        if book.last_close:
            cutoff = book.last_close.cutoff
            run.paid_late |= {
                r.client for r in rows if isinstance(r, CashRow) and r.amount > 0 and r.at < cutoff
            }
    instants += set(map(attrgetter("at"), rows))
    if not instants:
        return
    run.counts_from(min(instants))
    if max(instants) > (horizon := book.now + _FAR_AHEAD):
        file.warn("import-far-ahead", (str(row.row) for row in rows if row.at > horizon))
    if book.opened_at and min(instants) < book.opened_at:
        early = (str(row.row) for row in rows if row.at < book.opened_at)
        file.warn("import-in-opening", early, day=book.opening_day)


def _check_expiries(
    file: ImportedFile, rows: Sequence[TradeRow], days: dict[datetime, date]
) -> None:
    catalog, calendar = file.run.catalog, file.run.book.calendar
    latest = max(days.values(), default=date.min)
    old = {s for s, versions in catalog.versions.items() if versions[0].expiry < latest}
    for row in rows if old else ():
        if row.symbol in old:
            expiry = catalog.version(row.symbol, days[row.at]).expiry
            if days[row.at] > expiry and days[row.at] > calendar.on_or_after(expiry):
                file.fault(row.row, "symbol", "error-expired", symbol=row.symbol, day=expiry)


def _check_values(file: ImportedFile, rows: Sequence[TradeRow]) -> None:
    """One balance too large for its column would stop the close for everybody."""
    sizes = {symbol: known[-1].size for symbol, known in file.run.catalog.versions.items()}
    values = [abs(row.quantity) * row.price * sizes[row.symbol] for row in rows]
    check_sum(file, values)
    for row, value in zip(rows, values, strict=True):
        if value >= limits.AMOUNT:
            file.fault(row.row, "quantity", "file-trade-too-large")
