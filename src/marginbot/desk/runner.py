"""Runs desk functions, each in a transaction of its own."""

import asyncio
import copy
import logging
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, Self, TypeVar

from sqlalchemy import select

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import refuse
from marginbot.db import schema, tables
from marginbot.db.database import Database, sqlite_url
from marginbot.db.failures import FAILURES, cause_of
from marginbot.db.store import Store
from marginbot.desk.book import SYSTEM, Book
from marginbot.desk.policy import Clock, Policy

if TYPE_CHECKING:
    from marginbot.desk.workers import Workers

log = logging.getLogger(__name__)

P = ParamSpec("P")
T = TypeVar("T")

BOOK_FILE = "marginbot.db"
FOLDERS = ("inbox", "orders", "reports", "backups")
_LAST_RECORDED_AT = select(tables.trail.c.at).order_by(tables.trail.c.id.desc()).limit(1)
_LONGEST_SLIP = timedelta(hours=1)


class Desk:
    def __init__(self, database: Database, policy: Policy, clock: Clock) -> None:
        self.database = database
        self.policy = policy
        self.clock = clock
        self.actor = SYSTEM
        self.workers: Workers | None = None
        self.on_write: list[Callable[[], None]] = []
        self._is_apart = False
        # Only readers share it: a writer's figures might yet be rolled back.
        self._memory: dict[str, tuple[Hashable, Any]] = {}

    def acting_as(self, actor: str) -> Self:
        """The same desk, with `actor` named in the audit trail."""
        other = copy.copy(self)
        other.actor = actor
        return other

    @property
    def apart(self) -> Self:
        """The same desk, for bulk work: in the service it runs in a worker process."""
        other = copy.copy(self)
        other._is_apart = True
        return other

    async def read(self, job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
        if self._is_apart and self.workers:
            result: T = await self.workers.run(self, "read", job, a, k)
            return result
        return await self.database.read(lambda db: job(self._book(db, self._memory), *a, **k))

    async def write(self, job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
        def run(db: Store) -> tuple[T, bool]:
            book = self._book(db)
            result = job(book, *a, **k)
            book.flush()
            return result, book.has_orders_to_file

        if self._is_apart and self.workers:
            result: T = await self.workers.run(self, "write", job, a, k)
        else:
            result, has_orders_to_file = await self.database.write(run)
            if has_orders_to_file:
                await self._file_orders()
        for listener in self.on_write:
            listener()
        return result

    async def try_out(self, job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
        """What a write would answer, with nothing changed."""
        if self._is_apart and self.workers:
            result: T = await self.workers.run(self, "try_out", job, a, k)
            return result
        return await self.database.write(lambda db: job(self._book(db), *a, **k), commit=False)

    async def _file_orders(self) -> None:
        """After the commit: a file must never hold an order that the database does not."""
        from marginbot.desk.liquidation.instructions import write_files

        try:
            await self.write(write_files)
        except FAILURES as error:
            # What was committed stands. The next tick tries again, and tells the desk if it fails.
            log.error("The order files are not written yet: %s", cause_of(error, self.database))

    def _book(self, db: Store, memory: dict[str, tuple[Hashable, Any]] | None = None) -> Book:
        now, recorded_at = self.clock.now(), db.value(_LAST_RECORDED_AT)
        # A clock that slips back must not hide what was counted. A longer step is a mended clock.
        if recorded_at and now < recorded_at <= now + _LONGEST_SLIP:
            now = recorded_at.astimezone(TEHRAN)
        return Book(db, now, self.policy, self.actor, memory)


@asynccontextmanager
async def open_desk(
    url: str | None,
    policy: Policy,
    clock: Clock,
    lock: Callable[[Database], AbstractAsyncContextManager[None]] | None = None,
) -> AsyncIterator[Desk]:
    """Makes the data folder and, once it holds `lock`, migrates the database if that is needed."""
    for folder in (policy.home, *(policy.home / name for name in FOLDERS)):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = Database(url or sqlite_url(policy.home / BOOK_FILE))
    async with AsyncExitStack() as stack:
        stack.push_async_callback(lambda: asyncio.shield(database.close()))
        if lock:
            await stack.enter_async_context(lock(database))
        found = await database.read(schema.revision_of)
        if found != schema.REVISION:
            if found and found < schema.REVISION:
                from marginbot.db.backups import back_up

                await back_up(database, policy.home / "backups", f"before-{schema.REVISION}")
            await database.write(schema.upgrade)
        await _check_kind(database, clock)
        yield Desk(database, policy, clock)


async def _check_kind(database: Database, clock: Clock) -> None:
    """A rehearsal's clock must never move a live book's deadlines."""

    def settle_kind(db: Store) -> str:
        kind = db.mark("kind") or ("rehearsal" if clock.is_rehearsal else "live")
        db.set_mark("kind", kind)
        return kind

    kind = await database.read(lambda db: db.mark("kind")) or await database.write(settle_kind)
    if clock.is_rehearsal and kind == "live":
        raise refuse("error-live-database")
