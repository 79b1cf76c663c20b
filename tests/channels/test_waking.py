"""A frozen process wakes to its request's timeout and its cancellation at once, and must stop."""

import asyncio
import time

import pytest

from marginbot.channels.sms import Kavenegar
from marginbot.channels.telegram import Telegram
from marginbot.channels.webhook import OrderWebhook
from marginbot.files.exchange_site import fetch_closing_prices
from marginbot.sandbox.standins.loopback import LoopbackServer

SECONDS = 0.2


class Mute(LoopbackServer):
    def __init__(self):
        super().__init__()
        self.is_asked = asyncio.Event()

    async def _answer(self, request):
        self.is_asked.set()
        await asyncio.Event().wait()


async def send(url):
    async with Telegram("1:secret", url, timeout=SECONDS) as telegram:
        await telegram.send(1, "text")


async def post(url):
    async with OrderWebhook(url, "secret", SECONDS) as webhook:
        await webhook.post("{}")


async def text(url):
    async with Kavenegar("key", url, timeout=SECONDS) as gateway:
        await gateway.send("+989121110001", "text", 1)


async def fetch(url):
    await fetch_closing_prices(url, timeout_seconds=SECONDS, pauses_seconds=())


@pytest.mark.parametrize("request_to", [send, post, text, fetch])
async def test_a_cancellation_is_not_taken_for_a_timeout(request_to):
    async with Mute() as server, asyncio.timeout(30):
        task = asyncio.create_task(request_to(server.url))
        await server.is_asked.wait()
        asyncio.get_running_loop().call_later(SECONDS / 10, task.cancel)
        time.sleep(SECONDS)  # noqa: ASYNC251 - the freeze
        await asyncio.wait([task])
    assert task.cancelled()
