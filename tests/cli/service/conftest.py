import pytest

from tests.rig import open_rig


@pytest.fixture
async def rig(tmp_path):
    async with open_rig(tmp_path / "home") as opened:
        yield opened


@pytest.fixture
async def either(tmp_path, database_url, with_schema):
    """A rig on each kind of database."""
    async with open_rig(tmp_path / "home", with_schema(database_url)) as opened:
        yield opened


@pytest.fixture
async def ali(rig):
    """The chat of ALI, who is called for 11,904,000 rials by 1402/10/09 at 11:30."""
    await rig.broker.call_ali()
    return await rig.link("ALI")
