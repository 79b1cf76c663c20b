"""The real dispatcher, talking over HTTP to a messenger's stand-in."""

import asyncio
import re
import ssl
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pytest

from marginbot.bot import buttons, dispatcher
from marginbot.channels.bale import Bale
from marginbot.channels.delivery import outbox
from marginbot.channels.delivery.progress import ChatState
from marginbot.channels.polling import Pauses
from marginbot.channels.splitting import split_text
from marginbot.channels.telegram import TEXT_LIMIT, Telegram
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.contact import chats, links
from marginbot.sandbox.standins.bale import BaleStandIn
from marginbot.sandbox.standins.telegram import TelegramStandIn
from marginbot.texts import marked
from tests.broker import DESK_USER

QUICK = Pauses(1, recheck_seconds=0.02, first_retry_seconds=0.01, longest_retry_seconds=0.05)
# The clock stands still in tests, so the real limit would end any long one.
NO_FLOOD_LIMIT = 10_000
MESSENGERS = {Platform.TELEGRAM: (TelegramStandIn, Telegram), Platform.BALE: (BaleStandIn, Bale)}
_shared_tls_context = cache(ssl.create_default_context)
on_telegram_alone = pytest.mark.parametrize("platform", [Platform.TELEGRAM])
on_bale_alone = pytest.mark.parametrize("platform", [Platform.BALE])


def plain(shown):
    """A message's text without its direction marks."""
    return re.sub("[\u200e\u200f]", "", shown.text)


async def eventually(condition):
    for _ in range(3_000):
        if condition():
            return
        await asyncio.sleep(0.01)
    raise AssertionError("The condition never held")


def _connect(client, api):
    """aiogram reads every root certificate for each new session, so the tests share one reading."""
    with patch("ssl.create_default_context", _shared_tls_context):
        return client(api.token, api.url, per_second=0, pauses=QUICK)


@asynccontextmanager
async def open_bot(broker, requests_a_minute=NO_FLOOD_LIMIT, *, on=Platform.TELEGRAM):
    """The desk's officers move to that messenger."""
    stand_in, client = MESSENGERS[on]
    admins = tuple(ChatKey(on, admin.id) for admin in broker.desk.policy.admins)
    broker.desk.policy = replace(broker.desk.policy, admins=admins)
    async with (
        stand_in(enforce_limits=False) as api,
        _connect(client, api) as messenger,
    ):
        bot = RunningBot(broker, api, messenger, requests_a_minute)
        bot.start()
        try:
            # By then the bot has stored its name, so a test sees only the writes that it causes.
            await eventually(lambda: api.calls["setMyCommands"])
            yield bot
        finally:
            await bot.stop()


class RunningBot:
    """People are the stand-in's `User`s. Their chats are in English unless asked otherwise."""

    def __init__(self, broker, api, messenger, requests_a_minute):
        self.broker, self.desk, self.api, self.messenger = broker, broker.desk, api, messenger
        self.platform = messenger.platform
        self._requests_a_minute = requests_a_minute
        self._next_address = 5_000_000_001

    def key(self, user):
        return ChatKey(self.platform, user.id)

    def start(self):
        self.dispatcher = dispatcher.build(self.desk, self.messenger, self._requests_a_minute)
        listening = dispatcher.listen(self.desk, self.messenger, dispatcher=self.dispatcher)
        self._task = asyncio.create_task(listening)

    async def stop(self):
        self._task.cancel()
        with suppress(asyncio.CancelledError):
            await self._task

    async def restart(self):
        await self.stop()
        self.start()

    async def stranger(self, language="en", address=None):
        """With `language=None` the database knows nothing of the chat."""
        if address is None:
            address, self._next_address = self._next_address, self._next_address + 1
        if language:
            await self.desk.write(
                chats.set_chat, ChatKey(self.platform, address), language=language
            )
        return self.api.user(address, has_written=True)

    async def officer(self, language="en"):
        return await self.stranger(language, DESK_USER)

    async def client(self, *codes, language="en"):
        """A new chat, linked to those accounts."""
        user = await self.stranger(language)
        for code in codes:
            await self.desk.write(
                links.link_by_code, self.key(user), await self.invite(code), user.name
            )
        return user

    async def invite(self, code):
        return (await self.desk.write(links.invite, code)).code

    async def deliver(self):
        """Sends the notices that are due, with their buttons. Desk summaries are passed over."""
        for _ in range(1_000):
            batch, reports = await self.desk.read(outbox.next_batch, self.platform, (), 50)
            if not batch and not reports:
                return
            for outgoing in batch:
                attempts = [await self._send(outgoing, to) for to in outgoing.recipients]
                reports.append(outbox.Report(outgoing.number, attempts))
            await self.desk.write(outbox.record, self.platform, reports)
        raise AssertionError("The outbox never emptied")

    async def _send(self, outgoing, to):
        if outgoing.kind == "desk-summary":
            return outbox.Attempt(to.chat, "", ChatState.DONE)
        self.api.user(to.chat.id, has_written=True)
        text = marked(outgoing.message, to.language)
        *first, last = split_text(text, TEXT_LIMIT)
        for part in first:
            await self.messenger.send(to.chat.id, part)
        await self.messenger.send(to.chat.id, last, buttons.for_notice(outgoing, to.language))
        return outbox.Attempt(to.chat, text, ChatState.DONE)
