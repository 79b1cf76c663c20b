"""The phone queue's ranking is kept, and nothing that an officer acts on is."""

import asyncio
import time

from marginbot.desk.calls import phone_turns, phoning
from marginbot.desk.intake import deposits
from marginbot.views.book_version import accounts_version
from marginbot.views.browsing import Query
from marginbot.views.queues.phone import phone_slice
from marginbot.web.board.kept import Kept
from tests.usual_book import M


async def test_an_old_ranking_shows_its_clients_as_they_are_now(day):
    desk = day.book.desk
    ranked = await desk.read(phoning.to_phone)
    before = {entry.client: entry for entry in ranked}
    await desk.write(phoning.phoned, "C008")
    await desk.acting_as("web:reza").write(phone_turns.claim_client, "C007")
    await desk.write(deposits.enter, "C006", M)

    shown = {e.client: e for e in (await desk.read(phone_slice, Query(), ranked)).records}
    assert list(shown) == [client for client in before if client != "C008"]
    assert shown["C007"].claim.officer == "web:reza"
    assert shown["C006"].call.rials == before["C006"].call.rials - M
    free = await desk.read(phone_slice, Query(filters={"state": "free"}), ranked)
    assert {entry.client for entry in free.records} == before.keys() - {"C007", "C008"}


async def test_the_ranking_follows_the_desks_work(day):
    async def clients(asked=""):
        return (await day.maryam.open(f"/phone{asked}")).column("Client")

    assert (await clients())[:2] == ["C008", "C007"]
    await day.book.desk.write(phoning.phoned, "C008")
    await day.book.desk.write(phone_turns.claim_client, "C003")
    assert (await clients())[0] == "C007"
    async with asyncio.timeout(20):
        while await clients("?state=taken") != ["C003"]:
            pass


async def test_a_page_does_not_wait_for_a_job_that_is_known_to_take_longer(broker, monkeypatch):
    await broker.call_ali()
    desk, kept = broker.desk, Kept(lambda _: 7, accounts_version)
    with monkeypatch.context() as slow:
        slow.setattr(time, "process_time", iter([0, 600]).__next__)
        first = await kept.latest(desk, 30)
    await desk.write(deposits.enter, "ALI", 1_000)
    stale = await kept.latest(desk, 599)
    assert (stale.figures, stale.is_renewing) == (first.figures, True)
    assert not (await kept.latest(desk, 601)).is_renewing


async def test_the_boards_figures_take_no_more_than_two_workers(day):
    desk, finish, begun = day.book.desk, asyncio.Event(), []

    async def slow_worker(_, how, job, arguments, named):
        begun.append(job)
        await finish.wait()
        return await desk.read(job, *arguments)

    desk.workers, paths = slow_worker, ["/expiry", "/exposure", "/exposure/stress?move=-10"]
    await asyncio.gather(*map(day.maryam.open, paths))
    assert len(begun) == 2
    finish.set()
    assert (await day.maryam.open("/phone")).rows
    assert len(begun) == len(paths) + 1


async def test_a_page_does_not_wait_for_new_figures_beside_bulk_work(day, monkeypatch):
    desk, begun, finish = day.book.desk, asyncio.Event(), asyncio.Event()
    before = (await day.maryam.open("/phone")).rows
    await desk.write(deposits.enter, "C007", 1_000)

    async def slow_worker(_, how, job, arguments, named):
        begun.set()
        await finish.wait()
        return await getattr(desk, how)(job, *arguments)

    desk.workers = slow_worker
    monkeypatch.setattr("marginbot.web.board.kept._PAGE_SECONDS", 600)
    writing = asyncio.create_task(desk.in_worker.write(deposits.enter, "C003", 1_000))
    await begun.wait()
    async with asyncio.timeout(20):
        assert len((await day.maryam.open("/phone")).rows) == len(before)
    finish.set()
    await writing
    assert not desk.is_writing_in_bulk
