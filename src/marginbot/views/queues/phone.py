"""The queue of phone calls, and the card of the client whom an officer has taken."""

from collections.abc import Callable
from typing import Any

from marginbot.desk.book import Book
from marginbot.desk.calls import own_turn, phoning
from marginbot.desk.calls.phone_queue import QueueEntry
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


def phone_slice(book: Book, query: Query) -> Slice[QueueEntry]:
    """Urgency is worked out and not stored, so the whole queue is read."""
    tests = [_FILTERS[option] for option in query.filters.values()]
    queue = (entry for entry in phoning.to_phone(book) if all(test(entry) for test in tests))
    return from_memory(queue, query, _SORTS, lambda e: (e.client, e.name, phoning.dialled(e.phone)))


def own_card(book: Book) -> PhoneCard | None:
    turn = own_turn.current(book)
    return phone_card(book, turn) if turn else None
