"""A fraction of a contract in the cash stage.

ALI is long 10 calls and SARA short 10. One is 500,000 in the money, and its fee is 1,000.
"""

import pytest

from marginbot.db import tables
from marginbot.desk.intake import corrections
from marginbot.desk.policy import BookSource
from marginbot.views import verification
from tests.broker import open_broker
from tests.expiry_scene import CALL, FUTURE, NAMES, PRICES, RICH, THREE_METHODS, TWO_STAGES, Scene

EVE, CASH_DAY, EXPIRY, PAID = "1402/10/11", "1402/10/12", "1402/10/13", "1402/10/17 00:00"


def both(cash, physical=0, defaulted=0, day=CASH_DAY, symbol=CALL):
    return [f"{day},{c},{symbol},{cash},{physical},{defaulted}" for c in ("ALI", "SARA")]


async def cash_stage(scene, *requests, rules=TWO_STAGES, symbol=CALL):
    await scene.open(rules, {("ALI", symbol): 10, ("SARA", symbol): -10}, day=EVE)
    for client, has_agreed in requests:
        await scene.ask(client, CALL, "cash", fraction=has_agreed)
    await scene.close_through(CASH_DAY)


async def held(scene):
    return [(await scene.positions(client)).get(CALL, 0) for client in ("ALI", "SARA")]


@pytest.mark.parametrize(
    ("rows", "left", "difference", "fee"),
    [
        (both("6.5"), 3, 3_250_000, 6_500),
        (both("۶٫۵"), 3, 3_250_000, 6_500),
        (both("0.125"), 9, 62_500, 125),
        (both("9.3333333"), 0, 4_666_667, 9_333),
        (both("3.5") * 2, 3, 3_500_000, 7_000),
        (both("6.0"), 4, 3_000_000, 6_000),
    ],
)
async def test_the_fraction_is_paid_and_its_whole_contract_leaves(
    scene, rows, left, difference, fee
):
    await cash_stage(scene, ("ALI", True), ("SARA", False))
    await scene.take(results=rows)
    assert await held(scene) == [left, -left]
    await scene.close_through(EXPIRY)
    scene.set_clock(PAID)
    gains = await scene.gain("ALI"), await scene.gain("SARA")
    assert gains == (difference - fee, -difference - fee)
    await scene.desk.read(verification.verify)


async def test_it_counts_once_and_can_be_reversed(scene, refused):
    await cash_stage(scene, ("ALI", True))
    await scene.take(results=both("6.5"))
    await scene.take(results=both("6.50"))
    with refused("another result"):
        await scene.take(results=both("6.25"))
    assert await held(scene) == [3, -3]
    [taken] = await scene.broker.rows(tables.imports, tables.imports.c.kind == "results")
    await scene.desk.write(corrections.reverse, taken.id)
    scene.set_clock(PAID)
    assert (await held(scene), await scene.gain("ALI")) == ([10, -10], 0)
    await scene.desk.read(verification.verify)


async def test_the_client_is_told_of_the_fraction(scene):
    await cash_stage(scene)
    await scene.take(results=both("6.5"))
    [told] = await scene.told("ALI", "notice-result")
    assert "Settled in cash: 6.5 contracts\nStill open for the physical stage: 3 contracts" in told


async def test_a_snapshot_that_lacks_the_whole_contract_agrees_with_the_result(tmp_path):
    async with open_broker(tmp_path / "home", book_source=BookSource.SNAPSHOTS) as broker:
        scene = Scene(broker)
        await scene.open(TWO_STAGES, {("ALI", CALL): 10, ("SARA", CALL): -10}, day=EVE)
        scene.set_clock(f"{CASH_DAY} 17:00")
        await scene.take(
            prices=[f"{CASH_DAY},{symbol},{close}" for symbol, close in PRICES.items()],
            balances=[f"{CASH_DAY},{client},{RICH}" for client in NAMES],
            positions=[f"{CASH_DAY},ALI,{CALL},3", f"{CASH_DAY},SARA,{CALL},-3"],
            results=both("6.5"),
        )
        await broker.close(CASH_DAY)
        assert await held(scene) == [3, -3]


async def test_the_final_stage_has_only_the_whole_contracts_that_are_left(scene, refused):
    await cash_stage(scene)
    with refused("more contracts than the 10"):
        await scene.take(results=both("10.5"))
    await scene.take(results=both("6.5"))
    await scene.close_through(EXPIRY)
    with refused("more contracts than the 3"):
        await scene.take(results=both(0, 4, day=EXPIRY))
    await scene.take(results=both(0, 3, day=EXPIRY))
    assert await held(scene) == [0, 0]


async def test_a_long_who_did_not_agree_gets_a_fraction_only_by_force(scene, refused):
    await cash_stage(scene, ("ALI", False))
    with refused("did not agree to a fraction"):
        await scene.take(results=both("6.5"))
    await scene.take(results=both("6.5"), force=True)
    assert await held(scene) == [3, -3]


@pytest.mark.parametrize(
    ("rules", "symbol", "row"),
    [
        (TWO_STAGES, CALL, {"cash": "6.5"}),
        (TWO_STAGES, CALL, {"cash": 0, "physical": "6.5"}),
        (TWO_STAGES, CALL, {"cash": 0, "defaulted": "-0.5"}),
        (THREE_METHODS, CALL, {"cash": "6.5"}),
        (TWO_STAGES, FUTURE, {"cash": "6.5"}),
    ],
)
async def test_elsewhere_a_fraction_is_refused_even_by_force(scene, refused, rules, symbol, row):
    await cash_stage(scene, rules=rules, symbol=symbol)
    await scene.close_through(EXPIRY)
    with refused("only in cash, in the cash stage"):
        await scene.take(results=both(**row, day=EXPIRY, symbol=symbol), force=True)


@pytest.mark.parametrize(("cell", "words"), [("6.125", "row of its own"), ("-0.5", "-0.5")])
async def test_an_unclear_or_negative_fraction_is_refused(scene, refused, cell, words):
    await cash_stage(scene)
    with refused(words):
        await scene.take(results=both(cell))
