"""How much of a refused file the imports that followed it have made good."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime, timedelta
from pathlib import PurePath
from typing import Any

from sqlalchemy import select

from marginbot.core.names import key_of
from marginbot.db import codec, tables
from marginbot.db.tables import Doubt, RefusedFile
from marginbot.desk.book import Book
from marginbot.desk.calls.status import active_calls
from marginbot.desk.daily import timetable
from marginbot.desk.doubts import feeds, register
from marginbot.desk.intake.awaited import awaited, stored_since
from marginbot.desk.intake.refused_contents import (
    BY_CLIENT,
    HARMLESS,
    MOVEMENTS,
    Contents,
    clients_not_booked,
    contents_of,
    days_in,
    scope_of,
    upload_of,
)
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.posted import MARK
from marginbot.files.reader import WITHIN
from marginbot.files.records import Feed, Kind, Table
from marginbot.files.traces import Trace, trace_of

_SNAPSHOTS = (Kind.BALANCES, Kind.POSITIONS)
_SUPERSEDED_BY_LATER_DAYS = (*_SNAPSHOTS, Kind.HOLDINGS)
# A request that may bear on anybody holds the book for so long, for a resend or a person to act.
_TIME_TO_RESEND = timedelta(minutes=10)


def is_about(book: Book, source: Table | Feed, refused: RefusedFile) -> bool:
    """Return whether a file that was taken is about a refused file's days."""
    if refused.kind in HARMLESS:
        return True
    days = days_in(source.prices if isinstance(source, Feed) else source.rows) or {
        source.day or book.today
    }
    if refused.kind in _SUPERSEDED_BY_LATER_DAYS:
        return max(days) >= refused.last_day
    return any(refused.first_day <= day <= refused.last_day for day in days)


def still_in_doubt(
    book: Book,
    refused: RefusedFile,
    doubt: Doubt,
    later: Sequence[tuple[ImportedFile, Table | Feed]],
) -> Collection[str] | None:
    """Return the clients for whom later files of the kind have not made good the refused one."""
    contents = contents_of(
        book, upload_of(refused), refused.guessed_day, codec.load_plain(refused.faulty_rows)
    )
    if contents.kind in _SNAPSHOTS:
        described = _described(book, contents.rows, refused.last_day, doubt.raised_at)
        if all(
            _described(book, getattr(source, "rows", ()), book.today, book.now) < described
            for _, source in later
        ):
            return register.clients_of(doubt)
        if doubt.raised_at == book.now and (contradicted := _contradicted(contents, later)):
            return contradicted
    if contents.kind not in BY_CLIENT or any(file.run.replace for file, _ in later):
        return []
    rows = [row for _, source in later if isinstance(source, Table) for row in source.rows]
    sent = Counter(row.client for row in rows)
    known = set(book.db.values(select(tables.clients.c.code)))
    readable = Counter(row.client for row in contents.rows)
    faulty = Counter(client for client in contents.faulty if client and client in known)
    if contents.kind not in MOVEMENTS:
        scope = register.clients_of(doubt) or [*readable, *faulty]
        return {c for c in scope if c in known and (c in readable or c in faulty)} - sent.keys()
    lacking = clients_not_booked(book, contents)
    unmet = _unmet(book, refused, doubt, contents, later)
    if None in unmet:
        return None
    if not readable and not any(contents.faulty):
        # A later export may hold only what has happened since, and so not what was lost.
        is_resent = any(_stem(file.name) == _stem(refused.name) for file, _ in later)
        is_resent |= any(map(_is_telling, contents.traces))
        return [] if is_resent or any(row.at <= doubt.raised_at for row in rows) else None
    owing = {client for client in unmet if client in known and client}
    if not lacking and not unmet and contents.traces and set(contents.faulty) <= known:
        return []
    is_new = not all(file.is_known_file for file, _ in later)
    is_correction = is_new and not lacking and readable.keys() <= sent.keys()
    if not is_correction:
        return scope_of(book, contents)
    if not readable:
        return owing | (_not_corrected(contents.misfits, rows) - known)
    if upload_of(refused).content.startswith(MARK):
        return owing
    # Somebody may have got the file through by deleting the faulty row of a client in call.
    return owing & {call.client for call in active_calls(book)}


def _unmet(
    book: Book,
    refused: RefusedFile,
    doubt: Doubt,
    contents: Contents,
    later: Sequence[tuple[ImportedFile, Table | Feed]],
) -> set[str | None]:
    """Return the clients of the faulty rows that have not come. `None` is an unknown client."""
    scope = register.clients_of(doubt)
    traces = [
        trace
        for trace in contents.traces
        if _is_telling(trace) and (scope is None or trace.client in scope)
    ]
    sent = Counter(trace_of(row) for _, source in later for row in getattr(source, "rows", ()))
    readable = Counter(map(trace_of, contents.rows))
    is_resent = bool(readable) and readable <= sent
    if not is_resent:
        # Without an id, an older row that is sent again is no sign of the one that was lost.
        added = {client for file, _ in later for client in file.clients_added}
        sent = Counter(
            {row: n for row, n in sent.items() if row.ref or not row.at or row.client in added}
        )
    stored = Counter(
        row
        for kind, facts in MOVEMENTS.items()
        if contents.kind in (kind, None)
        for row in stored_since(book, facts, traces, refused.first_day, doubt.raised_at)
    )
    lacking = awaited(traces, (sent | stored) - readable)
    if is_resent:
        lacking = min(lacking, awaited(traces, sent - readable, is_resent=True), key=len)
    return {trace.client for trace in lacking}


def _is_telling(trace: Trace) -> bool:
    return bool(trace.client or trace.ref or trace.size)


def still_unread(
    book: Book,
    refused: RefusedFile,
    doubt: Doubt,
    taken: Sequence[tuple[ImportedFile, Table | Feed]],
) -> Collection[str] | None:
    """Return the clients that a request which could not be read still leaves in doubt."""
    contents = contents_of(book, upload_of(refused), refused.guessed_day, ())
    # A client who is named with no id or amount may have been in a snapshot or the like.
    stated = {
        getattr(row, "client", None)
        for file, source in taken
        if file.kind not in MOVEMENTS
        for row in getattr(source, "rows", ())
    }
    bare = {trace.client for trace in contents.traces if not (trace.ref or trace.size)}
    unmet = _unmet(book, refused, doubt, contents, taken) - (stated & bare)
    if contents.traces and not unmet:
        return []
    if None in contents.faulty and book.now < doubt.raised_at + _TIME_TO_RESEND:
        return None
    return scope_of(book, Contents(None, faulty=list(unmet))) if unmet else []


def _contradicted(
    contents: Contents, later: Sequence[tuple[ImportedFile, Table | Feed]]
) -> set[str]:
    """Return the clients of whom a snapshot that came with the refused one says otherwise.

    Unless they give their times, nothing tells which of the two is the newer.
    """

    def figures(rows: Iterable[Any]) -> dict[tuple[date, str, str], set[int]]:
        found = defaultdict(set)
        for row in (row for row in rows if not row.as_of):
            if contents.kind is Kind.BALANCES:
                found[row.day, row.client, ""].add(row.balance)
            else:
                found[row.day, row.client, key_of(row.symbol)].add(row.quantity)
        return found

    refused = figures([*contents.rows, *contents.misfits])
    taken = figures(row for _, source in later for row in getattr(source, "rows", ()))
    differing = (key for key in refused.keys() & taken.keys() if refused[key] != taken[key])
    return {client for _, client, _ in differing}


def _stem(name: str) -> str:
    return PurePath(name.partition(WITHIN)[0]).stem


def _described(book: Book, rows: Sequence[Any], day: date, came_at: datetime) -> datetime:
    """Return the time that a snapshot describes. All of a day's closing ones count as equal."""
    day = max((row.day for row in rows), default=day)
    as_of = max((row.as_of for row in rows if row.day == day and row.as_of), default=came_at)
    return min(as_of, book.calendar.session(day).ends_at)


def _not_corrected(misfits: Sequence[Any], rows: Sequence[Any]) -> set[str]:
    """Return the codes of the refused rows that have not come again under any code."""
    come = {row._replace(row=0, client="") for row in rows}
    return {row.client for row in misfits if row._replace(row=0, client="") not in come}


def has_come_otherwise(
    book: Book, refused: RefusedFile, doubt: Doubt, names: Collection[str]
) -> bool:
    """A file of no known kind is made good by one of its name, or by all of its day's files."""
    if _stem(refused.name) in map(_stem, names):
        return True
    day = refused.last_day
    came, since = feeds.arrived(book, day), max(doubt.raised_at, book.calendar.session(day).ends_at)
    kinds = {
        *timetable.needed(book, day),
        *([] if book.policy.runs_from_snapshots else [feeds.CASH]),
    }
    return all(kind in came and came[kind] >= since for kind in kinds)
