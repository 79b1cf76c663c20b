"""Between clients' codes and the row ids that buttons carry."""

from collections.abc import Collection

from sqlalchemy import select

from marginbot.core.messages import Outdated
from marginbot.db import tables
from marginbot.db.tables import Client
from marginbot.desk.book import Book


def client_at(book: Book, account: int) -> Client:
    row = book.db.get(tables.Client, account)
    if row is None:
        raise Outdated.because("error-stale-button")
    return row


def clients_coded(book: Book, codes: Collection[str]) -> dict[str, Client]:
    return {row.code: row for row in book.db.find(tables.Client, tables.clients.c.code.in_(codes))}


def names(book: Book) -> dict[str, str]:
    return {
        row[0]: row[1] for row in book.db.rows(select(tables.clients.c.code, tables.clients.c.name))
    }
