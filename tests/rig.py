"""The real service among stand-ins, in this process or as `marginbot run`."""

import asyncio
import inspect
import os
import signal
import sys
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path

import aiohttp
import pytest

from marginbot.cli.service import running
from marginbot.cli.settings import Settings
from marginbot.db import codec, tables
from marginbot.desk.calls import phoning
from marginbot.desk.contact import links
from marginbot.sandbox.standins.bale import BaleStandIn
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.sandbox.standins.sms import SmsStandIn
from marginbot.sandbox.standins.telegram import TelegramStandIn
from tests.broker import DESK_USER, FUTURE, on_telegram, open_broker, table

ALI_PHONE = "09121110001"
BALE_DESK_USER = 901
PATIENCE_SECONDS = 90
MARGINBOT = Path(sys.executable).with_name("marginbot")


async def until(condition, seconds=PATIENCE_SECONDS):
    async with asyncio.timeout(seconds):
        while True:
            found = condition()
            if found := await found if inspect.isawaitable(found) else found:
                return found
            await asyncio.sleep(0.05)


def texts(user, part=""):
    return [shown.text for shown in user.received if part in shown.text]


async def health(url):
    async with aiohttp.request("GET", f"{url}/health") as response:
        return response.status, await response.json()


@asynccontextmanager
async def open_rig(home, url=None, telegram=None):
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        yield Rig(
            stack,
            url,
            await enter(open_broker(home, url)),
            await enter(telegram or TelegramStandIn(enforce_limits=False)),
            await enter(SmsStandIn()),
            await enter(OrderSystemStandIn("a shared secret")),
        )


class Rig:
    """`broker` works on the same book as another process would: the service is not told."""

    def __init__(self, stack, url, broker, telegram, sms, orders):
        self.broker, self.telegram, self.sms, self.orders = broker, telegram, sms, orders
        self.home = broker.desk.policy.home
        self.officer = telegram.user(DESK_USER, has_written=True)
        self.service = None
        self._stack, self._service_stack = stack, AsyncExitStack()
        stack.push_async_callback(self.stop)
        self._settings = {
            "home": str(self.home),
            "database_url": url,
            "language": "en",
            "admins": str(DESK_USER),
            "broker_name": "Alborz Brokerage",
            "telegram_token": telegram.token,
            "telegram_api": telegram.url,
            "sms_key": sms.key,
            "sms_api": sms.url,
            "order_webhook": orders.url,
            "order_secret": orders.secret,
            "health_address": "off",
            "web_address": "off",
        }

    async def add_bale(self):
        """Give the service a Bale too, where the desk has another id, and return its stand-in."""
        bale = await self._stack.enter_async_context(BaleStandIn(enforce_limits=False))
        self._stack.push_async_callback(self.stop)
        self._settings |= {
            "bale_token": bale.token,
            "bale_api": bale.url,
            "bale_admins": str(BALE_DESK_USER),
        }
        bale.user(BALE_DESK_USER, has_written=True)
        return bale

    async def start(self, is_paced=False, settles=True, **settings):
        chosen, clock = Settings(**self._settings | settings), self.broker.desk.clock
        service = running(chosen, clock, is_paced=is_paced, has_workers=False)
        self.service = await self._service_stack.enter_async_context(service)
        if settles:
            await self.settle()

    async def stop(self):
        await self._service_stack.aclose()

    async def settle(self):
        async with asyncio.timeout(PATIENCE_SECONDS):
            await self.service.settle()

    async def reach(self, moment):
        self.broker.set_clock(moment)
        await self.settle()

    async def spawn(self, now, *arguments, **settings):
        given = self._settings | settings | {"now": now}
        environment = {k: v for k, v in os.environ.items() if not k.startswith("MARGINBOT_")}
        environment |= {f"MARGINBOT_{name.upper()}": v for name, v in given.items() if v}
        child = await asyncio.create_subprocess_exec(
            MARGINBOT,
            *arguments or ["run"],
            env=environment,
            cwd=self.home,
            stderr=asyncio.subprocess.PIPE,
        )
        process = Process(child)
        self._stack.push_async_callback(process.kill)
        return process

    async def command(self, now, *arguments):
        process = await self.spawn(now, *arguments)
        assert await process.ended() == 0, process.log

    async def link(self, *clients, address=5_000_000_001):
        """A chat for each, which has had the news of its own linking."""

        def link_all(book):
            for chat, client in enumerate(clients, address):
                code = links.invite(book, client).code
                links.link_by_code(book, on_telegram(chat), code, client)
            book.new_notices.clear()

        await self.broker.desk.write(link_all)
        chats = range(address, address + len(clients))
        users = [self.telegram.user(chat, has_written=True) for chat in chats]
        return users[0] if len(users) == 1 else users

    async def open_book(self, clients):
        """Each stands as ALI does in `Broker.call_ali`, at the end of 1402/10/05."""
        self.broker.set_clock("1402/10/05 13:30")
        await self.broker.take(
            clients=[f"{code},Client {code},0912111{n:04}" for n, code in enumerate(clients, 1)],
            contracts=[f"{FUTURE},future,سبد,8000,,1402/12/28,future-1397"],
            balances=[f"1402/10/05,{code},36456000" for code in clients],
            positions=[f"1402/10/05,{code},{FUTURE},3" for code in clients],
            prices=[f"1402/10/05,{FUTURE},8415"],
        )
        await self.broker.close("1402/10/05")

    async def call_many(self, count):
        """The chats of so many clients, each called for 11,904,000 rials."""
        clients = [f"C{number:04}" for number in range(count)]
        await self.open_book(clients)
        await self.broker.close_with("1402/10/06", {FUTURE: 8000})
        return await self.link(*clients)

    def drop(self, name, kind, rows):
        (self.home / "inbox" / name).write_text(table(kind, rows), encoding="utf-8")

    async def notice(self, client, kind):
        n = tables.notices.c
        return (await self.broker.rows(tables.notices, n.client == client, n.kind == kind))[-1]

    async def trail(self, number):
        """What the audit trail holds of that notice, as actions and their details."""
        entries = [(e.action, codec.load(e.detail)) for e in await self.broker.rows(tables.trail)]
        return [(action, detail) for action, detail in entries if detail.get("notice") == number]

    async def to_phone(self):
        return [row.client for row in await self.broker.desk.read(phoning.to_phone)]


class Process:
    def __init__(self, child):
        self.child, self.log = child, ""
        self._reader = asyncio.create_task(self._read())

    async def logs(self, words):
        with suppress(TimeoutError):
            await until(lambda: words in self.log or self._reader.done())
        if words not in self.log:
            pytest.fail(f"The service did not log {words!r}:\n{self.log}")

    async def end(self, number=signal.SIGTERM):
        if self.child.returncode is None:
            self.child.send_signal(number)
        return await self.ended()

    async def ended(self):
        """Its exit status, once its workers, which share its log, have ended too."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            await self._reader
            return await self.child.wait()

    async def kill(self):
        return await self.end(signal.SIGKILL)

    async def _read(self):
        async for line in self.child.stderr:
            self.log += line.decode()
