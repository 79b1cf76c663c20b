"""An order that has gone out never outlives its need, and nothing is ever doubled."""

from datetime import time

import pytest
from openpyxl import load_workbook

from marginbot.core.messages import Refusal
from marginbot.desk.calls import release, steering
from marginbot.desk.policy import BookSource
from marginbot.texts import say
from tests.broker import refusal_keys
from tests.desk.liquidation.books import (
    LOW_CALL,
    OTHER_FUTURE,
    at_deadline,
    holding,
    live_prices,
    post,
    sale,
    terms,
    working,
)
from tests.usual_book import FUTURE, SUNDAY, M, prices, snapshot, usual_book

WAITS = "held: unconfirmed-withdrawal"


@pytest.fixture
async def book(tmp_path):
    """Sell 7 has been posted at 11:30."""
    async with usual_book(tmp_path) as book:
        await at_deadline(book)
        assert await working(book) == [7]
        yield book


@pytest.mark.parametrize("contracts", [7, 10])
async def test_an_order_is_withdrawn_though_a_trade_may_have_been_its_fill(book, contracts):
    await book.send("11:40", trades=sale("11:35", contracts))
    assert (await working(book), await book.owed()) == ([0], None)


@pytest.mark.parametrize("name", ["number", "id"])
async def test_a_fill_that_names_its_order_needs_no_withdrawal(book, name):
    [placed] = await post(book)
    await book.send("11:40", trades=sale("11:35", 7, order=placed["id"] if name == "id" else "1"))
    assert (await post(book), (await book.call("A")).state) == ([placed], "liquidated")


async def test_a_trade_that_names_another_order_is_the_clients_own(book):
    await book.send("11:40", trades=sale("11:35", 3, order="W-17"))
    assert (await working(book), await book.orders()) == ([4], ["A sell 4 released"])


async def test_an_order_is_left_working_while_it_cannot_exceed_the_position(book):
    await book.send("11:40", trades=sale("11:35", 3))
    assert (await working(book), await book.orders()) == ([7], ["A sell 4 released"])


async def test_an_order_that_could_exceed_the_position_is_replaced_after_the_next_trades(book):
    await book.send("11:40", trades=sale("11:35", 4))
    assert (await working(book), await book.orders()) == ([0], [f"A sell 3 {WAITS}"])
    assert (await book.desk.write(release.release)).released == 0
    await book.send("11:45", trades=sale("11:35", 4))
    assert await working(book) == [0, 3]


async def test_a_replacement_is_dropped_if_the_withdrawn_order_traded_after_all(book):
    await book.send("11:40", trades=sale("11:35", 4))
    await post(book)
    await book.send("11:45", trades=[*sale("11:35", 4), *sale("11:39", 3)])
    assert (await working(book), await book.contracts()) == ([0], 3)


async def test_a_replacement_waits_until_the_order_system_has_taken_the_withdrawal(book):
    await book.send("11:40", trades=sale("11:35", 4))
    await book.send("11:45", trades=sale("11:35", 4))
    assert await book.orders() == [f"A sell 3 {WAITS}"]


async def test_the_client_is_told_what_was_closed_at_what_price_and_fee(book):
    await book.send("11:40", trades=sale("11:35", 7))
    [told] = [say(each) for each in await book.notices("A") if each.key == "notice-filled"]
    assert "Sold 7" in told
    assert "at 20,000 rials, with a fee of 151,200 rials" in told


@pytest.mark.parametrize(("known_at", "most"), [("11:44", [7]), ("11:45", [0])])
async def test_an_order_is_repriced_once_a_file_shows_it_unfilled_for_the_set_time(
    book, known_at, most
):
    await book.send("11:40", prices=live_prices("11:39", FUTURE, 19_000, 19_000, 19_100))
    await book.send(known_at, trades=[])
    await book.reach("11:50")
    assert await working(book) == most
    await book.send("11:51", trades=[])
    await post(book)
    await book.send("11:52", trades=[])
    assert (await working(book), await terms(book)) == ([0, 8], [("sell", 8, FUTURE, 18_430)])


async def test_an_unfilled_order_stands_if_nothing_better_is_known(book):
    await book.send("12:00", trades=[])
    assert await working(book) == [7]


async def test_something_that_trades_takes_the_place_of_an_order_that_does_not(tmp_path):
    async with usual_book(
        tmp_path, files=holding({LOW_CALL: 10, OTHER_FUTURE: 10}, 10 * M)
    ) as book:
        assert await at_deadline(book) == [("sell", 6, LOW_CALL, 2_910)]
        await post(book)
        await book.send("11:45", trades=[])
        assert (await working(book), await book.orders()) == ([0], [f"A sell 7 {WAITS}"])
        for when in ("11:47", "12:05", "12:10"):
            await book.send(when, trades=[])
            assert await working(book) == [0, 7]
        assert await terms(book) == [("sell", 7, OTHER_FUTURE, 9_700)]


async def test_from_snapshots_later_positions_confirm_a_withdrawal(tmp_path):
    async with usual_book(tmp_path, book_source=BookSource.SNAPSHOTS) as book:
        await at_deadline(book)
        await post(book)
        await book.send("11:40", **snapshot(SUNDAY, 20 * M - 86_400, 6))
        assert await book.orders() == [f"A sell 3 {WAITS}"]
        await post(book)
        await book.send("11:45", **snapshot(SUNDAY, 20 * M - 86_400, 6))
        assert await working(book) == [0, 3]


async def test_a_pause_withdraws_the_order_and_its_end_waits_for_later_trades(book):
    book.set_clock("11:32")
    await book.desk.write(steering.pause, "A", 10)
    assert (await working(book), await book.orders()) == ([0], [])
    assert (await book.told("A"))[-1] == "notice-paused"
    await book.reach("11:41")
    assert await book.orders() == []
    await book.reach("11:42")
    assert await book.orders() == [f"A sell 7 {WAITS}"]
    await book.send("11:43", trades=[])
    assert await working(book) == [0, 7]


async def test_a_pause_before_the_deadline_lasts_until_the_desk_ends_it(tmp_path):
    async with usual_book(tmp_path) as book:
        book.set_clock("10:00")
        await book.desk.write(steering.pause, "A")
        assert await at_deadline(book) == []
        await book.reach("12:10")
        await book.desk.write(steering.resume, "A")
        assert await book.orders() == ["A sell 7 released"]


@pytest.mark.parametrize(
    ("job", "what", "key"),
    [
        (steering.pause, "B", "error-no-active-call"),
        (steering.resume, "A", "error-not-paused"),
        (steering.mark_entered, [1], "error-order-posted"),
        (steering.mark_entered, [2], "error-unknown-order"),
        (steering.order_in_compensatory_market, time(13, 30), "error-session-not-ended"),
    ],
)
async def test_steering_that_makes_no_sense_is_refused(book, job, what, key):
    with pytest.raises(Refusal) as refused:
        await book.desk.write(job, what)
    assert refusal_keys(refused) == [key]


async def test_an_order_entered_by_hand_is_never_posted(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.reach("11:30")
        assert await book.desk.write(steering.mark_entered, [1]) == 1
        await book.refresh("11:35")
        assert (await book.desk.write(release.release, [1])).released == 0
        assert await post(book) == []


async def test_a_compensatory_market_takes_what_later_trades_show_to_remain(book):
    await book.reach("13:00")
    await post(book)
    await book.desk.write(steering.order_in_compensatory_market)
    assert await book.orders() == [f"A sell 7 {WAITS}"]
    await book.send("13:02", trades=sale("12:20", 2), prices=prices(SUNDAY))
    *_, placed = await post(book)
    assert (placed["quantity"], placed["valid_until"]) == (5, "2024-10-27T13:30:00+03:30")
    await book.reach("13:30")
    assert not await book.is_closed(SUNDAY)
    await book.send("13:35", trades=[*sale("12:20", 2), *sale("13:05", 5)])
    assert (await book.is_closed(SUNDAY), await book.contracts()) == (True, 3)


async def test_the_desk_gets_one_worksheet_at_the_deadline(book):
    await book.reach("12:00")
    [sheet] = await book.desk_heard("desk-worksheet")
    assert "limit 19,400 (orders: 1; contracts held: 0)" in sheet
    [path] = (book.home / "reports").glob("worksheet-*.xlsx")
    totals, orders, _ = (list(each.values) for each in load_workbook(path))
    assert totals[1][:5] == (FUTURE, "sell", 19_400, 7, 0)
    assert orders[1][:6] == (FUTURE, "sell", 19_400, 7, "A", "1")


async def test_what_replaces_an_order_entered_by_hand_always_waits_for_a_person(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.reach("11:30")
        await book.desk.write(steering.mark_entered, [1])
        await book.desk.write(steering.pause, "A", 5)
        for when in ("11:36", "11:40"):
            await book.send(when, trades=[])
        assert await book.orders() == [f"A sell 7 {WAITS}"]


async def test_an_adjustment_withdraws_the_orders_made_under_the_old_terms(book):
    await book.send("11:35", adjustments=[f"{SUNDAY},{FUTURE},,,,2000,10000"])
    assert (await working(book), await terms(book)) == ([0], [("sell", 7, FUTURE, 9_700)])
    await book.send("11:37", prices=live_prices("11:36", FUTURE, 20_000, 19_990, 20_010))
    assert await terms(book) == [("sell", 7, FUTURE, 9_700)]


async def test_a_replacement_waits_for_a_withdrawn_order_that_only_looks_filled(book):
    """The client sold 7 himself and lost 10.5m on them. The order may yet sell his last 3."""
    own = [f"{SUNDAY},11:35,A,{FUTURE},sell,7,18500"]
    await book.send("11:40", trades=own)
    assert (await working(book), await book.orders()) == ([0], [f"A sell 2 {WAITS}"])
    await book.send("11:45", trades=own)
    assert await working(book) == [0, 2]


async def test_nothing_is_added_to_an_order_whose_fill_may_be_the_clients_own_round_trip(book):
    both = [*sale("11:35", 2), f"{SUNDAY},11:36,A,{FUTURE},buy,2,20000"]
    await book.send("11:40", trades=both)
    assert (await working(book), await book.orders()) == ([0], [f"A sell 7 {WAITS}"])
    await book.send("11:45", trades=both)
    assert await working(book) == [0, 7]
