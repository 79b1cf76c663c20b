"""Runs desk functions, each in a transaction of its own."""

import copy
import logging
from collections.abc import Awaitable, Callable, Hashable
from datetime import timedelta
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from sqlalchemy import select

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.db.database import Database
from marginbot.db.failures import FAILURES, cause_of
from marginbot.db.store import Store
from marginbot.desk.book import SYSTEM, Book
from marginbot.desk.policy import Clock, Policy

log = logging.getLogger(__name__)

P = ParamSpec("P")
T = TypeVar("T")

BOOK_FILE = "marginbot.db"
FOLDERS = ("inbox", "orders", "reports", "backups")
_LAST_RECORDED_AT = select(tables.trail.c.at).order_by(tables.trail.c.id.desc()).limit(1)
_LONGEST_SLIP = timedelta(hours=1)

# Runs a job in another process: the desk, the name of its method, the job, and its arguments.
Workers = Callable[["Desk", str, Callable[..., Any], tuple[Any, ...], Any], Awaitable[Any]]


class Desk:
    """Gives each desk function a `Book`, in a transaction of its own."""

    def __init__(self, database: Database, policy: Policy, clock: Clock) -> None:
        self.database = database
        self.policy = policy
        self.clock = clock
        self.actor = SYSTEM
        self.workers: Workers | None = None
        self.on_write: list[Callable[[], None]] = []
        self.refusal_to_write: Refusal | None = None
        self._uses_worker = False
        self._bulk_writes: list[object] = []
        # Only readers share it: a writer's figures might yet be rolled back.
        self._memory: dict[str, tuple[Hashable, Any]] = {}

    def acting_as(self, actor: str) -> Self:
        """The same desk, with `actor` named in the audit trail."""
        other = copy.copy(self)
        other.actor = actor
        return other

    @property
    def in_worker(self) -> Self:
        """The same desk, for bulk work: in the service it runs in a worker process."""
        other = copy.copy(self)
        other._uses_worker = True
        return other

    @property
    def is_writing_in_bulk(self) -> bool:
        """Whether a worker of this process is closing a day, importing or the like."""
        return bool(self._bulk_writes)

    async def read(self, job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
        if self._uses_worker and self.workers:
            result: T = await self.workers(self, "read", job, a, k)
            return result
        return await self.database.read(lambda db: job(self._book(db, self._memory), *a, **k))

    async def write(self, job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
        def run(db: Store) -> tuple[T, Book]:
            book = self._book(db)
            result = job(book, *a, **k)
            book.flush()
            return result, book

        if self.refusal_to_write:
            raise self.refusal_to_write
        if self._uses_worker and self.workers:
            self._bulk_writes.append(job)
            try:
                result: T = await self.workers(self, "write", job, a, k)
            finally:
                self._bulk_writes.remove(job)
        else:
            result, book = await self.database.write(run)
            for follow_up in book.after_commit:
                await self._follow_up(follow_up)
        for listener in self.on_write:
            listener()
        return result

    async def dry_run(self, job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
        """Run a job that writes, return its result, and keep nothing. It may be run twice."""
        if self._uses_worker and self.workers:
            result: T = await self.workers(self, "dry_run", job, a, k)
            return result

        def run(db: Store) -> T:
            book = self._book(db)
            book.is_dry_run = True
            return job(book, *a, **k)

        return await self.database.preview(run)

    async def _follow_up(self, job: Callable[[Book], object]) -> None:
        try:
            await self.write(job)
        except FAILURES as error:
            # What was committed stands. The next tick tries again, and tells the desk if it fails.
            cause = cause_of(error, self.database)
            log.error("The step %s is left to the next tick: %s", job.__name__, cause)

    def _book(self, db: Store, memory: dict[str, tuple[Hashable, Any]] | None = None) -> Book:
        now, recorded_at = self.clock.now(), db.value(_LAST_RECORDED_AT)
        # A clock that slips back must not hide what was counted. A longer step is a mended clock.
        if recorded_at and now < recorded_at <= now + _LONGEST_SLIP:
            now = recorded_at.astimezone(TEHRAN)
        return Book(db, now, self.policy, self.actor, memory)
