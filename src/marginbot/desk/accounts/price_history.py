"""Each symbol's latest close, and how long it has stood unchanged."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import func, select

from marginbot.core.pricing import Activity, Price
from marginbot.db import tables
from marginbot.db.store import active, chunks
from marginbot.desk.book import Book


def latest_closes(book: Book, keys: Collection[str], through: date) -> dict[str, Price]:
    p = tables.prices
    found: dict[str, Price] = {}
    for some in chunks(list(keys)):
        known = p.c.symbol_key.in_(some), p.c.day <= through, p.c.close.is_not(None)
        last = select(p.c.symbol_key, func.max(p.c.day).label("day")).where(*known)
        days = active(last).group_by(p.c.symbol_key).subquery()
        on_last_day = (p.c.symbol_key == days.c.symbol_key) & (p.c.day == days.c.day)
        query = select(p.c.symbol_key, p.c.day, p.c.close).join(days, on_last_day)
        rows = book.db.rows(query.where(p.c.close.is_not(None)).order_by(p.c.id))
        found |= {key: Price(day, close) for key, day, close in rows}
    return found


def unchanged_since(book: Book, keys: Collection[str], through: date) -> dict[str, date]:
    """Return the day on which each symbol's latest close was made.

    Later rows only repeat that close, unless a feed shows that the symbol traded at it again.
    """
    p, found = tables.prices.c, dict[str, date]()
    query = select(p.symbol_key, p.day, p.close, p.activity).order_by(p.day, p.id)
    query = query.where(p.day <= through, p.close.is_not(None))
    for some in chunks(list(keys)):
        rows = book.db.rows(query.where(p.symbol_key.in_(some)))
        traded = {(key, day) for key, day, _, activity in rows if activity is Activity.TRADED}
        last: dict[str, int] = {}
        for (key, day), close in {(key, day): close for key, day, close, _ in rows}.items():
            if last.get(key) != close or (key, day) in traded:
                last[key], found[key] = close, day
    return found
