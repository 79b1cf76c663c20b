"""What came from the back office, and where it differs from the book."""

from typing import NamedTuple

from sqlalchemy import select

from marginbot.db import tables
from marginbot.db.tables import Doubt, Import
from marginbot.desk.accounts.period import TYPED
from marginbot.desk.book import Book
from marginbot.desk.doubts.reconciliation import differences


class TypedDeposit(NamedTuple):
    client: str
    amount_rials: int


class ImportRow(NamedTuple):
    """`deposit` is set if the desk typed the import and no file brought it."""

    entry: Import
    deposit: TypedDeposit | None


def import_rows(book: Book, limit: int | None, number: int | None = None) -> list[ImportRow]:
    """Return the latest imports first, reversed ones included, or the one with that number."""
    i, c = tables.imports.c, tables.cash.c
    which = [i.id == number] if number else []
    typed = select(c.import_id, c.client, c.amount).where(c.kind == TYPED)
    deposits = {
        import_id: TypedDeposit(client, amount)
        for import_id, client, amount in book.db.rows(typed, include_reversed=True)
    }
    latest = book.db.find(Import, *which, order_by=[i.id.desc()], limit=limit)
    return [ImportRow(entry, deposits.get(entry.id)) for entry in latest]


def difference_rows(book: Book) -> list[Doubt]:
    return sorted(differences(book), key=lambda difference: difference.client or "")
