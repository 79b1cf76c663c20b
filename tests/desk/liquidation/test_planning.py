"""What is ordered, at what limit, and when the plan itself needs a person."""

from datetime import time
from fractions import Fraction

import pytest

from marginbot.core.expiry import Method, Request
from marginbot.core.jalali import parse_day
from marginbot.desk.calls import release
from marginbot.desk.daily import calendar
from marginbot.desk.expiry import choices, clearing
from tests.desk.liquidation.books import (
    HIGH_CALL,
    LOW_CALL,
    OTHER_FUTURE,
    PUT,
    at_deadline,
    holding,
    live_prices,
    post,
    terms,
)
from tests.usual_book import (
    FUTURE,
    MONDAY,
    SATURDAY,
    SHARE,
    SUNDAY,
    M,
    order_file_rows,
    usual_book,
)


@pytest.mark.parametrize(
    ("percent", "limit"), [(0, 20_000), (3, 19_400), (10, 18_000), (25, 18_000)]
)
async def test_a_limit_is_the_close_less_the_tolerance_and_within_the_band(
    tmp_path, percent, limit
):
    async with usual_book(tmp_path, price_tolerance=Fraction(percent, 100)) as book:
        await at_deadline(book)
        [placed] = await post(book)
    assert (placed["price_limit"], placed["reduce_only"]) == (limit, True)
    assert [row["price_limit"] for row in order_file_rows(tmp_path)] == [str(limit)]


async def test_a_sale_is_planned_at_the_sessions_bid(tmp_path):
    # Each sale at 19,000 frees 5,010,000 less a loss of 1,000,000 and a fee of 20,520.
    async with usual_book(tmp_path) as book:
        await book.send("11:10", prices=live_prices("11:09", FUTURE, 19_500, 19_000, 19_100))
        assert await at_deadline(book) == [("sell", 8, FUTURE, 18_430)]


async def test_a_short_that_costs_more_to_buy_back_than_it_frees_is_left(tmp_path):
    # It needs 2,910,000, and the ask would cost 7,000,000.
    files = holding({HIGH_CALL: -15, FUTURE: 10}, quotes={HIGH_CALL: "400,7000"})
    async with usual_book(tmp_path, files=files) as book:
        assert await at_deadline(book) == [("sell", 10, FUTURE, 19_400)]


async def test_a_purchase_is_planned_and_limited_at_the_ask(tmp_path):
    # 43,650,000 is required. Each purchase at 1,000 frees 2,910,000 less 1,001,030.
    files = holding({HIGH_CALL: -15}, quotes={HIGH_CALL: "400,1000"})
    async with usual_book(tmp_path, files=files) as book:
        assert await at_deadline(book) == [("buy", 13, HIGH_CALL, 1_030)]


@pytest.mark.parametrize(
    ("quote", "symbol"),
    [(",3100", OTHER_FUTURE), ("0,3100", OTHER_FUTURE), ("3000,3100", LOW_CALL)],
)
async def test_an_option_that_nobody_bids_for_is_left_out(tmp_path, quote, symbol):
    files = holding({LOW_CALL: 10, OTHER_FUTURE: 10}, 10 * M, {LOW_CALL: quote})
    async with usual_book(tmp_path, files=files) as book:
        assert [each[2] for each in await at_deadline(book)] == [symbol]


async def test_a_future_that_closed_with_no_bid_is_still_sold_unless_it_has_none_today(tmp_path):
    async with usual_book(tmp_path, files=holding({FUTURE: 10}, quotes={FUTURE: ",20000"})) as book:
        assert await at_deadline(book) == [("sell", 7, FUTURE, 19_400)]
        await book.send("11:35", prices=live_prices("11:34", FUTURE, 18_000, 0, 18_000))
        assert await terms(book) == []


async def test_the_contracts_of_a_halted_share_are_left_out(tmp_path):
    async with usual_book(tmp_path, files=holding({FUTURE: 4, OTHER_FUTURE: 10})) as book:
        await book.send("09:00", prices=f"date,symbol,close,halted\n{SUNDAY},{SHARE},,yes")
        assert [each[2] for each in await at_deadline(book)] == [OTHER_FUTURE]


@pytest.mark.parametrize(
    ("balance", "is_sent", "symbols"),
    [
        (10 * M, False, [OTHER_FUTURE]),
        (-2 * M, False, [OTHER_FUTURE, LOW_CALL]),
        (-2 * M, True, [OTHER_FUTURE]),
    ],
)
async def test_a_chosen_long_is_sold_last_and_never_once_its_list_is_sent(
    tmp_path, balance, is_sent, symbols
):
    files = holding({LOW_CALL: 10, OTHER_FUTURE: 10}, balance, expiry=MONDAY)
    async with usual_book(tmp_path, files=files) as book:
        book.set_clock("09:00")
        await book.desk.write(choices.choose, "A", LOW_CALL, Request(Method.CASH, None))
        if is_sent:
            await book.desk.write(clearing.write_list, parse_day(SUNDAY))
            await book.desk.write(clearing.mark_sent, parse_day(SUNDAY))
        assert [each[2] for each in await at_deadline(book)] == symbols


async def test_a_call_that_declaring_a_cover_would_cure_is_held_until_it_is_declared(tmp_path):
    async with usual_book(tmp_path, files=holding({LOW_CALL: 10, HIGH_CALL: -10}, 5 * M)) as book:
        await at_deadline(book)
        assert all("cover-would-cure" in order for order in await book.orders())
        assert (await book.desk.write(release.release)).released == 0
        await book.send("11:35", covers=[f"{SUNDAY},A,{HIGH_CALL},10,{LOW_CALL}"])
        assert (await book.orders(), await book.owed(), await post(book)) == ([], None, [])


@pytest.mark.parametrize(("futures", "holds"), [(-10, "held: sells-hedge"), (10, "released")])
async def test_selling_a_call_waits_for_a_person_only_if_it_protects_something(
    tmp_path, futures, holds
):
    async with usual_book(tmp_path, files=holding({LOW_CALL: 20, FUTURE: futures})) as book:
        await book.send("09:00", prices=f"date,symbol,close,halted\n{SUNDAY},{FUTURE},,yes")
        await at_deadline(book)
        assert await book.orders() == [f"A sell 11 {holds}"]


async def test_an_order_that_rests_on_an_expired_position_waits_for_a_person(tmp_path):
    files = holding({LOW_CALL: -2, FUTURE: 10}, expiry=SATURDAY)
    async with usual_book(tmp_path, files=files) as book:
        await at_deadline(book)
        assert await book.orders() == ["A sell 9 held: expired-position"]


async def test_an_assignment_adds_to_a_call_and_does_not_cure_it(tmp_path):
    files = holding({PUT: -10}, 30 * M, expiry=SATURDAY)
    files["contracts"][-1] = f"{PUT},put,{SHARE},1000,22000,{SATURDAY},"
    files["prices"] = files["prices"].replace(f"{PUT},400", f"{PUT},2000")
    async with usual_book(tmp_path, files=files) as book:
        await book.send(f"{SATURDAY} 16:00", results=[f"{SATURDAY},A,{PUT},0,10,0"])
        assert (await book.owed(), await book.balance()) == (190_110_000, 30 * M)


@pytest.mark.parametrize("told_at", [f"{SATURDAY} 13:30", "09:58"])
async def test_a_deadline_that_is_moved_into_the_past_releases_nothing(tmp_path, told_at):
    async with usual_book(tmp_path, is_told=False) as book:
        book.set_clock(told_at)
        await book.phone("A")
        await book.refresh("10:00")
        book.set_clock("10:01")
        await book.desk.write(calendar.open_day, parse_day(SUNDAY), time(9), time(11))
        await book.refresh("10:05")
        assert await book.orders() == ["A sell 7 held: undelivered"]


async def test_only_the_contracts_on_a_sent_list_are_out_of_reach(tmp_path):
    files = holding({LOW_CALL: 10, OTHER_FUTURE: 10}, -30 * M, expiry=MONDAY)
    async with usual_book(tmp_path, files=files) as book:
        book.set_clock("09:00")
        await book.desk.write(choices.choose, "A", LOW_CALL, Request(Method.CASH, 6))
        await book.desk.write(clearing.write_list, parse_day(SUNDAY))
        await book.desk.write(clearing.mark_sent, parse_day(SUNDAY))
        assert [each[1:3] for each in await at_deadline(book)] == [
            (10, OTHER_FUTURE),
            (4, LOW_CALL),
        ]


@pytest.mark.parametrize(("bid", "state"), [(999, "held: poor-bid"), (1_000, "released")])
async def test_a_sale_for_under_a_third_of_the_close_waits_for_a_person(tmp_path, bid, state):
    files = holding({LOW_CALL: 10}, -M // 2, {LOW_CALL: f"{bid},3100"})
    async with usual_book(tmp_path, files=files) as book:
        await at_deadline(book)
        assert await book.orders() == [f"A sell 1 {state}"]


async def test_a_quote_far_outside_the_band_is_not_believed(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.send("11:10", prices=live_prices("11:09", FUTURE, 20_000, 2_000, 200_000))
        assert await at_deadline(book) == [("sell", 7, FUTURE, 19_400)]
