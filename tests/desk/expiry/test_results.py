import pytest

from marginbot.core.jalali import parse_day
from marginbot.db import tables
from marginbot.desk.daily import calendar
from marginbot.desk.intake import corrections
from marginbot.texts import say
from marginbot.views import verification
from tests.broker import open_broker
from tests.expiry_scene import CALL, FAR_CALL, FUTURE, PUT, STOCK, THREE_METHODS, TWO_STAGES, Scene

PAIR = {("ALI", CALL): 10, ("SARA", CALL): -10}
RESULT, WITHDRAWN = "notice-result", "expiry-result-withdrawn"
PAID = "1402/10/17 00:00"  # two trading days after Wednesday the 13th


def both(symbol, cash=0, physical=0, defaulted=(0, 0), day="1402/10/13"):
    sides = zip(("ALI", "SARA"), defaulted, strict=True)
    return [f"{day},{client},{symbol},{cash},{physical},{n}" for client, n in sides]


async def expired(scene, rules, held=PAIR, **closing):
    await scene.open(rules, held)
    await scene.close_through("1402/10/13", **closing)
    scene.set_clock("1402/10/13 17:00")


async def gains(scene, when=PAID):
    scene.set_clock(when)
    return await scene.gain("ALI"), await scene.gain("SARA")


async def reverse_last(scene):
    batches = await scene.broker.rows(tables.imports, tables.imports.c.kind == "results")
    await scene.desk.write(corrections.reverse, batches[-1].id)


# Fees: 0.005 of the option's value under three methods, 0.0005 of the strike's under two stages.
@pytest.mark.parametrize(
    ("rules", "symbol", "result", "halted", "long", "short"),
    [
        (THREE_METHODS, CALL, {"cash": 10}, False, 5_000_000 - 26_000, -5_000_000 - 26_000),
        (THREE_METHODS, CALL, {"cash": 10}, True, 5_000_000 - 26_000, -5_000_000 - 26_000),
        (THREE_METHODS, CALL, {"physical": 10}, False, -20_026_000, 20_000_000 - 126_000),
        (THREE_METHODS, PUT, {"physical": 4}, False, 12_000_000 - 70_200, -12_010_200),
        (TWO_STAGES, FAR_CALL, {"physical": 1}, False, -3_001_500, 3_000_000 - 16_500),
        (TWO_STAGES, CALL, {"defaulted": (-10, 10)}, False, 5_190_000, -5_210_000),
        (TWO_STAGES, CALL, {"defaulted": (10, 10)}, False, 5_190_000, -5_210_000),
        (TWO_STAGES, PUT, {"physical": 8, "defaulted": (-2, 2)}, False, 24_925_000, -25_075_000),
        (TWO_STAGES, FUTURE, {"cash": 10}, False, 500_000, -500_000),
        (TWO_STAGES, FUTURE, {"physical": 10}, False, -24_500_000, 24_500_000 - 122_500),
        (TWO_STAGES, FUTURE, {"defaulted": (10, -10)}, False, 475_500, -475_500),
        (TWO_STAGES, FUTURE, {"defaulted": (-10, 10)}, False, 524_500, -524_500),
        (TWO_STAGES, FUTURE, {"cash": 10}, True, 0, 0),
        (TWO_STAGES, FUTURE, {"defaulted": (-10, 10)}, True, 500_000, -500_000),
    ],
)
async def test_each_outcome_moves_the_right_money_on_the_second_trading_day(
    scene, rules, symbol, result, halted, long, short
):
    await expired(scene, rules, {("ALI", symbol): 10, ("SARA", symbol): -10}, halted=halted)
    await scene.take(results=both(symbol, **result))
    assert await scene.positions("ALI") == await scene.positions("SARA") == {}
    assert await gains(scene, "1402/10/16 23:59:59") == (0, 0)
    assert await gains(scene) == (long, short)


async def test_a_result_is_posted_and_told_once_whatever_follows(database_url, tmp_path, refused):
    async with open_broker(tmp_path / "home", database_url) as broker:
        scene = Scene(broker)
        await expired(scene, THREE_METHODS)
        rows = both(CALL, cash=3, physical=5)
        await scene.take(results=rows)
        await scene.take(results=rows)
        await scene.close_through("1402/10/18", {STOCK: 2_600})
        await scene.take(results=both(CALL, cash=3, physical=5, day="1402/10/16"))
        with refused("another result"):
            await scene.take(results=both(CALL, cash=4, physical=5))
        assert await gains(scene, "1402/10/18 14:00") == (-8_520_800, 8_429_200)
        [told] = await scene.told("SARA", RESULT)
    assert told.splitlines()[2:] == [
        CALL,
        "Settled in cash: 3 contracts",
        "Settled physically: 5 contracts",
        "Ended without assignment: 2 contracts",
        "Cash difference: 1,500,000 rials from you",
        "Price of the shares: 10,000,000 rials to you",
        "Fee: 20,800 rials from you",
        "Tax: 50,000 rials from you",
        "In all, 8,429,200 rials (842,920 tomans) will be paid into your account on 1402/10/17.",
        f"You deliver 5,000 shares of {STOCK} on 1402/10/16.",
    ]


async def test_results_that_come_before_the_close_wait_for_its_price(scene):
    await scene.open(THREE_METHODS, PAIR)
    scene.set_clock("1402/10/13 13:00")
    report = await scene.take(results=both(CALL, cash=10))
    assert "when the day is closed" in say(report[-1])
    assert await scene.positions("ALI") == {CALL: 10}
    await scene.close_through("1402/10/13", {STOCK: 2_600})
    assert await gains(scene) == (5_974_000, -6_026_000)


async def test_late_results_use_the_prices_of_expiry_day(scene):
    await expired(scene, TWO_STAGES, {("ALI", FUTURE): 10, ("SARA", FUTURE): -10})
    del scene.prices[FUTURE]
    await scene.close_through("1402/10/18", {STOCK: 2_700})
    await scene.take(results=both(FUTURE, cash=10))
    assert await gains(scene, "1402/10/18 13:30") == (500_000, -500_000)


async def test_a_worthless_series_goes_with_any_result_and_a_valuable_one_waits(scene):
    await expired(scene, TWO_STAGES, PAIR | {("REZA", PUT): 1, ("REZA", FAR_CALL): -1})
    await scene.take(results=both(CALL, physical=10))
    assert await scene.positions("REZA") == {PUT: 1}
    await scene.take(results=[], day="1402/10/13")
    batches = await scene.broker.rows(tables.imports)
    await scene.take(results=[], day="1402/10/13")
    assert await scene.broker.rows(tables.imports) == batches
    assert await scene.positions("REZA") == {}
    assert "Lapsed without exercise: 1 contract" in (await scene.told("REZA", RESULT))[-1]


async def test_an_empty_file_cannot_end_contracts_while_requests_are_open(scene, refused):
    await expired(scene, TWO_STAGES)
    scene.set_clock("1402/10/13 14:59:59")
    with refused("requests are open"):
        await scene.take(results=[], day="1402/10/13")
    scene.set_clock("1402/10/16 09:00")
    assert "ends nothing" in say((await scene.take(results=[], day="1402/10/16"))[-1])
    assert await scene.positions("ALI") == {CALL: 10}


@pytest.mark.parametrize(("symbol", "halted"), [(FUTURE, False), (CALL, True)])
async def test_a_position_that_cannot_lapse_waits_for_its_own_row(scene, symbol, halted):
    await expired(scene, THREE_METHODS, {("ALI", symbol): 10, ("SARA", symbol): -10}, halted=halted)
    alis, saras = both(symbol, cash=10)
    await scene.take(results=[alis])
    assert await scene.positions("SARA") == {symbol: -10}
    await scene.take(results=[saras])
    assert await scene.positions("SARA") == {}
    assert len(await scene.told("ALI", RESULT)) == len(await scene.told("SARA", RESULT)) == 1


async def test_the_desk_is_warned_of_rows_that_look_missing(scene):
    await scene.open(TWO_STAGES, PAIR | {("REZA", FUTURE): 3})
    await scene.ask("ALI", CALL, "physical")
    await scene.close_through("1402/10/13")
    rows = [f"1402/10/13,SARA,{CALL},0,10,0", f"1402/10/13,REZA,{FUTURE},2,0,0"]
    _, short, unanswered = map(say, await scene.take(results=rows))
    assert f"REZA {FUTURE}" in short
    assert f"ALI {CALL}" in unanswered


async def test_results_that_cannot_be_true_are_refused_whole(scene, refused):
    held = PAIR | {("ALI", FAR_CALL): 1, ("ALI", FUTURE): 1, ("SARA", FUTURE): -1}
    await expired(scene, TWO_STAGES, held)
    for rows, reason in [
        (both(CALL, cash=6, physical=5), "more contracts than the 10"),
        ([f"1402/10/13,MINA,{CALL},0,1,0"], "more contracts than the 0"),
        (both(CALL, cash=1, day="1402/10/11"), "too early"),
        (both(CALL, physical=1, day="1402/10/12"), "cash stage"),
        ([f"1402/10/13,ALI,{FAR_CALL},1,0,0"], "not in the money"),
        (both(FUTURE, defaulted=(1, 1)), "Both a long and a short"),
    ]:
        with refused(reason):
            await scene.take(results=rows)
    assert not await scene.broker.rows(tables.results)


async def test_three_methods_deliver_nothing_while_the_underlying_is_halted(scene, refused):
    await expired(scene, THREE_METHODS, halted=True)
    with refused("halted"):
        await scene.take(results=both(CALL, physical=1))


@pytest.mark.parametrize("together", [False, True])
async def test_each_stage_settles_at_its_own_close_and_on_its_own_day(scene, refused, together):
    await scene.open(TWO_STAGES, PAIR)
    cash_stage = both(CALL, cash=4, day="1402/10/12")
    if not together:
        await scene.take(results=cash_stage)
        assert await scene.positions("SARA") == {CALL: -6}
    await scene.close_through("1402/10/13", {STOCK: 2_700})
    with refused("more contracts than the 6"):
        await scene.take(results=cash_stage + both(CALL, physical=7))
    await scene.take(results=cash_stage + both(CALL, physical=6))
    assert await scene.positions("ALI") == await scene.positions("SARA") == {}
    assert await gains(scene, "1402/10/16 00:00") == (1_996_000, -2_004_000)
    assert await gains(scene) == (1_996_000 - 12_006_000, -2_004_000 + 11_934_000)


async def test_a_closure_at_short_notice_moves_the_payment(scene):
    await expired(scene, THREE_METHODS)
    await scene.take(results=both(CALL, cash=10))
    await scene.desk.write(calendar.close_day, parse_day("1402/10/16"))
    assert await gains(scene, "1402/10/17 23:59") == (0, 0)
    assert await gains(scene, "1402/10/18 00:00") == (4_974_000, -5_026_000)


async def test_a_corrected_price_corrects_the_result(scene):
    await expired(scene, THREE_METHODS)
    await scene.take(results=both(CALL, cash=10))
    await scene.close_through("1402/10/17")
    await scene.take(prices=[f"1402/10/13,{STOCK},2520"])
    assert await gains(scene, "1402/10/17 14:00") == (5_174_000, -5_226_000)
    first, second = await scene.told("ALI", RESULT)
    assert "replaces" not in first
    assert "replaces" in second


async def test_cash_is_not_posted_while_the_underlying_has_no_price(scene):
    del scene.prices[STOCK]
    await expired(scene, THREE_METHODS)
    await scene.take(results=both(CALL, cash=10))
    assert await scene.positions("ALI") == {CALL: 10}
    assert await scene.told(None, "expiry-result-unpriced")
    await scene.take(prices=[f"1402/10/13,{STOCK},2500"])
    assert await gains(scene) == (4_974_000, -5_026_000)


async def test_a_late_trade_that_contradicts_a_result_takes_it_back(scene):
    await expired(scene, THREE_METHODS)
    await scene.take(results=both(CALL, cash=10))
    await scene.take(
        trades="date,time,client,symbol,side,quantity,price,fee\n"
        f"1402/10/13,10:00,ALI,{CALL},sell,1,500,0"
    )
    assert await scene.positions("ALI") == {CALL: 9}
    assert await gains(scene) == (500_000, -5_026_000)
    assert await scene.told("ALI", WITHDRAWN)
    assert await scene.told(None, "desk-result-unposted")


@pytest.mark.parametrize("closed_through", ["1402/10/13", "1402/10/18"])
async def test_reversing_results_restores_positions_money_and_choices(scene, closed_through):
    await scene.open(THREE_METHODS, PAIR)
    await scene.ask("ALI", CALL, "cash-then-physical")
    await scene.close_through("1402/10/13")
    await scene.take(results=both(CALL, physical=10))
    await scene.close_through(closed_through)
    await reverse_last(scene)
    assert await scene.outcomes("ALI") == ["cash-then-physical 10"]
    assert await gains(scene, "1402/10/18 14:00") == (0, 0)
    await scene.take(results=both(CALL, cash=10))
    assert await gains(scene, "1402/10/18 14:00") == (4_974_000, -5_026_000)
    keys = [message.key for message in await scene.broker.notices("ALI")]
    assert [key for key in keys if "result" in key or "changed" in key] == [
        RESULT,
        WITHDRAWN,
        RESULT,
    ]


async def test_reversing_a_second_file_leaves_the_first_standing(scene):
    await expired(scene, THREE_METHODS)
    alis, saras = both(CALL, cash=10)
    await scene.take(results=[alis])
    await scene.take(results=[saras])
    assert await gains(scene) == (4_974_000, -5_026_000)
    await reverse_last(scene)
    assert await gains(scene) == (4_974_000, 0)
    last = (await scene.told("SARA", RESULT))[-1]
    assert "replaces" in last
    assert "without assignment: 10" in last
    assert len(await scene.told("ALI", RESULT)) == 1


async def test_a_late_sale_of_a_lapsed_long_leaves_no_short_behind(scene):
    await scene.open(
        TWO_STAGES, {("ALI", FAR_CALL): 100}, balances={"ALI": 1_000_000}, day="1402/10/11"
    )
    await scene.close_through("1402/10/13")
    scene.set_clock("1402/10/13 17:00")
    await scene.take(results=[], day="1402/10/13")
    await scene.close_through("1402/10/16")
    await scene.take(trades=[f"1402/10/12,10:00,ALI,{FAR_CALL},sell,100,10"])
    assert await scene.broker.rows(tables.calls) == []
    last = (await scene.broker.rows(tables.statements, tables.statements.c.client == "ALI"))[-1]
    assert (last.balance, last.required) == (1_000_000 + 1_000_000 - 1_030, 0)
    await scene.desk.read(verification.verify)


async def test_a_price_corrected_weeks_later_can_bring_a_series_back(scene):
    await expired(scene, TWO_STAGES, PAIR | {("REZA", FAR_CALL): -1})
    await scene.take(results=both(CALL, physical=10))
    await scene.close_through("1402/11/02")
    await scene.take(prices=[f"1402/10/13,{STOCK},3100"])
    await scene.close_through("1402/11/03")
    assert await scene.positions("REZA") == {FAR_CALL: -1}


async def test_results_that_wait_for_the_close_end_its_call_at_once(scene):
    await scene.open(TWO_STAGES, {("ALI", FAR_CALL): -100}, balances={"ALI": 23_000_000})
    scene.set_clock("1402/10/13 16:00")
    await scene.take(results=[], day="1402/10/13")
    await scene.take(prices=[f"1402/10/13,{STOCK},3050"], trades=[], day="1402/10/13")
    await scene.broker.close()
    assert (await scene.broker.call("ALI")).state == "cured"


@pytest.mark.parametrize(
    ("trades", "price"), [([f"1402/10/16,10:00,SARA,{FUTURE},buy,1,2590"], 2_590), ([], 2_600)]
)
async def test_a_future_is_still_settled_on_a_last_day_that_has_moved(scene, trades, price):
    await scene.open(TWO_STAGES, {("ALI", FUTURE): 1})
    await scene.desk.write(calendar.close_day, parse_day("1402/10/13"))
    await scene.broker.close_with("1402/10/16", {STOCK: 2_600}, trades)
    assert await scene.gain("ALI") == 1_000 * (price - 2_450)


async def test_late_results_withdraw_a_later_days_call_on_shorts_that_had_ended(scene):
    await scene.open(TWO_STAGES, {("ALI", FAR_CALL): -10}, balances={"ALI": 1_500_000})
    await scene.close_through("1402/10/13", {STOCK: 3_050})
    await scene.close_through("1402/10/16")
    assert await scene.broker.call("ALI")
    await scene.take(results=[], day="1402/10/13")
    assert await scene.broker.call("ALI") is None
    await scene.desk.read(verification.verify)
