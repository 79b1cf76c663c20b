import logging

import pytest

from tests.bot.harness import open_bot


@pytest.fixture
async def bot(broker, caplog):
    """The bot over `broker`. A handler that crashes, or a reply that Telegram refuses, fails."""
    async with open_bot(broker) as running:
        yield running
    crashes = [r for r in caplog.get_records("call") if r.levelno >= logging.ERROR]
    assert not crashes, [logging.Formatter().format(record) for record in crashes]
    assert not [r for r in running.api.rejections if r.method.startswith("send")]
