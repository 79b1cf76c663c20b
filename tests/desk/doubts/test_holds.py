"""An order goes by itself only on a book that is fresh, agreed and priced."""

from datetime import timedelta

import pytest

from marginbot.desk.calls import posting, release
from marginbot.texts import say
from marginbot.views import summary
from marginbot.views.wording import summary as wording
from tests.usual_book import (
    CALL,
    CONTRACT,
    SATURDAY,
    SHARE,
    SUNDAY,
    M,
    balances,
    order_file_rows,
    positions,
    prices,
    usual_book,
)

RELEASED = ["A sell 7 released"]


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path) as opened:
        yield opened


async def test_a_deposit_typed_for_one_client_leaves_the_others_stale(book):
    await book.type_in("10:00", "B", 1_000)
    await book.reach("11:30")
    assert await book.orders() == ["A sell 7 held: old-feed"]
    await book.send("11:35", cash=[])
    assert (await book.orders(), await book.doubts()) == (RELEASED, [])


@pytest.mark.parametrize("kind", ["cash", "trades"])
@pytest.mark.parametrize(
    ("when", "orders"),
    [(f"{SATURDAY} 23:59", ["A sell 7 held: old-feed"]), (f"{SUNDAY} 00:00", RELEASED)],
)
async def test_by_default_an_import_of_either_feed_that_day_will_do(book, kind, when, orders):
    book.set_clock(when)
    await book.take(day=when.split()[0], **{kind: []})
    await book.reach("11:30")
    assert await book.orders() == orders


@pytest.mark.parametrize(
    ("cash_at", "trades_at", "is_fresh"),
    [("11:10", "11:10", True), ("11:09", "11:10", False), ("11:10", "11:09", False)],
)
async def test_a_greatest_age_applies_to_cash_and_to_trades(tmp_path, cash_at, trades_at, is_fresh):
    async with usual_book(tmp_path, fresh_within=timedelta(minutes=20)) as book:
        for when, kind in sorted([(cash_at, "cash"), (trades_at, "trades")]):
            await book.send(when, **{kind: []})
        await book.reach("11:30")
        assert await book.orders() == (RELEASED if is_fresh else ["A sell 7 held: aged-feed"])


async def test_the_same_rows_sent_again_make_an_aged_feed_fresh(tmp_path):
    async with usual_book(tmp_path, fresh_within=timedelta(minutes=20)) as book:
        files = {"cash": [f"{SUNDAY},09:00,B,5"], "trades": []}
        await book.send("10:00", **files)
        await book.reach("11:30")
        assert await book.orders() == ["A sell 7 held: aged-feed"]
        await book.send("11:35", **files)
        assert await book.orders() == RELEASED


@pytest.mark.parametrize(
    ("balance", "orders"), [(51 * M, ["A sell 7 held: session-difference"]), (20 * M, RELEASED)]
)
async def test_a_morning_balance_that_the_movements_do_not_give_holds(book, balance, orders):
    await book.refresh("10:00")
    await book.send("11:00", balances=balances(SUNDAY, balance))
    await book.reach("11:30")
    assert (await book.orders(), await book.balance()) == (orders, 20 * M)


async def test_a_morning_difference_settles_when_its_deposit_comes(book):
    await book.send("11:00", balances=balances(SUNDAY, 24 * M))
    await book.reach("11:30")
    await book.send("11:40", cash=[f"{SUNDAY},10:00,A,{4 * M}"])
    # 24m carries 4 contracts.
    assert (await book.orders(), await book.doubts()) == (["A sell 6 released"], [])


async def test_another_clients_difference_holds_nothing_of_this_one(book):
    await book.refresh("10:00")
    await book.send("11:00", balances=balances(SUNDAY, b=61 * M))
    await book.reach("11:30")
    assert await book.doubts() == [("session-difference", ["B"])]
    assert await book.orders() == RELEASED


@pytest.mark.parametrize(
    ("when", "orders"), [("10:30", RELEASED), ("10:31", ["A sell 7 held: undelivered"])]
)
async def test_the_client_must_have_had_an_hours_notice(tmp_path, when, orders):
    async with usual_book(tmp_path, is_told=False) as book:
        await book.refresh(when)
        await book.phone("A")
        await book.reach("11:30")
        assert await book.orders() == orders


async def test_an_order_born_of_a_corrected_price_shows_its_hold_in_the_file(tmp_path):
    async with usual_book(
        tmp_path, history=True, files={"prices": prices(SATURDAY, 21_000)}
    ) as book:
        await book.refresh()
        await book.reach("11:30")
        assert await book.owed() is None
        await book.send("11:45", prices=prices(SATURDAY))
        assert await book.orders() == ["A sell 7 held: undelivered"]
        [row] = order_file_rows(book.home)
        assert (row["quantity"], row["holds"]) == ("7", "undelivered")
        assert list(row)[-2:] == ["price_limit", "holds"]


async def test_a_doubt_that_comes_before_the_order_is_posted_stops_it(book):
    await book.refresh()
    await book.reach("11:30")
    assert len(await book.desk.read(posting.due_posts, 10)) == 1
    await book.drop("11:31", cash=[f"{SUNDAY},09:20,A,lots"])
    assert not await book.desk.read(posting.due_posts, 10)
    assert len(await book.desk_heard("doubt-orders-gone")) == 1
    await book.desk.write(release.release, [1])
    assert len(await book.desk.read(posting.due_posts, 10)) == 1


def with_unpriced_option(balance):
    return {
        "contracts": [CONTRACT, f"{CALL},call,{SHARE},1000,20000,1403/10/30,option-1402"],
        "balances": balances(SATURDAY, balance),
        "positions": [*positions(SATURDAY), f"{SATURDAY},A,{CALL},-1"],
    }


async def test_a_missing_price_does_not_hide_the_call_that_the_rest_would_make(tmp_path):
    async with usual_book(tmp_path, files=with_unpriced_option(5 * M)) as book:
        assert await book.owed() >= 45_100_000
        await book.refresh()
        await book.reach("11:30")
        orders = await book.orders()
        assert orders
        assert all(order.endswith("held: unpriced") for order in orders)
        await book.send("11:40", prices=[f"{SATURDAY},{SHARE},20000", f"{SATURDAY},{CALL},1000"])
        assert await book.doubts() == []


@pytest.mark.parametrize(("balance", "owed"), [(25_049_999, 25_050_001), (25_050_000, None)])
async def test_with_a_price_missing_the_priced_minimum_decides(tmp_path, balance, owed):
    async with usual_book(tmp_path, files=with_unpriced_option(balance)) as book:
        assert await book.owed() == owed


async def test_an_estimated_price_holds_until_the_published_one_comes(tmp_path):
    only_share = {"prices": [f"{SATURDAY},{SHARE},19000"]}
    async with usual_book(tmp_path, history=True, files=only_share) as book:
        await book.refresh()
        await book.reach("11:30")
        [order] = await book.orders()
        assert order.endswith("held: estimated")
        await book.send("11:40", prices=prices(SATURDAY))
        assert await book.doubts() == []


async def test_the_summary_names_a_cause_once_however_many_clients_it_has(book):
    for when in ("09:30", "11:00"):
        for client in "AB":
            await book.drop(when, cash=[f"{SUNDAY},,{client},{M}"])
    assert await book.doubts() == [("possible-repeat", ["A"]), ("possible-repeat", ["B"])]
    text = say(wording.summary(await book.desk.read(summary.summary)))
    [line] = [line for line in text.splitlines() if "may be a repeat" in line]
    assert "2" in line
