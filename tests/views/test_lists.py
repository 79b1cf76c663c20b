import pickle
from datetime import time

import pytest

from marginbot.core.jalali import parse_day
from marginbot.core.messages import Refusal
from marginbot.desk.calls import phoning, posting, release
from marginbot.desk.daily import calendar
from marginbot.desk.intake import deposits
from marginbot.views import lists
from marginbot.views.listing import page_of
from marginbot.views.rows.doubts import doubt_rows
from tests.broker import FUTURE, open_broker
from tests.usual_book import with_column
from tests.views.books import CONTRACT, DAY, MINIMUM, REQUIRED, open_crowd, read


async def column(broker, make, name, *args):
    return [row[name] for row in (await broker.desk.read(make, *args)).rows]


async def test_accounts_come_largest_shortfall_first(broker):
    await open_crowd(broker, called=2)
    rows = (await broker.desk.read(lists.accounts)).rows
    assert [(row["client"], row["shortfall"]) for row in rows] == [
        ("C02", 5_000_000),
        ("C01", 4_900_000),
        ("RISK", 2_800_000),
        ("SAFE", 0),
    ]
    assert {(row["required"], row["minimum"]) for row in rows} == {(REQUIRED, MINIMUM)}
    assert await column(broker, lists.at_risk, "client") == ["RISK"]


async def test_a_cured_call_keeps_its_amount_and_goes_to_the_end(broker):
    await open_crowd(broker, called=2)
    await broker.take(cash=[f"{DAY},13:30,C02,5000000"])
    rows = (await broker.desk.read(lists.margin_calls)).rows
    assert [(r["client"], r["called-for"], r["shortfall"]) for r in rows] == [
        ("C01", 4_900_000, 4_900_000),
        ("C02", 5_000_000, 0),
    ]


async def test_an_order_says_why_it_waits_and_then_how_it_went(tmp_path):
    async with open_broker(tmp_path, posts_orders=True) as broker:

        async def states():
            rows = (await broker.desk.read(lists.orders)).records
            return [r.holds[0] if r.holds and r.order.awaits_release else r.progress for r in rows]

        await open_crowd(broker, called=2)
        await broker.desk.write(phoning.phoned, "C01")
        await broker.reach("1402/10/09 11:30")
        assert await states() == ["undelivered", "old-feed"]
        await broker.take(cash=["1402/10/09,11:00,SAFE,1"])
        assert await states() == ["undelivered", "waiting"]
        await broker.desk.write(release.release)
        assert await states() == ["posting", "posting"]
        broker.set_clock("1402/10/09 11:40")
        await broker.take(
            cash=["1402/10/09,11:35,C02,5000000"],
            trades=[f"1402/10/09,11:35,C01,{FUTURE},sell,1,8000"],
        )
        assert await states() == ["withdrawn", "filled"]


async def test_an_order_reads_as_posted_only_if_the_order_system_accepted_it(tmp_path):
    async with open_broker(tmp_path, posts_orders=True) as broker:
        await open_crowd(broker, called=2)
        await broker.take(trades=[f"1402/10/09,09:00,C02,{FUTURE},buy,4,8000"])
        await broker.reach("1402/10/09 11:30")
        await broker.desk.write(release.release)
        posts = await broker.desk.read(posting.due_posts, 10)
        outcomes = [(post, "timed out" if post.client == "C02" else None) for post in posts]
        await broker.desk.write(posting.record_posts, outcomes)
        broker.set_clock("1402/10/09 11:40")
        [number] = [post.order_id for post in posts if post.client == "C02"]
        sale = f"1402/10/09,11:35,C02,{FUTURE},sell,1,8000"
        await broker.take(trades=with_column("trades", [sale], "order", number))
        await broker.desk.write(posting.hand_back)
        rows = (await broker.desk.read(lists.orders)).records
    states = {row.order.client: row.progress for row in rows}
    assert states == {"C01": "posted", "C02": "by-hand"}


async def test_the_unreached_are_listed_largest_first_until_phoned(broker):
    await open_crowd(broker, called=3)
    await broker.desk.write(phoning.phoned, "C02")
    assert await column(broker, lists.unreached, "phone") == ["09121110003", "09121110001"]


async def test_a_typed_deposit_shows_its_client_and_amount_among_the_imports(broker):
    await broker.call_ali()
    await broker.desk.write(deposits.enter, "ALI", 384_000)
    assert read((await column(broker, lists.imports, "file"))[0]) == "ALI, 384,000 rials"


async def test_the_calendar_shows_weekends_closures_and_moved_deadlines(broker):
    broker.set_clock("1402/10/08 10:00")
    await broker.desk.write(calendar.close_day, parse_day("1402/10/10"))
    await broker.desk.write(calendar.open_day, parse_day("1402/10/11"), time(9), time(14))
    assert await column(broker, lists.calendar, "deadline", 4) == [
        None,
        time(11, 30),
        None,
        time(13),
    ]
    assert await column(broker, lists.calendar, "overridden", 4) == [False, False, True, True]


async def test_exposure_adds_up_by_underlying_and_respects_covers(broker):
    # The published spread: 301 short 26,000 puts against 24,000 puts block 602,000,000.
    broker.set_clock(f"{DAY} 13:30")
    prices = {FUTURE: 8000, "اهرم": 25_000, "P26": 1_500, "P24": 500}
    await broker.take(
        clients=["A,الف,", "B,ب,"],
        contracts=[CONTRACT, *(f"P{k},put,اهرم,1000,{k}000,1402/12/28," for k in (24, 26))],
        balances=[f"{DAY},A,900000000", f"{DAY},B,900000000"],
        positions=[
            f"{DAY},A,P26,-301",
            f"{DAY},A,P24,301",
            f"{DAY},A,{FUTURE},2",
            f"{DAY},B,{FUTURE},-3",
        ],
        covers=[f"{DAY},A,P26,301,P24"],
        prices=[f"{DAY},{symbol},{close}" for symbol, close in prices.items()],
    )
    await broker.close()
    rows = (await broker.desk.read(lists.exposure)).rows
    assert [{name: value for name, value in row.items() if value} for row in rows] == [
        {
            "underlying": "اهرم",
            "accounts": 1,
            "long-puts": 301,
            "short-puts": 301,
            "required": 602_000_000,
        },
        {
            "underlying": "سبد",
            "accounts": 2,
            "long-futures": 2,
            "short-futures": 3,
            "required": 5 * REQUIRED,
        },
    ]


async def test_doubts_name_weak_prices_and_limits_gravest_first(broker):
    broker.set_clock(f"{DAY} 13:30")
    holders = {"UNDER": 89_999, "NEAR": 90_000, "AT": 100_000, "OVER": -100_001}
    options = [f"{name},call,سهم,1000,2000,1402/12/28," for name in ("NEVER", "OTHER", "NONE")]
    await broker.take(
        clients=[f"{code},{code}," for code in (*holders, "WRITER", "BUYER")],
        contracts=["F,future,سهم,1000,,1402/12/28,", *options],
        positions=[
            *(f"{DAY},{code},F,{quantity}" for code, quantity in holders.items()),
            f"{DAY},WRITER,NEVER,-1",
            f"{DAY},WRITER,NONE,-1",
            f"{DAY},BUYER,NEVER,1",
        ],
        prices="date,symbol,close,required_margin\n"
        f"{DAY},F,2000,\n{DAY},سهم,2000,\n{DAY},NEVER,1,\n{DAY},OTHER,100,999000\n",
    )
    await broker.close()
    found = await broker.desk.read(doubt_rows)
    assert [(d.kind, d.client, d.symbol, d.ours, d.theirs) for d in found] == [
        ("unpriced", None, "NONE", None, None),
        ("limit-passed", "OVER", "سهم", 100_001, 100_000),
        ("never-traded", None, "NEVER", 1, None),
        # 20% of 2,000,000, up one step of 10,000, and the premium of 100,000.
        ("published-margin", None, "OTHER", 510_000, 999_000),
        ("limit-near", "AT", "سهم", 100_000, 100_000),
        ("limit-near", "NEAR", "سهم", 90_000, 100_000),
    ]


async def test_prices_that_came_during_the_session_are_doubted(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 12:00")
    await broker.take(prices=[f"1402/10/09,{FUTURE},8100"])
    broker.set_clock("1402/10/09 13:30")
    await broker.close()
    assert [doubt.kind for doubt in await broker.desk.read(doubt_rows)] == ["early-price"]


async def test_a_record_holds_one_clients_entries_of_the_period_alone(broker):
    await open_crowd(broker, called=2)
    for instant, client in (("07 23:59", "C01"), ("08 00:00", "C01"), ("07 10:00", "C02")):
        broker.set_clock(f"1402/10/{instant}")
        await broker.desk.write(phoning.phoned, client, instant)
    day = parse_day("1402/10/07")
    assert await column(broker, lists.record, "detail", "C01", day, day) == ["note=07 23:59"]
    with pytest.raises(Refusal):
        await broker.desk.read(lists.record, "C01", parse_day("1402/10/08"), day)


async def test_a_page_past_the_end_is_the_last_and_can_come_from_a_worker(broker):
    await open_crowd(broker)
    page = pickle.loads(pickle.dumps(await broker.desk.read(page_of, 6, 99, lists.margin_calls)))
    assert [row["client"] for row in page.listing.rows] == ["C02", "C01"]
    assert read(page.message).startswith("Margin calls (14), page 3 of 3\n")
