"""Everything that was sent to a client or done for them, from the audit trail."""

from datetime import date, timedelta
from typing import NamedTuple

from marginbot.core.jalali import at
from marginbot.core.messages import refuse
from marginbot.db import codec, tables
from marginbot.db.tables import TrailEntry
from marginbot.desk.book import Book


class RecordRow(NamedTuple):
    """An entry with its detail decoded. `notice`, `channel` and `text` are those of a notice."""

    entry: TrailEntry
    notice: int | None
    channel: str | None
    text: str | None
    detail: dict[str, object]


def record_rows(book: Book, client: str, first: date | None, last: date | None) -> list[RecordRow]:
    """Return the client's entries from the first day to the last, both included."""
    if first and last and first > last:
        raise refuse("list-record-backwards", first=first, last=last)
    t = tables.trail.c
    period = [t.at >= at(first)] if first else []
    period += [t.at < at(last + timedelta(days=1))] if last else []
    entries = book.db.find(TrailEntry, t.client == book.client(client).code, *period)
    return [record_row(entry) for entry in entries]


def record_row(entry: TrailEntry) -> RecordRow:
    detail = codec.load(entry.detail)
    return RecordRow(
        entry,
        notice=detail.pop("notice", None),
        channel=detail.pop("channel", None),
        text=detail.pop("text", None),
        detail=detail,
    )
