"""What can be withdrawn is the excess, less what has not arrived and what is reserved."""

import pytest

from marginbot.desk.expiry import choices, clearing
from marginbot.views.json_models.accounts import accounts
from marginbot.views.what_if import Scenario, what_if
from tests.expiry_book import (
    CALL_18,
    PRICES,
    PUT_22,
    as_json,
    deliver,
    open_with,
    request,
    status_lines,
)
from tests.usual_book import FUTURE, MONDAY, NEXT_SATURDAY, NEXT_WEDNESDAY, TUESDAY, M


async def withdrawable(broker):
    return (await as_json(broker)).withdrawable


async def test_a_request_for_delivery_reserves_its_cash_until_its_result_takes_over(broker):
    await open_with(broker, 181 * M, {CALL_18: 10})
    assert await withdrawable(broker) == 181 * M
    await request(broker, CALL_18)
    assert await withdrawable(broker) == 910_000

    await broker.close_with(TUESDAY, PRICES)
    await broker.desk.write(clearing.write_list)
    await broker.desk.write(clearing.mark_sent)
    [of_all] = (await broker.desk.read(accounts)).accounts
    assert (of_all.withdrawable, of_all.pending, of_all.status) == (910_000, 0, "normal")
    assert "Can be withdrawn: 910,000 rials" in await status_lines(broker)
    for rials, is_overdrawn in ((910_000, False), (910_001, True)):
        tried = await broker.desk.read(what_if, "A", Scenario(deposit=-rials))
        assert tried.is_overdrawn is is_overdrawn

    # Only 4 are delivered, for 72,000,000 and a fee of 36,000.
    await broker.take(results=[f"{TUESDAY},A,{CALL_18},0,4,0"])
    assert await withdrawable(broker) == 181 * M - 72_036_000


async def test_a_withdrawn_request_and_one_for_cash_reserve_nothing(broker):
    await open_with(broker, 181 * M, {CALL_18: 10})
    await request(broker, CALL_18, quantity=5)
    assert await withdrawable(broker) == 181 * M - 90_045_000
    await broker.desk.write(choices.withdraw, "A", CALL_18)
    await request(broker, CALL_18, "cash")
    assert await withdrawable(broker) == 181 * M


async def test_a_credit_cannot_be_withdrawn_before_it_arrives(broker):
    await open_with(broker, 10 * M, {PUT_22: 10})
    await deliver(broker, PUT_22)
    credit = 220 * M - 110_000 - 1_100_000  # less the fee and the tax
    broker.set_clock("1403/08/11 23:59")
    waiting = await as_json(broker)
    assert (waiting.balance, waiting.pending, waiting.withdrawable) == (10 * M, credit, 10 * M)
    broker.set_clock(f"{NEXT_SATURDAY} 00:00")
    assert await withdrawable(broker) == 10 * M + credit


async def test_a_futures_gain_waits_for_the_next_trading_day(broker):
    await open_with(broker, 60 * M, {FUTURE: 10}, day=TUESDAY)
    await broker.close_with(NEXT_WEDNESDAY, {FUTURE: 21_000})
    # He has gained 10m, and needs 52.6m.
    broker.set_clock("1403/08/11 23:59")
    assert await withdrawable(broker) == 7_400_000
    broker.set_clock(f"{NEXT_SATURDAY} 00:00")
    assert await withdrawable(broker) == 17_400_000


async def test_a_futures_loss_counts_at_once(broker):
    await open_with(broker, 60 * M, {FUTURE: 10})
    await broker.close_with(TUESDAY, {FUTURE: 19_600})
    assert await withdrawable(broker) == 56 * M - 49_100_000


@pytest.mark.parametrize(
    ("price", "expected"), [(21_000, 60 * M - 226_800), (19_000, 50 * M - 205_200)]
)
async def test_a_gain_on_todays_trades_is_held_back_too(broker, price, expected):
    await open_with(broker, 60 * M, {FUTURE: 10}, day=MONDAY)
    broker.set_clock(f"{TUESDAY} 11:00")
    await broker.take(trades=[f"{TUESDAY},10:00,A,{FUTURE},sell,10,{price}"])
    assert await withdrawable(broker) == expected
