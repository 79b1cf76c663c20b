"""A frozen leader, a stuck writer, and stopping whatever is stuck."""

import asyncio
import signal
import sqlite3
import sys
import time
from contextlib import closing
from subprocess import PIPE

import asyncpg
import pytest

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.sandbox.standins.telegram import Fault, TelegramStandIn
from marginbot.scheduler.jobs import Scheduler
from marginbot.scheduler.storage import StorageWatch
from marginbot.scheduler.workers import Workers
from marginbot.texts import say
from tests.rig import open_rig, texts, until

CALL = "Shortfall: 11,904,000 rials"
DEAF = """
import time
from marginbot.cli.stopping import run_until_stopped

async def work():
    print("working", flush=True)
    time.sleep(600)

run_until_stopped(work(), seconds=0.2)
"""


class Flooded(TelegramStandIn):
    def recover(self):
        self._planned.clear()


async def test_a_frozen_leader_wakes_sends_nothing_and_obeys_sigterm(
    tmp_path, postgres_url, with_schema
):
    telegram = Flooded(enforce_limits=False)
    async with open_rig(tmp_path / "home", with_schema(postgres_url), telegram) as rig:
        chats = await rig.call_many(20)
        # The leader is frozen with the calls in hand, waiting out Telegram's pause.
        telegram.fail_next(Fault.FLOOD_WAIT, 100, retry_after=5)
        named = f"{postgres_url}&application_name=leader"
        leader = await rig.spawn("1402/10/06 13:31", admins=None, database_url=named)
        await until(lambda: rig.broker.rows(tables.notices, tables.notices.c.tries > 0))
        leader.child.send_signal(signal.SIGSTOP)
        successor = await rig.spawn("1402/10/06 13:35", admins=None)
        await end_sessions(postgres_url, "leader")
        telegram.recover()
        await until(lambda: any(chat.received for chat in chats))

        leader.child.send_signal(signal.SIGCONT)
        await leader.logs("lost the role telegram")
        await until(lambda: all(chat.received for chat in chats))
        assert [await leader.end(), await successor.end()] == [0, 0]
        assert [len(texts(chat, CALL)) for chat in chats] == [1] * 20
        assert "Traceback" not in leader.log + successor.log


async def end_sessions(url, name):
    """Do at once what the server does to a session that has been silent for 20 seconds."""
    connection = await asyncpg.connect(url)
    try:
        query = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = $1"
        await connection.execute(query, name)
    finally:
        await connection.close()


async def test_a_process_that_cannot_tidy_up_ends_after_sigterm_all_the_same():
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-c", DEAF, stdout=PIPE, stderr=PIPE
    )
    try:
        async with asyncio.timeout(60):
            await process.stdout.readline()
            process.terminate()
            _, log = await process.communicate()
    finally:
        if process.returncode is None:
            process.kill()
    assert process.returncode == 1 and b"in work" in log


def write_and_hang(book):
    book.db.set_checkpoint("half", "done")
    (book.policy.home / "hanging").touch()
    time.sleep(600)


async def test_a_stuck_worker_is_killed_and_its_write_is_undone(broker):
    desk = broker.desk
    desk.workers = Workers()
    stuck = asyncio.create_task(desk.in_worker.write(write_and_hang))
    await until((desk.policy.home / "hanging").exists)
    async with asyncio.timeout(60):
        await desk.workers.stop(0.1)
        await asyncio.wait([stuck])
    assert stuck.exception()
    assert await desk.write(lambda book: book.db.checkpoint("half")) is None


async def test_the_desk_is_told_once_of_a_writer_that_keeps_sqlites_lock(broker):
    alarms = []

    async def alarm(message):
        alarms.append(say(message))
        return True

    watch = StorageWatch(broker.desk, Scheduler(broker.desk), alarm, stuck_seconds=0.1)
    with closing(sqlite3.connect(broker.desk.database.file, isolation_level=None)) as frozen:
        frozen.execute("BEGIN IMMEDIATE")
        for _ in range(2):
            with pytest.raises(Refusal):
                await watch.check()
    assert len(alarms) == 1 and "suspended marginbot command" in alarms[0]

    await until(lambda: is_well(watch))
    [notice] = await broker.rows(tables.notices)
    assert "delivery-storage-back" in notice.message


async def is_well(watch):
    try:
        await watch.check()
    except Refusal:
        return False
    return True
