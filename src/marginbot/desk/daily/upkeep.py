"""What follows from any change to the book's facts."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import func, select

from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.calls import release, review
from marginbot.desk.calls.lapsing import lapse_requests
from marginbot.desk.calls.status_changes import record_status_changes
from marginbot.desk.daily.doubting import refresh_doubts
from marginbot.desk.doubts import register
from marginbot.desk.expiry import choices, results

_WAKE = "next-fact-at"


def recompute_after_change(book: Book, clients: Collection[str] | None = None) -> None:
    """Bring results, doubts, calls, orders and choices up to date with the book's facts.

    Given `clients`, only those clients' calls can have changed.
    """
    results.post(book)
    refresh_doubts(book)
    if clients is None:
        review.review_all(book)
    else:
        review.review_due(book, clients)
    record_status_changes(book)
    lapse_requests(book)
    release.follow_holds(book)
    choices.reconcile(book)
    _note_next_fact(book)


def follow_doubts(book: Book) -> None:
    """Bring the doubts up to date, and let the orders follow."""
    # A row whose time has come must count before any order goes.
    recompute_after_change(book, None if is_due(book) else ())


def dismiss_doubt(book: Book, number: int, note: str) -> tables.Doubt:
    """Dismiss a doubt on a person's word. An order that it alone held may go at once."""
    doubt = register.dismiss(book, number, note)
    recompute_after_change(book)
    return doubt


def _note_next_fact(book: Book) -> None:
    """Note when the first row that is later than the clock starts to count."""
    instants = []
    for facts in (tables.trades, tables.cash, tables.covers):
        later = facts.c.day >= book.today, facts.c.at > book.now
        instants.append(book.db.value(select(func.min(facts.c.at)).where(*later)))
    first = min(filter(None, instants), default=None)
    book.db.set_checkpoint(_WAKE, first.isoformat() if first else "")


def is_due(book: Book) -> bool:
    wake = book.db.checkpoint(_WAKE)
    return wake is not None and wake != "" and datetime.fromisoformat(wake) <= book.now
