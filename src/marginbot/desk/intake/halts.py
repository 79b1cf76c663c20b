"""Halts and reopenings that the desk enters, or that prices read during a session show."""

from collections.abc import Sequence
from datetime import date

from marginbot.core.messages import Conflict, NotFound
from marginbot.core.names import key_of
from marginbot.core.pricing import Activity
from marginbot.db import tables
from marginbot.desk.accounts.halt_history import unchanged_closes
from marginbot.desk.accounts.markets import halted_keys, market_now
from marginbot.desk.accounts.order_books import OrderBook, order_books
from marginbot.desk.book import Book
from marginbot.desk.daily import closing, upkeep
from marginbot.desk.intake.run import ImportedFile, ImportRun
from marginbot.files.records import PriceRow


def add(book: Book, symbol: str) -> str:
    """Halt a contract, or an underlying with all its contracts. Return its symbol."""
    spelt, _ = _find(book, symbol)
    return _enter(book, spelt, is_halted=True)


def end(book: Book, symbol: str) -> str:
    """End the halt of a contract, or of an underlying and its contracts. Return its symbol."""
    (spelt, underlying), halts = _find(book, symbol), halted_keys(book)
    if underlying and key_of(underlying) in halts:
        raise Conflict.because("error-halted-with-underlying", symbol=spelt, underlying=underlying)
    if key_of(spelt) not in halts:
        raise Conflict.because("error-not-halted", symbol=spelt)
    return _enter(book, spelt, is_halted=False)


def _find(book: Book, symbol: str) -> tuple[str, str | None]:
    """Return the symbol as the book spells it, and its underlying if it is a contract's."""
    key = key_of(symbol)
    for quote in market_now(book).values():
        contract = quote.contract
        if key_of(contract.symbol) == key:
            return contract.symbol, contract.underlying
        if key_of(contract.underlying) == key:
            return contract.underlying, None
    raise NotFound.because("error-unknown-symbol", symbol=symbol)


def _enter(book: Book, symbol: str, *, is_halted: bool) -> str:
    """Store the desk's word as a price row with no price, on a day that is not yet closed."""
    run = ImportRun(book)
    file = ImportedFile(run, symbol, "", "halt" if is_halted else "reopening")
    row = {
        "day": max(book.today, run.first_open_day),
        "symbol_key": key_of(symbol),
        "halted": is_halted,
        "activity": None if is_halted else Activity.OPEN.value,
        "as_of": book.now,
    }
    file.add_rows(tables.prices, [row])
    file.finish()
    closing.count_calls_afresh(book)
    upkeep.recompute_after_change(book)
    return symbol


def news_in(book: Book, live: Sequence[PriceRow]) -> list[PriceRow]:
    """Return, without their prices, the live rows that report a halt or bear on the end of one."""
    halts, last = halted_keys(book), book.last_close
    quotes = {
        key_of(symbol): quote
        for symbol, quote in (market_now(book) if halts else {}).items()
        if key_of(symbol) in halts or key_of(quote.contract.underlying) in halts
    }
    underlyings = {key: key_of(quote.contract.underlying) for key, quote in quotes.items()}
    closed = last.day if last else date.min
    unchanged = unchanged_closes(book, quotes, closed)
    books = {day: order_books(book, day) for day in {row.day for row in live} if halts}

    def has_traded(row: PriceRow, key: str, halted_on: date) -> bool:
        """A day's volume, and an underlying's price, may date from before a halt of that day."""
        price = row.last or row.close
        has_moved = bool(price) and price not in unchanged[key] and unchanged[key] != {None}
        has_moved &= row.activity is not Activity.IDLE
        if halted_on < row.day:
            return has_moved or row.activity is Activity.TRADED
        is_new = price != books[row.day].get(key, OrderBook()).last
        return has_moved and is_new and key in underlyings

    found = []
    for row in live:
        key = key_of(row.symbol)
        halted_on = halts.get(underlyings.get(key, key)) or halts.get(key)
        bare = PriceRow(row.row, row.day, row.symbol, None, halted=row.halted, as_of=row.as_of)
        if row.halted:
            found.append(bare)
        elif halted_on and row.day > closed and key in unchanged:
            if has_traded(row, key, halted_on):
                found.append(bare._replace(activity=Activity.TRADED))
            elif row.activity is Activity.OPEN and key in halts:
                found.append(bare._replace(activity=Activity.OPEN))
    return found
