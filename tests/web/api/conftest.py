import pytest

from tests.usual_book import usual_book
from tests.web.api.caller import calling


@pytest.fixture
async def api(broker):
    """On the book of `broker`, which starts empty."""
    async with calling(broker) as caller:
        yield caller


@pytest.fixture
async def usual(tmp_path):
    """On the usual book, at 09:10 on the Sunday of A's deadline."""
    async with usual_book(tmp_path / "usual") as book, calling(book) as caller:
        await book.reach("09:10")
        yield caller
