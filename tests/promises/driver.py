"""Drives whichever marginbot is importable, so that a release and today's code are asked alike.

The only internals used are the command's entry point and, in `serving`, the service's.
"""

import asyncio
import io
import json
import lzma
import os
import re
import sqlite3
from contextlib import (
    AsyncExitStack,
    asynccontextmanager,
    chdir,
    closing,
    redirect_stderr,
    redirect_stdout,
)
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from python_calamine import CalamineWorkbook

from marginbot.cli.main import main
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.sandbox.standins.sms import SmsStandIn
from marginbot.sandbox.standins.telegram import TelegramStandIn

RELEASES = Path(__file__).with_name("releases")
DESK_EN, DESK_FA = 900, 901
CLIENTS_EN, CLIENTS_FA, REVOKED_CHAT = 5_000_000_001, 5_000_000_002, 5_000_000_003
CHATS = (DESK_EN, DESK_FA, CLIENTS_EN, CLIENTS_FA, REVOKED_CHAT)
SETTINGS = {
    "language": "en",
    "admins": f"{DESK_EN},{DESK_FA}",
    "broker_name": "Alborz Brokerage",
    "deposit_instructions": "Pay into the margin account.",
}
_LATIN_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹", "0123456789")


class Result(NamedTuple):
    status: int
    out: str
    err: str


class Office:
    """A data folder, a clock that starts at `now` for each command, and the command itself."""

    def __init__(self, folder, now, database_url=None):
        self.folder, self.home, self.now = folder, folder / "home", now
        self.book = self.home / "marginbot.db"
        self.home.mkdir(parents=True, exist_ok=True)
        self._database = {"database_url": database_url} if database_url else {}

    def settings(self, **more):
        return {**SETTINGS, **self._database, "home": str(self.home), "now": self.now, **more}

    def run(self, *args, **settings):
        own = {f"MARGINBOT_{name.upper()}": v for name, v in self.settings(**settings).items()}
        own |= {"PATH": os.environ.get("PATH", ""), "HOME": str(self.folder), "LOGNAME": "officer"}
        if "PYTHONPATH" in os.environ:
            own["PYTHONPATH"] = os.environ["PYTHONPATH"]
        with (
            mock.patch.dict(os.environ, own, clear=True),
            chdir(self.folder),
            redirect_stdout(io.StringIO()) as out,
            redirect_stderr(io.StringIO()) as err,
        ):
            return Result(main([str(arg) for arg in args]), out.getvalue(), err.getvalue())

    def ok(self, *args, **settings):
        status, out, err = self.run(*args, **settings)
        assert status == 0, f"{args}: {err}"
        return out

    def ask(self, command):
        """The answer as data if the command gives JSON, and otherwise as lines."""
        out = self.ok(*command.split())
        return json.loads(out) if "--json" in command else out.splitlines()

    def take(self, files, *options):
        """Imports these files, given as lines by name."""
        for name, lines in files.items():
            (self.folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return self.ok("import", *files, *options)

    def clearing_list(self, day):
        """The rows of each sheet of that day's list for the clearing house."""
        path = self.ok("expiry", "clearing", "--date", day).splitlines()[-1]
        workbook = CalamineWorkbook.from_path(path)
        return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]

    def sql(self, statement):
        """On SQLite only."""
        with closing(sqlite3.connect(self.book)) as connection, connection:
            return connection.execute(statement).fetchall()


def unpack(packed, path):
    path.write_bytes(lzma.decompress(packed.read_bytes()))
    return path


def numbers_in(text):
    """Amounts, days and times as they are written, in Latin digits."""
    return re.findall(r"-?\d+(?:[,/:]\d+)*", text.translate(_LATIN_DIGITS))


class Running(NamedTuple):
    service: Any
    telegram: TelegramStandIn
    sms: SmsStandIn
    orders: OrderSystemStandIn

    async def settle(self):
        async with asyncio.timeout(90):
            await self.service.settle()

    def notices(self, chat):
        """The texts that a chat has had, by the notice's number, which is on their last line."""
        found = {}
        for shown in self.telegram.user(chat).received:
            if number := numbers_in(shown.text.rpartition("\n")[2]):
                found.setdefault(number[0], []).append(shown.text)
        return found


@asynccontextmanager
async def serving(office, **settings):
    """What `marginbot run` runs, among stand-ins and without Telegram's one message a second."""
    from marginbot.cli.service import running  # It imports aiogram, which takes seconds.
    from marginbot.cli.settings import Settings

    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        telegram = await enter(TelegramStandIn(enforce_limits=False))
        sms, orders = await enter(SmsStandIn()), await enter(OrderSystemStandIn("a shared secret"))
        for chat in CHATS:
            telegram.user(chat, has_written=True)
        wiring = {
            "telegram_token": telegram.token,
            "telegram_api": telegram.url,
            "sms_key": sms.key,
            "sms_api": sms.url,
            "order_webhook": orders.url,
            "order_secret": orders.secret,
            "health_address": "off",
            "web_address": "off",
        }
        chosen = Settings(**office.settings(**wiring | settings))
        service = await enter(running(chosen, chosen.clock(), is_paced=False, has_workers=False))
        yield Running(service, telegram, sms, orders)


async def deliver_everything(office):
    """Runs the service on a SQLite book, and returns what reached the stand-ins.

    The notices that it rightly passes over as outdated are then queued again with no topic and no
    expiry, so that every stored message gets worded.
    """
    [(last,)] = office.sql("SELECT max(id) FROM notice")
    unsent = ",".join(str(n) for (n,) in office.sql("SELECT id FROM notice WHERE due_at NOT NULL"))

    def stored(running):
        return {
            str(chat): {n: texts for n, texts in running.notices(chat).items() if int(n) <= last}
            for chat in CHATS
        }

    async with serving(office) as running:
        await running.settle()
        current = {chat: sorted(found, key=int) for chat, found in stored(running).items()}
        texted = sorted({message.phone for message in running.sms.sent})
        office.sql(
            "UPDATE notice SET outcome = 'queued', due_at = at, topic = 'own:' || id,"
            f" expires_at = NULL WHERE id IN ({unsent}) AND outcome = 'superseded'"
        )
        await running.settle()
        return {
            "current": current,
            "texts": stored(running),
            "texted": texted,
            "posted": running.orders.received,
            "rejections": [*map(str, running.telegram.rejections), *running.orders.rejections],
        }
