"""`marginbot run`: wires the jobs, the bot, the board and the couriers, and keeps them going."""

import asyncio
import logging
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta
from functools import partial

from marginbot.bot.dispatcher import PRESENTER, listen
from marginbot.channels.delivery.orders import OrderCourier
from marginbot.channels.delivery.sender import Sender
from marginbot.channels.delivery.sms import SmsCourier
from marginbot.channels.messenger import Messenger
from marginbot.channels.pause import Pause
from marginbot.channels.sms import Kavenegar
from marginbot.channels.webhook import OrderWebhook
from marginbot.cli.logs import start_logging
from marginbot.cli.messengers import messengers_of
from marginbot.cli.opening import open_desk
from marginbot.cli.settings import Settings, reveal, unknown_variables
from marginbot.cli.sms_gateway import sms_gateway
from marginbot.cli.stopping import run_until_stopped
from marginbot.core.messages import Message, Unavailable
from marginbot.db import roles
from marginbot.db.failures import FAILURES, cause_of, refusing_failures
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact import chats
from marginbot.desk.policy import Clock
from marginbot.desk.runner import Desk
from marginbot.scheduler.backups import back_up_if_due
from marginbot.scheduler.fetching import Fetcher
from marginbot.scheduler.inbox import Inbox
from marginbot.scheduler.jobs import Job, Scheduler, Work
from marginbot.scheduler.monitoring import Monitor
from marginbot.scheduler.storage import StorageWatch
from marginbot.scheduler.tick import tick
from marginbot.scheduler.workers import Workers
from marginbot.web.app import create_app
from marginbot.web.server import WebServer

log = logging.getLogger(__name__)

MESSAGES_A_SECOND = 30
_LOOK_SECONDS, _LOOKS_AWAITED = 2, 3
_POLLING_PATIENCE = timedelta(minutes=1)
_RESTART_SECONDS = 5
_POLLING_JOBS = {Platform.TELEGRAM: "polling", Platform.BALE: "bale-polling"}


def run(settings: Settings) -> None:
    """Until SIGTERM or Ctrl-C."""
    start_logging(settings)
    with refusing_failures():
        run_until_stopped(_serve(settings))
    log.info("Stopped")


async def _serve(settings: Settings) -> None:
    async with running(settings, settings.clock()):
        log.info("Running on %s", settings.home)
        _warn_of_gaps(settings)
        try:
            await asyncio.Future()
        finally:
            log.info("Stopping")


def _warn_of_gaps(settings: Settings) -> None:
    if not (settings.telegram_token or settings.bale_token):
        log.warning("MARGINBOT_TELEGRAM_TOKEN is not set, so nothing goes to Telegram")
    if not (settings.admins or settings.bale_admins):
        log.warning("MARGINBOT_ADMINS is not set, so the desk gets no alerts")
    if not settings.sms_key:
        log.warning("MARGINBOT_SMS_KEY is not set, so the desk must phone unreached clients")
    for name in unknown_variables():
        log.warning("%s is not a setting", name)


@asynccontextmanager
async def running(
    settings: Settings,
    clock: Clock,
    *,
    is_paced: bool = True,
    has_workers: bool = True,
    framed_by: Sequence[str] = (),
) -> AsyncIterator["Service"]:
    """The whole service, in the caller's loop.

    A rehearsal may do without the messengers' rate limits, and without processes for bulk work.
    It may show the board in a frame of the origins in `framed_by`.
    """
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        url = reveal(settings.database_url)
        desk = await enter(open_desk(url, settings.policy(), clock, roles.service_lock))
        if has_workers:
            desk.workers = workers = Workers()
            stack.push_async_callback(workers.stop)
        gateway = webhook = None
        rate = MESSAGES_A_SECOND if is_paced else 0
        messengers = [await enter(each) for each in messengers_of(settings, rate)]
        if kavenegar := sms_gateway(settings):
            gateway = await enter(kavenegar)
        if settings.order_webhook and (secret := reveal(settings.order_secret)):
            webhook = await enter(OrderWebhook(settings.order_webhook, secret))
        service = Service(desk, stack)
        await service.start(settings, messengers, gateway, webhook)
        await service.serve_web(settings, framed_by)
        yield service


class Service:
    """Every process ticks and watches its inbox. On PostgreSQL, each role has one leader."""

    def __init__(self, desk: Desk, stack: AsyncExitStack) -> None:
        self.desk = desk
        self.monitor: Monitor | None = None
        self.web: WebServer | None = None
        self._stack = stack
        self._scheduler = Scheduler(desk)
        self._inbox = Inbox(desk)
        self._inbox_job = Job("inbox", self._look, _LOOK_SECONDS, stalled_after_seconds=900)
        self._tick = Job("tick", self._tick_after_files, 2, reports_itself=True)
        self._senders: dict[Platform, Sender] = {}
        self._writes = 0
        desk.on_write.append(self._count_write)

    async def start(
        self,
        settings: Settings,
        messengers: Sequence[Messenger],
        gateway: Kavenegar | None,
        webhook: OrderWebhook | None,
    ) -> None:
        desk = self.desk
        self._senders = senders = {
            each.platform: Sender(desk, each, PRESENTER) for each in messengers
        }
        storage = StorageWatch(desk, self._scheduler, self.sound_alarm)
        everywhere = [self._inbox_job, self._tick]
        everywhere.append(Job("storage", storage.check, 2, retry_seconds=0, reports_itself=True))
        if settings.health_address:
            self.monitor = Monitor(desk, self._scheduler, *settings.health_address)
            self._stack.push_async_callback(self.monitor.close)
            everywhere.append(Job("monitor", self.monitor.listen, 10))
        for platform in (each for each in Platform if each not in senders):
            # With no token, what waits for a messenger must still expire or turn to SMS.
            is_the_default = platform is Platform.TELEGRAM and not senders
            if is_the_default or await desk.read(chats.is_in_use, platform):
                idle = Sender(desk, None, PRESENTER, platform)
                everywhere.append(self._courier(platform.value, idle.round))
        await self._stack.enter_async_context(self._scheduler.running(*everywhere))

        for messenger in messengers:
            role, sender = messenger.platform.value, senders[messenger.platform]
            sending = self._courier(role, sender.round)
            await self._lead(role, partial(self._chat, messenger, sender, sending))
        back_up = partial(back_up_if_due, desk, settings.backup_time, settings.backups_kept)
        led = [
            self._courier("sms", SmsCourier(desk, gateway).round),
            Job("backup", back_up, 30, retry_seconds=600, stalled_after_seconds=3_600),
        ]
        if webhook:
            led.append(self._courier("orders", OrderCourier(desk, webhook).round))
        if settings.fetch:
            led.append(Job("fetch", Fetcher(desk, settings.exchange_api).fetch_if_due, 10))
        for job in led:
            await self._lead(job.name, partial(self._keep, job))

    async def serve_web(self, settings: Settings, framed_by: Sequence[str]) -> None:
        """Serve the board and the API. Start it last, so that it is the first thing to stop."""
        if not settings.web_address:
            return
        host, port = settings.web_address
        app = create_app(self.desk, hosts=(host, *settings.web_hosts), framed_by=framed_by)
        self.web = WebServer(app, host, port, settings.web_proxies)
        self._stack.push_async_callback(self.web.close)
        await self.web.listen()
        await self._stack.enter_async_context(
            self._scheduler.running(Job("web", self.web.listen, 10))
        )

    async def settle(self) -> None:
        """Runs this process's jobs until nothing is due. One that fails is left to its retry."""
        await self._scheduler.run(self._inbox_job, partial(self._look, at_once=True))
        failed: set[Job] = set()
        while True:
            writes, has_more = self._writes, False
            for job in [job for job in self._scheduler.jobs if job not in failed]:
                has_more |= await self._scheduler.run(job)
                if job.problem:
                    failed.add(job)
            if not has_more and writes == self._writes:
                return

    async def sound_alarm(self, message: Message) -> bool:
        """Alert the desk on every messenger at once, without the outbox. True if anyone got it."""
        alarms = (sender.sound_alarm(message) for sender in self._senders.values())
        return any(await asyncio.gather(*alarms))

    def _count_write(self) -> None:
        self._writes += 1

    def _courier(self, name: str, work: Work) -> Job:
        """It waits for a tick to catch up, so that it sends nothing which downtime made stale."""
        job = Job(name, work, 0.5, prepare=partial(self._scheduler.run, self._tick))
        self.desk.on_write.append(job.woken.set)
        return job

    async def _look(self, *, at_once: bool = False) -> None:
        await self._inbox.look(at_once=at_once)

    async def _tick_after_files(self) -> list[str]:
        """A deposit that is in the inbox must be seen before a deadline or a close is."""
        for _ in range(_LOOKS_AWAITED):
            if not self._inbox.has_files():
                break
            await asyncio.sleep(_LOOK_SECONDS)
            async with self._inbox_job.turn:
                pass
        return await tick(self.desk)

    async def _lead(self, role: str, work: roles.Work) -> None:
        """Returns once the work has begun, or another process is known to have the role."""
        answered = asyncio.Event()

        async def keep_leading() -> None:
            while True:
                try:
                    await roles.lead(self.desk.database, role, work, on_answer=answered.set)
                except Exception:
                    log.exception("The role %s failed, and will start again", role)
                    if task.cancelling():
                        return
                await asyncio.sleep(_RESTART_SECONDS)

        async def resign() -> None:
            task.cancel()
            await asyncio.wait([task])

        task = asyncio.create_task(keep_leading(), name=role)
        self._stack.push_async_callback(resign)
        await answered.wait()
        await asyncio.sleep(0)

    async def _keep(self, job: Job) -> None:
        async with self._scheduler.running(job):
            await asyncio.Future()

    async def _chat(self, messenger: Messenger, sender: Sender, sending: Job) -> None:
        """One process both polls and sends, so that replies and notices share one rate limit."""
        watch = _PollingWatch(self.desk.clock)
        polling = Job(_POLLING_JOBS[messenger.platform], watch.check, 5)
        try:
            async with self._scheduler.running(sending, polling):
                await listen(self.desk, messenger, watch.note)
        finally:
            try:
                await sender.finish()
            except FAILURES as error:
                cause = cause_of(error, self.desk.database)
                log.error("The last notices are not recorded, and may be sent again: %s", cause)


class _PollingWatch:
    """Its check fails once a messenger's polling has failed for a while."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._problem: str | None = None
        self._since = clock.now()

    def note(self, problem: str | None) -> None:
        if not self._problem:
            self._since = self._clock.now()
        self._problem = problem

    async def check(self) -> None:
        if self._problem and Pause(self._since, _POLLING_PATIENCE).is_over(self._clock.now()):
            raise Unavailable.because("delivery-not-polling", problem=self._problem)
