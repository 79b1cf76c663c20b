"""The clients, by code, name or phone."""

from typing import Any

from sqlalchemy import ColumnElement, select

from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.db.tables import Client
from marginbot.desk.book import Book
from marginbot.views.browsing import Query, Slice, by_id, from_database, matches

_clients = tables.clients.c
CLIENT_SORTS = {"client": _clients.code, "name": _clients.name, "phone": _clients.phone}


def is_sought(search: str, *others: ColumnElement[Any]) -> Condition:
    """Match a client's code, name or phone as it is dialled, or one of the other columns."""
    found = matches(search, _clients.code, _clients.name, _clients.phone, *others)
    if (typed := key_of(search)).startswith("0") and typed.isdecimal():
        found |= _clients.phone.startswith(f"+98{typed[1:]}")
    return found


def client_slice(book: Book, query: Query) -> Slice[Client]:
    """A whole code finds its own client alone, and not those whose codes contain it."""
    if exact := book.db.find(Client, _clients.code == key_of(query.search)):
        return Slice(exact, len(exact))
    rows = select(_clients.id).where(is_sought(query.search))
    found = from_database(book, rows, query, CLIENT_SORTS, [_clients.code])
    return found.holding(by_id(book, Client, [number for (number,) in found.records]))
