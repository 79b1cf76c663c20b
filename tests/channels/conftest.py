import asyncio
import traceback

import pytest

from marginbot.channels.polling import Pauses
from marginbot.channels.telegram import Telegram
from marginbot.sandbox.standins.telegram import TelegramStandIn


@pytest.fixture
async def api():
    async with TelegramStandIn(enforce_limits=False) as api:
        yield api


@pytest.fixture
def ali(api):
    return api.user(5_000_000_001, "Ali", "fa", has_written=True)


@pytest.fixture
def pauses():
    return Pauses(
        long_poll_seconds=1,
        recheck_seconds=0.02,
        first_retry_seconds=0.01,
        longest_retry_seconds=0.05,
    )


@pytest.fixture
async def telegram(api, pauses):
    async with Telegram(api.token, api.url, None, per_second=0, pauses=pauses) as telegram:
        yield telegram


@pytest.fixture
def eventually():
    async def wait(condition):
        for _ in range(1000):
            if condition():
                return
            await asyncio.sleep(0.01)
        pytest.fail("The condition never held")

    return wait


@pytest.fixture
def told():
    """All that an error says, including any error chained to it, hidden or not."""

    def everything(error):
        assert error.__cause__ is None and error.__context__ is None
        return "".join(traceback.format_exception_only(error))

    return everything
