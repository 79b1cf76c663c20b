"""The back office's end-of-day figures: balances, positions and share holdings."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Table, select

from marginbot.core.jalali import at
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts.catalog import EXPIRY_SLACK
from marginbot.desk.accounts.ledger import ReportedPosition, latest_positions
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import BalanceRow, HoldingRow, PositionRow

Holding = tuple[date, str, str]


def take_balances(file: ImportedFile, rows: Sequence[BalanceRow]) -> None:
    seen: dict[tuple[date, str], BalanceRow] = {}
    for row in rows:
        first = seen.setdefault((row.day, row.client), row)
        if first.balance != row.balance:
            file.fault(row.row, "balance", "error-row-differs", row=str(first.row))
    for sibling in file.siblings():
        for other in sibling.rows:
            if (own := seen.get((other.day, other.client))) and own.balance != other.balance:
                file.fault(own.row, "balance", "error-file-differs", other=sibling.name)
    _take(file, tables.reported_balances, rows, {"balance": [row.balance for row in rows]})


def take_positions(file: ImportedFile, rows: Sequence[PositionRow]) -> None:
    spelling, catalog = file.spellings(rows), file.run.catalog
    for day in {row.day for row in rows}:
        expiries = {
            symbol: catalog.version(spelt, day).expiry for symbol, spelt in spelling.items()
        }
        if gone := {symbol for symbol in expiries if expiries[symbol] < day - EXPIRY_SLACK}:
            for row in (row for row in rows if row.day == day and row.symbol in gone):
                file.fault(
                    row.row, "symbol", "error-expired", symbol=row.symbol, day=expiries[row.symbol]
                )
    beside = _positions_beside(file, rows)
    spelling |= {row.symbol: catalog.spelling(row.symbol) or "" for row in beside}
    whole = [*rows, *beside]
    symbols, quantities = [spelling.get(r.symbol) for r in whole], [r.quantity for r in whole]
    before = _opening_positions(file, rows)
    _take(file, tables.reported_positions, whole, {"symbol": symbols, "quantity": quantities})
    if file.added:
        file.added -= len(beside)
        after = _opening_positions(file, rows) if before else {}
        dropped = (f"{c} {s}" for c in before for s in before[c] if s not in after[c])
        file.warn("import-positions-dropped", dropped)


def _positions_beside(file: ImportedFile, rows: Sequence[PositionRow]) -> list[PositionRow]:
    """A file replaces its clients' positions, so it takes in those of the files that came with it.

    Futures and options are often exported apart.
    """
    if not (files := file.siblings()):
        return []
    accounts = {(row.day, row.client) for row in rows}
    own, beside = _totals(rows), dict[Holding, PositionRow]()
    for sibling in files:
        for key, other in _totals(sibling.rows).items():
            if key in own and own[key].quantity != other.quantity:
                file.fault(own[key].row, "quantity", "error-file-differs", other=sibling.name)
            elif key not in own and key[:2] in accounts:
                beside[key] = other
    return list(beside.values())


def _totals(rows: Sequence[PositionRow]) -> dict[Holding, PositionRow]:
    totals: dict[Holding, PositionRow] = {}
    for row in rows:
        key = row.day, row.client, key_of(row.symbol)
        earlier = totals.get(key)
        totals[key] = row._replace(quantity=earlier.quantity + row.quantity) if earlier else row
    return totals


def _opening_positions(
    file: ImportedFile, rows: Sequence[PositionRow]
) -> dict[str, dict[str, int]]:
    """As the book has them, if these rows may replace some."""
    book, r = file.run.book, tables.reported_positions
    if book.last_close or all(row.day != book.opening_day for row in rows):
        return {}
    return latest_positions(book.db.records(ReportedPosition, r, r.c.opens))


def take_holdings(file: ImportedFile, rows: Sequence[HoldingRow]) -> None:
    file.check_clients(rows)
    if not rows or file.is_repeat(rows[0].day):
        return
    totals: dict[tuple[date, str, str], dict[str, Any]] = {}
    for row in rows:
        key = {"day": row.day, "client": row.client, "symbol_key": key_of(row.symbol)}
        total = totals.setdefault(
            (row.day, row.client, key_of(row.symbol)), key | {"shares": 0, "blocked": 0}
        )
        total["shares"] += row.shares
        total["blocked"] += row.blocked
    file.add_rows(tables.holdings, list(totals.values()))


def _take(
    file: ImportedFile, reported: Table, rows: Sequence[Any], figures: dict[str, Sequence[Any]]
) -> None:
    """The first report opens the book. Later ones wait to be reconciled with it."""
    run, book = file.run, file.run.book
    file.check_clients(rows)
    if run.faults or not rows or file.is_repeat(rows[0].day):
        return None
    days, clients = [row.day for row in rows], [row.client for row in rows]
    opening = book.opening_day or _open(file, min(days))
    if opening and min(days) < opening:
        early = next(row for row in rows if row.day < opening)
        return file.fault(early.row, "date", "error-before-opening", day=early.day, opening=opening)
    # Until the first close a later file corrects the opening. After it, it can only add clients.
    c = reported.c
    opened = select(c.client).where(c.day == opening, c.opens).distinct()
    settled = set(book.db.values(opened)) if opening in days and book.last_close else set()
    opens = [
        day == opening and client not in settled for day, client in zip(days, clients, strict=True)
    ]
    file.add(reported, {"day": days, "client": clients, "opens": opens, **figures})
    if opening and any(opens):
        book.db.update(tables.imports, file.store(), opens_at=book.opened_at)
        run.counts_from(at(opening))
    file.arrive(
        reported.name, {day for day, is_opening in zip(days, opens, strict=True) if not is_opening}
    )
    return None


def _open(file: ImportedFile, day: date) -> date | None:
    """Opens the book on that day, unless it has been running from trades and cash alone."""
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
