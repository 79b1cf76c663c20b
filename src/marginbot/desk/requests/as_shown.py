"""Deciding a request only as it was shown, since its client can change it at any time."""

from collections.abc import Callable
from typing import TypeVar

from marginbot.core.messages import Outdated
from marginbot.db import tables
from marginbot.db.tables import RequestKind, RequestState
from marginbot.desk.book import Book
from marginbot.desk.calls.selection import seal_of
from marginbot.desk.requests import deciding

T = TypeVar("T")


def request_seal(book: Book, number: int) -> str:
    request = deciding.find(book, number)
    receipts = book.db.count(tables.receipts, tables.receipts.c.request_id == number)
    is_claim = request.kind is RequestKind.PAID
    recorded = deciding.deposits_since_call(book, request) if is_claim else []
    return seal_of(number, request.amount, request.reference, request.terms, receipts, recorded)


def decide(book: Book, number: int, seal: str, decision: Callable[[Book, int], T]) -> T:
    """Make the decision, unless the request or its client's payments have changed."""
    is_open = deciding.find(book, number).state is RequestState.OPEN
    # A decision refuses a request that has ended, and says how it ended.
    if is_open and request_seal(book, number) != seal:
        raise Outdated.because("board-request-changed", number=str(number))
    return decision(book, number)
