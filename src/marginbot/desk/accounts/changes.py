"""Whose accounts have changed since a check last ran, so that it need not read the whole book."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.db import codec, tables
from marginbot.desk.book import Book

_ACCOUNT_FACTS = (
    tables.trades,
    tables.cash,
    tables.covers,
    tables.position_entries,
    tables.assertions,
)


class Seen(NamedTuple):
    """How far a check has read the book. A new `basis` may have changed any account."""

    basis: str
    import_id: int
    at: datetime


def seen_now(book: Book) -> Seen:
    c, last = tables.imports.c, book.last_close
    [(import_id, reversals)] = book.db.rows(select(func.max(c.id), func.count(c.reversed_at)))
    return Seen(f"{last and last.id} {reversals} {book.today}", import_id or 0, book.now)


def last_seen(book: Book, check: str) -> Seen | None:
    stored = book.db.checkpoint(check)
    return Seen(**codec.load(stored)) if stored else None


def note_seen(book: Book, check: str) -> None:
    book.db.set_checkpoint(check, codec.dump(seen_now(book)._asdict()))


def changed_clients(book: Book, seen: Seen | None) -> set[str] | None:
    """Return the clients with facts that have started to count since. `None` is everybody."""
    last = book.last_close
    if last is None or seen is None or seen.basis != seen_now(book).basis:
        return None
    found: set[str] = set()
    for facts in _ACCOUNT_FACTS:
        c = facts.c
        is_new = (c.import_id > seen.import_id) | ((c.at > seen.at) & (c.at <= book.now))
        if "superseded_by" in c:
            is_new |= c.superseded_by > seen.import_id
        query = select(c.client).where(c.day >= last.day, is_new).distinct()
        found.update(client for (client,) in book.db.rows(query, include_reversed=True))
    return found
