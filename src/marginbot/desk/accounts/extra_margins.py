"""Reading how much margin the broker asks of each client above the exchange's."""

from datetime import date
from typing import NamedTuple

from sqlalchemy import true

from marginbot.db import tables
from marginbot.desk.accounts.period import ClientFilter, Period
from marginbot.desk.book import Book


class ExtraMarginTerms(NamedTuple):
    """`percent` counts now. A higher `latest_percent` counts from the close of `rises_on`."""

    client: str
    percent: int = 0
    latest_percent: int = 0
    rises_on: date | None = None


def extra_margins(book: Book, among: ClientFilter = lambda _: true()) -> list[ExtraMarginTerms]:
    """Return the terms of the clients who have an extra margin, or are about to."""
    in_force = Period(book, book.last_close, book.now, among).extra_percents()
    rows = book.db.find(tables.ExtraMargin, among(tables.extra_margins))
    found = []
    for client, row in sorted({row.client: row for row in rows}.items()):
        if row.percent:
            percent = in_force.get(client, 0)
            rises_on = row.day if row.percent > percent else None
            found.append(ExtraMarginTerms(client, percent, row.percent, rises_on))
    return found


def extra_margin_of(book: Book, client: str) -> ExtraMarginTerms:
    own = extra_margins(book, lambda table: table.c.client == client)
    return own[0] if own else ExtraMarginTerms(client)
