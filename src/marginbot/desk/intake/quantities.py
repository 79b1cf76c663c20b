"""Whether a table's quantities are contracts or shares. Back offices export either."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import Any

from marginbot.core.contracts import Contract
from marginbot.core.messages import Message
from marginbot.desk.intake.run import ImportedFile, ImportRun
from marginbot.files.broker.findings import some_of
from marginbot.files.records import Kind, Suspicion, Table, TradeRow

# A value may be net of the fee, or be worked out from a mean price that is rounded.
_VALUE_WITHIN, _FEE_WITHIN = Fraction(2, 100), Fraction(1, 10)
_LEAST_SIZE_TO_TELL = 100


def in_contracts(run: ImportRun, table: Table) -> Table:
    """Convert the quantities that are shown to be shares, and suspect those that only look it."""
    contracts = _contracts(run, table)
    if not contracts:
        return table
    rows = [row for row in table.rows if row.symbol in contracts]
    shown, misfits = _evidence(table, rows, contracts)
    in_shares, alike = set[int](), []
    # A back office may count options in shares and futures in contracts.
    for is_future in (False, True):
        group = [row for row in rows if contracts[row.symbol].is_future is is_future]
        verdicts, usual = {shown[row.row] for row in group if row.row in shown}, table.is_in_shares
        if usual is None and len(verdicts) == 1:
            usual = verdicts.pop()
        if usual is None:
            alike += _like_shares(group, shown, contracts, table.kind)
        in_shares.update(row.row for row in group if shown.get(row.row, usual))
    suspicions = [
        Suspicion(
            Message(key, rows=some_of(sorted(row.row for row in suspect))),
            frozenset(row.client for row in suspect),
        )
        for key, suspect in (("import-value-differs", misfits), ("import-like-shares", alike))
        if suspect
    ]
    table = replace(table, suspicions=[*table.suspicions, *suspicions])
    return _converted(run, table, in_shares, contracts) if in_shares else table


def _contracts(run: ImportRun, table: Table) -> dict[str, Contract]:
    if not table.rows:
        return {}
    last, catalog = table.rows[-1], run.catalog
    day = last.at.date() if table.kind is Kind.TRADES else last.day
    spelt = {
        symbol: catalog.spelling(symbol) for symbol in set(map(attrgetter("symbol"), table.rows))
    }
    return {symbol: catalog.terms(own, day) for symbol, own in spelt.items() if own}


def _evidence(
    table: Table, rows: list[Any], contracts: Mapping[str, Contract]
) -> tuple[dict[int, bool], list[TradeRow]]:
    """Return by row whether value or fee shows shares, and the rows whose value fits neither."""
    shown, misfits = {}, []
    for row in rows if table.kind is Kind.TRADES else ():
        contract = contracts[row.symbol]
        is_round = row.quantity % contract.size == 0
        if not (row.value or (row.fee and is_round)) or contract.size == 1:
            continue
        as_shares = abs(row.quantity) * row.price
        if row.value:
            stated, expected, within = abs(row.value), Fraction(as_shares), _VALUE_WITHIN
        else:
            stated, expected, within = row.fee, as_shares * contract.rules.trading_fee, _FEE_WITHIN
        if abs(stated - expected * contract.size) <= within * expected * contract.size:
            shown[row.row] = False
        elif abs(stated - expected) <= within * expected and (is_round or table.origin):
            shown[row.row] = True
        elif row.value and not (
            table.origin and contract.is_future and stated <= within * expected * contract.size
        ):
            # A ledger's entry for a future is only its fee.
            misfits.append(row)
    return shown, misfits


def _like_shares(
    rows: list[Any], shown: Mapping[int, bool], contracts: Mapping[str, Contract], kind: Kind
) -> list[Any]:
    """Return the rows that are whole multiples of their contract's size, unless that is chance."""
    sizes = {s: c.size for s, c in contracts.items() if c.size >= _LEAST_SIZE_TO_TELL}
    round_rows = [
        row
        for row in rows
        if row.symbol in sizes and row.quantity and not row.quantity % sizes[row.symbol]
        if row.row not in shown
    ]
    if len(round_rows) == sum(row.quantity != 0 for row in rows):
        return round_rows
    limits = {symbol: contract.rules.order_limit for symbol, contract in contracts.items()}
    is_trades = kind is Kind.TRADES
    return [row for row in round_rows if is_trades and 0 < limits[row.symbol] < abs(row.quantity)]


def _converted(
    run: ImportRun, table: Table, in_shares: set[int], contracts: Mapping[str, Contract]
) -> Table:
    file, rows = ImportedFile(run, table.name, table.digest, table.kind.value), []
    for row in table.rows:
        if row.row in in_shares:
            size = contracts[row.symbol].size
            if row.quantity % size:
                file.fault(row.row, "quantity", "error-not-whole-contracts", size=size)
            row = row._replace(quantity=row.quantity // size)
        rows.append(row)
    note = Message("import-in-shares", count=len(in_shares))
    return replace(table, rows=rows, notes=[*table.notes, note])
