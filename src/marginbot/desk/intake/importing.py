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
from marginbot.desk.intake.context import Batch, Intake
from marginbot.desk.intake.plausibility import check_prices
from marginbot.files.records import Feed, Kind, Table

_TAKERS: dict[Kind, Callable[[Batch, Sequence[Any]], None]] = {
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
    intake = Intake(book, force, tables)
    taken: list[tuple[Batch, Table | Feed]] = []

    def begin(file: Table | Feed, kind: Kind, rows: Sequence[Any]) -> Batch:
        taken.append((Batch(intake, file.name, file.digest, kind.value, len(rows), file.day), file))
        return taken[-1][0]

    for kind in Kind:
        # Covers and results are checked against accounts, which must be up to date by then.
        if kind is Kind.COVERS:
            intake.refuse_faults()
            _check_what_is_held(intake, taken)
            _restate(intake)
        for table in (table for table in tables if table.kind is kind):
            _TAKERS[kind](begin(table, kind, table.rows), table.rows)
        for feed in feeds:
            if kind is Kind.CONTRACTS and (rows := feed.contracts or feed.coefficients):
                contracts.take_from_feed(begin(feed, kind, rows), feed)
            if kind is Kind.PRICES and feed.day:
                prices.take_from_feed(begin(feed, kind, feed.prices), feed)
    intake.refuse_faults()
    _restate(intake)

    report = [line for batch, _ in taken for line in (batch.finish(), *batch.warnings)]
    if any(batch.number for batch, _ in taken):
        upkeep.recompute_after_change(book)
    return report


def _first_day(table: Table) -> date:
    is_report = table.kind in (Kind.BALANCES, Kind.POSITIONS, Kind.RESULTS, Kind.COVERS)
    return min(row.day for row in table.rows) if is_report and table.rows else date.min


def _check_what_is_held(intake: Intake, taken: Sequence[tuple[Batch, Table | Feed]]) -> None:
    """These checks wait for the positions, which may have come in the same import."""
    doubtful = [pair for pair in taken if pair[0].kind in (Kind.PRICES, Kind.ADJUSTMENTS)]
    held = held_now(intake.book) if doubtful else set()
    for batch, file in doubtful:
        if isinstance(file, Feed):
            prices.check_unread(batch, file, held)
        if intake.force or not batch.added:
            continue
        if isinstance(file, Feed):
            check_prices(batch, file.prices, held, is_feed=True)
        elif file.kind is Kind.PRICES:
            check_prices(batch, file.rows, held, is_feed=False)
        else:
            adjustments.check_futures(batch, file.rows, held)
    intake.refuse_faults()


def _restate(intake: Intake) -> None:
    if intake.late_since:
        restate(intake.book, intake.late_since, intake.paid_late)
        intake.late_since = None
