"""The `results` file: how the clearing house settled expiring contracts."""

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from marginbot.core import expiry
from marginbot.core.contracts import Contract
from marginbot.core.expiry import Method, Stage
from marginbot.core.jalali import at, format_day
from marginbot.core.messages import Conflict, NeedsDay
from marginbot.core.names import key_of
from marginbot.core.pricing import Price
from marginbot.core.rules import Procedure
from marginbot.db import tables
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import held_now, market_after, market_of, prices_on
from marginbot.desk.book import Book
from marginbot.desk.expiry.positions import is_list_sent
from marginbot.desk.expiry.postings import (
    NO_MORE_RESULTS,
    RESULTS,
    STAGES_SPAN,
    Allocated,
    PositionKey,
)
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import ResultRow


class _ResultKey(NamedTuple):
    day: date
    client: str
    symbol: str


_Given = dict[_ResultKey, ResultRow]
_Known = dict[_ResultKey, tables.Result]


def take(file: ImportedFile, rows: Sequence[ResultRow]) -> None:
    """Check and store the new results. An empty file says that no more will come for its day."""
    if not rows:
        _take_empty(file)
        return
    file.check_clients(rows)
    spelling = file.spellings(rows)
    if file.run.faults:
        return
    book = file.run.book
    dated = (_dated(file, row._replace(symbol=spelling[row.symbol])) for row in rows)
    given = _summed(row for row in dated if row)
    known = _stored_since(book, min((key.day for key in given), default=book.today) - STAGES_SPAN)
    new = _without_repeats(file, given, known)
    days = sorted({key.day for key in new})
    # They are stored first, to account for contracts that a snapshot has taken out already.
    file.add_rows(tables.results, [_columns(row) for row in new.values()])
    for day in days:
        own = [row for row in new.values() if row.day == day]
        _check_day(file, day, own, _settled_in_cash_stage(day, new, known))
    file.warn("expiry-results-wait", (format_day(d) for d in days if not _is_closed(book, d)))
    _warn_of_unanswered(file, new.keys(), known.keys())
    _arrive(file, RESULTS, set(days))


def _columns(row: ResultRow) -> dict[str, object]:
    return {
        "day": row.day,
        "client": row.client,
        "symbol": row.symbol,
        "cash": row.cash,
        "physical": row.physical,
        "defaulted": row.defaulted,
        "fraction": str(row.fraction) if row.fraction else None,
    }


def _summed(rows: Iterable[ResultRow]) -> _Given:
    """Add up the rows for one position and day. The sum keeps the last row's number."""
    given: _Given = {}
    for row in rows:
        key = _ResultKey(row.day, row.client, row.symbol)
        earlier = Allocated.of(given[key]) if key in given else Allocated()
        whole, fraction = divmod(Fraction(earlier.cash + Allocated.of(row).cash), 1)
        given[key] = row._replace(
            cash=whole,
            fraction=fraction or None,
            physical=earlier.physical + row.physical,
            defaulted=earlier.defaulted + row.defaulted,
        )
    return given


def _stored_since(book: Book, day: date) -> _Known:
    stored = book.db.find(tables.Result, tables.results.c.day >= day)
    return {_ResultKey(row.day, row.client, row.symbol): row for row in stored}


def _without_repeats(file: ImportedFile, given: _Given, known: _Known) -> _Given:
    """Leave out the results that are stored already. One whose figures differ is a fault."""
    for key, row in given.items():
        if key in known and Allocated.of(row) != Allocated.of(known[key]):
            file.fault(row.row, "symbol", "error-result-conflict", batch=str(known[key].import_id))
    return {key: row for key, row in given.items() if key not in known}


def _settled_in_cash_stage(day: date, new: _Given, known: _Known) -> dict[PositionKey, int]:
    """Count each position's contracts that an earlier stage of this expiry settled in cash."""
    return {
        PositionKey(key.client, key.symbol): Allocated.of(row).settled
        for key, row in (known | new).items()
        if day - STAGES_SPAN < key.day < day
    }


def _arrive(file: ImportedFile, kind: str, days: Set[date]) -> None:
    """Note the file's arrival, and have later closes restated without the ended contracts."""
    file.arrive(kind, days)
    if days and (closes := file.run.book.closes(tables.closes.c.day >= min(days))):
        is_asserted = file.run.book.db.exists(
            tables.assertions, tables.assertions.c.day == min(days)
        )
        file.run.counts_from(at(min(days)) if is_asserted else closes[-1].cutoff)


def _is_closed(book: Book, day: date) -> bool:
    return book.last_close is not None and day <= book.last_close.day


def _take_empty(file: ImportedFile) -> None:
    if file.day is None:
        raise NeedsDay.because("error-empty-needs-day", file=file.name)
    book, day, a = file.run.book, file.day, tables.arrivals
    if book.db.count(a, a.c.day == day, a.c.kind == NO_MORE_RESULTS):
        return
    held = held_now(book)
    windows = [
        window
        for symbol, contract in file.run.catalog.on(day).items()
        if symbol in held and abs(book.calendar.on_or_after(contract.expiry) - day) <= STAGES_SPAN
        for window in expiry.windows(contract, book.calendar).values()
        if window.day == day
    ]
    cutoff = max((w.cutoff for w in windows if w.stage is Stage.FINAL), default=book.now)
    if book.now < cutoff and not (file.run.force or is_list_sent(book, day)):
        raise Conflict.because("expiry-results-too-early", day=day, cutoff=cutoff)
    if not windows:
        file.warn("expiry-results-no-stage", [format_day(day)])
    _arrive(file, NO_MORE_RESULTS, {day})


def _warn_of_unanswered(file: ImportedFile, given: Set[_ResultKey], known: Set[_ResultKey]) -> None:
    """Warn of each long who asked for delivery and has no result, since that is always met."""
    book, catalog, c = file.run.book, file.run.catalog, tables.choices.c
    asked = c.ended_at.is_(None), c.is_long, c.standing > 0, c.standing_method != Method.CASH
    missing = []
    for day, symbol in sorted({(key.day, key.symbol) for key in given}):
        contract = catalog.terms(symbol, day)
        if day >= contract.expiry and not contract.is_future:
            own = c.expiry == contract.expiry, c.symbol == symbol
            keys = {
                _ResultKey(day, row.client, symbol)
                for row in book.db.find(tables.Choice, *own, *asked)
            }
            missing += [f"{key.client} {symbol}" for key in sorted(keys - given - known)]
    file.warn("expiry-results-unanswered", missing)


def _dated(file: ImportedFile, row: ResultRow) -> ResultRow | None:
    """Date a row by its stage, since the clearing house may report a day or two later."""
    contract = file.run.catalog.terms(row.symbol, row.day)
    windows = expiry.windows(contract, file.run.book.calendar)
    last_day = windows[Stage.FINAL].day
    if row.fraction and (row.day >= last_day or Stage.CASH not in windows):
        file.fault(row.row, "cash", "error-result-fraction")
    elif row.day >= last_day:
        return row._replace(day=last_day)
    elif Stage.CASH not in windows or row.day < windows[Stage.CASH].day:
        file.fault(row.row, "date", "error-result-early", symbol=row.symbol, day=last_day)
    elif row.physical or row.defaulted:
        file.fault(row.row, "physical", "error-result-cash-stage")
    else:
        return row._replace(day=windows[Stage.CASH].day)
    return None


def _check_day(
    file: ImportedFile, day: date, rows: list[ResultRow], in_cash_stage: dict[PositionKey, int]
) -> None:
    """Check one stage's results against the positions held and that day's prices."""
    book = file.run.book
    held = _held_before_results(book, day, sorted({row.client for row in rows}))
    prices = prices_on(book, day)
    long_defaulted: dict[str, bool] = {}
    unsettled = []
    for row in rows:
        key, settled = PositionKey(row.client, row.symbol), Allocated.of(row).settled
        left = abs(held[key]) - in_cash_stage.get(key, 0)
        if settled > left:
            file.fault(
                row.row, "symbol", "error-result-too-many", client=row.client, held=max(0, left)
            )
            continue
        contract = file.run.catalog.terms(row.symbol, day)
        if row.fraction and held[key] > 0 and not file.run.force:
            _check_consent(file, row, contract)
        if not contract.is_future:
            _check_option(file, row, contract, prices.get(key_of(contract.underlying)))
            continue
        _check_defaulter(file, row, held[key] > 0, long_defaulted)
        if settled < left:
            unsettled.append(f"{row.client} {row.symbol}")
    file.warn("expiry-results-short", unsettled)


def _held_before_results(book: Book, day: date, clients: list[str]) -> Counter[PositionKey]:
    """Return these clients' positions at the day's end, as if no result had been posted."""
    base, end = book.close_before(day), at(day + timedelta(days=1))
    held: Counter[PositionKey] = Counter()
    for entry in ledger.settle_accounts(book, base, market_after(book, base, day), end, clients):
        held.update({PositionKey(entry.client, s): n for s, n in entry.account.positions.items()})
    entries = tables.position_entries.c
    of_results = entries.settles.between(day - STAGES_SPAN, day), entries.at < end
    for posted in book.db.find(tables.PositionEntry, *of_results):
        held[PositionKey(posted.client, posted.symbol)] -= posted.quantity
    return held


def _check_option(
    file: ImportedFile, row: ResultRow, contract: Contract, underlying: Price | None
) -> None:
    """Refuse delivery that a halt rules out, and cash for an option that is not in the money."""
    if underlying is None:
        return
    close = file.run.book.close_of(row.day)
    quote = close and market_of(file.run.book, close).get(row.symbol)
    is_halted = quote.spot_halted if quote else underlying.halted
    if row.physical and is_halted and contract.rules.procedure is Procedure.THREE_METHODS:
        file.fault(row.row, "physical", "error-choice-halted")
    is_worthless = underlying.close and contract.moneyness(underlying.close) <= 0
    if Allocated.of(row).cash and is_worthless and not file.run.force:
        file.fault(
            row.row, "cash", "expiry-result-not-in-the-money", symbol=row.symbol, day=row.day
        )


def _check_consent(file: ImportedFile, row: ResultRow, contract: Contract) -> None:
    """Refuse a long's fraction if he has choices on record, and none that stands agrees to one."""
    c = tables.choices.c
    own = c.expiry == contract.expiry, c.client == row.client, c.symbol == row.symbol, c.is_long
    choices = file.run.book.db.find(tables.Choice, *own)
    if choices and not any(choice.fraction and not choice.ended_at for choice in choices):
        file.fault(row.row, "cash", "error-result-fraction-consent", client=row.client)


def _check_defaulter(
    file: ImportedFile, row: ResultRow, is_long: bool, long_defaulted: dict[str, bool]
) -> None:
    """Refuse a default on both sides of a future, which leaves it unclear who defaulted.

    `long_defaulted` notes, for each symbol, the side of the first default seen.
    """
    if row.defaulted > 0:
        first_was_long = long_defaulted.setdefault(row.symbol, is_long)
        if first_was_long != is_long and not file.run.force:
            file.fault(row.row, "defaulted", "error-result-who-defaulted")
