"""Connections and transactions. Writers take turns; readers never wait."""

import asyncio
import sqlite3
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, event
from sqlalchemy.exc import OperationalError
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

from marginbot.db import scratch
from marginbot.db.address import PostgresAddress, parse_url
from marginbot.db.limits import LOCK_WAIT_SECONDS, Limits
from marginbot.db.postgres import Postgres
from marginbot.db.store import Store

__all__ = ["LOCK_WAIT_SECONDS", "Database", "sqlite_url"]

T = TypeVar("T")

# SQLite's wait for a lock cannot be cancelled, so a writer waits in short spells.
_BUSY_MILLISECONDS = 250


def sqlite_url(file: Path) -> str:
    """Quoted, since a folder's name may hold `?` or `%`."""
    return URL.create("sqlite", database=str(file)).render_as_string()


class _Overdue(BaseException):
    """A preview has held the write lock for long enough. No job may catch this."""


class Database:
    def __init__(self, url: str, limits: Limits | None = None) -> None:
        self.given_url, self.limits = url, limits or Limits()
        self._writing = asyncio.Lock()
        address = parse_url(url)
        if isinstance(address, PostgresAddress):
            self.url, self._postgres = address.url, Postgres(address, self.limits)
            self.engine = self._postgres_engine()
        else:
            self.url = address
            self.engine = create_async_engine(
                self.url, hide_parameters=True, connect_args={"timeout": self.limits.lock_seconds}
            )
            event.listen(self.engine.sync_engine, "connect", _prepare_sqlite)

    @property
    def file(self) -> Path | None:
        """The SQLite file, or `None` on PostgreSQL."""
        return Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None

    async def read(self, work: Callable[[Store], T]) -> T:
        """`work` sees the database as it was at one instant."""
        return await self._transact(work, writes=False, commit=False)

    async def write(self, work: Callable[[Store], T], *, commit: bool = True) -> T:
        """`work` runs alone, and is applied whole or not at all."""
        async with self._writing:
            return await self._transact(work, writes=True, commit=commit)

    async def preview(self, work: Callable[[Store], T]) -> T:
        """Run `work` as a write, and keep nothing of it. It may be run twice.

        Most previews are brief. One that is not gives up the write lock at its next statement, and
        starts again on a private copy of the book.
        """

        def briefly(db: Store) -> T:
            ends_at = time.monotonic() + self.limits.preview_seconds

            @event.listens_for(db.connection, "before_cursor_execute")
            def check(*_: object) -> None:
                if time.monotonic() >= ends_at:
                    raise _Overdue

            return work(db)

        with suppress(_Overdue):
            return await self.write(briefly, commit=False)
        if self.file:
            return await asyncio.to_thread(scratch.on_sqlite_copy, self.file, work)
        # Not from the pool: a statement prepared on the book's tables must not meet the copies.
        engine = self._postgres_engine()
        try:
            async with engine.connect() as connection:
                return await connection.run_sync(scratch.on_postgres_copy, work)
        finally:
            await engine.dispose()

    async def connect_apart(self) -> Any:
        """An asyncpg connection outside the pool, for a lock that lasts as long as it does."""
        return await self._postgres.connect()

    async def close(self) -> None:
        await self.engine.dispose()

    def _postgres_engine(self) -> AsyncEngine:
        engine = create_async_engine(
            self.url, hide_parameters=True, async_creator=self._postgres.connect
        )
        event.listen(engine.sync_engine, "checkout", self._postgres.check_on_checkout)
        return engine

    async def _transact(self, work: Callable[[Store], T], *, writes: bool, commit: bool) -> T:
        def run(connection: Connection) -> T:
            with ExitStack() as turn:
                if self.file and writes:
                    _begin_sqlite_write(connection, self.limits.lock_seconds)
                elif self.file:
                    connection.exec_driver_sql("BEGIN")
                elif writes:
                    turn.enter_context(self._postgres.writers_turn(connection))
                else:
                    connection.execution_options(isolation_level="REPEATABLE READ")
                result = work(Store(connection))
                if commit:
                    connection.commit()
                return result

        async with self.engine.connect() as connection:
            return await connection.run_sync(run)


def _begin_sqlite_write(connection: Connection, seconds: float) -> None:
    """Take the write lock first. With the driver's own BEGIN, two writers could both read first."""
    ends_at = time.monotonic() + seconds
    connection.exec_driver_sql(f"PRAGMA busy_timeout={_BUSY_MILLISECONDS}")
    try:
        while True:
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                return
            except OperationalError as error:
                is_busy = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
                if not is_busy or time.monotonic() >= ends_at:
                    raise
    finally:
        if not connection.invalidated:
            connection.exec_driver_sql(f"PRAGMA busy_timeout={round(seconds * 1_000)}")


def _prepare_sqlite(connection: Any, _record: Any) -> None:
    connection.isolation_level = None
    cursor = connection.cursor()
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "cache_size=-64000"):
        cursor.execute(f"PRAGMA {pragma}")
    cursor.close()
