"""Fitting a table to the book before it is taken: its symbols, and the unit of its quantities."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from marginbot.core.contracts import ContractType
from marginbot.core.messages import Message
from marginbot.core.names import key_of
from marginbot.desk.accounts.price_history import latest_closes
from marginbot.desk.intake.quantities import in_contracts
from marginbot.desk.intake.run import ImportRun
from marginbot.files.broker.findings import Passed, some_of
from marginbot.files.cells import isin
from marginbot.files.records import Kind, Origin, StatedTerms, Suspicion, Table

_OF_CONTRACTS = (Kind.POSITIONS, Kind.TRADES, Kind.COVERS, Kind.RESULTS)
_WITH_SYMBOLS = (*_OF_CONTRACTS, Kind.PRICES, Kind.ADJUSTMENTS)
_AMONG_SHARES = (Kind.POSITIONS, Kind.TRADES)
_BOARD_DIGIT = "1"
_SHARES_FUNDS_AND_BONDS = ("IRO1", "IRO3", "IRO5", "IRO7", "IRR", "IRT", "IRB")
_FIRST_LETTERS_OF_CONTRACTS = "ضطج"


def fitted(run: ImportRun, table: Table) -> Table:
    """Return the table in the book's symbols and in contracts, less its rows about shares."""
    if table.kind not in _WITH_SYMBOLS or not table.rows:
        return table
    table = _in_our_symbols(run, table)
    if table.kind in _AMONG_SHARES:
        table = in_contracts(run, _with_terms_checked(run, _without_shares(run, table)))
    if table.origin is Origin.POSITIONS:
        return replace(table, rows=[row for row in table.rows if _is_call(run, row.symbol)])
    return table


def _symbols(rows: Sequence[Any]) -> set[str]:
    return set(map(attrgetter("symbol"), rows))


def _in_our_symbols(run: ImportRun, table: Table) -> Table:
    """An ISIN that the book knows outranks the symbol beside it, which is often a long name."""
    catalog, written = run.catalog, _symbols(table.rows)
    by_isin = {v.isin: symbol for symbol, own in catalog.versions.items() for v in own if v.isin}
    renamed, clashing, boards = {}, [], []
    for symbol in written:
        stated, spelt = table.terms.get(symbol), catalog.spelling(symbol)
        known = by_isin.get((stated and stated.isin) or symbol.upper())
        if known and spelt and known != spelt:
            clashing.append(symbol)
        elif known and not spelt:
            renamed[symbol] = known
        elif not spelt and table.kind in _OF_CONTRACTS and _has_board_digit(run, symbol):
            renamed[symbol] = symbol.removesuffix(_BOARD_DIGIT)
            boards.append(symbol)
    if clashing:
        problem = Message("error-isin-clash", file=table.name, symbols=some_of(sorted(clashing)))
        run.faults.append(problem)
    if not renamed:
        return table
    notes = [Message("import-board-digit", symbols=some_of(sorted(boards)))] * bool(boards)
    return replace(
        table,
        rows=[row._replace(symbol=renamed.get(row.symbol, row.symbol)) for row in table.rows],
        terms={renamed.get(symbol, symbol): terms for symbol, terms in table.terms.items()},
        notes=[*table.notes, *notes],
    )


def _has_board_digit(run: ImportRun, symbol: str) -> bool:
    """A symbol with a price of its own is another contract, whose terms have yet to come."""
    bare = symbol.removesuffix(_BOARD_DIGIT)
    if bare == symbol or not (bare[-1:].isdigit() and run.catalog.spelling(bare)):
        return False
    return not latest_closes(run.book, [key_of(symbol)], run.book.today)


def _without_shares(run: ImportRun, table: Table) -> Table:
    catalog = run.catalog
    unknown = {symbol for symbol in _symbols(table.rows) if not catalog.spelling(symbol)}
    if not (unknown and catalog.versions):
        return table
    underlyings = {key_of(own[-1].underlying) for own in catalog.versions.values()}
    shares = {
        symbol
        for symbol in unknown
        if key_of(symbol).removesuffix(_BOARD_DIGIT) in underlyings
        or _looks_like_a_share(symbol, table.terms.get(symbol))
    }
    kept = [row for row in table.rows if row.symbol not in shares]
    if len(kept) == len(table.rows):
        return table
    note = Message("file-rows-passed", why=Passed.SHARE_TRADE, count=len(table.rows) - len(kept))
    first = table.rows[0]
    day = table.day or (first.at.date() if table.kind is Kind.TRADES else first.day)
    return replace(table, rows=kept, notes=[*table.notes, note], day=table.day if kept else day)


def _looks_like_a_share(symbol: str, stated: StatedTerms | None) -> bool:
    """Every contract's symbol has digits, and starts with one of three letters."""
    if code := (stated and stated.isin) or isin(symbol):
        return code.startswith(_SHARES_FUNDS_AND_BONDS)
    letters = key_of(symbol).removesuffix(_BOARD_DIGIT)
    is_persian = letters.isalpha() and not any(map(str.isascii, letters))
    return is_persian and letters[0] not in _FIRST_LETTERS_OF_CONTRACTS and "اختیار" not in letters


def _with_terms_checked(run: ImportRun, table: Table) -> Table:
    """Another size or strike than the book's most likely means an adjustment that it lacks."""
    catalog, differing = run.catalog, []
    for symbol, stated in table.terms.items():
        if spelt := catalog.spelling(symbol):
            ours = catalog.terms(spelt, run.book.today)
            if (stated.size or ours.size, stated.strike or ours.strike) != (ours.size, ours.strike):
                differing.append(symbol)
    if not differing:
        return table
    cause = Message("import-other-terms", symbols=some_of(sorted(differing)))
    holders = frozenset(row.client for row in table.rows if row.symbol in differing)
    return replace(table, suspicions=[*table.suspicions, Suspicion(cause, holders)])


def _is_call(run: ImportRun, symbol: str) -> bool:
    spelt = run.catalog.spelling(symbol)
    return spelt is not None and run.catalog.versions[spelt][-1].type is ContractType.CALL
