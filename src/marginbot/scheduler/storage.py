"""Telling the desk of a full disk or a lost database, when the outbox cannot."""

from collections.abc import Awaitable, Callable
from datetime import datetime

from marginbot.core.messages import Message
from marginbot.db.failures import FAILURES, cause_of
from marginbot.desk.contact.notices import alert_desk
from marginbot.desk.runner import Desk
from marginbot.scheduler.jobs import Scheduler

_PROBED_AT = "probed-at"


class StorageWatch:
    def __init__(
        self, desk: Desk, scheduler: Scheduler, alarm: Callable[[Message], Awaitable[bool]]
    ) -> None:
        self._desk = desk
        self._scheduler = scheduler
        self._alarm = alarm
        self._outage: tuple[datetime, str] | None = None
        self._is_heard = False

    async def check(self) -> None:
        """While any job is failing, tries a write to see whether the storage is to blame."""
        if not any(job.problem for job in self._scheduler.jobs):
            return
        now = self._desk.clock.now()
        try:
            await self._desk.database.write(
                lambda db: db.set_checkpoint(_PROBED_AT, now.isoformat())
            )
        except FAILURES as error:
            cause = cause_of(error, self._desk.database)
            self._outage = self._outage or (now, cause)
            if not self._is_heard:
                self._is_heard = await self._alarm(Message("delivery-storage-down", cause=cause))
            raise
        if self._outage:
            since, cause = self._outage
            message = Message("delivery-storage-back", since=since, cause=cause)
            await self._desk.write(alert_desk, message, "storage")
            self._outage, self._is_heard = None, False
