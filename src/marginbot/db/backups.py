"""Backups and restoring. A backup of either database is one SQLite file, and restores to either."""

import asyncio
import re
import shutil
import sqlite3
import tempfile
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Column, MetaData, Table, inspect, text

from marginbot import system
from marginbot.core.messages import Refusal, refuse
from marginbot.db import backup_files, schema, sqlite_files
from marginbot.db.database import Database, sqlite_url
from marginbot.db.failures import refusing_failures
from marginbot.db.store import Store
from marginbot.db.survey import (
    State,
    Survey,
    has_every_column,
    place_of,
    refusing_damage,
    survey,
    survey_file,
)
from marginbot.db.transfer import (
    between,
    book_revision,
    copy_rows,
    reflected,
    replace_rows,
)

_NAME = re.compile(r"\d{8}T\d{6}\.\d{6}Z-(?P<label>[\w-]+)\.db(\.gz)?")
_DRAFT = ".draft-"
_ABANDONED_AFTER_SECONDS = 24 * 60 * 60


async def back_up(database: Database, folder: Path, label: str, *, compress: bool = False) -> Path:
    """Copy the book at one instant, while writers go on.

    The file appears only once it has passed the checks that a restore makes.
    """
    path = folder / f"{_stamp()}-{_safe(label)}.db{'.gz' * compress}"
    damaged = refuse("storage-damaged", file=place_of(database))
    with refusing_failures(database), refusing_damage(damaged), _draft_in(folder) as draft:
        found = await survey(database)
        if found.state is State.DAMAGED:
            raise damaged
        if found.state is State.FOREIGN:
            raise refuse("storage-foreign-database")
        if not found.revision:
            raise refuse("storage-no-book")
        if database.file:
            await asyncio.to_thread(sqlite_files.copy, database.file, draft)
        else:
            async with _opened(draft) as copy:
                await between(database, copy, _copy_postgres)
        try:
            finished = await asyncio.to_thread(_finish, draft, compress)
        except Refusal:
            is_damaged = (await survey(database, thorough=True)).state is State.DAMAGED
            raise damaged if is_damaged else refuse("storage-backup-unsound") from None
        await asyncio.to_thread(_publish, finished, path)
    return path


def backups_in(folder: Path) -> list[Path]:
    """Newest first."""
    return sorted((p for p in folder.glob("*") if _NAME.fullmatch(p.name)), reverse=True)


def prune(folder: Path, label: str, keep: int) -> None:
    """Leaves the newest `keep` with this label, and clears away what a killed backup left."""
    names = {path: _NAME.fullmatch(path.name) for path in backups_in(folder)}
    alike = [path for path, name in names.items() if name and name["label"] == _safe(label)]
    with refusing_failures():
        for path in alike[max(keep, 0) :]:
            path.unlink(missing_ok=True)
        for draft in folder.glob(f"{_DRAFT}*"):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(draft)


async def restore(
    database: Database,
    backup: Path,
    folder: Path,
    record: Callable[[Store, Path | None], None] = lambda *_: None,
) -> Path | None:
    """Replace the book with a backup, and return where what it replaced is kept.

    `record` writes to the backup's book before that takes its place. Hold `no_service` meanwhile.
    """
    file = database.file and database.file.resolve()
    with refusing_failures(database), _draft_in(file.parent if file else folder) as draft:
        await _stage(backup, draft)
        found = await survey(database, thorough=True)
        if found.state is State.FOREIGN:
            raise refuse("storage-foreign-database")
        is_damaged = found.state is State.DAMAGED
        if file and (is_damaged or sqlite_files.is_blank(file)):
            kept = file.with_name(f"{file.name}.damaged-{_stamp()}") if file.exists() else None
            async with _opened(draft) as staged:
                await staged.write(lambda store: record(store, kept))
            await database.close()
            await asyncio.to_thread(_replace_file, file, draft, kept)
            return kept
        if is_damaged:
            kept = await _keep_remains(database, folder)
        else:
            kept = await back_up(database, folder, "before-restore") if found.revision else None
        async with _opened(draft) as staged:
            await staged.write(lambda store: record(store, kept))
            await between(staged, database, lambda old, new: _replace_book(old, new, found))
        return kept


def _finish(draft: Path, compress: bool) -> Path:
    """Seal and perhaps compress a new backup, and verify what was written."""
    _flatten(draft)
    backup_files.seal(draft)
    finished = backup_files.compressed(draft) if compress else draft
    _verified(finished, draft)
    return finished


def _verified(backup: Path, spare: Path) -> Path:
    """Return a sound backup's plain file, which is `spare` if it had to be unpacked."""
    name = str(backup)
    if not backup.is_file():
        raise refuse("storage-backup-missing", file=name)
    file = backup_files.plain(backup, spare, name)
    backup_files.check(file, name)
    found = survey_file(file, thorough=True)
    if found.state is State.DAMAGED:
        raise refuse("storage-backup-damaged", file=name)
    if found.state is State.FOREIGN or not found.revision:
        raise refuse("storage-backup-foreign", file=name)
    return file


async def _stage(backup: Path, draft: Path) -> None:
    """Leave in `draft` a verified copy of the backup, brought up to this release."""
    file = await asyncio.to_thread(_verified, backup, draft)
    if file != draft:
        await asyncio.to_thread(sqlite_files.copy, file, draft)

    def migrate(store: Store) -> None:
        if (schema.revision_of(store) or "") > schema.REVISION:
            raise refuse("storage-backup-newer", file=str(backup))
        schema.upgrade(store)
        if not has_every_column(store):
            raise refuse("storage-backup-damaged", file=str(backup))

    async with _opened(draft) as staged:
        await staged.write(migrate)


async def _keep_remains(database: Database, folder: Path) -> Path:
    """Copy what is left of a damaged PostgreSQL book to a file that is not named as a backup."""
    path = folder / f"postgresql.damaged-{_stamp()}"
    with _draft_in(folder) as draft:
        async with _opened(draft) as copy:
            await between(database, copy, _copy_bare)
        await asyncio.to_thread(_flatten, draft)
        await asyncio.to_thread(_publish, draft, path)
    return path


def _replace_book(backup: Store, present: Store, found: Survey) -> None:
    # Going back to an earlier release: its migrations cannot undo a schema that they never knew.
    if (found.revision or "") > schema.REVISION:
        reflected(present).drop_all(present.connection)
    elif found.state is State.DAMAGED:
        # Only on PostgreSQL, where another program may keep tables beside ours.
        ours = schema.tables_at(schema.REVISION) | schema.tables_at(found.revision or "0001")
        names = ", ".join(f'"{name}"' for name in sorted(ours))
        present.connection.execute(text(f"DROP TABLE IF EXISTS {names}"))
    schema.upgrade(present)
    replace_rows(backup, present)


def _replace_file(file: Path, draft: Path, aside: Path | None) -> None:
    """The name is never left vacant, or a crash here would let the service start an empty book."""
    _flatten(draft)
    if aside:
        shutil.copy2(file, aside)
    for ending in ("-wal", "-shm", "-journal"):
        companion = Path(f"{file}{ending}")
        if aside and companion.exists():
            system.replace(companion, Path(f"{aside}{ending}"))
        companion.unlink(missing_ok=True)
    _publish(draft, file)


def _copy_postgres(source: Store, copy: Store) -> None:
    from alembic import command

    found = book_revision(source)
    if not found:
        raise refuse("storage-no-book")
    if found > schema.REVISION:
        _copy_bare(source, copy)
        return
    # The real schema, with its indexes and their names, which later migrations rely on.
    command.upgrade(schema.alembic_config(copy), found)
    names = [n for n in inspect(copy.connection).get_table_names() if n != "alembic_version"]
    copy_rows(source, copy, names)


def _copy_bare(source: Store, copy: Store) -> None:
    """Copy tables whose schema this release cannot make, with no keys or indexes."""
    bare = MetaData()
    for table in reflected(source).tables.values():
        Table(table.name, bare, *(Column(c.name, c.type.as_generic()) for c in table.c))
    bare.create_all(copy.connection)
    copy_rows(source, copy, list(bare.tables))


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


def _flatten(draft: Path) -> None:
    """Lift any seal, and leave WAL mode, to be one file that a read-only disk can serve."""
    with closing(sqlite3.connect(draft)) as connection:
        for pragma in ("journal_mode=DELETE", "application_id=0", "user_version=0"):
            connection.execute(f"PRAGMA {pragma}")


def _publish(draft: Path, path: Path) -> None:
    system.sync_file(draft)
    system.replace(draft, path)
    system.sync_folder(path.parent)


def _stamp() -> str:
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}Z"


def _safe(label: str) -> str:
    return re.sub(r"[^\w-]", "-", label)[:60] or "-"
