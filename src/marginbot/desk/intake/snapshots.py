"""The back office's snapshots: its `balances` and `positions` files."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import Table, select

from marginbot.core.jalali import at
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts.catalog import long_expired
from marginbot.desk.accounts.ledger import ReportedPosition, latest_positions
from marginbot.desk.intake import asserting, reversions
from marginbot.desk.intake.asserting import Moment, moment_of
from marginbot.desk.intake.plausibility import check_sum
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import BalanceRow, PositionRow

Holding = tuple[date, str, str]


def take_balances(file: ImportedFile, rows: Sequence[BalanceRow]) -> None:
    check_sum(file, (row.balance for row in rows))
    seen: dict[tuple[date, datetime | None, str], BalanceRow] = {}
    for row in rows:
        first = seen.setdefault((row.day, row.as_of, row.client), row)
        if first.balance != row.balance:
            file.fault(row.row, "balance", "error-row-differs", row=str(first.row))
    for sibling in file.siblings():
        for other in sibling.rows:
            if (
                own := seen.get((other.day, other.as_of, other.client))
            ) and own.balance != other.balance:
                file.fault(own.row, "balance", "error-file-differs", other=sibling.name)
    _take(file, tables.reported_balances, rows, {"balance": [row.balance for row in rows]})


def take_positions(file: ImportedFile, rows: Sequence[PositionRow]) -> None:
    spelling, catalog = file.spellings(rows), file.run.catalog
    for day in {row.day for row in rows}:
        expiries = {
            symbol: catalog.version(spelt, day).expiry for symbol, spelt in spelling.items()
        }
        long_past = long_expired(file.run.book.calendar, day)
        if gone := {symbol for symbol in expiries if expiries[symbol] <= long_past}:
            for row in (row for row in rows if row.day == day and row.symbol in gone):
                file.fault(
                    row.row, "symbol", "error-expired", symbol=row.symbol, day=expiries[row.symbol]
                )
    beside = _positions_beside(file, rows)
    spelling |= {row.symbol: catalog.spelling(row.symbol) or "" for row in beside}
    whole = [*rows, *beside]
    symbols, quantities = [spelling.get(r.symbol) for r in whole], [r.quantity for r in whole]
    before = _opening_positions(file, rows)
    _take(
        file,
        tables.reported_positions,
        whole,
        {"symbol": symbols, "quantity": quantities, "margin": [r.margin for r in whole]},
    )
    if file.added:
        file.added -= len(beside)
        after = _opening_positions(file, rows) if before else {}
        dropped = (f"{c} {s}" for c in before for s in before[c] if s not in after[c])
        file.warn("import-positions-dropped", dropped)


def _positions_beside(file: ImportedFile, rows: Sequence[PositionRow]) -> list[PositionRow]:
    """A file replaces its clients' positions, so it takes in those of the files that came with it.

    Futures and options are often exported apart. But a file of another time that lists some of
    the same positions is another snapshot.
    """
    if not (files := file.siblings()):
        return []
    accounts = {(row.day, row.client) for row in rows}
    own, beside = _totals(rows), dict[Holding, PositionRow]()
    for sibling in files:
        theirs = _totals(sibling.rows)
        if any(_is_of_another_time(own[key], theirs[key]) for key in own.keys() & theirs.keys()):
            continue
        for key, other in theirs.items():
            if key in own and own[key].quantity != other.quantity:
                file.fault(own[key].row, "quantity", "error-file-differs", other=sibling.name)
            elif key not in own and key[:2] in accounts:
                beside[key] = other
    return list(beside.values())


def _is_of_another_time(one: PositionRow, other: PositionRow) -> bool:
    return bool(one.as_of and other.as_of) and one.as_of != other.as_of


def _totals(rows: Sequence[PositionRow]) -> dict[Holding, PositionRow]:
    totals: dict[Holding, PositionRow] = {}
    for row in rows:
        key = row.day, row.client, key_of(row.symbol)
        earlier = totals.get(key)
        if earlier:
            margins = [margin for margin in (earlier.margin, row.margin) if margin is not None]
            row = row._replace(
                quantity=earlier.quantity + row.quantity, margin=sum(margins) if margins else None
            )
        totals[key] = row
    return totals


def _opening_positions(
    file: ImportedFile, rows: Sequence[PositionRow]
) -> dict[str, dict[str, int]]:
    """Return the opening positions as the book has them, if these rows may replace some."""
    book, r = file.run.book, tables.reported_positions
    if book.last_close or all(row.day != book.opening_day for row in rows):
        return {}
    return latest_positions(book.db.records(ReportedPosition, r, r.c.opens))


def _take(
    file: ImportedFile, reported: Table, rows: Sequence[Any], figures: dict[str, Sequence[Any]]
) -> None:
    """The first snapshot opens the book. Later ones set it, or else are reconciled with it."""
    run, book = file.run, file.run.book
    file.check_clients(rows)
    if run.faults:
        return
    moments = {key: moment_of(run, *key) for key in {(row.day, row.as_of) for row in rows}}
    if not rows:
        if reported is not tables.reported_positions or not book.policy.runs_from_snapshots:
            return
        day = file.day or book.today
        moments[day, None] = moment_of(run, day, None)
    else:
        is_repeat = file.is_repeat(rows[0].day)
        is_repeat &= not (run.force and book.policy.runs_from_snapshots)
        is_resent = is_repeat and _is_resent(file, reported, rows, moments)
        reversions.check(file, reported, rows, is_repeat=is_repeat)
        if is_resent:
            return
    opens = _opening_rows(file, reported, rows)
    if run.faults:
        return
    stamps = [moments[row.day, row.as_of] for row in rows]
    when = {name: [getattr(moment, name) for moment in stamps] for name in Moment._fields}
    file.add(reported, {**when, "client": [row.client for row in rows], "opens": opens, **figures})
    if book.opening_day and any(opens):
        book.db.update(tables.imports, file.store(), opens_at=book.opened_at)
        run.counts_from(at(book.opening_day))
    later = {moment for moment, is_opening in zip(stamps, opens, strict=True) if not is_opening}
    later = later if rows else set(moments.values())
    for day, instant in {moment.day: moment.at for moment in sorted(later)}.items():
        file.arrive(reported.name, [day], instant)
    asserting.take(file, reported, sorted(later))


def _is_resent(
    file: ImportedFile, reported: Table, rows: Sequence[Any], moments: Mapping[Any, Moment]
) -> bool:
    """Return whether a file that was imported before is no news, and must not undo a newer one.

    With no time of its own it is a new snapshot if it was the latest, or if it is the first since
    the session ended, until the day has had its closing one. A whole file again also makes good
    one that left clients out.
    """
    book, i, day = file.run.book, tables.imports.c, rows[0].day
    if reported is tables.reported_positions and asserting.may_restore(book, moments.values()):
        return False
    if any(as_of for _, as_of in moments):
        return True
    standing = i.kind == file.kind, i.reversed_at.is_(None)
    [latest] = book.db.find(tables.Import, *standing, order_by=[i.id.desc()], limit=1)
    ends_at = book.calendar.session(day).ends_at
    if not latest.opens_at and latest.at < min(book.minute, ends_at):
        is_closing = book.policy.runs_from_snapshots and ends_at <= book.now
        if is_closing or latest.digest == file.digest:
            return False
    return not reversions.completes(book, reported, latest.id, rows)


def _opening_rows(file: ImportedFile, reported: Table, rows: Sequence[Any]) -> list[bool]:
    """Return which rows are opening figures.

    Until the first close a later file corrects the opening. After it, it can only add clients.
    """
    book, c = file.run.book, reported.c
    if not rows:
        return []
    first = min(rows, key=lambda row: row.day)
    opening = book.opening_day or _open(file, first.day)
    if opening and first.day < opening:
        file.fault(first.row, "date", "error-before-opening", day=first.day, opening=opening)
    settled = set()
    if book.last_close and first.day == opening:
        settled = set(book.db.values(select(c.client).where(c.day == opening, c.opens).distinct()))
    return [row.day == opening and row.client not in settled for row in rows]


def _open(file: ImportedFile, day: date) -> date | None:
    """Open the book on that day, unless it has been running from trades and cash alone."""
    book, b = file.run.book, tables.imports.c
    latest = at(day + timedelta(days=1))
    if book.last_close:
        first = book.closes()[-1]
        was_reversed = book.db.count(tables.imports, b.opens_at.is_not(None))
        has_accounts = book.db.count(tables.statements, tables.statements.c.close_id == first.id)
        if day > first.day or (day == first.day and has_accounts and not was_reversed):
            return None
        latest = min(latest, first.cutoff)
    # What is timed later on that day than the file's arrival cannot be in it.
    opens_at = min(max(book.minute, book.calendar.session(day).ends_at), latest)
    book.db.update(tables.imports, file.store(), opens_at=opens_at)
    book.invalidate()
    return day
