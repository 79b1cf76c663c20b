"""The workbooks in `reports/`."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path

from marginbot.core.account import Status
from marginbot.core.jalali import format_day
from marginbot.core.messages import Message
from marginbot.db.survey import TRAIL_HEAD
from marginbot.desk.book import Book
from marginbot.desk.calls import release
from marginbot.desk.calls.status import active_calls
from marginbot.files.saving import save
from marginbot.files.spreadsheet import Sheet, workbook
from marginbot.views import lists
from marginbot.views import worksheet as dealing
from marginbot.views.expiry import readiness
from marginbot.views.listing import Listing
from marginbot.views.parallel import Comparison
from marginbot.views.wording import cells


def report(book: Book, language: str) -> Path:
    listings = (
        _totals,
        lists.accounts,
        lists.margin_calls,
        lists.orders,
        readiness.overview,
        lists.notices,
        lists.exposure,
        lists.doubts,
    )
    day = book.last_close.day if book.last_close else book.today
    return _save(
        book, f"report-{format_day(day)}", (listing(book) for listing in listings), language
    )


def comparison(book: Book, found: Comparison, language: str) -> Path:
    """Write where the book and the back office disagree, and the calls that the book made."""
    totals = {
        "column-closed-day": found.day,
        "column-accounts": found.accounts,
        "list-disagreements": len(found.disagreements),
        "list-open-calls": found.calls,
    }
    differing = Listing("disagreements", found.disagreements, cells=cells.disagreement)
    listings = _summary(totals | _provenance(book)), differing, lists.margin_calls(book)
    return _save(book, f"comparison-{format_day(found.day)}", listings, language)


def worksheet(book: Book, language: str) -> Path:
    listings = *dealing.listings(dealing.lines(book)), _summary(_provenance(book))
    return _save(book, f"worksheet-{format_day(book.today)}", listings, language)


def client_record(
    book: Book, client: str, first: date | None, last: date | None, language: str
) -> Path:
    """Write a client's entries of the period, with a sheet naming the client and trail head."""
    entries, row = lists.record(book, client, first, last), book.client(client)
    about = {
        "column-client": row.code,
        "column-name": row.name,
        "list-from": first,
        "list-to": last or book.today,
        **_provenance(book),
    }
    period = "-".join(format_day(day) for day in (first, last or book.today) if day)
    return _save(book, f"record-{row.code}-{period}", [entries, _summary(about)], language)


def _totals(book: Book) -> Listing:
    active = active_calls(book)
    items: dict[str, object] = {
        "list-open-calls": len(active),
        "list-open-shortfall": sum(call.shortfall for call in active),
        "list-unreached": len(lists.unreached(book).records),
        "list-unfilled": len(release.unfilled(book)),
    }
    if last := book.last_close:
        items["column-closed-day"] = last.day
        for name in (*Status, "shortfall", "balance", "required"):
            items[f"list-closed-{name}"] = last.totals[name]
    return _summary(items | _provenance(book))


def _provenance(book: Book) -> dict[str, object]:
    return {"list-made-at": book.now, "column-hash": book.db.checkpoint(TRAIL_HEAD)}


def _summary(items: Mapping[str, object]) -> Listing:
    return Listing("summary", [{"item": Message(k), "value": value} for k, value in items.items()])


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
