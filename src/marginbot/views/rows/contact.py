"""Who can be reached, who has not been, and what was sent."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select

from marginbot.db import tables
from marginbot.db.tables import Client, Notice
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.calls.phone_queue import QueueEntry, entries
from marginbot.desk.calls.status import active_calls
from marginbot.desk.contact.links import IS_LINKED


class ContactRow(NamedTuple):
    client: str
    name: str
    phone: str | None


class UnreachedRow(NamedTuple):
    """A client who is not `is_to_phone` has a call whose notice is still on its way."""

    entry: QueueEntry
    is_to_phone: bool


class LinkRow(NamedTuple):
    number: int
    client: str
    chat: int
    at: datetime


def contact_row(client: Client) -> ContactRow:
    return ContactRow(client.code, client.name, phoning.dialled(client.phone))


def unreached_rows(book: Book) -> list[UnreachedRow]:
    """Return the queue to phone, then the clients whose call's notice is still on its way."""
    queue = phoning.to_phone(book)
    untold = {call.client for call in active_calls(book) if not call.delivered_at}
    being_sent = entries(book, untold - {entry.client for entry in queue})
    being_sent.sort(key=lambda entry: (-entry.at_stake_rials, entry.client))
    return [
        *(UnreachedRow(entry, is_to_phone=True) for entry in queue),
        *(UnreachedRow(entry, is_to_phone=False) for entry in being_sent),
    ]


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
