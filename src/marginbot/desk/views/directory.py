"""Between clients' codes and the row ids that buttons carry."""

from collections.abc import Collection

from marginbot.core.messages import refuse
from marginbot.db import tables
from marginbot.db.store import Record
from marginbot.desk.book import Book


def client_at(book: Book, account: int) -> Record:
    row = book.db.get(tables.clients, account)
    if row is None:
        raise refuse("error-stale-button")
    return row


def clients_coded(book: Book, codes: Collection[str]) -> dict[str, Record]:
    return {row.code: row for row in book.db.find(tables.clients, tables.clients.c.code.in_(codes))}
