"""`/health` and `/metrics`. They show counts and ages, and nothing about any client."""

import asyncio
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import GaugeMetricFamily

from marginbot.db.failures import FAILURES
from marginbot.desk.runner import Desk
from marginbot.scheduler.jobs import Job, Scheduler
from marginbot.views.health import Vitals, vitals

log = logging.getLogger(__name__)

_DATABASE_PATIENCE_SECONDS = 10
_MEANINGS = {
    "close_late_seconds": "How long the next close has been overdue",
    "oldest_unsent_notice_seconds": "How long the oldest notice has waited for a messenger",
    "review_late_seconds": "How long a reminder or a deadline has been overdue",
    "unsent_notices": "Notices waiting for a messenger",
    "active_calls": "Margin calls that are open or liquidating",
    "clients_to_phone": "Clients on the desk's list to phone",
    "unposted_orders": "Released instructions that the order system has not accepted",
    "sms_sent_today": "SMS that the gateway has taken since midnight in Tehran",
}


@dataclass(frozen=True, slots=True)
class _Reading:
    figures: Vitals | None
    jobs: Sequence[Job]

    def problems(self) -> list[str]:
        found = ["database"] if self.figures is None else self.figures.problems()
        found += [f"stalled:{job.name}" for job in self.jobs if job.is_stalled]
        return found + [f"failing:{job.name}" for job in self.jobs if job.problem]

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield _gauge("healthy", "1 if /health reports no problem", not self.problems())
        yield _gauge("database_up", "1 if the database answered", self.figures is not None)
        for name, value in self.figures._asdict().items() if self.figures else ():
            yield _gauge(name, _MEANINGS[name], value)
        ages = _by_job("since_success_seconds", "How long ago a job last ended well")
        stalled = _by_job("stalled", "1 if that is longer than the job may take")
        for job in self.jobs:
            ages.add_metric([job.name], job.seconds_since_success)
            stalled.add_metric([job.name], job.is_stalled)
        yield from (ages, stalled)


def _gauge(name: str, meaning: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"marginbot_{name}", meaning, value)


def _by_job(name: str, meaning: str) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"marginbot_job_{name}", meaning, labels=["job_name"])


class Monitor:
    def __init__(self, desk: Desk, scheduler: Scheduler, host: str, port: int) -> None:
        self.url: str | None = None
        self._desk = desk
        self._scheduler = scheduler
        self._host, self._port = host, port
        self._has_warned = False
        app = web.Application()
        app.add_routes([web.get("/health", self._health), web.get("/metrics", self._metrics)])
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)

    async def listen(self) -> None:
        """To be called again and again: a taken port is no reason to stop margin calls."""
        if self.url:
            return
        if self._runner.server is None:
            await self._runner.setup()
        site = web.TCPSite(self._runner, self._host, self._port)
        try:
            await site.start()
        except OSError as error:
            await site.stop()
            if not self._has_warned:
                log.warning("Health and metrics wait for port %d: %s", self._port, error.strerror)
            self._has_warned = True
            return
        host = f"[{self._host}]" if ":" in self._host else self._host
        self.url = f"http://{host}:{self._runner.addresses[0][1]}"
        log.info("Health is at %s/health and metrics are at %s/metrics", self.url, self.url)

    async def close(self) -> None:
        if self._runner.server:
            await self._runner.cleanup()

    async def _read(self) -> _Reading:
        try:
            async with asyncio.timeout(_DATABASE_PATIENCE_SECONDS):
                figures = await self._desk.read(vitals)
        except FAILURES:
            figures = None
        return _Reading(figures, list(self._scheduler.jobs))

    async def _health(self, _: web.Request) -> web.Response:
        reading = await self._read()
        problems = reading.problems()
        body = {
            "healthy": not problems,
            "problems": problems,
            **(reading.figures._asdict() if reading.figures else {}),
            "jobs": {job.name: round(job.seconds_since_success) for job in reading.jobs},
        }
        return web.json_response(body, status=503 if problems else 200)

    async def _metrics(self, _: web.Request) -> web.Response:
        body = generate_latest(await self._read())
        return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE_LATEST})
