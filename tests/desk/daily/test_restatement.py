"""Late and corrected facts. ALI's call is for 11,904,000 rials: see `Broker.call_ali`."""

import pytest

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.desk.intake import corrections, deposits
from marginbot.texts import say
from marginbot.views import verification
from tests.broker import FUTURE, refusal_keys


async def test_a_corrected_price_withdraws_a_wrong_call_in_so_many_words(broker):
    await broker.call_ali()
    await broker.take(prices=[f"1402/10/06,{FUTURE},8400"])
    assert await broker.call("ALI") is None
    assert "notice-withdrawn" in await broker.told("ALI")
    assert (await broker.account("ALI")).balance_rials == 36_456_000 - 3 * 8_000 * 15
    assert [close.superseded for close in await broker.rows(tables.closes)] == [False, True, False]
    await broker.desk.read(verification.verify)


async def test_a_wrong_calls_order_is_withdrawn_with_it(broker):
    await broker.call_ali()
    await broker.reach("1402/10/09 11:30")
    await broker.take(prices=[f"1402/10/06,{FUTURE},8400"])
    [order] = await broker.rows(tables.orders)
    assert order.withdrawn == order.quantity


async def test_a_corrected_price_changes_the_amount_of_a_call_that_stands(broker):
    await broker.call_ali()
    await broker.take(prices=[f"1402/10/06,{FUTURE},7900"])
    told = (await broker.notices("ALI"))[-1].values
    assert (told["why"], told["shortfall"]) == ("corrected", 37_920_000 - 24_096_000)


async def test_a_late_trade_runs_through_later_days_and_only_its_client_is_told(broker):
    await broker.call_ali()
    before = await broker.told("ALI")
    await broker.take(trades=[f"1402/10/05,11:00,SARA,{FUTURE},sell,1,8500"])
    gains = 3 * 8_000 * (8_620 - 8_000) + 8_000 * (8_500 - 8_000)
    assert (await broker.account("SARA")).balance_rials == 90_000_000 + gains - 223_430 - 73_440
    assert await broker.told("SARA") == ["notice-correction"]
    assert await broker.told("ALI") == before


async def test_a_late_withdrawal_can_make_a_call(broker):
    await broker.call_ali()
    await broker.take(cash=["1402/10/06,10:00,SARA,-100000000"])
    balance = 90_000_000 + 14_880_000 - 223_430 - 100_000_000
    assert (await broker.call("SARA")).shortfall == 38_400_000 - balance


async def test_a_deposit_reported_late_counts_as_a_cure(broker):
    await broker.call_ali()
    await broker.take(cash=["1402/10/06,10:00,ALI,20000000"])
    assert (await broker.call("ALI")).state == "cured"


async def test_reversing_a_wrong_correction_brings_the_call_back(broker):
    await broker.call_ali()
    [taken] = await broker.take(prices=[f"1402/10/06,{FUTURE},8400"])
    await broker.desk.write(corrections.reverse, int(taken.values["number"]))
    call = await broker.call("ALI")
    assert (call.state, call.shortfall) == ("open", 11_904_000)
    assert "reverse" in [entry.action for entry in await broker.rows(tables.trail)]
    await broker.desk.read(verification.verify)


async def test_a_cured_call_that_proves_not_due_cannot_come_back(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 09:00")
    entered = await broker.desk.write(deposits.enter, "ALI", 11_904_000)
    await broker.take(cash=["1402/10/06,10:00,ALI,2000000"])
    await broker.desk.write(corrections.reverse, entered.number)
    await broker.reach("1402/10/09 11:30")
    assert (await broker.verdict("ALI")).status == "at_risk"
    assert await broker.unfilled() == []


@pytest.mark.parametrize(
    ("time", "key"), [("11:30", "notice-liquidation"), ("12:30", "notice-unresolved")]
)
async def test_a_corrected_amount_is_told_after_the_deadline_too(broker, time, key):
    await broker.call_ali()
    await broker.reach(f"1402/10/09 {time}")
    await broker.take(prices=[f"1402/10/06,{FUTURE},7980"])
    told = (await broker.notices("ALI"))[-1]
    assert (told.key, told.values["shortfall"]) == (key, 38_304_000 - 26_016_000)


async def test_holders_are_told_once_of_an_adjustment_that_comes_after_its_close(broker):
    await broker.call_ali()
    await broker.take(adjustments=[f"1402/10/06,{FUTURE},,,,8400,8014"])
    await broker.take(prices=[f"1402/10/06,{FUTURE},8010"])
    await broker.close_with("1402/10/09", {FUTURE: 8000})
    [terms] = [message for message in await broker.notices("SARA") if message.key == "notice-terms"]
    assert "size 8,400 (was 8,000)" in say(terms)


async def test_an_unsent_correction_does_not_follow_the_call_that_overturns_it(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/06 23:00")
    await broker.take(prices=[f"1402/10/06,{FUTURE},8400"])
    await broker.take(prices=[f"1402/10/06,{FUTURE},7990"])
    n = tables.notices.c
    waiting = await broker.rows(tables.notices, n.topic == "correction", n.due_at.is_not(None))
    assert [notice.client for notice in waiting] == ["SARA", "SARA"]


async def test_a_client_who_has_met_the_call_is_told_of_a_corrected_balance(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 09:00")
    await broker.desk.write(deposits.enter, "ALI", 50_000_000)
    await broker.take(prices=[f"1402/10/06,{FUTURE},7900"])
    told = (await broker.notices("ALI"))[-1]
    assert (told.key, told.values["balance"]) == ("notice-correction", 24_096_000)
    assert "13,824,000" in say(told)


@pytest.mark.parametrize("fills", [[], [f"1402/10/09,11:40,ALI,{FUTURE},sell,1,8000"]])
async def test_the_desk_hears_of_positions_closed_on_a_call_that_was_not_due(broker, fills):
    await broker.call_ali()
    await broker.reach("1402/10/09 11:30")
    broker.set_clock("1402/10/09 11:45")
    await broker.take(prices=[f"1402/10/06,{FUTURE},8400"], **({"trades": fills} if fills else {}))
    alerts = [say(m) for m in await broker.notices(None) if m.key == "desk-wrongly-closed"]
    assert ["ALI" in alert for alert in alerts] == [True] * len(fills)


async def test_reversing_a_corrected_price_file_leaves_all_of_the_right_one(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 13:30")
    right = f"1402/10/09,{FUTURE},8500"
    wrong, _ = await broker.take(prices=[right, "1402/10/09,نمو,100"], trades=[], day="1402/10/09")
    await broker.close()
    [taken] = await broker.take(prices=[right, "1402/10/09,نمو,110"])
    assert taken.values["added"] == 1
    await broker.desk.write(corrections.reverse, int(wrong.values["number"]))
    assert (await broker.account("ALI")).balance_rials == 26_496_000 + 3 * 8_000 * 500
    await broker.desk.read(verification.verify)


async def test_a_closed_days_only_prices_cannot_be_reversed(broker):
    await broker.call_ali()
    *_, last = await broker.rows(tables.imports, tables.imports.c.kind == "prices")
    with pytest.raises(Refusal) as refused:
        await broker.desk.write(corrections.reverse, last.id)
    assert refusal_keys(refused) == ["error-reverse-last-prices"]
    assert (await broker.call("ALI")).shortfall == 11_904_000
