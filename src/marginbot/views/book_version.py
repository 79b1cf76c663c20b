"""A cheap way to tell that figures which were worked out for the whole book are out of date."""

from collections.abc import Hashable

from sqlalchemy import func, select

from marginbot.db import tables
from marginbot.desk.accounts.changes import seen_now
from marginbot.desk.book import Book


def accounts_version(book: Book) -> Hashable:
    """Return a value that changes with each import, reversal, close, day and extra margin."""
    seen = seen_now(book)
    return seen.basis, seen.import_id, book.db.next_id(tables.extra_margins)


def expiry_version(book: Book) -> Hashable:
    """Return a value that also changes with the choices, the calendar and the lists sent."""
    c, lists = tables.choices.c, tables.clearing_lists
    [(last_choice, ended)] = book.db.rows(select(func.max(c.id), func.count(c.ended_at)))
    sent = book.db.count(lists, lists.c.sent_at.is_not(None))
    return accounts_version(book), last_choice, ended, sent, book.db.next_id(tables.calendar_days)
