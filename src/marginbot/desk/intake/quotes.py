"""The best bids and asks in a prices file. They plan and limit orders, and never close a day."""

from collections.abc import Callable, Sequence
from datetime import datetime

from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts.order_books import OrderBook, order_books
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import PriceRow


def take(
    file: ImportedFile, rows: Sequence[PriceRow], end_of: Callable[[PriceRow], datetime]
) -> None:
    """Store the order books that have changed, of the days on which an order can still rest."""
    run, book = file.run, file.run.book
    first = book.last_close.day if book.last_close else None
    # A file whose quotes are all zero has merely filled columns that it knows nothing of.
    has_books = any(row.bid or row.ask for row in rows)
    known = {day: order_books(book, day) for day in {row.day for row in rows}}
    facts = []
    for row in rows:
        if (first and row.day < first) or not run.catalog.spelling(row.symbol):
            continue
        ends_at = end_of(row)
        instant = min(row.as_of or run.came_at, ends_at)
        is_live = row.as_of is not None and instant < ends_at
        found = OrderBook(
            last=row.last or row.close if is_live else None,
            bid=_side(row.bid, row.bid_size, row.ask) if has_books else None,
            ask=_side(row.ask, row.ask_size, row.bid) if has_books else None,
        )
        key = key_of(row.symbol)
        if found not in (OrderBook(), known[row.day].get(key)):
            facts.append({"day": row.day, "at": instant, "symbol_key": key, **found._asdict()})
    if facts:
        columns = {name: [fact[name] for fact in facts] for name in facts[0]}
        file.add(tables.best_quotes, columns, are_rows=False)


def _side(price: int | None, size: int | None, other_side: int | None) -> int | None:
    """A side is empty if the file says so, or quotes the other side alone."""
    return 0 if size == 0 or (other_side and not price) else price
