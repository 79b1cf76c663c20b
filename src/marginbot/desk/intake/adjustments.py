"""The `adjustments` file: dividends, capital increases and announced terms."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from marginbot.core.contracts import Adjustment
from marginbot.core.jalali import at
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts.catalog import stored_adjustment
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import AdjustmentRow

_TERMS = ("dividend", "ratio", "strike", "size", "price")


def take(file: ImportedFile, rows: Sequence[AdjustmentRow]) -> None:
    _store(file, _merged_rows(file, rows))
    file.run.invalidate()
    _check_strikes(file, rows)


def _merged_rows(
    file: ImportedFile, rows: Sequence[AdjustmentRow]
) -> dict[tuple[str, date], AdjustmentRow]:
    """Check the rows, and merge those of one symbol and day."""
    catalog = file.run.catalog
    underlyings = {key_of(versions[-1].underlying) for versions in catalog.versions.values()}
    seen: dict[tuple[str, date], AdjustmentRow] = {}
    for row in rows:
        key, is_for_underlying = key_of(row.symbol), bool(row.dividend or row.ratio)
        first = seen.get((key, row.day), row)
        seen[key, row.day] = first._replace(**_filled(first, row))
        if _filled(first, row) != _filled(row, first):
            file.fault(row.row, "symbol", "error-row-differs", row=str(first.row))
        elif is_for_underlying and key not in underlyings:
            file.fault(row.row, "symbol", "error-unknown-underlying", symbol=row.symbol)
        elif not is_for_underlying and not catalog.spelling(row.symbol):
            file.unknown_symbol(row.row, "symbol", row.symbol)
    return seen


def _store(file: ImportedFile, seen: dict[tuple[str, date], AdjustmentRow]) -> None:
    run, catalog, is_repeat = file.run, file.run.catalog, file.is_repeat()
    new, corrected = [], []
    for (key, day), row in seen.items():
        old = catalog.adjustments_of(key).get(day, Adjustment(day))
        change = Adjustment(day, **_filled(row, old))
        if change == old:
            continue
        if not run.force and (is_repeat or _came_before(file, key, row)):
            corrected.append(row.symbol)
        else:
            terms = {name: getattr(change, name) for name in _TERMS}
            ratio = change.ratio and str(change.ratio)
            new.append({"day": day, "symbol_key": key, **terms, "ratio": ratio})
            run.counts_from(at(day))
    file.hold_back_corrected(corrected)
    file.add_rows(tables.adjustments, new)


def _check_strikes(file: ImportedFile, rows: Sequence[AdjustmentRow]) -> None:
    for row in rows:
        for symbol, contract in file.run.catalog.on(row.day).items():
            is_live_option = contract.expiry >= row.day and not contract.is_future
            if (
                is_live_option
                and key_of(contract.underlying) == key_of(row.symbol)
                and contract.strike <= 0
            ):
                file.fault(row.row, "dividend", "error-dividend-too-large", symbol=symbol)


def _came_before(file: ImportedFile, key: str, row: AdjustmentRow) -> bool:
    a = tables.adjustments
    earlier = file.run.book.db.find(tables.Adjustment, a.c.day == row.day, a.c.symbol_key == key)
    return any(
        Adjustment(row.day, **_filled(row, old)) == old for old in map(stored_adjustment, earlier)
    )


def _filled(row: AdjustmentRow, known: AdjustmentRow | Adjustment) -> dict[str, Any]:
    """Fill a row's empty terms with known ones: a day's terms are often announced apart."""
    own = {name: getattr(row, name) for name in _TERMS}
    return {name: getattr(known, name) if own[name] is None else own[name] for name in own}


def check_futures(file: ImportedFile, rows: Sequence[AdjustmentRow], held: Collection[str]) -> None:
    """Without its announced terms, a future would show its underlying's adjustment as a loss."""
    catalog = file.run.catalog
    for row in rows:
        for symbol in held if row.ratio or row.dividend else ():
            contract = catalog.terms(symbol, row.day)
            is_touched = contract.is_future and key_of(contract.underlying) == key_of(row.symbol)
            is_announced = row.day in catalog.adjustments_of(key_of(symbol))
            if is_touched and row.day <= contract.expiry and not is_announced:
                file.fault(
                    row.row, "symbol", "error-future-unannounced", symbol=symbol, day=row.day
                )
