"""One import: its files in order of kind, then whatever follows from them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Any, NamedTuple

from marginbot.core.messages import Message, Refusal, refuse
from marginbot.db import tables
from marginbot.desk.accounts.markets import held_now
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import alert_desk, first_lines
from marginbot.desk.daily import closing, upkeep
from marginbot.desk.daily.restatement import restate
from marginbot.desk.intake import (
    adjustments,
    clients,
    contracts,
    covers,
    holdings,
    movements,
    prices,
    refusals,
    results,
    snapshots,
    suspicions,
)
from marginbot.desk.intake.fitting import fitted
from marginbot.desk.intake.plausibility import check_prices
from marginbot.desk.intake.run import FileReport, ImportedFile, ImportRun
from marginbot.desk.intake.sources import read_all
from marginbot.files.records import Feed, Kind, Table

_TAKERS: dict[Kind, Callable[[ImportedFile, Sequence[Any]], None]] = {
    Kind.CLIENTS: clients.take,
    Kind.CONTRACTS: contracts.take,
    Kind.ADJUSTMENTS: adjustments.take,
    Kind.PRICES: prices.take,
    Kind.BALANCES: snapshots.take_balances,
    Kind.POSITIONS: snapshots.take_positions,
    Kind.TRADES: movements.take_trades,
    Kind.CASH: movements.take_cash,
    Kind.HOLDINGS: holdings.take,
    Kind.COVERS: covers.take,
    Kind.RESULTS: results.take,
}
_MOST_OBJECTIONS = 50


class _Taken(NamedTuple):
    file: ImportedFile
    source: Table | Feed


def import_files(
    book: Book,
    files: Sequence[Table | Feed],
    force: bool = False,
    replace: bool = False,
    came_at: datetime | None = None,
) -> list[FileReport]:
    """Take the files, all or nothing.

    `force` takes figures that look wrong or outdated. With `replace`, the trades and cash are the
    whole of their days.
    """
    objections = _objections(book, files, replace) if force and not book.is_dry_run else []
    taken = _take_all(book, files, force, replace, came_at)
    reports = [file.finish() for file, _ in taken]
    if force or replace:
        remaining = [warning for report in reports for warning in report.warnings]
        overruled = [each for each in objections if each not in remaining]
        numbers = [report.number for report in reports if report.number]
        book.audit(
            "overrule",
            files=[file.name for file in files],
            batches=numbers,
            force=force or None,
            despite=first_lines(overruled, _MOST_OBJECTIONS) or None,
            replace=replace or None,
            superseded=_count_superseded(book, numbers) if replace else None,
        )
    refusals.settle(book, taken)
    if any(report.added and report.kind in (Kind.CLIENTS, Kind.CONTRACTS) for report in reports):
        reports += _retry_refused(book)
    if any(report.number for report in reports):
        closing.count_calls_afresh(book)
        upkeep.recompute_after_change(book)
    else:
        upkeep.follow_doubts(book)
    return reports


def _take_all(
    book: Book,
    files: Sequence[Table | Feed],
    force: bool,
    replace: bool,
    came_at: datetime | None = None,
) -> list[_Taken]:
    feeds = sorted((f for f in files if isinstance(f, Feed)), key=lambda f: f.day or date.max)
    own = sorted((f for f in files if isinstance(f, Table)), key=_first_day)
    if replace and not any(table.kind in (Kind.TRADES, Kind.CASH) for table in own):
        raise refuse("import-nothing-to-replace")
    run, taken = ImportRun(book, force, own, replace, came_at), list[_Taken]()
    for kind in Kind:
        # Covers and results are checked against accounts, which must be up to date by then.
        if kind is Kind.COVERS:
            run.refuse_faults()
            _check_what_is_held(run, taken)
            _restate(run)
        taken += _take_kind(run, kind, feeds)
    run.refuse_faults()
    _restate(run)
    return taken


def _objections(book: Book, files: Sequence[Table | Feed], replace: bool) -> Sequence[Message]:
    """Try the files without force, undo that, and return the refusal's reasons or the warnings."""
    try:
        with book.attempt(keep=False):
            taken = _take_all(book, files, False, replace)
    except Refusal as refusal:
        return refusal.reasons
    return [warning for file, _ in taken for warning in file.warnings]


def _count_superseded(book: Book, numbers: Sequence[int]) -> int:
    return sum(
        book.db.count(facts, facts.c.superseded_by.in_(numbers), include_reversed=True)
        for facts in (tables.trades, tables.cash)
    )


def _retry_refused(book: Book) -> list[FileReport]:
    """Try again the files that lacked a client or a contract. Some may be refused again."""
    reports = []
    for upload, day, came_at in refusals.to_retry(book):
        with suppress(Refusal), book.attempt():
            files = read_all(book.policy.home, [upload], guess_day={upload.name: day}.get)
            reports += import_files(book, files, came_at=came_at)
            refusals.settle_retried(book, upload)
            upkeep.follow_doubts(book)
            alert_desk(book, Message("doubt-retried", file=upload.name))
    return reports


def _take_kind(run: ImportRun, kind: Kind, feeds: Sequence[Feed]) -> Iterator[_Taken]:
    def begin(source: Table | Feed, rows: Sequence[Any]) -> ImportedFile:
        return ImportedFile(run, source.name, source.digest, kind.value, len(rows), source.day)

    run.files = [fitted(run, table) if table.kind is kind else table for table in run.files]
    for table in (table for table in run.files if table.kind is kind):
        file = begin(table, table.rows)
        file.origin, file.notes = table.origin, list(table.notes)
        if table.rows or not table.origin:
            _TAKERS[kind](file, table.rows)
        suspicions.record(file, table)
        yield _Taken(file, table)
    for feed in feeds:
        if kind is Kind.CONTRACTS and (rows := feed.contracts or feed.coefficients):
            contracts.take_from_feed(file := begin(feed, rows), feed)
            yield _Taken(file, feed)
        elif kind is Kind.PRICES and feed.day:
            prices.take_from_feed(file := begin(feed, feed.prices), feed)
            yield _Taken(file, feed)


def _first_day(table: Table) -> date:
    is_report = table.kind in (Kind.BALANCES, Kind.POSITIONS, Kind.RESULTS, Kind.COVERS)
    return min(row.day for row in table.rows) if is_report and table.rows else date.min


def _check_what_is_held(run: ImportRun, taken: Sequence[_Taken]) -> None:
    """These checks wait for the positions, which may have come in the same import."""
    doubtful = [each for each in taken if each.file.kind in (Kind.PRICES, Kind.ADJUSTMENTS)]
    held = held_now(run.book) if doubtful else set()
    for file, source in doubtful:
        if isinstance(source, Feed):
            prices.check_unread(file, source, held)
        if run.force or not file.added:
            continue
        if isinstance(source, Feed):
            check_prices(file, source.prices, held, is_feed=True)
        elif source.kind is Kind.PRICES:
            check_prices(file, source.rows, held, is_feed=False)
        else:
            adjustments.check_futures(file, source.rows, held)
    run.refuse_faults()


def _restate(run: ImportRun) -> None:
    if run.late_since:
        restate(run.book, run.late_since, run.paid_late)
        run.late_since = None
