"""Jobs that APScheduler wakes, and that outlive their own failures.

APScheduler keeps the time and each job keeps a task of its own. A wake-up during a run is then
neither skipped nor run alongside it, and a stop can let the run finish.
"""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from apscheduler.schedulers.asyncio import AsyncIOScheduler
from apscheduler.triggers.interval import IntervalTrigger

from marginbot.core.messages import Refusal
from marginbot.db.failures import FAILURES
from marginbot.db.lease import is_role_lost, wait_for_end
from marginbot.desk.runner import Desk
from marginbot.scheduler.tick import explain, report_failure
from marginbot.texts import spell

log = logging.getLogger(__name__)

Work = Callable[[], Awaitable[object]]
_FINISH_SECONDS = 3.0
_CLOCK_CHECK_SECONDS = 1.0


@dataclass(eq=False)
class Job:
    """`work` runs again at once for as long as it returns something true."""

    name: str
    work: Work
    every_seconds: float
    retry_seconds: float = 5
    stalled_after_seconds: float = 300
    prepare: Work | None = None
    """Runs before the first run, and again after a failure."""
    reports_itself: bool = False

    problem: str | None = field(default=None, init=False)
    succeeded_at: float = field(default=0, init=False)
    is_prepared: bool = field(default=False, init=False)
    woken: asyncio.Event = field(default_factory=asyncio.Event, init=False)
    turn: asyncio.Lock = field(default_factory=asyncio.Lock, init=False)

    @property
    def seconds_since_success(self) -> float:
        return time.monotonic() - self.succeeded_at

    @property
    def is_stalled(self) -> bool:
        return self.seconds_since_success > self.stalled_after_seconds

    async def wake(self) -> None:
        """A coroutine, because APScheduler would run anything else in a thread."""
        self.woken.set()


class _Interval(IntervalTrigger):  # type: ignore[misc]
    """Counts from now. APScheduler would list every run that a clock set forward has skipped."""

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        interval: timedelta = self.interval
        return now + interval


class Scheduler:
    def __init__(self, desk: Desk) -> None:
        self.jobs: list[Job] = []
        """Those that this process is running now."""
        self._desk = desk

    @asynccontextmanager
    async def running(self, *jobs: Job) -> AsyncIterator[None]:
        timer = AsyncIOScheduler(
            timezone=UTC, job_defaults={"misfire_grace_time": None, "max_instances": 100}
        )
        for job in jobs:
            job.succeeded_at, job.is_prepared, job.problem = time.monotonic(), False, None
            job.woken.set()
            timer.add_job(
                job.wake, _Interval(seconds=job.every_seconds, timezone=UTC), name=job.name
            )
        timer.start()
        clock_watch = asyncio.create_task(_follow_clock(timer))
        self.jobs += jobs
        tasks = [asyncio.create_task(self._keep(job), name=job.name) for job in jobs]
        try:
            yield
        finally:
            # Shutting down at once would cancel a wake-up on its way, and log that as an error.
            timer.pause()
            clock_watch.cancel()
            self.jobs = [job for job in self.jobs if job not in jobs]
            try:
                await asyncio.gather(*map(_stop, jobs, tasks))
            finally:
                timer.shutdown()

    async def run(self, job: Job, work: Work | None = None) -> bool:
        """One run, of `work` in the job's place if that is given. True if there may be more."""
        async with job.turn:
            try:
                if job.prepare and not job.is_prepared:
                    await job.prepare()
                    job.is_prepared = True
                has_more = bool(await (work or job.work)())
            except Exception as error:
                await self._note_failure(job, error)
                return False
            if job.problem:
                log.info("The job %s works again", job.name)
            job.succeeded_at, job.problem = time.monotonic(), None
            return has_more

    async def _keep(self, job: Job) -> None:
        while True:
            await job.woken.wait()
            job.woken.clear()
            if await self.run(job):
                job.woken.set()
            elif job.problem:
                await asyncio.sleep(job.retry_seconds)

    async def _note_failure(self, job: Job, error: Exception) -> None:
        problem = spell(explain(self._desk, error), "en")
        if problem != job.problem:
            is_foreseen = isinstance(error, (Refusal, *FAILURES))
            log.error("The job %s failed: %s", job.name, problem, exc_info=not is_foreseen)
        job.problem, job.is_prepared = problem, False
        if not job.reports_itself:
            await report_failure(self._desk, job.name, error)


async def _follow_clock(timer: AsyncIOScheduler) -> None:
    """Bring forward the runs that a clock set back has put off: APScheduler goes by that clock."""
    while True:
        await asyncio.sleep(_CLOCK_CHECK_SECONDS)
        now = datetime.now(UTC)
        for planned in timer.get_jobs():
            if planned.next_run_time > now + planned.trigger.interval:
                planned.modify(next_run_time=now)
        timer.wakeup()


async def _stop(job: Job, task: asyncio.Task[None]) -> None:
    """Let a run that is under way finish, unless its role is lost."""
    try:
        with suppress(TimeoutError):
            async with asyncio.timeout(0 if is_role_lost() else _FINISH_SECONDS), job.turn:
                pass
    finally:
        task.cancel()
    await wait_for_end(task, _FINISH_SECONDS)
