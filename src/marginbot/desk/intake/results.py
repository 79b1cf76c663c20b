"""The `results` file: how the clearing house settled expiring contracts."""

from collections.abc import Sequence, Set
from datetime import date, timedelta

from marginbot.core import expiry
from marginbot.core.expiry import Method, Stage
from marginbot.core.jalali import at, format_day
from marginbot.core.messages import Conflict, NeedsDay
from marginbot.core.names import key_of
from marginbot.core.rules import Procedure
from marginbot.db import tables
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import held_now, market_after, prices_on
from marginbot.desk.book import Book
from marginbot.desk.expiry.outcomes import Allocated
from marginbot.desk.expiry.positions import is_list_sent
from marginbot.desk.expiry.results import BOTH_STAGES, NO_MORE_RESULTS, RESULTS
from marginbot.desk.intake.context import Batch
from marginbot.files.records import ResultRow

Key = tuple[date, str, str]


def take(batch: Batch, rows: Sequence[ResultRow]) -> None:
    """An empty file says that nothing more was exercised on its day."""
    intake, book, r = batch.intake, batch.intake.book, tables.results
    if not rows:
        if batch.day is None:
            raise NeedsDay.because("error-empty-needs-day", file=batch.name)
        return _take_empty(batch, batch.day)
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
    known = {(k.day, k.client, k.symbol): k for k in book.db.find(tables.Result, r.c.day >= since)}
    for key in given.keys() & known.keys():
        row, old_row = given.pop(key), known[key]
        if row[4:] != (old_row.cash, old_row.physical, old_row.defaulted):
            batch.fault(row.row, "symbol", "error-result-conflict", batch=str(old_row.import_id))
    for day in sorted({day for day, _, _ in given}):
        in_cash_stage = {
            k[1:]: row.cash for k, row in (known | given).items() if day - BOTH_STAGES < k[0] < day
        }
        _check_day(batch, day, [row for row in given.values() if row.day == day], in_cash_stage)
    batch.add_rows(r, [dict(zip(row._fields[1:], row[1:], strict=True)) for row in given.values()])
    days = {day for day, _, _ in given}
    batch.warn(
        "expiry-results-wait", (format_day(d) for d in sorted(days) if not _is_closed(book, d))
    )
    _warn_of_unanswered(batch, given.keys(), known.keys())
    return _arrive(batch, RESULTS, days)


def _arrive(batch: Batch, kind: str, days: Set[date]) -> None:
    """Any day closed after theirs was closed with contracts that had ended, and is restated."""
    batch.arrive(kind, days)
    if days and (closes := batch.intake.book.closes(tables.closes.c.day >= min(days))):
        batch.intake.counts_from(closes[-1].cutoff)


def _is_closed(book: Book, day: date) -> bool:
    return book.last_close is not None and day <= book.last_close.day


def _take_empty(batch: Batch, day: date) -> None:
    book, a = batch.intake.book, tables.arrivals
    if book.db.count(a, a.c.day == day, a.c.kind == NO_MORE_RESULTS):
        return
    held = held_now(book)
    windows = [
        window
        for symbol, contract in batch.intake.catalog.on(day).items()
        if symbol in held and abs(contract.expiry - day) <= BOTH_STAGES
        for window in expiry.windows(contract, book.calendar).values()
        if window.day == day
    ]
    cutoff = max((w.cutoff for w in windows if w.stage is Stage.FINAL), default=book.now)
    if book.now < cutoff and not (batch.intake.force or is_list_sent(book, day)):
        raise Conflict.because("expiry-results-too-early", day=day, cutoff=cutoff)
    if not windows:
        batch.warn("expiry-results-no-stage", [format_day(day)])
    _arrive(batch, NO_MORE_RESULTS, {day})


def _warn_of_unanswered(batch: Batch, given: Set[Key], known: Set[Key]) -> None:
    """Delivery that a long asked for is always allocated, so a missing row is likely a slip."""
    book, catalog, c = batch.intake.book, batch.intake.catalog, tables.choices.c
    asked = c.ended_at.is_(None), c.is_long, c.standing > 0, c.standing_method != Method.CASH
    missing = []
    for day, symbol in sorted({(day, symbol) for day, _, symbol in given}):
        contract = catalog.terms(symbol, day)
        if day >= contract.expiry and not contract.is_future:
            own = c.expiry == contract.expiry, c.symbol == symbol
            keys = {(day, row.client, symbol) for row in book.db.find(tables.Choice, *own, *asked)}
            missing += [f"{client} {symbol}" for _, client, _ in sorted(keys - given - known)]
    batch.warn("expiry-results-unanswered", missing)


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
    book, m = batch.intake.book, tables.position_entries
    base = book.close_before(day)
    market, prices = market_after(book, base, day), prices_on(book, day)
    clients, end = sorted({row.client for row in rows}), at(day + timedelta(days=1))
    held = {
        e.client: dict(e.account.positions)
        for e in ledger.settle_accounts(book, base, market, end, clients)
    }
    for move in book.db.find(
        tables.PositionEntry, m.c.settles.between(day - BOTH_STAGES, day), m.c.at < end
    ):
        if move.client in held:
            held[move.client][move.symbol] = held[move.client].get(move.symbol, 0) - move.quantity

    defaulters: dict[str, bool] = {}
    unsettled = []
    for row in rows:
        position = held[row.client].get(row.symbol, 0)
        left = abs(position) - in_cash_stage.get((row.client, row.symbol), 0)
        settled = Allocated(row.cash, row.physical, row.defaulted).settled
        if settled > left:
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
        is_cash_option = row.cash and not contract.is_future and not batch.intake.force
        spot = underlying and underlying.close
        if is_cash_option and spot and contract.moneyness(spot) <= 0:
            batch.fault(
                row.row, "cash", "expiry-result-not-in-the-money", symbol=row.symbol, day=day
            )
        if contract.is_future and settled < left:
            unsettled.append(f"{row.client} {row.symbol}")
        # Either side of a future can default, so "defaulted" on both sides names nobody.
        if contract.is_future and row.defaulted > 0:
            is_long = defaulters.setdefault(row.symbol, position > 0)
            if is_long != (position > 0) and not batch.intake.force:
                batch.fault(row.row, "defaulted", "error-result-who-defaulted")
    batch.warn("expiry-results-short", unsettled)
