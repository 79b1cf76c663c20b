"""The queue of phone calls, and the card of the client whom an officer has taken."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.calls import own_turn, phoning
from marginbot.desk.calls.phone_queue import QueueEntry, due_entries
from marginbot.views.browsing import Query, Slice, from_memory
from marginbot.views.phone_card import PhoneCard, phone_card

_SORTS: dict[str, Callable[[QueueEntry], Any]] = {
    "client": lambda entry: entry.client,
    "name": lambda entry: entry.name,
    "phone": lambda entry: entry.phone,
    "shortfall": lambda entry: entry.call and entry.call.rials,
    "at-stake": lambda entry: sum(stake.rials for stake in entry.expiries) or None,
    "deadline": lambda entry: min((stake.deadline for stake in entry.stakes), default=None),
}
_FILTERS: dict[str, Callable[[QueueEntry], object]] = {
    "call": lambda entry: entry.call,
    "expiry": lambda entry: entry.expiries,
    "asked": lambda entry: entry.asked_at,
    "free": lambda entry: not (entry.claim or entry.paused_until),
    "taken": lambda entry: entry.claim,
    "unanswered": lambda entry: entry.paused_until,
}


def queue_version(book: Book) -> Hashable:
    """Return a value that changes with the trail, the turns, the notices due and the minute."""
    due = book.db.count(tables.notices, tables.notices.c.phone_due_at <= book.now)
    minute = book.now.replace(second=0, microsecond=0)
    return book.db.next_id(tables.trail), book.db.next_id(tables.phone_calls), due, minute


def phone_slice(book: Book, query: Query, ranked: Sequence[QueueEntry]) -> Slice[QueueEntry]:
    """Choose a page from a queue that was ranked earlier, and read its clients as they are now.

    A client who has since left the queue, or no longer meets the filters, is left out.
    """

    def filtered(queue: Sequence[QueueEntry]) -> Sequence[QueueEntry]:
        for option in query.filters.values():
            queue = list(filter(_FILTERS[option], queue))
        return queue

    found = from_memory(filtered(ranked), query, _SORTS, _searched)
    clients = [entry.client for entry in found.records]
    current = {entry.client: entry for entry in filtered(due_entries(book, clients))}
    return found.holding(current[client] for client in clients if client in current)


def _searched(entry: QueueEntry) -> tuple[str | None, ...]:
    return entry.client, entry.name, phoning.dialled(entry.phone)


def own_card(book: Book) -> PhoneCard | None:
    turn = own_turn.current(book)
    return phone_card(book, turn) if turn else None
