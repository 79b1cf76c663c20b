import asyncio

import pytest
from sqlalchemy.exc import DBAPIError, IntegrityError
from sqlalchemy.util import await_

from marginbot.db import tables
from tests.db.books import DROP_OTHERS, add_batch, contents, fill, row_for


def increment(db):
    db.set_checkpoint("count", str(int(db.checkpoint("count") or 0) + 1))


def count(db):
    return db.checkpoint("count")


async def test_a_hundred_increments_at_once_end_at_a_hundred(database, database_url, connect):
    processes = [connect(database_url) for _ in range(4)]
    await asyncio.gather(*(each.write(increment) for each in processes * 25))
    assert await database.read(count) == "100"


async def test_a_failed_write_changes_nothing(database):
    def fail(db):
        fill(db)
        increment(db)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        await database.write(fail)
    assert not any((await database.read(contents)).values())


async def test_a_reader_sees_one_instant(database, database_url, connect):
    def look_twice(db):
        before = count(db)
        await_(connect(database_url).write(increment))
        return before, count(db)

    await database.write(increment)
    assert await database.read(look_twice) == ("1", "1")
    assert await database.read(count) == "2"


async def test_a_reader_does_not_wait_for_a_writer(database):
    def write_while_another_reads(db):
        increment(db)
        return await_(asyncio.wait_for(database.read(count), 20))

    await database.write(increment)
    assert await database.write(write_while_another_reads) == "1"


async def test_a_connection_that_has_read_writes_on_the_latest_figures(
    database, database_url, connect
):
    other = connect(database_url)

    async def read_then_write(each):
        for _ in range(10):
            await each.read(count)
            await each.write(increment)

    await asyncio.gather(read_then_write(database), read_then_write(other))
    assert await database.read(count) == "20"


async def test_a_fact_needs_its_batch(database):
    fact = row_for(tables.cash)
    with pytest.raises(IntegrityError):
        await database.write(lambda db: db.insert(tables.cash, **fact))
    with pytest.raises(IntegrityError):
        await database.write(lambda db: db.insert_all(tables.cash, [fact]))
    await database.write(add_batch)
    await database.write(lambda db: db.insert_all(tables.cash, [fact]))
    with pytest.raises(IntegrityError):
        await database.write(lambda db: db.delete(tables.imports))


async def test_a_connection_dropped_while_idle_is_replaced(migrated, connect, postgres_url):
    database = await migrated(postgres_url)
    assert await connect(postgres_url).read(lambda db: db.values(DROP_OTHERS)) == [True]
    await database.write(increment)
    assert await database.read(count) == "1"


@pytest.mark.parametrize("next_step", [increment, add_batch])
async def test_a_connection_dropped_in_a_write_fails_that_write_alone(
    migrated, connect, postgres_url, next_step
):
    def interrupted(db):
        increment(db)
        await_(connect(postgres_url).read(lambda other: other.values(DROP_OTHERS)))
        next_step(db)

    database = await migrated(postgres_url)
    with pytest.raises(DBAPIError):
        await database.write(interrupted)
    await database.write(increment)
    assert await database.read(count) == "1"
