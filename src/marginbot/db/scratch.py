"""Private copies of the book, on which a long preview runs without holding up any writer."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Connection, StaticPool, create_engine, inspect

from marginbot.db.store import Store

T = TypeVar("T")


def on_sqlite_copy(file: Path, work: Callable[[Store], T]) -> T:
    """Run `work` on a temporary database, which SQLite removes however the process ends."""
    with closing(sqlite3.connect("", isolation_level=None)) as copy:
        with closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)) as book:
            book.backup(copy)
        copy.executescript("PRAGMA foreign_keys=ON; PRAGMA cache_size=-64000; BEGIN")
        engine = create_engine(
            "sqlite://", creator=lambda: copy, poolclass=StaticPool, hide_parameters=True
        )
        with engine.connect() as connection:
            return work(Store(connection))


def on_postgres_copy(connection: Connection, work: Callable[[Store], T]) -> T:
    """Run `work` on temporary tables that hide the book's. The connection must be a new one."""
    connection.execution_options(isolation_level="REPEATABLE READ")
    inspector, quote = inspect(connection), connection.dialect.identifier_preparer.quote
    schema = quote(inspector.default_schema_name or "public")
    for table in map(quote, inspector.get_table_names()):
        for statement in (
            f"CREATE TEMPORARY TABLE {table} (LIKE {schema}.{table} INCLUDING ALL)",
            f"INSERT INTO pg_temp.{table} SELECT * FROM {schema}.{table}",
            f"ANALYZE pg_temp.{table}",
        ):
            connection.exec_driver_sql(statement)
    connection.exec_driver_sql(f"SET LOCAL search_path = pg_temp, {schema}")
    return work(Store(connection))
