"""Prices. A later row for the same day and symbol is a correction."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from operator import attrgetter, itemgetter
from typing import Any

from marginbot.core.jalali import at, format_day
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of
from marginbot.core.pricing import Price
from marginbot.db import tables
from marginbot.db.store import chunks, counts
from marginbot.desk import timetable
from marginbot.desk.book import Book
from marginbot.desk.intake.context import Batch
from marginbot.desk.markets import merged, prices_on
from marginbot.files.records import Feed, PriceRow

Key = tuple[date, str]
_KEY = itemgetter("day", "symbol_key")


def take(batch: Batch, rows: Sequence[PriceRow]) -> None:
    intake, book = batch.intake, batch.intake.book
    days = sorted({row.day for row in rows} or filter(None, [intake.day]))
    if not days:
        raise refuse("error-empty-needs-day", file=batch.name)
    is_repeat = batch.is_repeat(days[0])
    known = {day: prices_on(book, day) for day in days}
    seen: dict[Key, PriceRow] = {}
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
    changed = {(day, key) for day, key in map(_KEY, new) if key in known[day]}
    if changed and not intake.force:
        outdated = changed if is_repeat else changed & _resent(book, days, seen)
        batch.warn("import-corrected-since", (seen[key].symbol for key in sorted(outdated)))
        new = [row for row in new if _KEY(row) not in outdated]
    if is_repeat and not new:
        return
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


def _resent(book: Book, days: Sequence[date], rows: dict[Key, PriceRow]) -> set[Key]:
    """The rows of each earlier file that this one holds whole: they must not undo a correction."""
    p, figures = tables.prices, attrgetter(*PriceRow._fields[3:])
    keys: dict[int, list[Key]] = defaultdict(list)
    unlike = set()
    for some in chunks(days):
        for old in book.db.find(p, p.c.day.in_(some), counts(p)):
            key = old.day, old.symbol_key
            keys[old.batch_id].append(key)
            if key not in rows or figures(rows[key]) != figures(old):
                unlike.add(old.batch_id)
    return {key for number in keys.keys() - unlike for key in keys[number]}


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
