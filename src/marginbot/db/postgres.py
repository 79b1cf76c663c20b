"""PostgreSQL's connections, and the turns that its writers take."""

import asyncio
import logging
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import Any

import asyncpg
from sqlalchemy import Connection, text
from sqlalchemy.exc import InvalidatePoolError

from marginbot.db.address import PostgresAddress
from marginbot.db.limits import Limits

log = logging.getLogger(__name__)

DRIVER_FAILURES = (
    OSError,
    asyncpg.PostgresError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)
_TRY_THE_NEXT = (
    OSError,
    asyncpg.CannotConnectNowError,
    asyncpg.exceptions.TargetServerAttributeNotMatched,
)
# Set after connecting, since a pooler refuses them at start-up. The URL's `options` prevail.
# The keepalives let the server notice a machine that has vanished.
_SET_UP = """
SELECT set_config(name, value, false)
FROM pg_settings JOIN (VALUES
    ('lock_timeout', $1), ('tcp_keepalives_idle', '10'),
    ('tcp_keepalives_interval', '3'), ('tcp_keepalives_count', '3')
) AS wanted (name, value) USING (name)
WHERE source <> 'client'
"""
_TAKE_TURN = text("SELECT pg_backend_pid(), pg_advisory_xact_lock(hashtext('marginbot write'))")
_HEARTBEAT = "SELECT 'marginbot heartbeat {}'"
_END_FROZEN_WRITER = """
SELECT pg_terminate_backend(writer.pid)
FROM pg_locks AS turn JOIN pg_stat_activity AS writer USING (pid)
WHERE turn.locktype = 'advisory' AND turn.granted AND writer.datname = current_database()
  AND turn.objid = hashtext('marginbot write')::oid
  AND writer.state_change < now() - make_interval(secs => $1)
  AND NOT EXISTS (
    SELECT FROM pg_stat_activity
    WHERE query = replace($2, '{}', writer.pid::text)
      AND state_change > now() - make_interval(secs => $1)
  )
"""
_HEARTBEATS_MISSED = 6


class _Connection(asyncpg.Connection):  # type: ignore[misc]
    async def copy_records_to_table(self, *args: Any, **named: Any) -> Any:
        """Drop a connection that goes silent, as SQLAlchemy does for every other statement."""
        try:
            return await super().copy_records_to_table(*args, **named)
        except (TimeoutError, asyncio.CancelledError):
            self.terminate()
            raise


class Postgres:
    def __init__(self, address: PostgresAddress, limits: Limits) -> None:
        self._address, self._limits = address, limits
        self._heartbeat_seconds = limits.frozen_seconds / _HEARTBEATS_MISSED

    async def connect(self) -> Any:
        """Return an asyncpg connection to the first of the servers that takes one."""
        *others, last = self._address.servers
        for host, port in others:
            with suppress(*_TRY_THE_NEXT):
                return await self._connect_to(host, port)
        return await self._connect_to(last.host, last.port)

    def check_on_checkout(self, pooled: Any, *_: object) -> None:
        """Replace the pool's connections if this one has been dropped, or has gone silent."""
        try:
            pooled.run_async(lambda raw: raw.execute("SELECT 1", timeout=self._limits.ping_seconds))
        except DRIVER_FAILURES:
            pooled.driver_connection.terminate()
            raise InvalidatePoolError from None

    @contextmanager
    def writers_turn(self, connection: Connection) -> Iterator[None]:
        """Wait for the write lock, ending a holder that is frozen, and show signs of life in it.

        A long close sends no statement while it computes, so the server alone cannot tell it from
        a frozen process. A thread therefore sends heartbeats, which stop when the process does.
        """
        watch = asyncio.create_task(self._end_frozen_writers())
        try:
            backend = connection.execute(_TAKE_TURN).scalar_one()
        finally:
            watch.cancel()
        has_ended = threading.Event()
        threading.Thread(target=self._beat, args=(backend, has_ended), daemon=True).start()
        try:
            yield
        finally:
            has_ended.set()

    async def _connect_to(self, host: str | None, port: int | None) -> Any:
        async with asyncio.timeout(self._address.connect_seconds):
            connection = await asyncpg.connect(
                host=host,
                port=port,
                timeout=None,
                command_timeout=self._limits.statement_seconds,
                connection_class=_Connection,
                **self._address.driver_arguments(),
            )
            try:
                await connection.execute(_SET_UP, f"{round(self._limits.lock_seconds * 1_000)}ms")
            except BaseException:
                connection.terminate()
                raise
        return connection

    @asynccontextmanager
    async def _apart(self) -> AsyncIterator[Any]:
        connection = await self.connect()
        try:
            yield connection
        finally:
            connection.terminate()

    async def _end_frozen_writers(self) -> None:
        seconds = self._limits.frozen_seconds
        while True:
            await asyncio.sleep(self._heartbeat_seconds)
            try:
                async with self._apart() as apart, asyncio.timeout(self._limits.ping_seconds):
                    if await apart.fetchval(_END_FROZEN_WRITER, seconds, _HEARTBEAT):
                        log.warning("A writer was silent for %g s, and is rolled back", seconds)
            except DRIVER_FAILURES as error:
                log.warning("A frozen writer cannot be looked for: %s", type(error).__name__)

    def _beat(self, backend: int, has_ended: threading.Event) -> None:
        async def beat() -> None:
            async with self._apart() as apart:
                while not has_ended.is_set():
                    query = _HEARTBEAT.format(backend)
                    await apart.execute(query, timeout=self._limits.ping_seconds)
                    has_ended.wait(self._heartbeat_seconds)  # This loop has nothing else to do.

        while not has_ended.wait(self._heartbeat_seconds):
            try:
                asyncio.run(beat())
            except DRIVER_FAILURES as error:
                log.warning("A long write cannot send its heartbeat: %s", type(error).__name__)
