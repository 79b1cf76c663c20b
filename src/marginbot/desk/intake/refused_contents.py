"""What can be told of a refused file: its kind, its rows, and the clients that it may bear on."""

import zlib
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from pathlib import PurePath
from typing import Any, NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.db.tables import RefusedFile
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.book import Book
from marginbot.desk.intake.counting import clients_lacking
from marginbot.desk.intake.fitting import fitted
from marginbot.desk.intake.movements import days_of
from marginbot.desk.intake.run import ImportRun
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.files.formats import archive
from marginbot.files.posted import MARK, is_whole, traces_in
from marginbot.files.records import FaultyTable, Feed, Kind, Table
from marginbot.files.traces import Trace, trace_of

MOVEMENTS = {Kind.TRADES: tables.trades, Kind.CASH: tables.cash}
# These change no figure by themselves. A file that needed them is refused in its own right.
HARMLESS = (Kind.CLIENTS, Kind.CONTRACTS)
BY_CLIENT = (*MOVEMENTS, Kind.BALANCES, Kind.COVERS, Kind.HOLDINGS, Kind.RESULTS)


class Contents(NamedTuple):
    """What can be told of a refused file. `faulty` has each faulty row's client, if readable."""

    kind: Kind | None
    rows: Sequence[Any] = ()
    faulty: Sequence[str | None] = (None,)
    days: Collection[date] = ()  # besides those of `rows`
    misfits: Sequence[Any] = ()  # the rows that could be read, and that the book refused
    traces: Sequence[Trace] = ()  # of the faulty rows


def upload_of(file: RefusedFile) -> Upload:
    return Upload(file.name, zlib.decompress(file.content), file.given_day)


def contents_of(
    book: Book, upload: Upload, guessed_day: date | None, faulty_rows: Collection[int]
) -> Contents:
    """Read as much as can be read. A file that lacks only its day is read as today's."""
    try:
        file, *others = read_all(
            book.policy.home, [upload], guess_day=lambda _: guessed_day or book.today
        )
    except Refusal as refusal:
        if len(tables_read := refusal.of_kind(FaultyTable)) == 1 and not _is_archive(upload):
            [table] = tables_read
            traces = table.traces
            return Contents(table.kind, table.readable, table.clients, table.days, traces=traces)
        if upload.content.startswith(MARK):
            traces = traces_in(upload.content)
            unseen = [None] * (not traces or not is_whole(upload.content))
            return Contents(None, (), [*(each.client for each in traces), *unseen], traces=traces)
        stem = PurePath(upload.name).stem.lower()
        named = [kind for kind in Kind if kind in stem and kind not in HARMLESS]
        return Contents(named[0] if len(named) == 1 else None)
    if any(other.name != file.name for other in others):
        return Contents(None)
    given = [file.day] if file.day else []
    if isinstance(file, Feed):
        return Contents(Kind.PRICES if file.prices else Kind.CONTRACTS, days=given)
    faulty = set(faulty_rows)
    every_row = [row for each in (file, *others) for row in getattr(each, "rows", ())]
    return Contents(
        file.kind,
        [row for row in file.rows if row.row not in faulty],
        [getattr(row, "client", None) for row in every_row if row.row in faulty]
        or [None] * (file.name != upload.name),
        days_in(file.rows) or given,
        misfits := [row for row in file.rows if row.row in faulty],
        list(map(trace_of, misfits)),
    )


def days_in(rows: Sequence[Any]) -> set[date]:
    if rows and hasattr(rows[0], "at"):
        return set(days_of(rows).values())
    return {row.day for row in rows if hasattr(row, "day")}


def scope_of(book: Book, contents: Contents) -> set[str] | None:
    """Return the clients that the file may bear on, or `None` if that may be anybody.

    An unknown code may be a known one mistyped. Rows that the book has already are in no doubt.
    """
    if contents.kind not in (*BY_CLIENT, None) or None in contents.faulty:
        return None
    known = set(book.db.values(select(tables.clients.c.code)))
    named = clients_not_booked(book, contents) | set(filter(None, contents.faulty))
    slips = {form for code in named - known for form in _forms(code)}
    alike = {code for code in known if not slips.isdisjoint(_forms(code))} if slips else set()
    return named | alike or None


def _forms(code: str) -> Iterator[str]:
    """Two codes that one slip could turn into each other have one of these forms in common."""
    plain = code.casefold()
    yield from (plain, plain.lstrip("0"))
    yield from (plain[:place] + plain[place + 1 :] for place in range(len(plain)))


def clients_not_booked(book: Book, contents: Contents) -> set[str]:
    """Return the clients of the readable rows that are not in the book."""
    rows = contents.rows
    if contents.kind not in MOVEMENTS:
        return {row.client for row in rows}
    if contents.kind is Kind.TRADES:
        table = Table("", "", Kind.TRADES, rows, None)
        rows, spelling = fitted(ImportRun(book), table).rows, Catalog(book).spelling
        spelt = {symbol: spelling(symbol) or symbol for symbol in {row.symbol for row in rows}}
        rows = [row._replace(symbol=spelt[row.symbol]) for row in rows]
    return clients_lacking(book, MOVEMENTS[contents.kind], rows, days_of(rows))


def _is_archive(upload: Upload) -> bool:
    return archive.members(upload.name, upload.content) is not None
