"""A refused file is a doubt about whatever it would have changed, until that has come after all."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from hashlib import sha256
from pathlib import PurePath
from typing import Any, NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Refusal
from marginbot.core.names import key_of
from marginbot.db import codec, tables
from marginbot.db.tables import Doubt, DoubtKind, RefusedFile
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.book import Book
from marginbot.desk.calls.status import active_calls
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.daily import timetable
from marginbot.desk.doubts import feeds, register
from marginbot.desk.doubts.register import Finding
from marginbot.desk.intake.awaited import awaited, stored_since
from marginbot.desk.intake.counting import clients_lacking
from marginbot.desk.intake.fitting import fitted
from marginbot.desk.intake.movements import days_of
from marginbot.desk.intake.run import ImportedFile, ImportRun, RowsRefused
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.files.formats import archive
from marginbot.files.posted import MARK, is_whole, traces_in
from marginbot.files.reader import WITHIN
from marginbot.files.records import FaultyTable, Feed, Kind, Table
from marginbot.files.traces import Trace, trace_of

_MOVEMENTS = {Kind.TRADES: tables.trades, Kind.CASH: tables.cash}
# These change no figure by themselves. A file that needed them is refused in its own right.
_HARMLESS = (Kind.CLIENTS, Kind.CONTRACTS)
_BY_CLIENT = (*_MOVEMENTS, Kind.BALANCES, Kind.COVERS, Kind.HOLDINGS, Kind.RESULTS)
_SNAPSHOTS = (Kind.BALANCES, Kind.POSITIONS)
_SUPERSEDED_BY_LATER_DAYS = (*_SNAPSHOTS, Kind.HOLDINGS)
# A larger file is not kept, and is then treated as one that could not be read.
_MOST_BYTES = 64 * 2**20
_MOST_CAUSES = 3
# A request that may bear on anybody holds the book for so long, for a resend or a person to act.
_TIME_TO_RESEND = timedelta(minutes=10)


class Refused(NamedTuple):
    upload: Upload
    guessed_day: date | None
    refusal: Refusal


class _Contents(NamedTuple):
    """What can be told of a refused file. `faulty` has each faulty row's client, if readable."""

    kind: Kind | None
    rows: Sequence[Any] = ()
    faulty: Sequence[str | None] = (None,)
    days: Collection[date] = ()  # besides those of `rows`
    misfits: Sequence[Any] = ()  # the rows that could be read, and that the book refused
    traces: Sequence[Trace] = ()  # of the faulty rows


def record(book: Book, refused: Refused) -> None:
    upload, guessed_day, refusal = refused
    content = zlib.compress(upload.content if len(upload.content) <= _MOST_BYTES else b"", 1)
    if any(file.name == upload.name and file.content == content for file, _ in _open_files(book)):
        return
    by_book = next(iter(refusal.of_kind(RowsRefused)), None)
    faulty_rows = sorted(by_book.rows.get(upload.name, ())) if by_book else []
    contents = _read(book, upload, guessed_day, faulty_rows)
    days = {*_days(contents.rows), *contents.days} or {upload.day or guessed_day or book.today}
    found = Finding(
        DoubtKind.REFUSED_FILE,
        max(days),
        file=upload.name,
        holds_orders=contents.kind not in _HARMLESS,
    )
    cause = first_lines(refusal.reasons, _MOST_CAUSES)
    number = register.add_with_cause(book, found.about(_scope(book, contents)), cause)
    book.audit("file-refused", doubt=number, name=upload.name, cause=cause)
    book.db.insert(
        tables.refused_files,
        doubt_id=number,
        name=upload.name,
        content=content,
        kind=contents.kind and contents.kind.value,
        given_day=upload.day,
        guessed_day=guessed_day,
        first_day=min(days),
        last_day=max(days),
        faulty_rows=codec.dump(faulty_rows),
        may_retry=bool(
            by_book and by_book.lacks_definitions and len(upload.content) <= _MOST_BYTES
        ),
    )


def settle(book: Book, taken: Sequence[tuple[ImportedFile, Table | Feed]]) -> None:
    """Settle or narrow the doubts about refused files, by the files that have just been taken."""
    for refused, doubt in _open_files(book):
        upload = _upload(refused)
        digest = sha256(upload.content).hexdigest()
        if any(source.digest == digest for _, source in taken):
            register.settle(book, [doubt])
        elif refused.kind is None and upload.content.startswith(MARK):
            register.narrow(book, doubt, _still_unread(book, refused, doubt, taken))
        elif refused.kind is None:
            if _has_come_otherwise(book, refused, doubt, [file.name for file, _ in taken]):
                register.settle(book, [doubt])
        elif later := [
            (f, s) for f, s in taken if f.kind == refused.kind and _covers(book, s, refused)
        ]:
            register.narrow(book, doubt, _still_in_doubt(book, refused, doubt, later))
    r, d = tables.refused_files.c, tables.doubts.c
    book.db.delete(
        tables.refused_files, r.doubt_id.in_(select(d.id).where(d.settled_at.is_not(None)))
    )


def settle_retried(book: Book, upload: Upload) -> None:
    register.settle(book, [doubt for file, doubt in _open_files(book) if _upload(file) == upload])


def to_retry(book: Book) -> list[tuple[Upload, date | None, datetime]]:
    """Return the files that lacked a client or a contract, with guessed day and time of arrival."""
    return [
        (_upload(file), file.guessed_day, doubt.raised_at)
        for file, doubt in _open_files(book)
        if file.may_retry and not doubt.dismissed_at
    ]


def give_up(book: Book, names: Collection[str]) -> None:
    """Do not try again the files that the desk has discarded. The doubts about them stay."""
    book.db.update(tables.refused_files, tables.refused_files.c.name.in_(names), may_retry=False)


def _open_files(book: Book) -> list[tuple[RefusedFile, Doubt]]:
    doubts = {d.id: d for d in register.live_doubts(book, register.of_kind(DoubtKind.REFUSED_FILE))}
    files = book.db.find(RefusedFile, tables.refused_files.c.doubt_id.in_(doubts)) if doubts else []
    return [(file, doubts[file.doubt_id]) for file in files]


def _upload(file: RefusedFile) -> Upload:
    return Upload(file.name, zlib.decompress(file.content), file.given_day)


def _read(
    book: Book, upload: Upload, guessed_day: date | None, faulty_rows: Collection[int]
) -> _Contents:
    """Read as much as can be read. A file that lacks only its day is read as today's."""
    try:
        file, *others = read_all(
            book.policy.home, [upload], guess_day=lambda _: guessed_day or book.today
        )
    except Refusal as refusal:
        if len(tables_read := refusal.of_kind(FaultyTable)) == 1 and not _is_archive(upload):
            [table] = tables_read
            traces = table.traces
            return _Contents(table.kind, table.readable, table.clients, table.days, traces=traces)
        if upload.content.startswith(MARK):
            traces = traces_in(upload.content)
            unseen = [None] * (not traces or not is_whole(upload.content))
            return _Contents(None, (), [*(each.client for each in traces), *unseen], traces=traces)
        stem = PurePath(upload.name).stem.lower()
        named = [kind for kind in Kind if kind in stem and kind not in _HARMLESS]
        return _Contents(named[0] if len(named) == 1 else None)
    if any(other.name != file.name for other in others):
        return _Contents(None)
    given = [file.day] if file.day else []
    if isinstance(file, Feed):
        return _Contents(Kind.PRICES if file.prices else Kind.CONTRACTS, days=given)
    faulty = set(faulty_rows)
    every_row = [row for each in (file, *others) for row in getattr(each, "rows", ())]
    return _Contents(
        file.kind,
        [row for row in file.rows if row.row not in faulty],
        [getattr(row, "client", None) for row in every_row if row.row in faulty]
        or [None] * (file.name != upload.name),
        _days(file.rows) or given,
        misfits := [row for row in file.rows if row.row in faulty],
        list(map(trace_of, misfits)),
    )


def _days(rows: Sequence[Any]) -> set[date]:
    if rows and hasattr(rows[0], "at"):
        return set(days_of(rows).values())
    return {row.day for row in rows if hasattr(row, "day")}


def _scope(book: Book, contents: _Contents) -> set[str] | None:
    """Return the clients that the file may bear on, or `None` if that may be anybody.

    An unknown code may be a known one mistyped. Rows that the book has already are in no doubt.
    """
    if contents.kind not in (*_BY_CLIENT, None) or None in contents.faulty:
        return None
    known = set(book.db.values(select(tables.clients.c.code)))
    named = _lacking(book, contents) | set(filter(None, contents.faulty))
    slips = {form for code in named - known for form in _forms(code)}
    alike = {code for code in known if not slips.isdisjoint(_forms(code))} if slips else set()
    return named | alike or None


def _forms(code: str) -> Iterator[str]:
    """Two codes that one slip could turn into each other have one of these forms in common."""
    plain = code.casefold()
    yield from (plain, plain.lstrip("0"))
    yield from (plain[:place] + plain[place + 1 :] for place in range(len(plain)))


def _lacking(book: Book, contents: _Contents) -> set[str]:
    """Return the clients of the readable rows that are not in the book."""
    rows = contents.rows
    if contents.kind not in _MOVEMENTS:
        return {row.client for row in rows}
    if contents.kind is Kind.TRADES:
        table = Table("", "", Kind.TRADES, rows, None)
        rows, spelling = fitted(ImportRun(book), table).rows, Catalog(book).spelling
        spelt = {symbol: spelling(symbol) or symbol for symbol in {row.symbol for row in rows}}
        rows = [row._replace(symbol=spelt[row.symbol]) for row in rows]
    return clients_lacking(book, _MOVEMENTS[contents.kind], rows, days_of(rows))


def _covers(book: Book, source: Table | Feed, refused: RefusedFile) -> bool:
    """Return whether a file that was taken is about a refused file's days."""
    if refused.kind in _HARMLESS:
        return True
    days = _days(source.prices if isinstance(source, Feed) else source.rows) or {
        source.day or book.today
    }
    if refused.kind in _SUPERSEDED_BY_LATER_DAYS:
        return max(days) >= refused.last_day
    return any(refused.first_day <= day <= refused.last_day for day in days)


def _still_in_doubt(
    book: Book,
    refused: RefusedFile,
    doubt: Doubt,
    later: Sequence[tuple[ImportedFile, Table | Feed]],
) -> Collection[str] | None:
    """Return the clients for whom later files of the kind have not made good the refused one."""
    contents = _read(
        book, _upload(refused), refused.guessed_day, codec.load_plain(refused.faulty_rows)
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
    if contents.kind not in _BY_CLIENT or any(file.run.replace for file, _ in later):
        return []
    rows = [row for _, source in later if isinstance(source, Table) for row in source.rows]
    sent = Counter(row.client for row in rows)
    known = set(book.db.values(select(tables.clients.c.code)))
    readable = Counter(row.client for row in contents.rows)
    faulty = Counter(client for client in contents.faulty if client and client in known)
    if contents.kind not in _MOVEMENTS:
        scope = register.clients_of(doubt) or [*readable, *faulty]
        return {c for c in scope if c in known and (c in readable or c in faulty)} - sent.keys()
    lacking = _lacking(book, contents)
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
        return _scope(book, contents)
    if not readable:
        return owing | (_not_corrected(contents.misfits, rows) - known)
    if _upload(refused).content.startswith(MARK):
        return owing
    # Somebody may have got the file through by deleting the faulty row of a client in call.
    return owing & {call.client for call in active_calls(book)}


def _unmet(
    book: Book,
    refused: RefusedFile,
    doubt: Doubt,
    contents: _Contents,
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
        for kind, facts in _MOVEMENTS.items()
        if contents.kind in (kind, None)
        for row in stored_since(book, facts, traces, refused.first_day, doubt.raised_at)
    )
    lacking = awaited(traces, (sent | stored) - readable)
    if is_resent:
        lacking = min(lacking, awaited(traces, sent - readable, is_resent=True), key=len)
    return {trace.client for trace in lacking}


def _is_telling(trace: Trace) -> bool:
    return bool(trace.client or trace.ref or trace.size)


def _still_unread(
    book: Book,
    refused: RefusedFile,
    doubt: Doubt,
    taken: Sequence[tuple[ImportedFile, Table | Feed]],
) -> Collection[str] | None:
    """Return the clients that a request which could not be read still leaves in doubt."""
    contents = _read(book, _upload(refused), refused.guessed_day, ())
    # A client who is named with no id or amount may have been in a snapshot or the like.
    stated = {
        getattr(row, "client", None)
        for file, source in taken
        if file.kind not in _MOVEMENTS
        for row in getattr(source, "rows", ())
    }
    bare = {trace.client for trace in contents.traces if not (trace.ref or trace.size)}
    unmet = _unmet(book, refused, doubt, contents, taken) - (stated & bare)
    if contents.traces and not unmet:
        return []
    if None in contents.faulty and book.now < doubt.raised_at + _TIME_TO_RESEND:
        return None
    return _scope(book, _Contents(None, faulty=list(unmet))) if unmet else []


def _contradicted(
    contents: _Contents, later: Sequence[tuple[ImportedFile, Table | Feed]]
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


def _is_archive(upload: Upload) -> bool:
    return archive.members(upload.name, upload.content) is not None


def _described(book: Book, rows: Sequence[Any], day: date, came_at: datetime) -> datetime:
    """Return the time that a snapshot describes. All of a day's closing ones count as equal."""
    day = max((row.day for row in rows), default=day)
    as_of = max((row.as_of for row in rows if row.day == day and row.as_of), default=came_at)
    return min(as_of, book.calendar.session(day).ends_at)


def _not_corrected(misfits: Sequence[Any], rows: Sequence[Any]) -> set[str]:
    """Return the codes of the refused rows that have not come again under any code."""
    come = {row._replace(row=0, client="") for row in rows}
    return {row.client for row in misfits if row._replace(row=0, client="") not in come}


def _has_come_otherwise(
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
