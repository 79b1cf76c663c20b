import asyncio
import signal
import sys
from contextlib import asynccontextmanager, suppress
from subprocess import PIPE

import pytest
from sqlalchemy import text

from marginbot.db.lease import Lease, outside_act
from marginbot.db.roles import lead, no_service, service_lock
from tests.db.books import DROP_OTHERS, refusal_of

QUICK = 0.02
SERVICE = """
import asyncio, sys
from marginbot.db.database import Database
from marginbot.db.roles import lead, service_lock

async def work():
    order = asyncio.StreamReader()
    protocol = asyncio.StreamReaderProtocol(order)
    await asyncio.get_running_loop().connect_read_pipe(lambda: protocol, sys.stdin)
    try:
        print("leading", flush=True)
        await order.readline()
        print("acted", flush=True)
    finally:
        print("stopped", flush=True)

async def main():
    database = Database(sys.argv[1])
    async with service_lock(database):
        await lead(database, "poller", work, pause_seconds=0.5, idle_seconds=2)

asyncio.run(main())
"""


async def soon(awaitable):
    return await asyncio.wait_for(awaitable, 30)


async def enter(lock):
    async with lock:
        pass


async def nothing():
    pass


@asynccontextmanager
async def service(url):
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-c", SERVICE, url, stdin=PIPE, stdout=PIPE
    )
    try:
        assert await soon(process.stdout.readline()) == b"leading\n"
        yield process
    finally:
        process.kill()
        await process.wait()


@asynccontextmanager
async def candidate(database, name, events):
    async def work():
        events.put_nowait(f"{name} leads")
        try:
            await asyncio.Event().wait()
        finally:
            await asyncio.sleep(QUICK * 5)
            events.put_nowait(f"{name} stopped")

    task = asyncio.create_task(lead(database, "poller", work, pause_seconds=QUICK))
    try:
        yield task
    finally:
        task.cancel()
        await asyncio.wait([task])


async def test_sqlite_refuses_a_second_service_until_the_first_is_killed(connect, tmp_path):
    url = f"sqlite:///{tmp_path / 'book.db'}"
    async with service(url):
        assert await refusal_of(enter(service_lock(connect(url)))) == "storage-second-service"
    await enter(service_lock(connect(url)))


async def test_postgres_lets_services_run_side_by_side(connect, postgres_url):
    async with service_lock(connect(postgres_url)):
        await enter(service_lock(connect(postgres_url)))


async def test_a_service_and_a_restore_keep_each_other_out(connect, database_url):
    one, other = connect(database_url), connect(database_url)
    async with service_lock(one):
        assert await refusal_of(enter(no_service(other))) == "storage-service-running"
    async with no_service(other):
        assert await refusal_of(enter(service_lock(one)))
    await enter(service_lock(one))


async def test_a_service_takes_its_lock_again_after_a_lost_connection(connect, postgres_url):
    other = connect(postgres_url)
    locks = text("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'")
    async with service_lock(connect(postgres_url), pause_seconds=QUICK), asyncio.timeout(30):
        await other.read(lambda db: db.values(DROP_OTHERS))
        while not await other.read(lambda db: db.value(locks)):
            pass
        assert await refusal_of(enter(no_service(other))) == "storage-service-running"


async def test_leading_ends_as_the_work_does_and_frees_the_role(connect, database_url):
    async def fail():
        raise ConnectionResetError

    with pytest.raises(ConnectionResetError):
        await soon(lead(connect(database_url), "poller", fail))
    await soon(lead(connect(database_url), "poller", nothing))


async def test_a_role_passes_on_only_once_its_work_has_stopped(connect, postgres_url):
    events = asyncio.Queue()
    async with candidate(connect(postgres_url), "A", events) as first:
        assert await soon(events.get()) == "A leads"
        async with candidate(connect(postgres_url), "B", events):
            await soon(lead(connect(postgres_url), "another role", nothing))
            first.cancel()
            assert [await soon(events.get()) for _ in range(2)] == ["A stopped", "B leads"]


async def test_a_leader_that_is_cut_off_stops_and_stands_again(connect, postgres_url):
    events = asyncio.Queue()
    async with candidate(connect(postgres_url), "A", events):
        assert await soon(events.get()) == "A leads"
        await connect(postgres_url).read(lambda db: db.values(DROP_OTHERS))
        assert [await soon(events.get()) for _ in range(2)] == ["A stopped", "A leads"]


async def test_a_frozen_leader_is_replaced_and_stops_before_it_acts_again(connect, postgres_url):
    events = asyncio.Queue()
    async with service(postgres_url) as frozen, candidate(connect(postgres_url), "B", events):
        frozen.send_signal(signal.SIGSTOP)
        assert await soon(events.get()) == "B leads"
        frozen.stdin.write(b"act\n")
        frozen.send_signal(signal.SIGCONT)
        assert await soon(frozen.stdout.readline()) == b"stopped\n"


async def test_work_that_swallows_its_cancellation_acts_no_more_and_is_cancelled_again(
    connect, postgres_url
):
    events = asyncio.Queue()

    async def stubborn():
        async with outside_act(None):
            events.put_nowait("acted")
        with suppress(asyncio.CancelledError):
            await asyncio.Event().wait()
        with suppress(asyncio.CancelledError):
            async with outside_act(None):
                events.put_nowait("acted without the role")
        try:
            await asyncio.Event().wait()
        finally:
            events.put_nowait("stopped")

    task = asyncio.create_task(lead(connect(postgres_url), "sms", stubborn, tidy_seconds=QUICK))
    assert await soon(events.get()) == "acted"
    await connect(postgres_url).read(lambda db: db.values(DROP_OTHERS))
    assert await soon(events.get()) == "stopped"
    task.cancel()
    await soon(asyncio.wait([task]))


async def test_an_act_asks_the_server_even_if_no_time_seems_to_have_passed():
    """A paused virtual machine's clocks may stand still while its role passes to another."""
    acts = []

    async def work():
        async with outside_act(None):
            acts.append("sent")

    async def session_has_ended():
        raise ConnectionResetError

    lease = Lease(work(), asyncio.get_running_loop().time(), 3_600)
    with pytest.raises(ConnectionResetError):
        await soon(lease.keep(session_has_ended, 3_600))
    await asyncio.wait([lease.task])
    assert (acts, lease.task.cancelled()) == ([], True)
