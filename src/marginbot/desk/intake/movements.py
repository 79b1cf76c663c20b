"""Trades and cash: each row counts once, however often it is sent."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from operator import attrgetter
from typing import Any, TypeVar

from sqlalchemy import Table, select

from marginbot.core.jalali import format_day, local_day
from marginbot.core.messages import NeedsDay
from marginbot.db import tables
from marginbot.db.store import chunks, not_reversed
from marginbot.desk.accounts.ledger import TRANSFER
from marginbot.desk.book import Book
from marginbot.desk.daily import timetable
from marginbot.desk.intake.run import ImportedFile
from marginbot.files import limits
from marginbot.files.records import CashRow, TradeRow

Row = TypeVar("Row", bound=TradeRow | CashRow)
# Past this, a row that waits for its time more likely has a mistyped date.
_FAR_AHEAD = timedelta(days=21)


def take_trades(file: ImportedFile, rows: Sequence[TradeRow]) -> None:
    run, book = file.run, file.run.book
    if not rows and file.day is None:
        raise NeedsDay.because("error-empty-needs-day", file=file.name)
    file.check_clients(rows)
    spelling = file.spellings(rows)
    days = _days(rows)
    if run.faults:
        return
    if any(symbol != spelt for symbol, spelt in spelling.items()):
        rows = [row._replace(symbol=spelling[row.symbol]) for row in rows]
    _check_expiries(file, rows, days)
    _check_values(file, rows)
    new = _unseen(file, tables.trades, rows, days, ("at", "client", "symbol", "quantity", "price"))
    if len(new) < len(rows) and not run.faults:
        _check_fees(file, rows, new, days)
    _add(file, tables.trades, new, days)

    arrived = set(days.values()) if rows else set(filter(None, [file.day]))
    fresh = {days[instant] for instant in set(map(attrgetter("at"), new))}
    waited_for = {day for day in arrived - fresh if _is_news(book, day)}
    file.arrive(timetable.TRADES, fresh | waited_for)
    closed_days = sorted(day for day in arrived if not book.calendar.trades_on(day))
    file.warn("import-closed-days", map(format_day, closed_days))


def _is_news(book: Book, day: date) -> bool:
    """A file that adds no trade still shows that the day's trades are complete and up to date."""
    came_at = timetable.arrived(book, day).get(timetable.TRADES)
    return came_at is None or came_at < min(book.now, book.calendar.session(day).ends_at)


def take_cash(file: ImportedFile, rows: Sequence[CashRow]) -> None:
    file.check_clients(rows)
    days = _days(rows)
    new = _unseen(file, tables.cash, rows, days, ("at", "client", "amount"))
    echoes = _echoes(file.run.book, new, days)
    file.warn(
        "import-typed-already", (row.client for row, echo in zip(new, echoes, strict=True) if echo)
    )
    counted = [row for row, echo in zip(new, echoes, strict=True) if not echo]
    _add(file, tables.cash, new, days, counted, kind=[TRANSFER] * len(new), echo_of=echoes)
    if last := file.run.book.last_close:
        file.run.paid_late |= {r.client for r in counted if r.amount > 0 and r.at < last.cutoff}


def _days(rows: Sequence[Row]) -> dict[datetime, date]:
    return {instant: local_day(instant) for instant in set(map(attrgetter("at"), rows))}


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
    for row in rows:
        if abs(row.quantity) * row.price * sizes[row.symbol] >= limits.AMOUNT:
            file.fault(row.row, "quantity", "file-trade-too-large")


def _check_fees(
    file: ImportedFile,
    rows: Sequence[TradeRow],
    new: Sequence[TradeRow],
    days: dict[datetime, date],
) -> None:
    """A trade that is sent again counts once, so another fee in it would go unnoticed."""
    fresh = {row.row for row in new}
    again = [row for row in rows if row.fee is not None and row.row not in fresh]
    t = tables.trades
    charged: dict[object, set[int | None]] = defaultdict(
        set, {r.ref: {r.fee} for r in new if r.ref}
    )
    stored = select(t.c.ref, t.c.at, t.c.client, t.c.symbol, t.c.quantity, t.c.price, t.c.fee)
    for some in chunks(list({days[row.at] for row in again})):
        for old in file.run.book.db.rows(stored.where(t.c.day.in_(some))):
            charged[old[0] or old[1:-1]].add(old[-1])
    unused = []
    for row in again:
        fees = charged[row.ref or (row.at, row.client, row.symbol, row.quantity, row.price)]
        if row.fee in fees:
            continue
        if row.ref and fees != {None}:
            file.fault(row.row, "id", "error-id-conflict", id=row.ref)
        else:
            unused.append(str(row.row))
    file.warn("import-other-fee", unused)


def _unseen(
    file: ImportedFile,
    facts: Table,
    rows: Sequence[Row],
    days: dict[datetime, date],
    names: tuple[str, ...],
) -> Sequence[Row]:
    """The rows that the book lacks. With an id a row is known by it; without, by its content."""
    db, c = file.run.book.db, facts.c
    content: Callable[[Row], tuple[Any, ...]] = attrgetter(*names)
    stands = [not_reversed(facts), *([c.kind == TRANSFER] if facts is tables.cash else [])]
    stored = select(c.ref, *(c[name] for name in names)).where(*stands)
    on_those_days = [
        row
        for some in chunks(list(set(days.values())))
        for row in db.rows(stored.where(c.day.in_(some)), include_reversed=True)
    ]
    refs = list(filter(None, map(attrgetter("ref"), rows)))
    by_ref: dict[str, Any] = {row[0]: row[1:] for row in on_those_days if row[0]}
    if refs and db.count(facts, c.ref.is_not(None), include_reversed=True):
        for some in chunks([ref for ref in refs if ref not in by_ref]):
            by_ref |= {
                row[0]: row[1:]
                for row in db.rows(stored.where(c.ref.in_(some)), include_reversed=True)
            }
    if not by_ref and not on_those_days and len(set(refs)) == len(refs):
        return rows

    unmatched = Counter(row[1:] for row in on_those_days if not row[0])
    sent_again: set[str | None] = set()
    new: list[Row] = []
    for row in rows:
        key = content(row)
        if row.ref in by_ref:
            if by_ref[row.ref] != key:
                file.fault(row.row, "id", "error-id-conflict", id=row.ref)
            sent_again.add(row.ref)
        elif not row.ref and unmatched[key]:
            unmatched[key] -= 1
        else:
            new.append(row)
            if row.ref:
                by_ref[row.ref] = key
    # The same event may have come before in another form: with no time, or with no id.
    others = {
        (local_day(old[1]), *old[2:])
        for old in on_those_days
        if (old[0] not in sent_again if old[0] else unmatched[old[1:]])
    }
    alike = (str(row.row) for row in new if (days[row.at], *content(row)[1:]) in others)
    file.warn("import-look-alike", alike)
    return new


def _echoes(book: Book, rows: Sequence[CashRow], days: dict[datetime, date]) -> list[int | None]:
    """For each row, the typed deposit that it confirms: of that day or the trading day before."""
    c, b = tables.cash.c, tables.imports.c
    typed_batches = select(b.id).where(b.kind == "deposit", b.reversed_at.is_(None))
    if not rows or not book.db.rows(typed_batches.limit(1)):
        return [None] * len(rows)
    since = c.day >= book.calendar.shift(min(days.values()), -1)
    confirmed = select(c.echo_of).where(since, c.echo_of.is_not(None), not_reversed(tables.cash))
    waiting = defaultdict(list)
    for typed in book.db.find(
        tables.Cash, since, c.import_id.in_(typed_batches), c.import_id.not_in(confirmed)
    ):
        waiting[typed.client, typed.amount].append(typed)
    echoes: list[int | None] = [None] * len(rows)
    for same_day in (True, False):
        for place, row in enumerate(rows):
            for typed in () if echoes[place] else waiting.get((row.client, row.amount), ()):
                # The bank books an evening's deposit on the next working day.
                is_booked_late = typed.at >= book.calendar.session(typed.day).ends_at and (
                    typed.day < days[row.at] <= book.calendar.shift(typed.day, 1)
                )
                if typed.day == days[row.at] if same_day else is_booked_late:
                    echoes[place] = typed.import_id
                    waiting[row.client, row.amount].remove(typed)
                    break
    return echoes


def _add(
    file: ImportedFile,
    facts: Table,
    rows: Sequence[Row],
    days: dict[datetime, date],
    counted: Sequence[Row] | None = None,
    **more: Sequence[Any],
) -> None:
    if not rows or file.run.faults:
        return
    columns = dict(zip(rows[0]._fields[1:], list(zip(*rows, strict=True))[1:], strict=True))
    file.add(facts, {"day": list(map(days.__getitem__, columns["at"])), **columns, **more})
    instants = set(map(attrgetter("at"), rows if counted is None else counted))
    book = file.run.book
    if instants:
        file.run.counts_from(min(instants))
    horizon = book.now + _FAR_AHEAD
    if instants and max(instants) > horizon:
        file.warn("import-far-ahead", (str(row.row) for row in rows if row.at > horizon))
    if book.opened_at and instants and min(instants) < book.opened_at:
        early = (str(row.row) for row in rows if row.at < book.opened_at)
        file.warn("import-in-opening", early, day=book.opening_day)
