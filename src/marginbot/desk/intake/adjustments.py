"""The `adjustments` file: dividends, capital increases and announced terms."""

from collections.abc import Collection, Sequence
from datetime import date

from marginbot.core.contracts import Adjustment
from marginbot.core.jalali import at
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.intake.context import Batch
from marginbot.files.records import AdjustmentRow


def take(batch: Batch, rows: Sequence[AdjustmentRow]) -> None:
    if batch.is_repeat():
        return
    intake, catalog = batch.intake, batch.intake.catalog
    underlyings = {key_of(versions[-1].underlying) for versions in catalog.versions.values()}
    seen: dict[tuple[str, date], AdjustmentRow] = {}
    new = []
    for row in rows:
        key, is_for_underlying = key_of(row.symbol), bool(row.dividend or row.ratio)
        first = seen.setdefault((key, row.day), row)
        if first[3:] != row[3:]:
            batch.fault(row.row, "symbol", "error-row-differs", row=str(first.row))
        elif is_for_underlying and key not in underlyings:
            batch.fault(row.row, "symbol", "error-unknown-underlying", symbol=row.symbol)
        elif not is_for_underlying and not catalog.spelling(row.symbol):
            batch.fault(row.row, "symbol", "error-unknown-symbol", symbol=row.symbol)
        elif first is row and catalog.adjustments_of(key).get(row.day) != Adjustment(
            row.day, *row[3:]
        ):
            terms = {name: getattr(row, name) for name in ("dividend", "strike", "size", "price")}
            new.append(
                {"day": row.day, "symbol_key": key, "ratio": row.ratio and str(row.ratio), **terms}
            )
            intake.counts_from(at(row.day))
    batch.add_rows(tables.adjustments, new)
    intake.forget()
    for row in rows:
        for symbol, contract in intake.catalog.on(row.day).items():
            is_live_option = contract.expiry >= row.day and not contract.is_future
            if (
                is_live_option
                and key_of(contract.underlying) == key_of(row.symbol)
                and contract.strike <= 0
            ):
                batch.fault(row.row, "dividend", "error-dividend-too-large", symbol=symbol)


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
