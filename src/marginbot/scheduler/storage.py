"""Telling the desk of a full disk, a lost database or a stuck writer, when the outbox cannot."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import datetime

from marginbot.core.messages import Message, Unavailable
from marginbot.db.failures import FAILURES, cause_of
from marginbot.db.store import Store
from marginbot.desk.contact.notices import alert_desk
from marginbot.desk.runner import Desk
from marginbot.scheduler.jobs import Scheduler

_PROBED_AT = "probed-at"
_STUCK_SECONDS = 120


class StorageWatch:
    def __init__(
        self,
        desk: Desk,
        scheduler: Scheduler,
        alarm: Callable[[Message], Awaitable[bool]],
        stuck_seconds: float = _STUCK_SECONDS,
    ) -> None:
        self._desk = desk
        self._scheduler = scheduler
        self._alarm = alarm
        self._stuck_seconds = stuck_seconds
        self._outage: tuple[datetime, Message | str] | None = None
        self._is_heard = False

    async def check(self) -> None:
        """Take a turn at writing, to see that turns still come.

        While any job is failing it also writes, to see whether the storage is to blame.
        """
        is_suspect = any(job.problem for job in self._scheduler.jobs)
        database, now = self._desk.database, self._desk.clock.now()

        def probe(db: Store) -> None:
            if is_suspect:
                db.set_checkpoint(_PROBED_AT, now.isoformat())

        patience = asyncio.timeout(self._stuck_seconds)
        try:
            async with patience:
                await database.write(probe, commit=is_suspect)
        except FAILURES as error:
            if patience.expired():
                stuck = Message("service-writer-stuck", seconds=round(self._stuck_seconds))
                await self._report(now, Message("service-write-lock-held"), stuck)
                raise Unavailable.because("service-write-lock-held") from None
            if is_suspect:
                text = cause_of(error, database)
                await self._report(now, text, Message("delivery-storage-down", cause=text))
            raise
        if self._outage:
            since, cause = self._outage
            message = Message("delivery-storage-back", since=since, cause=cause)
            await self._desk.write(alert_desk, message, "storage")
            self._outage, self._is_heard = None, False

    async def _report(self, since: datetime, cause: Message | str, alarm: Message) -> None:
        self._outage = self._outage or (since, cause)
        self._is_heard = self._is_heard or await self._alarm(alarm)
