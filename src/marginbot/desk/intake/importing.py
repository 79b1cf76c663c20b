"""One import: its files in order of kind, then whatever follows from them."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from marginbot.core.messages import Message
from marginbot.desk.accounts.markets import held_now
from marginbot.desk.book import Book
from marginbot.desk.daily import upkeep
from marginbot.desk.daily.restatement import restate
from marginbot.desk.intake import (
    adjustments,
    clients,
    contracts,
    covers,
    movements,
    prices,
    results,
    snapshots,
)
from marginbot.desk.intake.plausibility import check_prices
from marginbot.desk.intake.run import ImportedFile, ImportRun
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
    Kind.HOLDINGS: snapshots.take_holdings,
    Kind.COVERS: covers.take,
    Kind.RESULTS: results.take,
}


def import_files(book: Book, files: Sequence[Table | Feed], force: bool = False) -> list[Message]:
    """Says what each file added. `force` overrules doubts of prices."""
    feeds = sorted((f for f in files if isinstance(f, Feed)), key=lambda f: f.day or date.max)
    tables = sorted((f for f in files if isinstance(f, Table)), key=_first_day)
    run = ImportRun(book, force, tables)
    taken: list[tuple[ImportedFile, Table | Feed]] = []

    def begin(source: Table | Feed, kind: Kind, rows: Sequence[Any]) -> ImportedFile:
        taken.append(
            (
                ImportedFile(run, source.name, source.digest, kind.value, len(rows), source.day),
                source,
            )
        )
        return taken[-1][0]

    for kind in Kind:
        # Covers and results are checked against accounts, which must be up to date by then.
        if kind is Kind.COVERS:
            run.refuse_faults()
            _check_what_is_held(run, taken)
            _restate(run)
        for table in (table for table in tables if table.kind is kind):
            _TAKERS[kind](begin(table, kind, table.rows), table.rows)
        for feed in feeds:
            if kind is Kind.CONTRACTS and (rows := feed.contracts or feed.coefficients):
                contracts.take_from_feed(begin(feed, kind, rows), feed)
            if kind is Kind.PRICES and feed.day:
                prices.take_from_feed(begin(feed, kind, feed.prices), feed)
    run.refuse_faults()
    _restate(run)

    report = [line for file, _ in taken for line in (file.finish(), *file.warnings)]
    if any(file.number for file, _ in taken):
        upkeep.recompute_after_change(book)
    return report


def _first_day(table: Table) -> date:
    is_report = table.kind in (Kind.BALANCES, Kind.POSITIONS, Kind.RESULTS, Kind.COVERS)
    return min(row.day for row in table.rows) if is_report and table.rows else date.min


def _check_what_is_held(run: ImportRun, taken: Sequence[tuple[ImportedFile, Table | Feed]]) -> None:
    """These checks wait for the positions, which may have come in the same import."""
    doubtful = [pair for pair in taken if pair[0].kind in (Kind.PRICES, Kind.ADJUSTMENTS)]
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
