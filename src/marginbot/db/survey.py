"""Finding out what a database holds, without changing it."""

import asyncio
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple, TypeVar

from sqlalchemy import inspect, text
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel

from marginbot.core.messages import Refusal
from marginbot.db import schema, sqlite_files, tables
from marginbot.db.database import Database
from marginbot.db.store import Store

T = TypeVar("T")

KIND, TRAIL_HEAD = "kind", "trail-head"
_SQLITE_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_POSTGRES_DAMAGE = ("XX001", "XX002")  # data_corrupted, index_corrupted


class State(Enum):
    EMPTY = auto()  # there may be tables, but no command has opened them as a book
    BOOK = auto()
    DAMAGED = auto()
    FOREIGN = auto()  # another program that uses Alembic has it


class Survey(NamedTuple):
    """`kind` is `live` or `rehearsal`, once a command has decided that."""

    state: State
    revision: str | None = None
    kind: str | None = None
    has_trail: bool = False


async def survey(database: Database, *, thorough: bool = False) -> Survey:
    """A `thorough` survey also checks every column, and reads the whole of a SQLite file."""
    if database.file:
        return await asyncio.to_thread(survey_file, database.file, thorough=thorough)
    return await database.read(lambda store: _survey(store, thorough))


def survey_file(file: Path, *, thorough: bool = False) -> Survey:
    if sqlite_files.is_blank(file):
        return Survey(State.EMPTY)
    try:
        with sqlite_files.reading(file) as store:
            found = _survey(store, thorough)
            if sqlite_files.ends_in_mid_page(file, store) or (thorough and not _is_sound(store)):
                return Survey(State.DAMAGED)
            return found
    except UnicodeDecodeError:  # SQLite's own message quotes the damaged schema.
        return Survey(State.DAMAGED)
    except DBAPIError as error:
        # These queries suit every book, so one that SQLite cannot run has met a garbled schema.
        if is_damage(error) or _sqlite_code(error) == sqlite3.SQLITE_ERROR:
            return Survey(State.DAMAGED)
        raise


async def peek(database: Database, work: Callable[[Store], T]) -> T:
    """Read a database that exists, and leave a SQLite file's every byte as it was."""

    def read(file: Path) -> T:
        with sqlite_files.reading(file) as store:
            return work(store)

    return await (asyncio.to_thread(read, database.file) if database.file else database.read(work))


def place_of(database: Database) -> str:
    """Name the database for a person, with no password."""
    return str(database.file or database.url.database)


def is_damage(error: BaseException) -> bool:
    """Tell damage from a full disk or a missing permission, which say nothing about the book."""
    state = getattr(getattr(error, "orig", error), "sqlstate", None)
    return _sqlite_code(error) in _SQLITE_DAMAGE or state in _POSTGRES_DAMAGE


@contextmanager
def refusing_damage(refusal: Refusal) -> Iterator[None]:
    try:
        yield
    except (DBAPIError, sqlite3.DatabaseError) as error:
        if is_damage(error):
            raise refusal from None
        raise


def _survey(store: Store, thorough: bool) -> Survey:
    names = set(inspect(store.connection).get_table_names())
    revision = schema.revision_of(store)
    has_core = {tables.checkpoints.name, tables.trail.name} <= names
    if not revision:
        return Survey(State.DAMAGED if has_core else State.EMPTY)
    if has_core and revision > schema.REVISION:
        return Survey(State.BOOK, revision)
    expected = schema.tables_at(revision)
    # Another program may number its revisions alike, and have a table or two of the same name.
    if not has_core and 2 * len(names & expected) <= len(names):
        return Survey(State.FOREIGN, revision)
    checks_columns = thorough and revision == schema.REVISION
    if not (expected and expected <= names) or (checks_columns and not has_every_column(store)):
        return Survey(State.DAMAGED, revision)
    kind, has_trail = store.checkpoint(KIND), store.exists(tables.trail)
    if not has_trail and store.checkpoint(TRAIL_HEAD):
        return Survey(State.DAMAGED, revision)
    return Survey(State.BOOK if kind or has_trail else State.EMPTY, revision, kind, has_trail)


def has_every_column(store: Store) -> bool:
    """Say whether the tables are this release's."""
    found = inspect(store.connection).get_multi_columns()
    return all(
        {column["name"] for column in found.get((None, name), ())} == set(table.c.keys())
        for name, table in SQLModel.metadata.tables.items()
    )


def _is_sound(store: Store) -> bool:
    return sqlite_files.are_pages_sound(store) and not store.value(text("PRAGMA foreign_key_check"))


def _sqlite_code(error: BaseException) -> int:
    return int(getattr(getattr(error, "orig", error), "sqlite_errorcode", 0)) & 0xFF
