"""The `adjustments` file: dividends, capital increases and announced terms."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from marginbot.core.contracts import Adjustment
from marginbot.core.jalali import at
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts.catalog import stored_adjustment
from marginbot.desk.intake.context import Batch
from marginbot.files.records import AdjustmentRow

_TERMS = AdjustmentRow._fields[3:]


def take(batch: Batch, rows: Sequence[AdjustmentRow]) -> None:
    is_repeat = batch.is_repeat()
    intake, catalog = batch.intake, batch.intake.catalog
    underlyings = {key_of(versions[-1].underlying) for versions in catalog.versions.values()}
    seen: dict[tuple[str, date], AdjustmentRow] = {}
    for row in rows:
        key, is_for_underlying = key_of(row.symbol), bool(row.dividend or row.ratio)
        first = seen.get((key, row.day), row)
        seen[key, row.day] = AdjustmentRow(*first[:3], *_filled(first, row))
        if _filled(first, row) != _filled(row, first):
            batch.fault(row.row, "symbol", "error-row-differs", row=str(first.row))
        elif is_for_underlying and key not in underlyings:
            batch.fault(row.row, "symbol", "error-unknown-underlying", symbol=row.symbol)
        elif not is_for_underlying and not catalog.spelling(row.symbol):
            batch.fault(row.row, "symbol", "error-unknown-symbol", symbol=row.symbol)
    new, corrected = [], []
    for (key, day), row in seen.items():
        old = catalog.adjustments_of(key).get(day, Adjustment(day))
        change = Adjustment(day, *_filled(row, old))
        if change == old:
            continue
        if not intake.force and (is_repeat or _came_before(batch, key, row)):
            corrected.append(row.symbol)
        else:
            terms = {name: getattr(change, name) for name in _TERMS}
            ratio = change.ratio and str(change.ratio)
            new.append({"day": day, "symbol_key": key, **terms, "ratio": ratio})
            intake.counts_from(at(day))
    batch.warn("import-corrected-since", corrected)
    batch.add_rows(tables.adjustments, new)
    intake.invalidate()
    for row in rows:
        for symbol, contract in intake.catalog.on(row.day).items():
            is_live_option = contract.expiry >= row.day and not contract.is_future
            if (
                is_live_option
                and key_of(contract.underlying) == key_of(row.symbol)
                and contract.strike <= 0
            ):
                batch.fault(row.row, "dividend", "error-dividend-too-large", symbol=symbol)


def _came_before(batch: Batch, key: str, row: AdjustmentRow) -> bool:
    a = tables.adjustments
    earlier = batch.intake.book.db.find(
        tables.Adjustment, a.c.day == row.day, a.c.symbol_key == key
    )
    return any(
        Adjustment(row.day, *_filled(row, old)) == old for old in map(stored_adjustment, earlier)
    )


def _filled(row: AdjustmentRow, known: AdjustmentRow | Adjustment) -> list[Any]:
    """A dividend and a capital increase of one day are often announced apart."""
    pairs = ((getattr(row, name), getattr(known, name)) for name in _TERMS)
    return [other if own is None else own for own, other in pairs]


def check_futures(batch: Batch, rows: Sequence[AdjustmentRow], held: Collection[str]) -> None:
    """Without its announced terms, a future would show its underlying's adjustment as a loss."""
    catalog = batch.intake.catalog
    for row in rows:
        for symbol in held if row.ratio or row.dividend else ():
            contract = catalog.terms(symbol, row.day)
            is_touched = contract.is_future and key_of(contract.underlying) == key_of(row.symbol)
            is_announced = row.day in catalog.adjustments_of(key_of(symbol))
            if is_touched and row.day <= contract.expiry and not is_announced:
                batch.fault(
                    row.row, "symbol", "error-future-unannounced", symbol=symbol, day=row.day
                )
