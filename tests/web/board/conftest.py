import pytest

from tests.web.board.browsing import open_day


@pytest.fixture
async def day(tmp_path):
    """The usual book at 11:00 on Sunday, with A and eight more clients in a call."""
    async with open_day(tmp_path / "home", clients=8) as opened:
        yield opened
