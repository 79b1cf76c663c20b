"""Reads the rows below a table's headings."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice, repeat
from typing import Any

from marginbot.core.messages import Message, NeedsDay, Refusal, refuse
from marginbot.files import days, limits
from marginbot.files.broker import words
from marginbot.files.broker.batch import Batch
from marginbot.files.broker.kinds import READERS
from marginbot.files.broker.layout import Layout
from marginbot.files.cells import clean, client, is_blank, is_total
from marginbot.files.records import FaultyTable, fault

_BATCH_ROWS = 500  # few enough to stay in the processor's cache
_KEYS = ("date", "client", "symbol")
_SPLIT_NUMBER = re.compile(r"(?:^|,)[-(]?\d{1,3},\d{3}\)?,")


def read_rows(name: str, layout: Layout, body: Iterator[list[str]], day: date | None) -> list[Any]:
    batch = Batch(layout, day)
    records: list[Any] = []
    faults: list[Message] = []
    faulty_clients: list[str | None] = []
    faulty_days: set[date | None] = set()
    first = layout.heading_row + 1
    while len(faults) < limits.FAULTS_COUNTED and (rows := _next_rows(body, faults)):
        numbers = range(first, first + len(rows))
        first += len(rows)
        if first > limits.ROWS + limits.TITLE_ROWS:
            raise refuse("file-too-many-rows", file=name, limit=limits.ROWS)
        # Nearly every batch is regular, so rows are looked at one by one only after a failure.
        is_even = set(map(len, rows)) == {len(layout.headings)} and layout.heading_cells not in rows
        read = _read(name, batch, numbers, rows) if is_even else None
        if read is None:
            kept, ragged = _data_rows(layout, numbers, rows)
            read = _read(name, batch, list(kept), list(kept.values()))
            found = sorted(ragged + batch.faults, key=lambda each: each[0])
            faults += [fault(name, *each) for each in found]
            # A row of the wrong length may have its client in any column.
            faulty_clients += [_client_of(layout, kept.get(number)) for number, _, _ in found]
            for number, _, _ in found:
                faulty_days.add(_day_of(layout, kept.pop(number, None), day))
            if read is None:
                read = _read(name, batch, list(kept), list(kept.values())) or []
        records += read
    if faults:
        refusal = FaultyTable(*_capped(name, faults))
        is_cut_short = len(faulty_clients) < len(faults) or len(faults) >= limits.FAULTS_COUNTED
        refusal.kind, refusal.readable = layout.kind, records
        refusal.clients = faulty_clients + [None] * is_cut_short
        refusal.days = set(filter(None, faulty_days))
        raise refusal
    return records


def _client_of(layout: Layout, row: Sequence[str] | None) -> str | None:
    place = layout.places.get("client")
    written = layout.from_title.get("client", "") if place is None or not row else row[place]
    text = clean(written)
    return client(text) if not is_blank(text) and words.reads(client, text) else None


def _day_of(layout: Layout, row: Sequence[str] | None, given: date | None) -> date | None:
    if (place := layout.places.get("date")) is None:
        return given
    written = clean(row[place]) if row else ""
    return days.moment(written).date() if words.reads(days.moment, written) else None


def _next_rows(body: Iterator[list[str]], faults: list[Message]) -> list[list[str]]:
    """Read the next rows. If the file breaks off, its earlier faults are still reported."""
    rows: list[list[str]] = []
    try:
        rows.extend(islice(body, _BATCH_ROWS))
    except Refusal as refusal:
        faults += refusal.reasons
    return rows


def _read(
    name: str, batch: Batch, numbers: Sequence[int], rows: Sequence[Sequence[str]]
) -> list[Any] | None:
    batch.load(numbers, rows)
    if not rows:
        return []
    if batch.layout.lacks_day and batch.day is None:
        raise NeedsDay.because("file-needs-day", file=name)
    row_type, read_columns = READERS[batch.layout.kind]
    columns = read_columns(batch)
    batch.column("currency", words.rials, True)
    if batch.faults:
        return None
    # What `_make` does, without a Python call for each row.
    return list(map(tuple.__new__, repeat(row_type), zip(numbers, *columns, strict=True)))


def _data_rows(
    layout: Layout, numbers: Sequence[int], rows: Sequence[list[str]]
) -> tuple[dict[int, list[str]], list[tuple[int, str, Message]]]:
    """Drops empty rows, totals and repeated headings, and reports rows of the wrong length."""
    headings = layout.headings
    named = max(place for place, heading in enumerate(headings) if heading) + 1
    kept, ragged = {}, []
    for number, row in zip(numbers, rows, strict=True):
        if len(row) > limits.COLUMNS:
            ragged.append((number, headings[named - 1], Message("file-row-too-long")))
            continue
        texts = list(map(clean, row))
        if all(map(is_blank, texts)) or texts == headings or _is_totals(layout, texts):
            continue
        if len(row) < named:
            ragged.append((number, headings[len(row)], Message("file-row-too-short")))
        elif len(row) > len(headings) and _overflows(texts, named):
            ragged.append((number, headings[named - 1], Message("file-row-too-long")))
        else:
            kept[number] = row
    return kept, ragged


def _overflows(texts: Sequence[str], named: int) -> bool:
    """Say whether a row has more cells than the headings allow.

    A trailing separator is harmless, unless an unquoted 1,000 may have pushed it there.
    """
    return any(texts[named:]) or _SPLIT_NUMBER.search(",".join(texts)) is not None


def _is_totals(layout: Layout, texts: Sequence[str]) -> bool:
    """Recognise a totals row by more than its word, which can also begin a description."""
    places = (layout.places[column] for column in _KEYS if column in layout.places)
    keys = [texts[place] if place < len(texts) else "" for place in places]
    if not any(map(is_total, texts)):
        return False
    if all(is_blank(key) or is_total(key) for key in keys):
        return True
    first = next(text for text in texts if text)
    return is_total(first) and any(is_blank(key) or is_total(key) for key in keys)


def _capped(name: str, faults: list[Message]) -> list[Message]:
    more = len(faults) - limits.FAULTS_LISTED
    if more <= 0:
        return faults
    stopped = len(faults) >= limits.FAULTS_COUNTED
    rest = Message(
        "file-many-more-faults" if stopped else "file-more-faults", file=name, count=more
    )
    return [*faults[: limits.FAULTS_LISTED], rest]
