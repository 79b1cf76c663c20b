"""Checks the data folder and the database, and makes neither."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import create_engine, func, select, text
from sqlmodel import SQLModel

from marginbot.cli import office, opening
from marginbot.cli.checkup.calendar import check_calendar
from marginbot.cli.checkup.findings import Finding, Grade
from marginbot.cli.marker import read_marker
from marginbot.cli.settings import Settings
from marginbot.core.messages import Message, refuse
from marginbot.db import schema, tables
from marginbot.db.database import Database
from marginbot.db.store import Store
from marginbot.db.survey import KIND, State, peek, place_of
from marginbot.db.tables import DoubtKind
from marginbot.db.versions import engines_of
from marginbot.desk.book import Book
from marginbot.desk.doubts.register import title_of
from marginbot.desk.runner import FOLDERS

_LEAST_FREE_BYTES = 2**30
_MEGABYTE = 2**20
_MAY_WRITE = text(
    "SELECT NOT pg_is_in_recovery() AND current_setting('default_transaction_read_only') = 'off'"
    " AND coalesce(has_table_privilege(to_regclass('trail'), 'INSERT'),"
    " has_schema_privilege(current_schema(), 'CREATE'), false)"
)


class StorageReport(NamedTuple):
    """`server_drift` is how far this machine's clock is ahead of PostgreSQL's."""

    findings: list[Finding]
    last_written: datetime | None = None
    server_drift: timedelta | None = None


def check_folder(home: Path) -> Iterator[Finding]:
    """A folder that does not exist yet is judged by the one in which it would be made."""
    for folder in dict.fromkeys(_nearest(home / name) for name in ("", *FOLDERS)):
        try:
            tempfile.TemporaryFile(prefix=".", dir=folder).close()
        except OSError as error:
            detail = Message("cli-doctor-unwritable", path=str(folder), cause=error.strerror)
            yield Finding("folder", Grade.FAULT, detail)
            return
    if not home.exists():
        yield Finding("folder", Grade.OK, Message("cli-doctor-no-folder"))
    free = shutil.disk_usage(_nearest(home)).free
    grade = Grade.OK if free >= _LEAST_FREE_BYTES else Grade.WARNING
    yield Finding("folder", grade, Message("cli-doctor-free", megabytes=free // _MEGABYTE))


async def check_database(settings: Settings) -> StorageReport:
    """Raise whatever refusal a command would meet on opening the book."""
    clock, policy = settings.clock(), settings.policy()

    def as_book(db: Store) -> Book:
        return Book(db, clock.now(), policy)

    async with office.as_it_is(office.database_url(settings)) as database:
        found = await opening.find_book(database, settings.home, thorough=True)
        opening.check_kind(found.kind, clock)
        if left_behind := opening.moved_away(database, settings.home):
            raise left_behind
        if found.revision and found.revision > schema.REVISION:
            raise refuse("error-database-newer")
        if not await _may_write(database):
            raise refuse("cli-doctor-read-only", place=place_of(database))
        engine, *_ = engines = await engines_of(database)
        if found.revision != schema.REVISION:
            for each in engines:
                each.check_can_migrate()

        last_written = await peek(database, office.last_written) if found.revision else None
        if found.state is State.EMPTY:
            detail = Message("cli-doctor-no-book", engine=str(engine), kind=opening.kind_for(clock))
            with create_engine("sqlite://").connect() as blank:
                SQLModel.metadata.create_all(blank)
                calendar = list(check_calendar(as_book(Store(blank))))
            findings = [Finding("database", Grade.OK, detail), *calendar]
        elif found.revision != schema.REVISION:
            detail = Message("cli-doctor-migration", engine=str(engine))
            findings = [Finding("database", Grade.WARNING, detail)]
        else:
            findings = await peek(database, lambda db: list(_book(as_book(db), str(engine))))
        old = [Finding("database", Grade.WARNING, e.shortcoming) for e in engines if e.shortcoming]
        drift = None if database.file else await database.read(_server_drift)
    return StorageReport([*old, *findings], last_written, drift)


def _book(book: Book, engine: str) -> Iterator[Finding]:
    detail = Message(
        "cli-doctor-database",
        engine=engine,
        kind=book.db.checkpoint(KIND),
        clients=book.db.count(tables.clients),
        day=book.last_close and book.last_close.day,
    )
    yield Finding("database", Grade.OK, detail)
    if read_marker(book.policy.home).is_ahead_of(book.db):
        yield Finding("database", Grade.FAULT, title_of(DoubtKind.OLDER_BOOK))
    yield from check_calendar(book)


async def _may_write(database: Database) -> bool:
    if not (file := database.file):
        return bool(await database.read(lambda db: db.value(_MAY_WRITE)))
    # SQLite keeps its log beside the file.
    return all(os.access(_nearest(path), os.W_OK) for path in (file, file.parent))


def _nearest(path: Path) -> Path:
    """Return the path or, if it does not exist, the last part of it that does."""
    return next(each for each in (path.absolute(), *path.absolute().parents) if each.exists())


def _server_drift(db: Store) -> timedelta:
    theirs: datetime = db.value(select(func.clock_timestamp()))
    return datetime.now(UTC) - theirs
