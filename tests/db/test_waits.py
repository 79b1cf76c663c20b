"""Nobody waits without bound for a frozen writer, a silent connection or a preview."""

import asyncio
import signal
import sqlite3
import sys
import time
from contextlib import closing
from subprocess import PIPE

import pytest
from sqlalchemy.exc import OperationalError
from sqlalchemy.util import await_

from marginbot.db import tables
from marginbot.db.failures import FAILURES
from marginbot.db.limits import Limits
from tests.db.books import add_batch, contents, fill
from tests.db.relay import relay_to
from tests.db.test_roles import soon
from tests.db.test_transactions import count, increment

WRITER = """
import asyncio, sys
from marginbot.db.database import Database
from marginbot.db.limits import Limits

def work(db):
    db.set_checkpoint("count", "100")
    print("writing", flush=True)
    sys.stdin.readline()  # As a long computation does, this holds up the event loop.

async def main():
    database = Database(sys.argv[1], Limits(frozen_seconds=1))
    for _ in range(2):
        try:
            await database.write(work)
        except Exception:
            print("failed", flush=True)

asyncio.run(main())
"""


async def test_a_slow_writer_is_waited_for_and_a_frozen_one_is_rolled_back(
    connect, postgres_url, with_schema
):
    database = connect(with_schema(postgres_url), Limits(frozen_seconds=1))
    writer = await asyncio.create_subprocess_exec(
        sys.executable, "-c", WRITER, postgres_url, stdin=PIPE, stdout=PIPE
    )
    try:
        assert await soon(writer.stdout.readline()) == b"writing\n"
        waiting = asyncio.create_task(database.write(increment))
        await asyncio.wait([waiting], timeout=2)
        assert not waiting.done()
        writer.stdin.write(b"\n")
        await soon(waiting)
        assert await database.read(count) == "101"

        assert await soon(writer.stdout.readline()) == b"writing\n"
        writer.send_signal(signal.SIGSTOP)
        await soon(database.write(increment))
        writer.stdin.write(b"\n")
        writer.send_signal(signal.SIGCONT)
        assert await soon(writer.stdout.readline()) == b"failed\n"
        assert await database.read(count) == "102"
    finally:
        if writer.returncode is None:
            writer.kill()
        await writer.wait()


@pytest.mark.parametrize("next_step", [increment, add_batch, lambda db: None])
async def test_a_connection_that_falls_silent_fails_that_write_alone(
    connect, postgres_url, with_schema, next_step
):
    async with relay_to(with_schema(postgres_url)) as relay:
        database = connect(relay.url(), Limits(statement_seconds=0.5, frozen_seconds=0.3))

        def interrupted(db):
            increment(db)
            relay.silence()
            next_step(db)

        failing = asyncio.create_task(database.write(interrupted))
        await soon(asyncio.wait([failing]))
        assert isinstance(failing.exception(), FAILURES)
        await soon(database.write(increment))
        assert await database.read(count) == "1"
        await database.close()


async def test_a_connection_that_fell_silent_while_idle_is_replaced(
    connect, postgres_url, with_schema
):
    async with relay_to(with_schema(postgres_url)) as relay:
        database = connect(relay.url(), Limits(ping_seconds=0.3))
        await database.write(increment)
        relay.silence()
        assert await soon(database.read(count)) == "1"
        await database.close()


async def test_a_wait_for_sqlites_lock_can_be_cancelled_and_has_an_end(
    connect, with_schema, tmp_path
):
    url = with_schema(f"sqlite:///{tmp_path / 'book.db'}")
    patient, hasty = connect(url), connect(url, Limits(lock_seconds=0.3))
    await patient.write(increment)
    with closing(sqlite3.connect(patient.file, isolation_level=None)) as frozen:
        frozen.execute("BEGIN IMMEDIATE")
        waiting = asyncio.create_task(patient.write(increment))
        with pytest.raises(OperationalError, match="locked"):
            await hasty.write(increment)
        waiting.cancel()
        await soon(asyncio.wait([waiting]))
        assert waiting.cancelled()
    await patient.write(increment)
    assert await patient.read(count) == "2"


@pytest.mark.parametrize("seconds", [0, 60])
async def test_a_preview_sees_the_book_and_its_own_changes_and_keeps_none(
    connect, database, database_url, seconds
):
    await database.write(fill)
    await database.write(increment)
    before = await database.read(contents)

    def trial(db):
        increment(db)
        with db.connection.begin_nested() as undone:
            increment(db)
            undone.rollback()
        db.insert_all(tables.checkpoints, [{"name": "new", "value": "row"}])
        return count(db), db.checkpoint("new"), db.count(tables.cash, include_reversed=True)

    previewer = connect(database_url, Limits(preview_seconds=seconds))
    cash = await database.read(lambda db: db.count(tables.cash, include_reversed=True))
    assert await previewer.preview(trial) == ("2", "row", cash)
    assert await previewer.read(contents) == before


async def test_a_long_preview_lets_writers_pass(connect, database, database_url):
    loop = asyncio.get_running_loop()

    def long(db):
        increment(db)
        time.sleep(0.02)
        increment(db)
        writing = asyncio.run_coroutine_threadsafe(database.write(increment), loop)
        if db.is_sqlite:
            writing.result(30)
        else:
            await_(soon(asyncio.wrap_future(writing)))
        return count(db)

    assert await connect(database_url, Limits(preview_seconds=0.01)).preview(long) == "2"
    assert await database.read(count) == "1"
