"""Prices. A later row for the same day and symbol is a correction."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from marginbot.core.jalali import at, format_day
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of
from marginbot.core.pricing import Price
from marginbot.db import tables
from marginbot.desk import timetable
from marginbot.desk.intake.context import Batch
from marginbot.desk.markets import merged, prices_on
from marginbot.files.records import Feed, PriceRow


def take(batch: Batch, rows: Sequence[PriceRow]) -> None:
    intake, book = batch.intake, batch.intake.book
    days = sorted({row.day for row in rows} or filter(None, [intake.day]))
    if not days:
        raise refuse("error-empty-needs-day", file=batch.name)
    if batch.is_repeat(days[0]):
        return
    known = {day: prices_on(book, day) for day in days}
    seen: dict[tuple[date, str], PriceRow] = {}
    new: list[dict[str, Any]] = []
    for row in rows:
        key, price = key_of(row.symbol), Price(row.day, *row[3:])
        first, old = seen.setdefault((row.day, key), row), known[row.day].get(key)
        if first[3:] != row[3:]:
            batch.fault(row.row, "symbol", "error-row-differs", row=str(first.row))
        elif first is row and merged(old, price) != old:
            new.append(
                {
                    "day": row.day,
                    "symbol_key": key,
                    **dict(zip(row._fields[3:], row[3:], strict=True)),
                }
            )
    batch.add_rows(tables.prices, new)
    if new:
        intake.counts_from(at(min(row["day"] for row in new)))
    # A file that only reports a halt is not the day's prices.
    closing = {row.day for row in rows if row.close or row.bid or row.ask} if rows else days
    batch.arrive(
        timetable.PRICES,
        (d for d in closing if new or timetable.PRICES in timetable.missing(book, d)),
    )
    batch.warn(
        "import-closed-days", (format_day(d) for d in days if not book.calendar.trades_on(d))
    )


def take_from_feed(batch: Batch, feed: Feed) -> None:
    assert feed.day
    if feed.before_open and not batch.intake.force:
        batch.offered = 0
        batch.warnings.append(Message("import-before-open", day=feed.day))
        return
    take(batch, feed.prices)
    catalog = batch.intake.catalog
    named = ((catalog.spelling(symbol), strike) for symbol, strike in feed.named_terms)
    differing = (s for s, strike in named if s and catalog.terms(s, feed.day).strike != strike)
    batch.warn("import-named-strike", differing)


def check_unread(batch: Batch, feed: Feed, held: Collection[str]) -> None:
    """A row that cannot be understood stops the import only if a position rests on it."""
    catalog = batch.intake.catalog
    needed = {key_of(s) for s in held} | {key_of(catalog.versions[s][-1].underlying) for s in held}
    for row in feed.unread:
        if key_of(row.symbol) in needed and not batch.intake.force:
            batch.fault(
                row.row, "symbol", "error-unread-held", symbol=row.symbol, reason=row.reason
            )
    batch.warn("import-unread", (row.symbol or f"#{row.row}" for row in feed.unread))
