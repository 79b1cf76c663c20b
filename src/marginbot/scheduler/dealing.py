"""Giving the desk the dealer's worksheet at a deadline, and again for a compensatory market."""

from sqlalchemy import select

from marginbot.core.calls import CallState
from marginbot.db import tables
from marginbot.desk.accounts.hours import compensatory_end
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify
from marginbot.views import worksheet


def is_worksheet_due(book: Book) -> bool:
    return any(not book.db.checkpoint(occasion) for occasion in _occasions(book))


def send_worksheet(book: Book) -> None:
    from marginbot.views import report  # The workbook's library is slow to import.

    if [occasion for occasion in _occasions(book) if book.is_first_time(occasion)]:
        path = report.worksheet(book, book.policy.language)
        notify(book, Kind.DESK_ORDERS, None, worksheet.message(worksheet.lines(book), path.name))


def _occasions(book: Book) -> list[str]:
    if book.last_close is None:
        return []
    c = tables.calls.c
    ordered = select(c.deadline).join(tables.orders).distinct()
    where = c.day == book.last_close.day, c.state == CallState.LIQUIDATING, c.deadline <= book.now
    deadlines = book.db.values(ordered.where(*where))
    return [f"worksheet:{each}:{compensatory_end(book, book.today)}" for each in deadlines]
