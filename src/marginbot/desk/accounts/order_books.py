"""The best bid and ask of each contract, as the prices files last gave them."""

from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from marginbot.db import tables
from marginbot.desk.book import Book


class OrderBook(NamedTuple):
    """A side of 0 is empty, and one of `None` is unknown."""

    last: int | None = None
    bid: int | None = None
    ask: int | None = None


def order_books(book: Book, day: date) -> dict[str, OrderBook]:
    """Return that day's latest order books, by symbol key."""
    q = tables.best_quotes.c
    query = select(q.symbol_key, q.last, q.bid, q.ask).where(q.day == day).order_by(q.at, q.id)
    return {key: OrderBook(last, bid, ask) for key, last, bid, ask in book.db.rows(query)}
