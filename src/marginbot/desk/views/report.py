"""The workbooks in `reports/`."""

import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from marginbot.core.account import Status
from marginbot.core.jalali import format_day
from marginbot.core.messages import Message
from marginbot.desk.book import TRAIL_HEAD, Book
from marginbot.desk.expiry import clearing
from marginbot.desk.views import doubts, lists
from marginbot.desk.views.account import status_word
from marginbot.desk.views.listing import Listing
from marginbot.files.saving import save
from marginbot.files.spreadsheet import Sheet, workbook


def report(book: Book, language: str) -> Path:
    listings = (
        _totals,
        lists.accounts,
        lists.margin_calls,
        lists.orders,
        clearing.overview,
        lists.notices,
        lists.exposure,
        doubts.listing,
    )
    day = book.last_close.day if book.last_close else book.today
    return _save(
        book, f"report-{format_day(day)}", (listing(book) for listing in listings), language
    )


def client_record(
    book: Book, client: str, first: date | None, last: date | None, language: str
) -> Path:
    listing = lists.record(book, client, first, last)
    return _save(
        book, f"record-{book.client(client).code}-{format_day(book.today)}", [listing], language
    )


def _totals(book: Book) -> Listing:
    last = book.last_close
    items: list[tuple[Message, object]] = [(Message("column-at"), book.now)]
    if last:
        items.append((Message("column-closed-day"), last.day))
        items += [(status_word(status), last.totals[status]) for status in Status]
        items += [
            (Message(f"column-{name}"), last.totals[name])
            for name in ("shortfall", "balance", "required")
        ]
    items.append((Message("column-hash"), book.db.mark(TRAIL_HEAD)))
    return Listing("summary", [{"item": item, "value": value} for item, value in items])


def _save(book: Book, name: str, listings: Iterable[Listing], language: str) -> Path:
    sheets = [
        Sheet(
            listing.title,
            listing.headings or [Message("list-empty")],
            (list(row.values()) for row in listing.rows),
        )
        for listing in listings
    ]
    safe_name = re.sub(r"[^\w-]", "-", name)
    return save(book.policy.home / "reports" / f"{safe_name}.xlsx", workbook(sheets, language))
