"""Backups and restoring. A backup of either database is one SQLite file, and restores to either."""

import asyncio
import os
import re
import shutil
import sqlite3
import tempfile
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Column, MetaData, Table, inspect

from marginbot.core.messages import Refusal, refuse
from marginbot.db import schema
from marginbot.db.database import LOCK_WAIT_SECONDS, Database, sqlite_url
from marginbot.db.failures import refusing_failures
from marginbot.db.store import Store
from marginbot.db.transfer import (
    between,
    book_revision,
    book_tables,
    copy_rows,
    reflected,
    replace_rows,
)

_NAME = re.compile(r"\d{8}T\d{6}\.\d{6}Z-[\w-]+\.db")
_DRAFT = ".draft-"
_ABANDONED_AFTER_SECONDS = 24 * 60 * 60


async def back_up(database: Database, folder: Path, label: str) -> Path:
    """The book at one instant. Writers go on meanwhile, and the file appears only when whole."""
    path = folder / f"{_stamp()}-{_safe(label)}.db"
    with refusing_failures(database), _draft_in(folder) as draft:
        if database.file and not database.file.is_file():
            raise refuse("storage-no-book")
        if not database.file:
            async with _opened(draft) as copy:
                await between(database, copy, _copy_postgres)
        elif not await asyncio.to_thread(_copy_sqlite, database.file, draft):
            raise refuse("storage-damaged", file=str(database.file))
        await asyncio.to_thread(_publish, draft, path)
    return path


def backups_in(folder: Path) -> list[Path]:
    """Newest first."""
    return sorted((p for p in folder.glob("*.db") if _NAME.fullmatch(p.name)), reverse=True)


def prune(folder: Path, label: str, keep: int) -> None:
    """Leaves the newest `keep` with this label, and clears away what a killed backup left."""
    alike = [path for path in backups_in(folder) if path.stem.partition("-")[2] == _safe(label)]
    with refusing_failures():
        for path in alike[max(keep, 0) :]:
            path.unlink(missing_ok=True)
        for draft in folder.glob(f"{_DRAFT}*"):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(draft)


async def restore(database: Database, backup: Path, folder: Path) -> Path | None:
    """Returns where the replaced book is kept: in a backup or, if damaged, beside its old place.

    Hold `no_service` meanwhile.
    """
    file = database.file and database.file.resolve()
    with refusing_failures(database), _draft_in(file.parent if file else folder) as draft:
        await _stage(backup, draft)
        if file and not (file.exists() and await asyncio.to_thread(_is_sound, file)):
            await database.close()
            return await asyncio.to_thread(_replace_file, file, draft)
        has_book = await database.read(book_revision)
        before = await back_up(database, folder, "before-restore") if has_book else None
        async with _opened(draft) as staged:
            await between(staged, database, _replace_book)
        return before


async def _stage(backup: Path, draft: Path) -> None:
    """Leaves in `draft` a checked copy of the backup, brought up to this release."""
    name = str(backup)
    if not await asyncio.to_thread(backup.is_file):
        raise refuse("storage-backup-missing", file=name)
    if not await asyncio.to_thread(lambda: _is_sound(backup) and _copy_sqlite(backup, draft)):
        raise refuse("storage-backup-damaged", file=name)

    def migrate(store: Store) -> None:
        try:
            found = book_revision(store)
        except Refusal:
            found = None
        if not found:
            raise refuse("storage-backup-foreign", file=name)
        if found > schema.REVISION:
            raise refuse("storage-backup-newer", file=name)
        schema.upgrade(store)
        inspector = inspect(store.connection)
        for table in book_tables():
            columns = inspector.get_columns(table.name) if inspector.has_table(table.name) else []
            if {column["name"] for column in columns} != set(table.c.keys()):
                raise refuse("storage-backup-damaged", file=name)

    async with _opened(draft) as staged:
        await staged.write(migrate)


def _replace_book(backup: Store, present: Store) -> None:
    # Going back to an earlier release: its migrations cannot undo a schema that they never knew.
    if (book_revision(present) or "") > schema.REVISION:
        reflected(present).drop_all(present.connection)
    schema.upgrade(present)
    replace_rows(backup, present)


def _replace_file(file: Path, draft: Path) -> Path | None:
    """The name is never left vacant, or a crash here would let the service start an empty book."""
    aside = file.with_name(f"{file.name}.damaged-{_stamp()}") if file.exists() else None
    if aside:
        shutil.copy2(file, aside)
    for ending in ("-wal", "-shm", "-journal"):
        companion = Path(f"{file}{ending}")
        if aside and companion.exists():
            companion.replace(f"{aside}{ending}")
        companion.unlink(missing_ok=True)
    _publish(draft, file)
    return aside


def _copy_postgres(source: Store, copy: Store) -> None:
    from alembic import command

    found = book_revision(source)
    if not found:
        raise refuse("storage-no-book")
    if found <= schema.REVISION:
        # The real schema, with its indexes and their names, which later migrations rely on.
        command.upgrade(schema.alembic_config(copy), found)
        names = [n for n in inspect(copy.connection).get_table_names() if n != "alembic_version"]
    else:
        bare = MetaData()
        for table in reflected(source).tables.values():
            Table(table.name, bare, *(Column(c.name, c.type.as_generic()) for c in table.c))
        bare.create_all(copy.connection)
        names = list(bare.tables)
    copy_rows(source, copy, names)


def _copy_sqlite(file: Path, draft: Path) -> bool:
    """False if it is damaged. A copy of pages would not notice, and would displace good backups."""
    try:
        with _reading(file) as connection:
            connection.execute("VACUUM INTO ?", [str(draft)])
    except sqlite3.DatabaseError as error:
        if _is_damage(error):
            return False
        raise
    return True


def _is_sound(file: Path) -> bool:
    try:
        with _reading(file) as connection:
            is_whole = connection.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",)
            return is_whole and not connection.execute("PRAGMA foreign_key_check").fetchone()
    except sqlite3.DatabaseError as error:
        if _is_damage(error):
            return False
        raise


def _is_damage(error: sqlite3.DatabaseError) -> bool:
    """As against a full disk or a missing permission, which say nothing about the book."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def _reading(file: Path) -> closing[sqlite3.Connection]:
    address = f"{file.resolve().as_uri()}?mode=ro"
    return closing(sqlite3.connect(address, timeout=LOCK_WAIT_SECONDS, uri=True))


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """An empty private file, on the disk where it will stay."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=_DRAFT, dir=folder) as place:
        draft = Path(place).resolve() / "book.db"
        draft.touch(mode=0o600)
        yield draft


@asynccontextmanager
async def _opened(file: Path) -> AsyncIterator[Database]:
    database = Database(sqlite_url(file))
    try:
        yield database
    finally:
        await asyncio.shield(database.close())


def _publish(draft: Path, path: Path) -> None:
    with closing(sqlite3.connect(draft)) as connection:
        # Out of WAL mode it is one file, and can be read from a read-only disk.
        connection.execute("PRAGMA journal_mode=DELETE")
    _sync(draft)
    draft.replace(path)
    _sync(path.parent)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _stamp() -> str:
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}Z"


def _safe(label: str) -> str:
    return re.sub(r"[^\w-]", "-", label)[:60] or "-"
