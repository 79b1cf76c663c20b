import pytest

from marginbot.db import schema
from marginbot.db.database import Database


@pytest.fixture
async def connect():
    """Opens a `Database`, as another process would, and closes it after the test."""
    opened = []

    def open_one(url, limits=None):
        opened.append(Database(url, limits))
        return opened[-1]

    yield open_one
    for each in opened:
        await each.close()


@pytest.fixture
def migrated(connect, with_schema):
    async def open_migrated(url):
        database = connect(with_schema(url))
        assert await database.read(schema.revision_of) == schema.REVISION
        return database

    return open_migrated


@pytest.fixture
async def database(migrated, database_url):
    return await migrated(database_url)
