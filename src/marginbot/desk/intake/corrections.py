"""Putting the book right: reversing an import, and adopting the back office's figures."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.jalali import at, local_day
from marginbot.core.messages import Conflict, NotFound
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.store import active
from marginbot.db.tables import Import
from marginbot.desk.accounts.ledger import CORRECTION
from marginbot.desk.book import INSTANT, Book
from marginbot.desk.daily import reconciliation, timetable, upkeep
from marginbot.desk.daily.restatement import restate
from marginbot.desk.intake.run import ImportedFile, ImportRun


class Adoption(NamedTuple):
    number: int
    entries: int


def reversible(book: Book, number: int) -> Import:
    stored = book.db.get(tables.Import, number)
    if stored is None:
        raise NotFound.because("error-unknown-import", number=str(number))
    if stored.reversed_at:
        raise Conflict.because("error-done-already")
    if stored.kind == "clients":
        raise Conflict.because("error-reverse-clients")
    return stored


def reverse(book: Book, number: int) -> Import:
    """Stop counting an import's rows, which stay on record."""
    stored = reversible(book, number)
    since = _earliest_effect(book, stored)
    book.db.update(tables.imports, number, reversed_at=book.now)
    book.invalidate()
    if stored.kind == "contracts":
        _check_nothing_is_orphaned(book)
    if stored.kind == "prices" and since:
        _check_closed_days_keep_prices(book, since)
    book.audit("reverse", batch=number, name=stored.name)
    if since:
        restate(book, since)
    upkeep.recompute_after_change(book)
    return stored


def _earliest_effect(book: Book, stored: Import) -> datetime | None:
    instants = [at(local_day(stored.opens_at - INSTANT))] if stored.opens_at else []
    for facts in (tables.trades, tables.cash, tables.position_entries, tables.covers):
        instants.append(
            book.db.value(select(func.min(facts.c.at)).where(facts.c.import_id == stored.id))
        )
    first_day = book.closes()[-1].day if book.last_close else book.today
    for facts in (tables.prices, tables.adjustments, tables.contracts):
        day = book.db.value(select(func.min(facts.c.day)).where(facts.c.import_id == stored.id))
        instants.append(day and at(max(day, first_day)))
    return min(filter(None, instants), default=None)


def _check_closed_days_keep_prices(book: Book, since: datetime) -> None:
    """Restated on the day before's prices, a day would make and withdraw calls wrongly."""
    for close in book.closes(tables.closes.c.cutoff > since):
        if timetable.PRICES in timetable.missing(book, close.day):
            raise Conflict.because("error-reverse-last-prices", day=close.day)


def _check_nothing_is_orphaned(book: Book) -> None:
    defined = active(select(tables.contracts.c.symbol))
    for facts in (tables.trades, tables.reported_positions, tables.position_entries):
        orphans = select(facts.c.symbol).where(facts.c.symbol.not_in(defined))
        if symbol := book.db.value(orphans.limit(1)):
            raise Conflict.because("error-reverse-in-use", symbol=symbol)


def differences_of(book: Book, clients: Sequence[str] | None) -> list[tables.Difference]:
    codes = None if clients is None else {key_of(client) for client in clients}
    return [d for d in book.db.find(tables.Difference) if codes is None or d.client in codes]


def adopt(book: Book, clients: Sequence[str] | None = None) -> Adoption:
    """Enter the listed differences, of those clients or of all, as corrections of their day."""
    if not differences_of(book, clients):
        raise NotFound.because("error-no-differences")
    file = ImportedFile(ImportRun(book), "reconciliation", "", CORRECTION)
    # Positions first: a future that is corrected changes its day's balance too.
    for facts, amount in ((tables.position_entries, "quantity"), (tables.cash, "amount")):
        differences = [
            d
            for d in differences_of(book, clients)
            if bool(d.symbol) == (facts is tables.position_entries)
        ]
        days = {d.day for d in differences}
        instants = {c.day: c.cutoff - INSTANT for c in book.closes(tables.closes.c.day.in_(days))}
        rows = []
        for d in differences:
            what = {"symbol": d.symbol} if d.symbol else {"kind": CORRECTION}
            change = {"client": d.client, amount: d.theirs - d.ours, **what}
            rows.append({"day": d.day, "at": instants[d.day], **change})
            book.audit("adopt", d.client, day=d.day, symbol=d.symbol, ours=d.ours, theirs=d.theirs)
        file.add_rows(facts, rows)
        if rows:
            restate(book, min(instants.values()))
            reconciliation.reconcile(book, tell_desk=False)
    file.finish()
    upkeep.recompute_after_change(book)
    return Adoption(file.store(), file.added)
