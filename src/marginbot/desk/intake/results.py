"""The `results` file: how the clearing house settled expiring contracts."""

from collections.abc import Sequence
from datetime import date, timedelta

from marginbot.core import expiry
from marginbot.core.expiry import Stage
from marginbot.core.jalali import at
from marginbot.core.messages import refuse
from marginbot.core.names import key_of
from marginbot.core.rules import Procedure
from marginbot.db import tables
from marginbot.db.store import counts
from marginbot.desk import ledger
from marginbot.desk.expiry.results import BOTH_STAGES, NO_MORE_RESULTS, RESULTS
from marginbot.desk.intake.context import Batch
from marginbot.desk.markets import market_after, prices_on
from marginbot.files.records import ResultRow

Key = tuple[date, str, str]


def take(batch: Batch, rows: Sequence[ResultRow]) -> None:
    """An empty file says that nothing more was exercised on its day."""
    intake, book, r = batch.intake, batch.intake.book, tables.results
    if not rows:
        if intake.day is None:
            raise refuse("error-empty-needs-day", file=batch.name)
        return batch.arrive(NO_MORE_RESULTS, [intake.day])
    batch.check_clients(rows)
    spelling = batch.spellings(rows)
    if intake.faults:
        return None
    given: dict[Key, ResultRow] = {}
    for row in filter(None, (_dated(batch, r._replace(symbol=spelling[r.symbol])) for r in rows)):
        key = row.day, row.client, row.symbol
        cash, physical, defaulted = given[key][4:] if key in given else (0, 0, 0)
        given[key] = ResultRow(
            *row[:4], cash + row.cash, physical + row.physical, defaulted + row.defaulted
        )
    since = min((day for day, _, _ in given), default=book.today) - BOTH_STAGES
    known = {(k.day, k.client, k.symbol): k for k in book.db.find(r, r.c.day >= since, counts(r))}
    for key in given.keys() & known.keys():
        row, old_row = given.pop(key), known[key]
        if row[4:] != (old_row.cash, old_row.physical, old_row.defaulted):
            batch.fault(row.row, "symbol", "error-result-conflict", batch=str(old_row.batch_id))
    for day in sorted({day for day, _, _ in given}):
        in_cash_stage = {
            k[1:]: row.cash for k, row in (known | given).items() if day - BOTH_STAGES < k[0] < day
        }
        _check_day(batch, day, [row for row in given.values() if row.day == day], in_cash_stage)
    batch.add_rows(r, [dict(zip(row._fields[1:], row[1:], strict=True)) for row in given.values()])
    return batch.arrive(RESULTS, (day for day, _, _ in given))


def _dated(batch: Batch, row: ResultRow) -> ResultRow | None:
    """The row under the day of its stage: the clearing house may report a day or two later."""
    contract = batch.intake.catalog.terms(row.symbol, row.day)
    windows = expiry.windows(contract, batch.intake.book.calendar)
    last_day = windows[Stage.FINAL].day
    if row.day >= last_day:
        return row._replace(day=last_day)
    if Stage.CASH not in windows or row.day < windows[Stage.CASH].day:
        batch.fault(row.row, "date", "error-result-early", symbol=row.symbol, day=last_day)
    elif row.physical or row.defaulted:
        batch.fault(row.row, "physical", "error-result-cash-stage")
    else:
        return row._replace(day=windows[Stage.CASH].day)
    return None


def _check_day(
    batch: Batch, day: date, rows: list[ResultRow], in_cash_stage: dict[tuple[str, str], int]
) -> None:
    book, m = batch.intake.book, tables.moves
    base = book.close_before(day)
    market, prices = market_after(book, base, day), prices_on(book, day)
    clients, end = sorted({row.client for row in rows}), at(day + timedelta(days=1))
    held = {
        e.client: dict(e.settlement.account.positions)
        for e in ledger.entries(book, base, market, end, clients)
    }
    for move in book.db.find(
        m, m.c.settles.between(day - BOTH_STAGES, day), m.c.at < end, counts(m)
    ):
        if move.client in held:
            held[move.client][move.symbol] = held[move.client].get(move.symbol, 0) - move.quantity

    defaulters: dict[str, bool] = {}
    for row in rows:
        position = held[row.client].get(row.symbol, 0)
        left = abs(position) - in_cash_stage.get((row.client, row.symbol), 0)
        if row.cash + row.physical + abs(row.defaulted) > left:
            batch.fault(
                row.row, "symbol", "error-result-too-many", client=row.client, held=max(0, left)
            )
            continue
        contract = batch.intake.catalog.terms(row.symbol, day)
        underlying = prices.get(key_of(contract.underlying))
        if (
            row.physical
            and underlying
            and underlying.halted
            and contract.rules.procedure is Procedure.THREE_METHODS
        ):
            batch.fault(row.row, "physical", "error-choice-halted")
        # Either side of a future can default, so "defaulted" on both sides names nobody.
        if contract.is_future and row.defaulted > 0:
            is_long = defaulters.setdefault(row.symbol, position > 0)
            if is_long != (position > 0) and not batch.intake.force:
                batch.fault(row.row, "defaulted", "error-result-who-defaulted")
