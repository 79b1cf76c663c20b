import logging

import pytest

from marginbot.desk.chat_key import Platform
from tests.bot.harness import open_bot


@pytest.fixture(params=Platform)
def platform(request):
    """A test that uses this, or `bot`, runs on each messenger, unless it is marked for one."""
    return request.param


@pytest.fixture
async def bot(broker, caplog, platform):
    """The bot over `broker`. A handler that crashes, or a reply that is refused, fails."""
    async with open_bot(broker, on=platform) as running:
        yield running
    crashes = [r for r in caplog.get_records("call") if r.levelno >= logging.ERROR]
    assert not crashes, [logging.Formatter().format(record) for record in crashes]
    assert not [r for r in running.api.rejections if r.method.startswith("send")]
