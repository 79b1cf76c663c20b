"""Trades and cash count once, however they arrive."""

import pytest

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.desk.intake import corrections, deposits
from tests.broker import FUTURE, open_broker, refusal_keys

OPENING = 26_496_000
DEPOSIT = "1402/10/09,09:00,ALI,1000"


@pytest.fixture(autouse=True)
async def saturday(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 11:00")


async def paid(broker):
    return (await broker.account("ALI")).balance_rials - OPENING


def with_ids(*rows):
    return "\n".join(["id,date,client,amount", *rows])


async def test_identical_rows_are_two_events_and_count_once_inside_a_longer_file(
    tmp_path, database_url
):
    async with open_broker(tmp_path / "other", database_url) as broker:
        await broker.call_ali()
        broker.set_clock("1402/10/09 11:00")
        await broker.take(cash=[DEPOSIT] * 2)
        assert await paid(broker) == 2_000
        await broker.take(cash=[DEPOSIT] * 2)
        await broker.take(cash=[DEPOSIT])
        assert await paid(broker) == 2_000
        await broker.take(cash=["1402/10/09,10:00,ALI,5", *[DEPOSIT] * 3])
        assert await paid(broker) == 3_005


async def test_the_same_id_with_other_content_refuses_the_whole_file(broker):
    await broker.take(cash=with_ids("D1,1402/10/09,ALI,10"))
    with pytest.raises(Refusal) as refused:
        await broker.take(cash=with_ids("D2,1402/10/09,ALI,5", "D1,1402/10/10,ALI,10"))
    [fault] = refused.value.reasons
    assert (fault.values["row"], fault.values["column"]) == ("3", "id")
    assert await paid(broker) == 10


async def test_one_bad_file_leaves_the_good_one_beside_it_unapplied(broker):
    trades = ["1402/10/09,10:00,ALI,جغریبه,buy,1,8000", f"1402/10/09,10:00,X,{FUTURE},buy,1,8000"]
    with pytest.raises(Refusal) as refused:
        await broker.take(cash=[DEPOSIT], trades=trades)
    assert sorted(refusal_keys(refused)) == ["error-unknown-client", "error-unknown-symbol"]
    assert await paid(broker) == 0


async def test_a_trade_after_its_contracts_expiry_is_refused(broker):
    with pytest.raises(Refusal) as refused:
        await broker.take(trades=[f"1403/01/05,10:00,ALI,{FUTURE},buy,1,8000"])
    assert refusal_keys(refused) == ["error-expired"]


async def test_a_trade_too_large_for_any_balance_is_refused(broker):
    with pytest.raises(Refusal) as refused:
        await broker.take(trades=[f"1402/10/09,10:00,ALI,{FUTURE},buy,999999999,999999999"])
    assert refusal_keys(refused) == ["file-trade-too-large"]


async def test_a_typed_deposit_is_not_counted_again_when_the_file_brings_it(broker):
    await broker.desk.write(deposits.enter, "ALI", 1_000)
    await broker.take(cash=[DEPOSIT])
    assert await paid(broker) == 1_000
    await broker.take(cash=[DEPOSIT, "1402/10/09,10:30,ALI,1000"])
    assert await paid(broker) == 2_000


async def test_an_evenings_typed_deposit_may_be_booked_on_the_next_working_day(broker):
    broker.set_clock("1402/10/06 20:00")
    await broker.desk.write(deposits.enter, "ALI", 1_000)
    broker.set_clock("1402/10/09 11:00")
    await broker.take(cash=[DEPOSIT])
    assert await paid(broker) == 1_000


async def test_reversing_a_typed_deposit_leaves_the_files_own_row_counting(broker):
    typed = await broker.desk.write(deposits.enter, "ALI", 1_000)
    await broker.take(cash=[DEPOSIT])
    await broker.desk.write(corrections.reverse, typed.number)
    assert await paid(broker) == 1_000


async def test_a_confirmation_pressed_twice_enters_one_deposit(broker):
    await broker.desk.write(deposits.enter, "ALI", 1_000, ticket="token")
    with pytest.raises(Refusal):
        await broker.desk.write(deposits.enter, "ALI", 1_000, ticket="token")
    assert await paid(broker) == 1_000


async def test_a_reversed_import_stays_on_record_and_can_be_sent_again(broker):
    [taken] = await broker.take(cash=[DEPOSIT])
    await broker.desk.write(corrections.reverse, int(taken.values["number"]))
    assert await paid(broker) == 0
    assert await broker.rows(tables.cash, tables.cash.c.amount == 1_000)
    await broker.take(cash=[DEPOSIT])
    assert await paid(broker) == 1_000


async def test_a_row_that_came_before_in_another_form_counts_once(broker):
    await broker.take(cash=[DEPOSIT])
    report = await broker.take(cash=with_ids("D1,1402/10/09,ALI,1000"))
    assert [line.key for line in report] == ["import-nothing-new", "import-possible-repeat"]
    assert (await broker.account("ALI")).balance_rials == 1_000
