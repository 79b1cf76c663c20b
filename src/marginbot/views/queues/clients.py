"""The clients, by code, name or phone."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import ColumnElement, Select, false, select

from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.store import Condition, chunks
from marginbot.db.tables import Client
from marginbot.desk.accounts.directory import clients_coded
from marginbot.desk.book import Book
from marginbot.files.cells import phone_number
from marginbot.views.browsing import Query, matches

_clients = tables.clients.c
CLIENT_SORTS = {"client": _clients.code, "name": _clients.name, "phone": _clients.phone}


def is_sought(search: str, *others: ColumnElement[Any]) -> Condition:
    """Match a client's code, name or phone as it is dialled, or one of the other columns."""
    found = matches(search, _clients.code, _clients.name, _clients.phone, *others)
    if (typed := key_of(search)).startswith("0") and typed.isdecimal():
        found |= _clients.phone.startswith(f"+98{typed[1:]}")
    return found | _has_number(search)


def with_clients(
    rows: Select[*tuple[Any, ...]],
    client: ColumnElement[str],
    query: Query,
    *others: ColumnElement[Any],
) -> Select[*tuple[Any, ...]]:
    """Apply a query's search. The clients are joined only if it needs them, since that is slow."""
    if not (query.search or query.sort in CLIENT_SORTS):
        return rows
    return rows.join(tables.clients, _clients.code == client).where(
        is_sought(query.search, *others)
    )


def people(book: Book, codes: Collection[str]) -> dict[str, Client]:
    return {c: p for some in chunks(list(codes)) for c, p in clients_coded(book, some).items()}


def only_client(book: Book, search: str) -> str | None:
    """Return the code of the client who matches, unless several do.

    A whole code or number finds its own client, and not those whose codes contain it.
    """
    for is_meant in (_clients.code == key_of(search), _has_number(search), is_sought(search)):
        if codes := book.db.values(select(_clients.code).where(is_meant).limit(2)):
            return str(codes[0]) if len(codes) == 1 else None
    return None


def _has_number(search: str) -> Condition:
    return _clients.phone == number if (number := phone_number(search)) else false()
