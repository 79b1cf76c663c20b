"""Tickets, by which a previewed change is made once, and only while its preview is recent."""

import secrets
from collections.abc import Callable
from typing import Any, TypeVar

from marginbot.core.messages import Conflict, Outdated
from marginbot.desk.book import Book
from marginbot.desk.policy import PREVIEW_LIFE

T = TypeVar("T")


def new_ticket(book: Book) -> str:
    """Return a ticket that names one preview and holds its time."""
    return f"{int(book.now.timestamp()):x}.{secrets.token_hex(4)}"


def redeem(book: Book, ticket: str, job: Callable[..., T], *args: Any) -> T:
    """Run the job, unless the ticket is used or old. If the job refuses, it stays unused."""
    if not book.is_first_time(f"confirmed:{ticket}"):
        raise Conflict.because("error-done-already")
    try:
        age = book.now.timestamp() - int(ticket.partition(".")[0], 16)
    except ValueError:
        raise Outdated.because("error-stale-button") from None
    if age > PREVIEW_LIFE.total_seconds():
        raise Outdated.because("error-stale-button")
    return job(book, *args)
