import pytest

from tests.web.harness import open_site


@pytest.fixture
async def site(broker):
    async with open_site(broker) as opened:
        yield opened
