import pytest

from marginbot.db import schema
from marginbot.db.database import Database


@pytest.fixture
async def connect():
    """Opens a `Database`, as another process would, and closes it after the test."""
    opened = []

    def open_one(url):
        opened.append(Database(url))
        return opened[-1]

    yield open_one
    for each in opened:
        await each.close()


@pytest.fixture
def migrated(connect):
    async def open_migrated(url):
        database = connect(url)
        await database.write(schema.upgrade)
        return database

    return open_migrated


@pytest.fixture
async def database(migrated, database_url):
    return await migrated(database_url)
