"""A holiday that is only estimated may fall on a day that we take for a session."""

from collections.abc import Iterator
from datetime import date, timedelta

from marginbot.db.tables import DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.doubts.register import Finding

_ASKED_DAYS_AHEAD = 14
_DAY = timedelta(days=1)


def to_confirm(book: Book, days_ahead: int = _ASKED_DAYS_AHEAD) -> list[date]:
    """Return the estimates that are coming, and yesterday's, which may yet be today."""
    return book.calendar.estimates(book.today - _DAY, days_ahead + 2)


def findings(book: Book) -> Iterator[Finding]:
    """The desk is asked well ahead, and within a day of the estimate orders wait for a person."""
    for day in to_confirm(book) if book.last_close else ():
        yield Finding(DoubtKind.ESTIMATED_HOLIDAY, day, holds_orders=day <= book.today + _DAY)
