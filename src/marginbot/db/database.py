"""Connections and transactions. Writers take turns; readers never wait."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, event, make_url, text
from sqlalchemy.exc import ArgumentError
from sqlalchemy.ext.asyncio import create_async_engine

from marginbot.core.messages import refuse
from marginbot.db.store import Store

T = TypeVar("T")

LOCK_WAIT_SECONDS = 300
_WRITERS_TURN = text("SELECT pg_advisory_xact_lock(hashtext('marginbot write'))")
_DRIVERS = {
    "sqlite": "sqlite+aiosqlite",
    "postgres": "postgresql+asyncpg",
    "postgresql": "postgresql+asyncpg",
}
# A machine that vanishes in mid-transaction must not keep the others waiting.
_POSTGRES_SETTINGS = {
    "application_name": "marginbot",
    "lock_timeout": f"{LOCK_WAIT_SECONDS}s",
    "tcp_keepalives_idle": "10",
    "tcp_keepalives_interval": "3",
    "tcp_keepalives_count": "3",
}


def parse_url(url: str) -> URL:
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        raise refuse("error-database-url") from None
    driver = _DRIVERS.get(parsed.get_backend_name())
    if driver is None or parsed.database in (None, "", ":memory:"):
        raise refuse("error-database-url")
    return parsed.set(drivername=driver)


def sqlite_url(file: Path) -> str:
    """Quoted, since a folder's name may hold `?` or `%`."""
    return URL.create("sqlite", database=str(file)).render_as_string()


class Database:
    def __init__(self, url: str) -> None:
        self.url = parse_url(url)
        self._writing = asyncio.Lock()
        if self.file:
            self.engine = create_async_engine(
                self.url, hide_parameters=True, connect_args={"timeout": LOCK_WAIT_SECONDS}
            )
            event.listen(self.engine.sync_engine, "connect", _prepare_sqlite)
        else:
            # libpq's `sslmode` is asyncpg's `ssl`.
            ssl = {"ssl": self.url.query["sslmode"]} if "sslmode" in self.url.query else {}
            self._options = {"timeout": 10, "server_settings": _POSTGRES_SETTINGS, **ssl}
            self.engine = create_async_engine(
                self.url.difference_update_query(["sslmode"]),
                hide_parameters=True,
                pool_pre_ping=True,
                connect_args=self._options,
            )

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

    async def connect_apart(self) -> Any:
        """An asyncpg connection outside the pool, for a lock that lasts as long as it does."""
        import asyncpg

        _, address = self.engine.dialect.create_connect_args(self.engine.url)
        return await asyncpg.connect(**{**address, **self._options})

    async def close(self) -> None:
        await self.engine.dispose()

    async def _transact(self, work: Callable[[Store], T], *, writes: bool, commit: bool) -> T:
        def run(connection: Connection) -> T:
            if self.file:
                # The driver's own BEGIN comes too late: two writers could both read first.
                connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
            elif writes:
                connection.execute(_WRITERS_TURN)
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            result = work(Store(connection))
            if commit:
                connection.commit()
            return result

        async with self.engine.connect() as connection:
            return await connection.run_sync(run)


def _prepare_sqlite(connection: Any, _record: Any) -> None:
    connection.isolation_level = None
    cursor = connection.cursor()
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "cache_size=-64000"):
        cursor.execute(f"PRAGMA {pragma}")
    cursor.close()
