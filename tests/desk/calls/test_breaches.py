"""What an account did not allow is put before the desk at once. B can withdraw 9.9m."""

import pytest

from marginbot.desk.doubts import register
from marginbot.desk.policy import BookSource
from tests.expiry_book import CALL_18, PUT_22, deliver, open_with, request
from tests.usual_book import (
    FILL,
    FUTURE,
    MONDAY,
    NEXT_WEDNESDAY,
    SATURDAY,
    SUNDAY,
    TUESDAY,
    M,
    balances,
    opening,
    positions,
    usual_book,
)

ALERT = "doubt-breaches"
AT_RISK = {"balances": balances(SATURDAY, 40 * M)}
OVERDRAWN, OPENED = ("excess-withdrawal", ["B"]), ("reduce-only", ["A"])


def trade(time, side, quantity, client="A"):
    return f"{SUNDAY},{time},{client},{FUTURE},{side},{quantity},20000"


async def breaches(broker):
    kinds = register.of_kind("excess-withdrawal", "reduce-only")
    found = await broker.desk.read(register.open_doubts, kinds)
    assert not any(doubt.holds_orders for doubt in found)
    return [(doubt.kind, [doubt.client]) for doubt in found]


async def test_the_desk_is_told_once_of_a_withdrawal_and_of_new_positions(tmp_path):
    async with usual_book(tmp_path, files=AT_RISK) as book:
        files = {"cash": [f"{SUNDAY},09:00,B,{-55 * M}"], "trades": [trade("09:10", "buy", 40)]}
        await book.send("09:30", **files)
        await book.send("10:00", **files)
        await book.type_in("10:10", "A", M)
        await book.type_in("10:10", "B", M)
        assert sorted(await breaches(book)) == [OVERDRAWN, OPENED]
        [alert] = await book.desk_heard(ALERT)
        assert "B withdrew 55,000,000 rials, when 9,900,000 could be withdrawn" in alert
        assert "A opened 40 of" in alert

        await book.send("10:30", trades=[*files["trades"], trade("10:20", "buy", 2)])
        assert "A opened 42 of" in (await book.desk_heard(ALERT))[1]
        await book.end_day(SUNDAY)
        assert await breaches(book) == []
        assert len(await book.desk_heard(ALERT)) == 2


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        (["09:00,B,-9900000"], []),
        (["09:00,B,-9900001"], [OVERDRAWN]),
        (["09:00,B,-5000000", "09:10,B,-4900001"], [OVERDRAWN]),
        (["08:59,B,45100000", "09:00,B,-55000000"], []),
        (["09:00,B,-55000000", "09:00,B,45100000"], []),
        (["09:00,B,-55000000", "09:01,B,45100000"], [OVERDRAWN]),
        ([",B,-55000000", "09:01,B,45100000"], []),
        ([",B,-55000000", "09:01,B,45099999"], [OVERDRAWN]),
    ],
)
async def test_a_withdrawal_is_judged_by_the_account_at_its_time(tmp_path, rows, found):
    async with usual_book(tmp_path) as book:
        await book.send("09:30", cash=[f"{SUNDAY},{row}" for row in rows])
        assert await breaches(book) == found


@pytest.mark.parametrize(
    ("trades", "paid", "found"),
    [
        ([trade("09:10", "buy", 1)], "09:00,A,10100000", []),
        ([trade("09:10", "buy", 1)], "09:00,A,10099999", [OPENED]),
        ([trade("09:10", "buy", 1)], "09:11,A,90000000", [OPENED]),
        ([trade("", "buy", 1)], "09:11,A,10100000", []),
        ([trade("09:10", "sell", 1)], None, []),
        # Selling three leaves 35.07m to cover, and selling two 40.08m.
        ([trade("09:00", "sell", 3), trade("09:10", "buy", 1)], None, []),
        ([trade("09:00", "sell", 2), trade("09:10", "buy", 1)], None, [OPENED]),
        ([trade("09:00", "buy", 40, "B")], None, []),
        (
            [trade("09:00", "buy", 2, "B"), trade("09:10", "buy", 1, "B")],
            None,
            [("reduce-only", ["B"])],
        ),
    ],
)
async def test_a_trade_is_judged_by_the_status_at_its_time(tmp_path, trades, paid, found):
    async with usual_book(tmp_path, files=AT_RISK) as book:
        await book.send("09:30", trades=trades, cash=[f"{SUNDAY},{paid}"] if paid else [])
        assert await breaches(book) == found
        assert len(await book.desk_heard(ALERT)) == len(found)


async def test_a_breach_settles_when_an_earlier_deposit_arrives_or_its_file_is_reversed(tmp_path):
    async with usual_book(tmp_path, files=AT_RISK) as book:
        await book.send("09:30", trades=[trade("09:10", "buy", 1)])
        await book.send("09:40", cash=[f"{SUNDAY},09:00,A,{20 * M}"])
        assert await breaches(book) == []
        await book.reverse_last("cash")
        assert await breaches(book) == [OPENED]
        await book.reverse_last("trades")
        assert await breaches(book) == []


async def test_a_row_later_than_the_clock_is_judged_when_its_time_comes(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.send("09:00", cash=[f"{SUNDAY},09:05,B,{-55 * M}"])
        assert await breaches(book) == []
        await book.reach(f"{SUNDAY} 09:05")
        assert await breaches(book) == [OVERDRAWN]


async def test_a_breach_holds_no_order_and_a_fill_is_no_breach(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.send("11:00", trades=[], cash=[f"{SUNDAY},09:00,A,-1"])
        await book.reach(f"{SUNDAY} 11:30")
        assert await book.orders() == ["A sell 7 released"]
        await book.send("11:40", trades=[FILL])
        assert await breaches(book) == [("excess-withdrawal", ["A"])]


@pytest.mark.parametrize(
    ("a", "held", "b", "found"),
    [
        (40 * M - 864_000, 50, 5 * M, [OVERDRAWN, OPENED]),
        (40 * M, 10, 50_100_000, []),
        (40 * M, 10, 50_099_999, [OVERDRAWN]),
        # He paid in his 10.1m, and then bought one for a fee of 21,600.
        (50_100_000 - 21_600, 11, 60 * M, []),
        (50_099_999 - 21_600, 11, 60 * M, [OPENED]),
        # He sold one at a loss.
        (39 * M, 9, 60 * M, []),
    ],
)
async def test_snapshots_show_breaches_too(tmp_path, a, held, b, found):
    async with usual_book(tmp_path, files=AT_RISK, book_source=BookSource.SNAPSHOTS) as book:
        for time in ("09:30", "10:00"):
            await book.send(
                time, balances=balances(SUNDAY, a, b), positions=positions(SUNDAY, held)
            )
        assert sorted(await breaches(book)) == found
        assert len(await book.desk_heard(ALERT)) == bool(found)


@pytest.mark.parametrize(("when", "found"), [(f"{SUNDAY} 14:00", 1), (f"{MONDAY} 09:00", 0)])
async def test_a_days_gain_is_withdrawn_too_early_before_the_next_trading_day(broker, when, found):
    broker.set_clock(f"{SATURDAY} 13:30")
    await broker.take(**opening())
    await broker.close(SATURDAY)
    await broker.close_with(SUNDAY, {FUTURE: 21_000})
    broker.set_clock(when)
    await broker.take(cash=[f"{when.replace(' ', ',')},B,-17400000"])
    assert await breaches(broker) == [OVERDRAWN] * found


@pytest.mark.parametrize(("time", "found"), [("08:59", 0), ("09:01", 1)])
async def test_cash_is_reserved_from_the_request_on(broker, time, found):
    await open_with(broker, 181 * M, {CALL_18: 10})
    broker.set_clock(f"{TUESDAY} 09:00")
    await request(broker, CALL_18)
    broker.set_clock(f"{TUESDAY} 09:30")
    await broker.take(cash=[f"{TUESDAY},{time},A,-910001"])
    assert len(await breaches(broker)) == found


async def test_an_expirys_debt_makes_a_purchase_a_breach_and_is_itself_no_withdrawal(broker):
    await open_with(broker, 70 * M, {PUT_22: -10})
    await deliver(broker, PUT_22)
    broker.set_clock(f"{NEXT_WEDNESDAY} 10:00")
    await broker.take(trades=[f"{NEXT_WEDNESDAY},09:30,A,{FUTURE},buy,13,20000"])
    assert await breaches(broker) == [OPENED]
    await broker.close_with(NEXT_WEDNESDAY, {FUTURE: 20_000})
    await broker.reach("1403/08/12 09:00")
    assert await breaches(broker) == []
