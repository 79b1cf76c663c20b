"""Late and corrected facts. ALI's call is for 11,904,000 rials: see `Broker.call_ali`."""

from marginbot.db import tables
from marginbot.desk import verification
from marginbot.desk.intake import corrections
from tests.broker import FUTURE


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
