"""Prices. A later row for the same day and symbol is a correction."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any

from marginbot.core.jalali import at, format_day
from marginbot.core.messages import Message, NeedsDay
from marginbot.core.names import key_of
from marginbot.core.pricing import Activity, Price
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.accounts.markets import StoredPrice, halted_keys, overlaid, prices_on
from marginbot.desk.book import Book
from marginbot.desk.doubts import feeds
from marginbot.desk.intake import funds, halts, quotes
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import Feed, PriceRow

Key = tuple[date, str]
_FIGURES = ("close", "bid", "ask", "halted", "required_margin")


class _Hours:
    """When trading ended in the symbols of a file's rows."""

    def __init__(self, file: ImportedFile, rows: Sequence[PriceRow]) -> None:
        self._book, self._rows = file.run.book, rows
        self._own = cache(file.run.catalog.session_ends)
        self._usual = cache(lambda day: self._book.calendar.session(day).ends_at)

    def end(self, row: PriceRow) -> datetime:
        return self._own(row.day).get(key_of(row.symbol)) or self._usual(row.day)

    def is_live(self, row: PriceRow) -> bool:
        """A price that was read before its symbol's session ended is never that day's close."""
        return row.as_of is not None and row.as_of < self.end(row)

    def awaited(self, days: Collection[date]) -> set[date]:
        """Return those days that have had no prices, or none since one of their sessions ended."""
        ends = {day: {self._usual(day)} for day in days}
        for row in self._rows:
            if row.day in ends:
                ends[row.day].add(self.end(row))
        return {
            day
            for day in days
            if (came_at := feeds.arrived(self._book, day).get(feeds.PRICES)) is None
            or any(came_at < end <= self._book.now for end in ends[day])
        }


def take(file: ImportedFile, rows: Sequence[PriceRow]) -> None:
    is_resent = file.is_known_file
    _take_closes(file, rows)
    if not (is_resent or file.run.faults):
        quotes.take(file, rows, _Hours(file, rows).end)
    _take_funds(file, rows)


def _take_funds(file: ImportedFile, rows: Sequence[PriceRow]) -> None:
    funds.take(file, {row.symbol: row.is_fund for row in rows if row.is_fund is not None})


def _take_closes(file: ImportedFile, rows: Sequence[PriceRow]) -> None:
    run, book = file.run, file.run.book
    hours = _Hours(file, rows)
    if not run.force and any(map(hours.is_live, rows)):
        rows = _without_live(file, rows, hours)
        if not rows:
            return
    days = sorted({row.day for row in rows} or filter(None, [file.day]))
    if not days:
        raise NeedsDay.because("error-empty-needs-day", file=file.name)
    is_repeat = file.is_repeat(days[0])
    known = {day: prices_on(book, day) for day in days}
    seen: dict[Key, PriceRow] = {}
    for row in rows:
        first = seen.setdefault((row.day, key_of(row.symbol)), row)
        if _figures(first) != _figures(row):
            file.fault(row.row, "symbol", "error-row-differs", row=str(first.row))
    before = {(day, key): known[day].get(key) for day, key in seen}
    new = {key for key, row in seen.items() if _changes(before[key], row)}
    outdated = set() if run.force else {key for key in new if before[key]}
    if outdated and not is_repeat:
        outdated &= _resent(book, days, seen)
    file.hold_back_corrected([seen[key].symbol for key in sorted(outdated)])
    if not is_repeat:
        new |= _bearing_on_halts(file, seen, before)
    new -= outdated
    # A file that only reports a halt is not the day's prices.
    closing = {row.day for row in rows if row.close or row.bid or row.ask} if rows else set(days)
    if is_repeat and not new:
        file.confirm_arrival(feeds.PRICES, () if outdated else hours.awaited(closing))
        return
    # A day is stored whole, so that it stands by itself if the file that it corrects is reversed.
    changed_days = {day for day, _ in new}
    stored_days = changed_days | hours.awaited(closing)
    stored = [
        {"day": day, "symbol_key": key, **_figures(row)}
        | {
            "activity": row.activity and row.activity.value,
            "as_of": row.as_of if hours.is_live(row) else None,
        }
        for (day, key), row in seen.items()
        if day in stored_days and (day, key) not in outdated
    ]
    file.add_rows(tables.prices, stored)
    file.added = len(new)
    if new:
        run.counts_from(at(min(changed_days)))
    file.arrive(feeds.PRICES, closing & stored_days)
    file.warn("import-closed-days", (format_day(d) for d in days if not book.calendar.trades_on(d)))


def _changes(old: Price | None, row: PriceRow) -> bool:
    return overlaid(old, Price(row.day, **_figures(row))) != old


def _bearing_on_halts(
    file: ImportedFile, rows: Mapping[Key, PriceRow], before: Mapping[Key, Price | None]
) -> set[Key]:
    """Return the rows that may halt or reopen a symbol, even if their figures are known."""
    halted, first_open_day = halted_keys(file.run.book), file.run.first_open_day
    return {
        (day, key)
        for (day, key), row in rows.items()
        if (row.halted and day >= first_open_day)
        or (
            halted
            and row.activity in (Activity.OPEN, Activity.TRADED)
            and (old := before[day, key])
            and (row.close is None or old.activity is not row.activity)
        )
    }


def _without_live(file: ImportedFile, rows: Sequence[PriceRow], hours: _Hours) -> list[PriceRow]:
    """Leave out the prices that were read during the session. A halt is news at any hour."""
    live = list(filter(hours.is_live, rows))
    kept = [row for row in rows if not hours.is_live(row)] + halts.news_in(file.run.book, live)
    file.warnings.append(Message("import-live-prices", count=len(live), as_of=live[-1].as_of))
    file.offered, file.is_held_back = len(kept), True
    return kept


def _figures(row: PriceRow | StoredPrice) -> dict[str, Any]:
    return {name: getattr(row, name) for name in _FIGURES}


def _resent(book: Book, days: Sequence[date], rows: dict[Key, PriceRow]) -> set[Key]:
    """Return the rows of each earlier file that this one repeats whole. They undo no correction."""
    p = tables.prices
    keys: dict[int, list[Key]] = defaultdict(list)
    unlike = set()
    for some in chunks(days):
        for old in book.db.records(StoredPrice, p, p.c.day.in_(some)):
            key = old.day, old.symbol_key
            keys[old.import_id].append(key)
            if key not in rows or _figures(rows[key]) != _figures(old):
                unlike.add(old.import_id)
    return {key for number in keys.keys() - unlike for key in keys[number]}


def take_from_feed(file: ImportedFile, feed: Feed) -> None:
    assert feed.day
    if feed.before_open and not file.run.force:
        file.offered, file.is_held_back = 0, True
        file.warnings.append(Message("import-before-open", day=feed.day))
        _take_funds(file, feed.prices)
        return
    take(file, [row._replace(as_of=feed.as_of) for row in feed.prices])
    catalog = file.run.catalog
    named = ((catalog.spelling(symbol), strike) for symbol, strike in feed.named_terms)
    differing = (s for s, strike in named if s and catalog.terms(s, feed.day).strike != strike)
    file.warn("import-named-strike", differing)


def check_unread(file: ImportedFile, feed: Feed, held: Collection[str]) -> None:
    """A row that cannot be understood stops the import only if a position rests on it."""
    catalog = file.run.catalog
    needed = {key_of(s) for s in held} | {key_of(catalog.versions[s][-1].underlying) for s in held}
    for row in feed.unread:
        if key_of(row.symbol) in needed and not file.run.force:
            file.fault(row.row, "symbol", "error-unread-held", symbol=row.symbol, reason=row.reason)
    file.warn("import-unread", (row.symbol or f"#{row.row}" for row in feed.unread))
