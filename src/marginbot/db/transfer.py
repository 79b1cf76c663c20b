"""Copying a book from one database to another.

Tables are reflected and not taken from the models, since a backup may be of another release.
"""

from collections.abc import Callable, Sequence
from datetime import UTC
from typing import Any, TypeVar

from sqlalchemy import Column, DateTime, MetaData, Table, inspect, select, text
from sqlalchemy.util import await_
from sqlmodel import SQLModel

from marginbot.core.messages import Conflict, refuse
from marginbot.db import schema, tables
from marginbot.db.database import Database
from marginbot.db.failures import refusing_failures
from marginbot.db.store import Store
from marginbot.db.survey import State, place_of, survey

T = TypeVar("T")

# Small enough that converting one does not hold up a running service.
BATCH_ROWS = 2_000


async def move(
    source: Database,
    target: Database,
    record: Callable[[Store, int], None] = lambda *_: None,
) -> int:
    """Copies a SQLite book into an empty PostgreSQL database. Returns how many rows it had.

    The source is left as it was, and `record` writes to the copy. Hold `no_service` on both.
    """
    if not source.file or target.file:
        raise refuse("storage-move-direction")

    def fill(old: Store, new: Store) -> int:
        book_revision(new)
        schema.upgrade(new)
        # Any command that has opened the target has left a checkpoint, which is not yet a book.
        if any(new.exists(table) for table in book_tables() if table is not tables.checkpoints):
            raise Conflict.because("storage-target-in-use")
        rows = replace_rows(old, new)
        record(new, rows)
        return rows

    with refusing_failures(source, target):
        found = await survey(source, thorough=True)
        if found.state is State.DAMAGED:
            raise refuse("storage-damaged", file=place_of(source))
        if found.state is State.FOREIGN:
            raise refuse("storage-foreign-database")
        if found.revision != schema.REVISION:
            raise refuse("storage-move-other-release" if found.revision else "storage-no-book")
        return await between(source, target, fill)


async def between(source: Database, target: Database, work: Callable[[Store, Store], T]) -> T:
    """`work` sees the source at one instant, and changes the target whole or not at all."""
    return await source.read(lambda old: await_(target.write(lambda new: work(old, new))))


def book_tables() -> list[Table]:
    """This release's tables, each after those that it refers to."""
    return SQLModel.metadata.sorted_tables


def book_revision(store: Store) -> str | None:
    """`None` where no book has been made. Other programs use Alembic too, and are refused."""
    found = schema.revision_of(store)
    names = inspect(store.connection).get_table_names()
    if found and not {tables.checkpoints.name, tables.trail.name} <= set(names):
        raise refuse("storage-foreign-database")
    return found


def reflected(store: Store, names: Sequence[str] | None = None) -> MetaData:
    metadata = MetaData()
    metadata.reflect(store.connection, only=names)
    return metadata


def replace_rows(source: Store, target: Store) -> int:
    """Both are of this release."""
    if target.is_sqlite:
        for table in reversed(book_tables()):
            target.delete(table)
    else:
        # DELETE would search every child table once for each parent row.
        names = ", ".join(f'"{table.name}"' for table in book_tables())
        target.connection.execute(text(f"TRUNCATE {names}"))
    return copy_rows(source, target, [table.name for table in book_tables()])


def copy_rows(source: Store, target: Store, names: Sequence[str]) -> int:
    """Into tables that are empty. Returns how many rows were copied."""
    originals = reflected(source, names).tables
    total = 0
    for copy in reflected(target, names).sorted_tables:
        original = originals[copy.name]
        query = select(original).execution_options(yield_per=BATCH_ROWS)
        with source.connection.execute(query) as result:
            for rows in result.partitions(BATCH_ROWS):
                columns = zip(original.c, zip(*rows, strict=True), strict=True)
                target.insert_columns(copy, {c.name: _portable(c, values) for c, values in columns})
        expected, found = source.count(original), target.count(copy)
        if found != expected:
            raise refuse("storage-rows-differ", table=copy.name, expected=expected, found=found)
        total += found
    return total


def _portable(column: Column[Any], values: Sequence[Any]) -> Sequence[Any]:
    """SQLite keeps an instant as UTC with no zone, which asyncpg would take for local time."""
    if not isinstance(column.type, DateTime):
        return values
    return [at and (at.astimezone(UTC) if at.tzinfo else at.replace(tzinfo=UTC)) for at in values]
