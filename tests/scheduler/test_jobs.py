import json
import shutil

import pytest
from aiohttp import web

from marginbot.core.jalali import parse_day
from marginbot.db import tables
from marginbot.db.backups import back_up, backups_in, restore
from marginbot.sandbox.standins.loopback import LoopbackServer
from tests.broker import FUTURE, open_broker
from tests.rig import texts

PRICES = [f"1402/10/06,{FUTURE},8000"]


async def test_a_day_closes_by_itself_once_both_its_files_have_come(rig):
    await rig.open_book(["ALI"])
    ali = await rig.link("ALI")
    rig.broker.set_clock("1402/10/06 13:00")
    rig.drop("prices.csv", "prices", PRICES)
    await rig.start()
    await rig.reach("1402/10/06 13:30")
    assert texts(rig.officer, "Its trades have not come")
    assert await rig.broker.call("ALI") is None

    await rig.broker.take(trades=[], day="1402/10/06")
    await ali.wait_for("11,904,000", 60)


async def test_a_day_does_not_close_before_its_time(rig):
    await rig.open_book(["ALI"])
    rig.broker.set_clock("1402/10/06 13:29:59")
    await rig.broker.take(prices=PRICES, trades=[], day="1402/10/06")
    await rig.start()
    assert await rig.broker.call("ALI") is None
    await rig.reach("1402/10/06 13:30")
    assert await rig.broker.call("ALI")


async def test_a_clock_that_slips_back_does_not_undo_a_cure(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 10:00")
    await broker.take(cash=["1402/10/09,10:00,ALI,11904000"])

    broker.set_clock("1402/10/09 09:00")
    await broker.take(cash=["1402/10/09,08:00,SARA,1000"])
    assert (await broker.call("ALI")).state == "cured"
    broker.set_clock("1402/10/09 08:59:59")
    assert (await broker.account("ALI")).balance_rials == 26_496_000


async def test_a_backup_is_made_each_evening_and_only_the_newest_are_kept(either, tmp_path):
    await either.broker.call_ali()
    folder = either.home / "backups"
    by_hand = await back_up(either.broker.desk.database, folder, "manual")
    await either.start(backups_kept=2, telegram_token=None)
    missed, _ = backups_in(folder)

    await either.reach("1402/10/06 19:59:59")
    assert len(backups_in(folder)) == 2
    await either.reach("1402/10/06 20:00")
    assert len(backups_in(folder)) == 3
    await either.reach("1402/10/07 20:00")
    newest, second, oldest = backups_in(folder)
    assert oldest == by_hand and second != missed

    async with open_broker(tmp_path / "elsewhere", now="1402/10/07 21:00") as other:
        await restore(other.desk.database, newest, tmp_path)
        assert (await other.call("ALI")).shortfall == 11_904_000


async def test_a_backup_that_fails_is_reported_and_stops_nothing(rig, ali):
    await rig.start()
    shutil.rmtree(rig.home / "backups")
    (rig.home / "backups").touch()
    await rig.reach("1402/10/06 20:00")
    await rig.reach("1402/10/06 21:00")
    assert len(texts(rig.officer, 'The job "backup" failed')) == 1
    await rig.reach("1402/10/09 11:30")
    assert texts(ali, "The deadline has passed")


class Exchange(LoopbackServer):
    def __init__(self, whole_market):
        super().__init__()
        self.whole_market, self.is_blocking, self.requests = whole_market, False, 0

    async def _answer(self, request):
        self.requests += 1
        if self.is_blocking:
            return web.Response(text="<html>Request rejected</html>", content_type="text/html")
        if request.path.endswith("/GetMarketWatch"):
            return web.Response(body=self.whole_market)
        return web.json_response({"instrumentFtMarketWatch": []})


@pytest.fixture
async def exchange(rig, market):
    """It serves a recorded day, 1404/01/10, as the day after the book's last close."""
    await rig.open_book(["ALI"])
    async with Exchange((market / "watch/GetMarketWatch_1404-01-10.json").read_bytes()) as site:
        yield site


async def test_prices_are_not_fetched_unless_that_is_switched_on(rig, exchange):
    await rig.start(exchange_api=exchange.url)
    await rig.reach("1402/10/06 13:30")
    assert exchange.requests == 0


async def test_prices_are_fetched_once_when_the_close_is_due(rig, exchange):
    await rig.start(fetch=True, exchange_api=exchange.url)
    await rig.reach("1402/10/06 13:29:59")
    assert exchange.requests == 0
    await rig.reach("1402/10/06 13:30")
    await rig.reach("1402/10/06 15:00")
    assert exchange.requests == 2

    published = {row["lva"]: row["pcl"] for row in json.loads(exchange.whole_market)["marketwatch"]}
    [stored] = await rig.broker.rows(tables.prices, tables.prices.c.symbol_key == "فولاد")
    assert (stored.day, stored.close) == (parse_day("1402/10/06"), published["فولاد"])


async def test_a_site_that_blocks_is_asked_less_and_less_often(rig, exchange):
    exchange.is_blocking = True
    await rig.start(fetch=True, exchange_api=exchange.url)
    asked_at = []
    for minute in range(30, 46):
        before = exchange.requests
        await rig.reach(f"1402/10/06 13:{minute}")
        asked_at += [minute] * (exchange.requests - before)
    assert asked_at == [30, 31, 33, 37, 45]
    assert len(texts(rig.officer, 'The job "fetch" failed')) == 1

    exchange.is_blocking = False
    await rig.reach("1402/10/06 14:01")
    assert await rig.broker.rows(tables.prices, tables.prices.c.symbol_key == "فولاد")
