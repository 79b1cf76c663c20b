"""The imports, a page at a time."""

from sqlalchemy import String, cast, select

from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import Import
from marginbot.desk.accounts.period import TYPED
from marginbot.desk.book import Book
from marginbot.views.browsing import Query, Slice, from_database, matches
from marginbot.views.rows.imports import ImportRow, TypedDeposit


def import_page(book: Book, query: Query) -> Slice[ImportRow]:
    """Return the latest imports first, reversed ones included."""
    i, c = tables.imports.c, tables.cash.c
    numbers = select(i.id).where(matches(query.search, i.name, i.actor, cast(i.id, String)))
    if kind := query.filters.get("kind"):
        numbers = numbers.where(i.kind == kind)
    if state := query.filters.get("state"):
        numbers = numbers.where(i.reversed_at.is_(None) == (state == "counted"))
    sorts = {"number": i.id, "at": i.at, "file": i.name, "kind": i.kind, "rows": i.added}
    sorts |= {"actor": i.actor, "reversed": i.reversed_at}
    found = from_database(book, numbers, query, sorts, [i.id.desc()])
    rows = []
    for some in chunks([number for (number,) in found.records]):
        entries = {entry.id: entry for entry in book.db.find(Import, i.id.in_(some))}
        typed = select(c.import_id, c.client, c.amount).where(
            c.kind == TYPED, c.import_id.in_(some)
        )
        deposits = {
            number: TypedDeposit(client, amount)
            for number, client, amount in book.db.rows(typed, include_reversed=True)
        }
        rows += [ImportRow(entries[number], deposits.get(number)) for number in some]
    return found.holding(rows)
