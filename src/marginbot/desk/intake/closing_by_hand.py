"""Closing a day by hand, on the same files as its preview."""

from datetime import date

from sqlalchemy import func, select

from marginbot.core.messages import Outdated
from marginbot.db import tables
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls.selection import seal_of
from marginbot.desk.daily import closing
from marginbot.desk.intake import confirmations, previews


def preview(book: Book) -> tuple[previews.ClosePreview, str]:
    """Return what the close would do, and the seal of what it rests on."""
    seal = _seal(book)
    return previews.preview_close(book), seal


def close(book: Book, day: date, ticket: str, seal: str) -> tuple[ClosedDay, bool]:
    """Close the day once, unless anything was imported or reversed after the preview."""
    if _seal(book) != seal:
        raise Outdated.because("board-close-changed")
    return confirmations.redeem(book, ticket, closing.close, day)


def _seal(book: Book) -> str:
    i = tables.imports.c
    [(last, reversals)] = book.db.rows(select(func.max(i.id), func.count(i.reversed_at)))
    return seal_of(last, reversals)
