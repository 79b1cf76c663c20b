"""Who can be reached, who has not been, and what was sent."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select

from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import Client, Notice
from marginbot.desk.accounts.directory import clients_coded
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.calls.status import active_calls
from marginbot.desk.contact.links import IS_LINKED


class ContactRow(NamedTuple):
    client: str
    name: str
    phone: str | None


class UnreachedRow(NamedTuple):
    """With no shortfall, the client is to be told of an expiry and not of a call."""

    contact: ContactRow
    shortfall_rials: int | None
    is_to_phone: bool


class LinkRow(NamedTuple):
    number: int
    client: str
    chat: int
    at: datetime


def contact_row(client: Client) -> ContactRow:
    return ContactRow(client.code, client.name, phoning.dialled(client.phone))


def unreached_rows(book: Book) -> list[UnreachedRow]:
    """Return the clients to phone now, then those whose call's notice is still on its way."""
    to_phone, calls = {row.client for row in phoning.to_phone(book)}, active_calls(book)
    shortfall = {call.client: call.shortfall for call in calls}
    codes = sorted(to_phone | {call.client for call in calls if not call.delivered_at})
    rows = [
        UnreachedRow(contact_row(client), shortfall.get(code), code in to_phone)
        for some in chunks(codes)
        for code, client in clients_coded(book, some).items()
    ]
    return sorted(
        rows, key=lambda r: (not r.is_to_phone, -(r.shortfall_rials or 0), r.contact.client)
    )


def unlinked_rows(book: Book) -> list[ContactRow]:
    is_unlinked = tables.clients.c.code.not_in(select(tables.links.c.client).where(IS_LINKED))
    return [contact_row(client) for client in book.db.find(Client, is_unlinked)]


def link_rows(book: Book, client: str | None = None) -> list[LinkRow]:
    """Return one client's links to chats, or everybody's, latest first."""
    k = tables.links.c
    whose = [k.client == book.client(client).code] if client else []
    query = select(k.id, k.client, tables.chats.c.address, k.at).join(tables.chats)
    found = book.db.rows(query.where(IS_LINKED, *whose).order_by(k.id.desc()))
    return [LinkRow(number, code, chat, at) for number, code, chat, at in found]


def notice_rows(book: Book) -> list[Notice]:
    """Return the notices to clients since the last close."""
    n, last = tables.notices.c, book.last_close
    since = [n.at >= min(last.closed_at, last.cutoff)] if last else []
    return book.db.find(Notice, n.client.is_not(None), *since)
