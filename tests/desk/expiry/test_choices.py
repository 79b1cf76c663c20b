import pytest

from marginbot.core.jalali import parse_day
from marginbot.db import tables
from marginbot.desk.daily import calendar
from marginbot.desk.expiry import choices
from tests.broker import open_broker
from tests.expiry_scene import CALL, FAR_CALL, FUTURE, STOCK, THREE_METHODS, TWO_STAGES, Scene

PAIR = {("ALI", CALL): 10, ("SARA", CALL): -10}
CHANGED = "notice-choice-changed"


def trade(client, side, quantity, when="1402/10/13,10:00"):
    return [f"{when},{client},{CALL},{side},{quantity},520"]


@pytest.mark.parametrize("rules", [THREE_METHODS, TWO_STAGES])
async def test_silence_lapses_a_long_binds_a_short_and_settles_a_future_in_cash(scene, rules):
    await scene.open(rules, PAIR | {("REZA", FUTURE): 3})
    assert await scene.outcomes("ALI") == ["(lapse 10)"]
    assert await scene.outcomes("SARA") == ["(physical 10)"]
    assert await scene.outcomes("REZA") == ["(cash 3)"]


@pytest.mark.parametrize(
    ("rules", "cases"),
    [
        (
            THREE_METHODS,
            [
                ("SARA", CALL, "cash", 1, {}, "does not allow"),
                ("ALI", CALL, "cash", 1, {"fraction": True}, "fraction"),
                ("ALI", FAR_CALL, "cash", 1, {}, "not in the money"),
                ("ALI", FAR_CALL, "cash-then-physical", 1, {}, "not in the money"),
                ("ALI", CALL, "physical", 11, {}, "at most 10"),
                ("ALI", CALL, "physical", 0, {}, "at least 1"),
                ("ALI", CALL, "physical", -1, {}, "at least 1"),
                ("MINA", CALL, "physical", 1, {}, "no open position"),
                ("NOBODY", CALL, "physical", 1, {}, "NOBODY"),
            ],
        ),
        (
            TWO_STAGES,
            [
                ("ALI", CALL, "cash-then-physical", 1, {}, "does not allow"),
                ("SARA", CALL, "physical", 1, {}, "does not allow"),
                ("SARA", CALL, "cash", 1, {"fraction": True}, "fraction"),
                ("ALI", CALL, "physical", 1, {"fraction": True}, "fraction"),
                ("ALI", FAR_CALL, "physical", 1, {}, "separate consent"),
                ("REZA", FUTURE, "cash-then-physical", 1, {}, "does not allow"),
                ("REZA", FUTURE, "cash", 1, {"fraction": True}, "fraction"),
            ],
        ),
    ],
)
async def test_what_a_side_may_not_ask_for_is_refused(scene, refused, rules, cases):
    await scene.open(rules, PAIR | {("ALI", FAR_CALL): 5, ("REZA", FUTURE): 3})
    for client, symbol, method, quantity, consents, reason in cases:
        with refused(reason):
            await scene.ask(client, symbol, method, quantity, **consents)
    assert not await scene.broker.rows(tables.choices)


async def test_requests_open_five_trading_days_before_expiry(scene, refused):
    await scene.open(THREE_METHODS, PAIR, day="1402/10/05")
    scene.set_clock("1402/10/05 23:59:59")
    with refused("Wednesday 1402/10/06"):
        await scene.ask("ALI", CALL, "cash")
    scene.set_clock("1402/10/06 00:00")
    assert "Receipt 1" in await scene.ask("ALI", CALL, "cash")


async def test_a_request_replaces_its_like_and_displaces_older_ones(database_url, tmp_path):
    async with open_broker(tmp_path / "home", database_url) as broker:
        scene = Scene(broker)
        await scene.open(THREE_METHODS, PAIR)
        for method, quantity, expected in [
            ("cash", 4, ["cash 4", "(lapse 6)"]),
            ("physical", 6, ["cash 4", "physical 6"]),
            ("physical", 8, ["cash 2", "physical 8"]),
            ("cash-then-physical", None, ["cash-then-physical 10"]),
        ]:
            await scene.ask("ALI", CALL, method, quantity)
            assert await scene.outcomes("ALI") == expected
        await scene.desk.write(choices.withdraw, "ALI", CALL)
        assert await scene.outcomes("ALI") == ["(lapse 10)"]


async def test_the_same_request_again_keeps_its_receipt(scene):
    await scene.open(THREE_METHODS, PAIR)
    assert await scene.ask("ALI", CALL, "cash", 4) == await scene.ask("ALI", CALL, "cash", 4)
    assert len(await scene.told("ALI", "notice-choice")) == 1


async def test_a_choice_follows_a_position_that_shrinks_and_then_goes(scene):
    await scene.open(THREE_METHODS, PAIR)
    await scene.ask("ALI", CALL, "physical", 8)
    scene.set_clock("1402/10/13 12:00")
    await scene.take(trades=trade("ALI", "sell", 2))
    assert not await scene.told("ALI", CHANGED)
    await scene.take(trades=trade("ALI", "sell", 3, "1402/10/13,10:05"))
    assert await scene.outcomes("ALI") == ["physical 5"]
    await scene.take(trades=trade("ALI", "sell", 5, "1402/10/13,10:10"))
    shrunk, gone = await scene.told("ALI", CHANGED)
    assert "5 contracts (receipt 1)" in shrunk
    assert "no longer hold" in gone
    await scene.take(trades=trade("ALI", "buy", 4, "1402/10/13,10:15"))
    assert await scene.outcomes("ALI") == ["(lapse 4)"]


async def test_the_maximum_grows_with_the_position_and_a_number_does_not(scene):
    await scene.open(THREE_METHODS, {("ALI", CALL): 10, ("REZA", CALL): 10})
    await scene.ask("ALI", CALL, "physical")
    await scene.ask("REZA", CALL, "physical", 10)
    scene.set_clock("1402/10/13 12:00")
    await scene.take(trades=trade("ALI", "buy", 2) + trade("REZA", "buy", 2))
    assert await scene.outcomes("ALI") == ["physical 12"]
    assert await scene.outcomes("REZA") == ["physical 10", "(lapse 2)"]


async def test_a_longs_choice_does_not_pass_to_a_short(scene):
    await scene.open(THREE_METHODS, PAIR)
    await scene.ask("ALI", CALL, "cash-then-physical")
    scene.set_clock("1402/10/13 12:00")
    await scene.take(trades=trade("ALI", "sell", 13))
    assert await scene.outcomes("ALI") == ["(physical 3)"]
    assert len(await scene.told("ALI", CHANGED)) == 1


@pytest.mark.parametrize(
    ("close", "ali", "reza"),
    [(2_001, "cash 10", "cash-then-physical 2"), (2_000, "(lapse 10)", "physical 2")],
)
async def test_cash_needs_the_close_in_the_money(scene, close, ali, reza):
    await scene.open(THREE_METHODS, PAIR | {("REZA", CALL): 2})
    await scene.ask("ALI", CALL, "cash")
    await scene.ask("REZA", CALL, "cash-then-physical")
    await scene.close_through("1402/10/13", {STOCK: close})
    assert await scene.outcomes("ALI") + await scene.outcomes("REZA") == [ali, reza]
    for client in ("ALI", "REZA"):
        told = await scene.told(client, CHANGED)
        assert ["not in the money" in text for text in told] == [True] * (close == 2_000)


async def test_delivery_out_of_the_money_stands_only_with_consent(scene):
    await scene.open(TWO_STAGES, {("ALI", CALL): 10, ("REZA", CALL): 10})
    await scene.ask("ALI", CALL, "physical")
    await scene.ask("REZA", CALL, "physical", out_of_the_money=True)
    await scene.close_through("1402/10/13", {STOCK: 1_990})
    assert await scene.outcomes("ALI") == ["(lapse 10)"]
    assert await scene.outcomes("REZA") == ["physical 10"]


async def test_a_close_after_expiry_changes_no_choice(scene):
    await scene.open(THREE_METHODS, PAIR)
    await scene.ask("ALI", CALL, "cash")
    await scene.close_through("1402/10/16", {STOCK: 1_900})
    assert await scene.outcomes("ALI") == ["cash 10"]
    assert not await scene.told("ALI", CHANGED)


async def test_a_halted_underlying_settles_three_methods_in_cash(scene, refused):
    await scene.open(THREE_METHODS, PAIR | {("REZA", FAR_CALL): -1})
    await scene.ask("ALI", CALL, "physical")
    await scene.close_through("1402/10/13", halted=True)
    assert await scene.outcomes("ALI") == await scene.outcomes("SARA") == ["(cash 10)"]
    assert await scene.outcomes("REZA") == ["(lapse 1)"]
    assert "halted" in (await scene.told("ALI", CHANGED))[0]
    with refused("halted"):
        await scene.ask("ALI", CALL, "physical", 1)


async def test_a_closure_on_expiry_day_moves_the_cutoff(scene, refused):
    await scene.open(THREE_METHODS, PAIR)
    await scene.desk.write(calendar.close_day, parse_day("1402/10/13"))
    scene.set_clock("1402/10/16 14:59:59")
    await scene.ask("ALI", CALL, "cash")
    scene.set_clock("1402/10/16 15:00")
    with refused("Saturday 1402/10/16 at 15:00"):
        await scene.desk.write(choices.withdraw, "ALI", CALL)
