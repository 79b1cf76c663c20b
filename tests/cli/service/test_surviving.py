"""Kills, a full disk and a lost database."""

import multiprocessing
import os
import resource
import signal
import sqlite3
from concurrent.futures.process import BrokenProcessPool
from contextlib import asynccontextmanager, closing, suppress
from datetime import timedelta

import asyncpg
import pytest

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.daily import closing as daily
from marginbot.sandbox.standins.telegram import TelegramStandIn
from marginbot.scheduler.workers import Workers
from marginbot.views.verification import verify
from tests.broker import FUTURE
from tests.rig import health, open_rig, texts, until

CALL = "Shortfall: 11,904,000 rials"
NOW = "1402/10/06 13:31"


@asynccontextmanager
async def close_held_on_sqlite(file):
    """A close that has written its statements and calls is kept busy before it can commit."""
    hours = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1e10)"
    with closing(sqlite3.connect(file, timeout=1.5, isolation_level=None)) as connection:
        connection.execute(
            f"CREATE TRIGGER hold AFTER INSERT ON notice WHEN ({hours} SELECT count(*) FROM n) "
            "BEGIN SELECT 1; END"
        )

        def is_held():
            try:
                connection.executescript("BEGIN IMMEDIATE; ROLLBACK")
            except sqlite3.OperationalError:
                return True
            return False

        yield is_held
        await until(lambda: not is_held())
        connection.execute("DROP TRIGGER hold")


@asynccontextmanager
async def close_held_on_postgres(url):
    connection = await asyncpg.connect(url)
    try:
        await connection.execute("BEGIN; LOCK TABLE notice IN SHARE MODE")
        waiting = (
            "SELECT count(*) FROM pg_locks WHERE relation = 'notice'::regclass AND NOT granted"
        )
        yield lambda: connection.fetchval(waiting)
    finally:
        await connection.close()


async def test_a_kill_in_mid_close_loses_nothing_and_applies_nothing_twice(either, database_url):
    broker, clients = either.broker, ["ALI", "BITA", "CYRUS"]
    await either.open_book(clients)
    chats = await either.link(*clients)
    broker.set_clock(NOW)
    await broker.take(prices=[f"1402/10/06,{FUTURE},8000"], trades=[], day="1402/10/06")

    file = broker.desk.database.file
    async with close_held_on_sqlite(file) if file else close_held_on_postgres(database_url) as held:
        service = await either.spawn(NOW, telegram_token=None)
        await until(held)
        assert await service.kill() == -signal.SIGKILL
    assert len(await broker.rows(tables.closes)) == 1
    assert await broker.rows(tables.calls) == []

    await either.start()
    assert len(await broker.rows(tables.closes)) == 2
    assert [(await broker.account(c)).balance_rials for c in clients] == [26_496_000] * 3
    assert [len(texts(chat, CALL)) for chat in chats] == [1] * 3
    await broker.desk.read(verify)


def reached(chats):
    return sum(bool(chat.received) for chat in chats)


async def all_are_recorded(rig):
    return all(call.delivered_at for call in await rig.broker.rows(tables.calls))


@pytest.mark.parametrize(
    ("database_url", "number", "most_copies"),
    [("sqlite", signal.SIGKILL, 2), ("postgres", signal.SIGKILL, 2), ("sqlite", signal.SIGTERM, 1)],
    indirect=["database_url"],
)
async def test_a_stop_in_mid_delivery_loses_no_call(
    tmp_path, database_url, with_schema, number, most_copies
):
    with_schema(database_url)
    async with open_rig(tmp_path / "home", database_url, TelegramStandIn(latency=0.2)) as rig:
        chats = await rig.call_many(150)
        service = await rig.spawn(NOW, admins=None)
        await until(lambda: reached(chats) >= 10)
        assert await service.end(number) == (0 if number is signal.SIGTERM else -number)
        assert reached(chats) < len(chats)

        async with TelegramStandIn(enforce_limits=False) as later:
            again = [later.user(chat.id, has_written=True) for chat in chats]
            rig.broker.set_clock("1402/10/06 13:35")
            await rig.start(admins="", telegram_token=later.token, telegram_api=later.url)
            await until(lambda: all_are_recorded(rig))
            await rig.stop()
        for before, after in zip(chats, again, strict=True):
            copies = texts(before) + texts(after)
            assert 1 <= len(copies) <= most_copies and len(set(copies)) == 1 and CALL in copies[0]
        await rig.broker.desk.read(verify)


async def test_when_the_leader_of_two_is_killed_the_other_takes_over(
    tmp_path, postgres_url, with_schema
):
    with_schema(postgres_url)
    async with open_rig(tmp_path / "home", postgres_url, TelegramStandIn(latency=0.2)) as rig:
        clients = [f"C{number}" for number in range(100)]
        await rig.open_book(clients)
        chats = await rig.link(*clients)
        leader = await rig.spawn(NOW)
        await leader.logs("Polling Telegram works")
        rig.broker.set_clock(NOW)
        await rig.start(is_paced=True, settles=False)

        await rig.broker.take(prices=[f"1402/10/06,{FUTURE},8000"], trades=[], day="1402/10/06")
        await until(lambda: reached(chats) >= 10)
        await leader.kill()
        assert reached(chats) < len(chats)
        # The leader's clock ran on, and this one moves only by hand.
        rig.broker.set_clock("1402/10/06 13:35")
        clock = rig.broker.desk.clock

        def all_are_reached():
            clock.set(clock.now() + timedelta(seconds=0.1))  # Or a flood wait would never end.
            return reached(chats) == len(chats)

        await until(all_are_reached)
        assert "26,496,000" in (await chats[0].say("/status")).text
        assert all(len(set(texts(chat, "Please deposit this amount"))) == 1 for chat in chats)
        assert len(await rig.broker.rows(tables.closes)) == 2
        assert [r for r in rig.telegram.rejections if r.status == 409] == []


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux's prlimit")
async def test_a_full_disk_is_reported_and_recovered_from(rig):
    await rig.open_book(["ALI"])
    ali = await rig.link("ALI")
    service = await rig.spawn("1402/10/05 14:00")
    await rig.officer.wait_for("Summary", 90)
    await until(lambda: is_idle(rig))

    limits = resource.prlimit(service.child.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(service.child.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
    await rig.broker.desk.write(notify, Kind.LINK, "ALI", Message("notice-linked", name="Reza"))
    await rig.officer.wait_for("cannot write to its database", 60)
    await rig.broker.desk.write(notify, Kind.LINK, "ALI", Message("notice-linked", name="Mina"))

    resource.prlimit(service.child.pid, resource.RLIMIT_FSIZE, limits)
    await rig.officer.wait_for("The database works again", 60)
    await ali.wait_for("Mina", 60)
    assert len(texts(ali, "Reza")) == len(texts(rig.officer, "cannot write")) == 1
    assert await service.end() == 0


async def is_idle(rig):
    return not await rig.broker.rows(tables.notices, tables.notices.c.due_at.is_not(None))


async def test_a_lost_database_is_reported_and_recovered_from(
    tmp_path, postgres_server, postgres_url, with_schema
):
    with_schema(postgres_url)
    async with open_rig(tmp_path / "home", postgres_url) as rig:
        await rig.broker.call_ali()
        ali = await rig.link("ALI")
        await rig.start(health_address="127.0.0.1:0")
        await ali.wait_for(CALL, 60)

        name = rig.broker.desk.database.url.database
        admin = await asyncpg.connect(postgres_server.get_uri())
        try:
            await admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            others = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1"
            await admin.execute(others, name)
            await rig.officer.wait_for("cannot write to its database", 60)
            status, body = await health(rig.service.monitor.url)
            assert status == 503 and "database" in body["problems"]
            rig.broker.set_clock("1402/10/09 11:31")
        finally:
            await admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
            await admin.close()

        await rig.officer.wait_for("The database works again", 60)
        await ali.wait_for("The deadline has passed", 60)
        assert await rig.broker.unfilled() == [("ALI", "sell", FUTURE, 1)]


async def test_a_worker_that_dies_is_replaced(broker):
    await broker.call_ali()
    before = set(multiprocessing.active_children())
    broker.desk.workers = Workers()
    try:
        await broker.desk.in_worker.read(verify)
        for worker in set(multiprocessing.active_children()) - before:
            os.kill(worker.pid, signal.SIGKILL)
        # Work that was handed over before the death was noticed fails, and its job tries again.
        with suppress(BrokenProcessPool):
            await broker.desk.in_worker.read(verify)
        closed, is_new = await broker.desk.in_worker.write(daily.close)
        assert closed.totals["shortfall"] == 11_904_000 and not is_new
    finally:
        await broker.desk.workers.stop()
