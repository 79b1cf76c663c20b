"""Which process may run, and which one does a job that only one may do.

Every lock here ends with the process that holds it, so a crash leaves nothing to clear away.
"""

import asyncio
import logging
import sqlite3
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from contextlib import asynccontextmanager, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from marginbot.core.messages import Conflict, Refusal
from marginbot.db.database import Database
from marginbot.db.failures import FAILURES, cause_of, refusing_failures
from marginbot.db.lease import Lease, wait_for_end

log = logging.getLogger(__name__)

Work = Callable[[], Coroutine[Any, Any, Any]]

PAUSE_SECONDS = 2.0
PING_TIMEOUT_SECONDS = 5.0
IDLE_SECONDS = 20.0
# A leader gives up well before the server would let another in.
_LEASE_SHARE = 0.75
# Cancelled work may tidy up for this long before it is cancelled again.
TIDY_SECONDS = 10.0

_SERVICE = "marginbot service"
_TAKE = "SELECT pg_try_advisory_lock(hashtext($1))"
_SHARE = "SELECT pg_try_advisory_lock_shared(hashtext($1))"
# Before PostgreSQL 14 there is no such setting, and this does nothing.
_LIMIT_IDLING = (
    "SELECT set_config(name, $1, false) FROM pg_settings WHERE name = 'idle_session_timeout'"
)


@asynccontextmanager
async def service_lock(
    database: Database, *, pause_seconds: float = PAUSE_SECONDS
) -> AsyncIterator[None]:
    """Held by every running service: by one on SQLite, by any number on PostgreSQL."""
    if database.file:
        with _file_lock(
            database.file, Conflict.because("storage-second-service", file=str(database.file))
        ):
            yield
        return
    lock = _SessionLock(database, _SHARE, _SERVICE)
    async with lock.held(Conflict.because("storage-in-maintenance")):
        keeper = asyncio.create_task(_keep(lock, pause_seconds))
        try:
            yield
        finally:
            keeper.cancel()
            await asyncio.wait([keeper])


@asynccontextmanager
async def no_service(database: Database) -> AsyncIterator[None]:
    """Refuses if a service is running, and keeps any from starting."""
    refusal = Conflict.because("storage-service-running")
    if database.file:
        with _file_lock(database.file, refusal):
            yield
    else:
        async with _SessionLock(database, _TAKE, _SERVICE).held(refusal):
            yield


async def lead(
    database: Database,
    role: str,
    work: Work,
    *,
    on_answer: Callable[[], None] = lambda: None,
    pause_seconds: float = PAUSE_SECONDS,
    ping_timeout_seconds: float = PING_TIMEOUT_SECONDS,
    idle_seconds: float = IDLE_SECONDS,
    tidy_seconds: float = TIDY_SECONDS,
) -> None:
    """Runs `work()` while this process holds the role, and afresh each time it wins it back.

    The server takes the role from a leader that has been silent for `idle_seconds`.
    `on_answer` is called each time that the role is won or refused.
    """
    if database.file:
        on_answer()
        await work()
        return
    lock = _SessionLock(
        database, _TAKE, f"marginbot role {role}", idle_seconds, ping_timeout_seconds
    )
    try:
        while True:
            is_won = await lock.try_to_take()
            on_answer()
            if is_won:
                log.info("took the role %s", role)
                lease_seconds = idle_seconds * _LEASE_SHARE
                if await _serve(lock, work, pause_seconds, lease_seconds, tidy_seconds):
                    return
                log.warning("lost the role %s", role)
                lock.drop()
            await asyncio.sleep(pause_seconds)
    finally:
        await lock.release()


class _SessionLock:
    """An advisory lock of PostgreSQL's, on a connection of its own."""

    def __init__(
        self,
        database: Database,
        query: str,
        name: str,
        idle_seconds: float = 0,
        timeout_seconds: float = PING_TIMEOUT_SECONDS,
    ) -> None:
        self.connection: Any = None
        # When the last answered question was asked: the server's idle time began no earlier.
        self.confirmed_at = 0.0
        self._database, self._query, self._name = database, query, name
        self._idle_seconds, self._timeout_seconds = idle_seconds, timeout_seconds
        self._is_failing = False

    @asynccontextmanager
    async def held(self, refusal: Refusal) -> AsyncIterator[None]:
        try:
            with refusing_failures(self._database):
                if not await self._take():
                    raise refusal
            yield
        finally:
            await self.release()

    async def try_to_take(self) -> bool:
        try:
            is_taken = await self._take()
        except FAILURES as error:
            if not self._is_failing:
                log.warning("cannot ask for %s: %s", self._name, cause_of(error, self._database))
            self._is_failing = True
            self.drop()
            return False
        self._is_failing = False
        return is_taken

    async def confirm(self) -> None:
        """Raise if the lock may have been lost."""
        await self._ask("SELECT 1")

    async def release(self) -> None:
        """Waits for the server, so that the lock is free to whoever asks next."""
        try:
            if self.connection:
                with suppress(*FAILURES):
                    await self._ask("SELECT pg_advisory_unlock_all()")
        finally:
            self.drop()

    def drop(self) -> None:
        if self.connection:
            self.connection.terminate()
            self.connection = None

    async def _take(self) -> bool:
        if not self.connection:
            self.connection = await self._database.connect_apart()
            await self._ask(_LIMIT_IDLING, str(round(self._idle_seconds * 1_000)))
        return bool(await self._ask(self._query, self._name))

    async def _ask(self, query: str, *values: str) -> Any:
        asked_at = asyncio.get_running_loop().time()
        async with asyncio.timeout(self._timeout_seconds):
            answer = await self.connection.fetchval(query, *values)
        self.confirmed_at = asked_at
        return answer


async def _serve(
    lock: _SessionLock, work: Work, pause_seconds: float, lease_seconds: float, tidy_seconds: float
) -> bool:
    """True if the work ended by itself, false if the role was lost first."""
    if asyncio.get_running_loop().time() >= lock.confirmed_at + lease_seconds:
        return False
    lease = Lease(work(), lock.confirmed_at, lease_seconds)
    lock.connection.add_termination_listener(lease.revoke)

    async def keep() -> None:
        with suppress(*FAILURES):
            await lease.keep(lock.confirm, pause_seconds)

    task, keeper = lease.task, asyncio.create_task(keep())
    try:
        await asyncio.wait([task, keeper], return_when=asyncio.FIRST_COMPLETED)
    finally:
        if not task.cancelling():
            task.cancel()
        try:
            # The role is kept until the work has really stopped.
            await wait_for_end(task, tidy_seconds)
        finally:
            is_lost = lease.is_lost
            lease.revoke()
            keeper.cancel()
            await asyncio.wait([keeper])
    if not (is_lost and task.cancelled()):
        task.result()
    return not is_lost


async def _keep(lock: _SessionLock, pause_seconds: float) -> None:
    while True:
        with suppress(*FAILURES):
            while True:
                await asyncio.sleep(pause_seconds)
                await lock.confirm()
        lock.drop()
        while not await lock.try_to_take():  # noqa: ASYNC110
            await asyncio.sleep(pause_seconds)


@contextmanager
def _file_lock(file: Path, refusal: Refusal) -> Iterator[None]:
    """SQLite's own lock, on an empty file. Unlike `flock`, a surviving worker cannot inherit it."""
    path = Path(f"{file.resolve()}.lock")
    with refusing_failures():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Never opened if it exists: closing any descriptor of it would end this process's lock.
        with suppress(FileExistsError):
            path.touch(mode=0o600, exist_ok=False)
        connection = sqlite3.connect(path, timeout=0, isolation_level=None)
    with closing(connection):
        with refusing_failures():
            try:
                connection.execute("PRAGMA journal_mode=OFF")
                connection.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    raise refusal from None
                raise
        yield
