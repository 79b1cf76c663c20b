"""Looking clients up by code, phone, name, or the row id that a button carries."""

from collections.abc import Collection

from sqlalchemy import func, select

from marginbot.core.messages import NotFound, Outdated
from marginbot.core.names import key_of, tidy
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
    """Return every client's name by code."""
    return dict(book.db.rows(select(tables.clients.c.code, tables.clients.c.name)))


def search(book: Book, text: str, phone: str | None, limit: int = 10) -> list[Client]:
    """Find clients by code or phone, or failing that by part of a name."""
    c = tables.clients.c
    exact = book.db.find(
        tables.Client, (func.upper(c.code) == key_of(text).upper()) | (c.phone == (phone or ""))
    )
    name = func.replace(func.replace(c.name, " ", ""), "\u200c", "")
    alike = name.icontains(key_of(text), autoescape=True)
    found = exact or (
        book.db.find(Client, alike, order_by=[c.name], limit=limit) if key_of(text) else ()
    )
    if not found:
        raise NotFound.because("error-unknown-client", client=tidy(text))
    return list(found[:limit])
