"""Putting the book right: reversing an import, and adopting the back office's figures."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.jalali import at, local_day
from marginbot.core.messages import Conflict, NotFound
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.store import active, is_current
from marginbot.db.tables import Import
from marginbot.desk.accounts.period import CORRECTION
from marginbot.desk.book import INSTANT, Book
from marginbot.desk.daily import closing, timetable, upkeep
from marginbot.desk.daily.restatement import restate
from marginbot.desk.doubts import feeds
from marginbot.desk.doubts.reconciliation import differences, latest_snapshots
from marginbot.desk.intake import asserting
from marginbot.desk.intake.confirming import confirm_typed
from marginbot.desk.intake.run import ImportedFile, ImportRun
from marginbot.desk.intake.uncovering import ShareCovers
from marginbot.files.records import Kind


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
    for facts in (tables.trades, tables.cash) if stored.kind in ("trades", "cash") else ():
        # What this import superseded would come back, beside the rows that superseded its own.
        later = facts.c.import_id == number, ~is_current(facts)
        successors = book.db.rows(
            select(facts.c.superseded_by).where(*later).limit(1), include_reversed=True
        )
        if successors and book.db.count(
            facts, facts.c.superseded_by == number, include_reversed=True
        ):
            [(successor,)] = successors
            raise Conflict.because("error-reverse-superseded", number=str(successor))
    return stored


def reverse(book: Book, number: int) -> Import:
    """Stop counting an import's rows, which stay on record."""
    stored = reversible(book, number)
    since, run = _earliest_effect(book, stored), ImportRun(book)
    covers = _share_covers(run, number)
    before = covers.latest() if covers and stored.kind == Kind.HOLDINGS else None
    book.db.update(tables.imports, number, reversed_at=book.now)
    book.invalidate()
    if stored.kind == "contracts":
        _check_nothing_is_orphaned(book)
    if stored.kind == "prices" and since:
        _check_closed_days_keep_prices(book, since)
    book.audit("reverse", batch=number, name=stored.name)
    c = tables.cash.c
    payers = select(c.client).where((c.import_id == number) | (c.superseded_by == number))
    unmatched = confirm_typed(
        book, {client for (client,) in book.db.rows(payers, include_reversed=True)}
    )
    if covers:
        # The holdings that still stand may limit a cover that has now come back.
        covers.follow_holdings(file := ImportedFile(run, stored.name, "", CORRECTION))
        file.finish()
        if before:
            covers.tell_of_changes(before)
    _follow(book, min(filter(None, [since, run.late_since, *unmatched.instants]), default=None))
    return stored


def _share_covers(run: ImportRun, number: int) -> ShareCovers | None:
    """Return the covers by shares on which an import's holdings or covers may bear."""
    named = [
        row
        for facts in (tables.holdings, tables.covers)
        for row in run.book.db.rows(
            select(facts.c.client, facts.c.day).where(facts.c.import_id == number).distinct()
        )
    ]
    if not named:
        return None
    return ShareCovers(run, {client for client, _ in named}, {day for _, day in named})


def _earliest_effect(book: Book, stored: Import) -> datetime | None:
    instants = [at(local_day(stored.opens_at - INSTANT))] if stored.opens_at else []
    for facts in (tables.trades, tables.cash, tables.position_entries, tables.covers):
        instants.append(
            book.db.value(select(func.min(facts.c.at)).where(facts.c.import_id == stored.id))
        )
    for facts in (tables.trades, tables.cash):
        revived = select(func.min(facts.c.at)).where(facts.c.superseded_by == stored.id)
        instants += [instant for (instant,) in book.db.rows(revived, include_reversed=True)]
    a = tables.assertions.c
    asserted = book.db.value(select(func.min(a.day)).where(a.import_id == stored.id))
    instants.append(asserted and at(asserted))
    first_day = book.closes()[-1].day if book.last_close else book.today
    for facts in (tables.prices, tables.adjustments, tables.contracts):
        day = book.db.value(select(func.min(facts.c.day)).where(facts.c.import_id == stored.id))
        instants.append(day and at(max(day, first_day)))
    return min(filter(None, instants), default=None)


def _check_closed_days_keep_prices(book: Book, since: datetime) -> None:
    """Restated on the day before's prices, a day would make and withdraw calls wrongly."""
    for close in book.closes(tables.closes.c.cutoff > since):
        if feeds.PRICES in timetable.missing(book, close.day):
            raise Conflict.because("error-reverse-last-prices", day=close.day)


def _check_nothing_is_orphaned(book: Book) -> None:
    defined = active(select(tables.contracts.c.symbol))
    for facts in (tables.trades, tables.reported_positions, tables.position_entries):
        orphans = select(facts.c.symbol).where(facts.c.symbol.not_in(defined))
        if symbol := book.db.value(orphans.limit(1)):
            raise Conflict.because("error-reverse-in-use", symbol=symbol)


def adopt(book: Book, clients: Sequence[str] | None = None) -> Adoption:
    """Let the latest snapshots set the accounts that differ from them: those clients', or all.

    What that adds is an unexplained rest, which shrinks as the rows that explain it arrive.
    """
    listed = differences(book, clients and [key_of(client) for client in clients])
    if not listed:
        raise NotFound.because("error-no-differences")
    run = ImportRun(book)
    file, latest = ImportedFile(run, "reconciliation", "", CORRECTION), latest_snapshots(book)
    # Both snapshots are adopted, since a future that is corrected changes its day's balance too.
    differing = sorted({doubt.client or "" for doubt in listed})
    asserting.store(file, [(client, each) for client in differing for each in latest[client]])
    for d in listed:
        book.audit("adopt", d.client, day=d.day, symbol=d.symbol, ours=d.ours, theirs=d.theirs)
    file.added = len(listed)
    file.finish()
    _follow(book, run.late_since)
    return Adoption(file.store(), file.added)


def _follow(book: Book, since: datetime | None) -> None:
    if since:
        restate(book, since)
    closing.count_calls_afresh(book)
    upkeep.recompute_after_change(book)
