"""Butterflies, from the file to the account. The positions are those of a published account."""

import pytest

from marginbot.core.messages import Refusal
from marginbot.texts import say
from marginbot.views.arithmetic import why
from marginbot.views.cures import cover_options
from marginbot.views.wording.cures import covers_in_full
from tests.broker import refusal_keys

LOW, BODY, HIGH, FAR = "ضخود360", "ضخود380", "ضخود400", "ضخود420"
STRIKES = {LOW: 360, BODY: 380, HIGH: 400, FAR: 420}
PRICES = {LOW: 30, BODY: 15, HIGH: 6, FAR: 2, "خودرو": 380}
DAY = "1402/10/06"
BARE = 80_000 + 15_000
DECLARED = [f"{DAY},W,{BODY},1140,{LOW}+{HIGH}", f"{DAY},W,{BODY},57,{LOW}"]


@pytest.fixture(autouse=True)
async def writer(broker):
    held = {LOW: 627, BODY: -1_197, HIGH: 570}
    await broker.take(
        clients=["W,w,"],
        contracts=[f"{s},call,خودرو,1000,{strike},1402/12/23," for s, strike in STRIKES.items()],
        balances=["1402/10/05,W,1000000"],
        positions=[f"1402/10/05,W,{symbol},{n}" for symbol, n in held.items()],
        prices=[f"1402/10/05,{symbol},{close}" for symbol, close in PRICES.items()],
    )
    await broker.close()
    broker.set_clock(f"{DAY} 10:00")


async def required(broker):
    return (await broker.verdict("W")).required_rials


@pytest.mark.parametrize("wings", [f"{LOW}+{HIGH}", f"{HIGH} + {LOW}"])
async def test_declaring_the_published_butterflies_cures_the_call(broker, wings):
    assert await required(broker) == 1_197 * BARE
    await broker.take(covers=[f"{DAY},W,{BODY},1140,{wings}", f"{DAY},W,{BODY},57,{LOW}"])
    assert await required(broker) == 0
    assert (await broker.call("W")).state == "cured"


async def test_the_cures_suggest_them(broker):
    told = say(covers_in_full(await broker.desk.read(cover_options, "W")))
    assert f"1,140 of {BODY} with {LOW}+{HIGH}: 108,300,000 rials" in told.replace("\u200e", "")
    assert "That covers the whole shortfall" in told


async def test_why_shows_each_cover(broker):
    await broker.take(covers=DECLARED)
    view = await broker.desk.read(why, "W")
    assert view.covers == [(BODY, f"{LOW}+{HIGH}", 1_140, 0), (BODY, LOW, 57, 0)]
    assert view.positions == []


async def test_a_butterfly_lasts_through_a_close_and_shrinks_with_a_wing(broker):
    await broker.take(covers=DECLARED)
    await broker.close_with(DAY, PRICES)
    broker.set_clock("1402/10/09 10:00")
    assert await required(broker) == 0
    await broker.take(trades=[f"1402/10/09,09:30,W,{HIGH},sell,1,6"])
    assert await required(broker) == 2 * BARE


async def test_a_butterfly_outlives_an_adjustment_that_rounds_its_wings_unequal(broker):
    await broker.take(covers=DECLARED)
    await broker.close_with(DAY, PRICES)
    broker.set_clock("1402/10/09 10:00")
    # The strikes become 240, 253 and 267.
    await broker.take(adjustments=["1402/10/09,خودرو,,1.5,,,"])
    assert await required(broker) == 0
    await broker.take(covers=[f"1402/10/09,W,{BODY},1138,{LOW}+{HIGH}"])
    assert await required(broker) == 2 * BARE


@pytest.mark.parametrize(
    ("cover", "key"),
    [
        (f"1142,{LOW}+{HIGH}", "error-cover-not-held"),
        (f"1139,{LOW}+{HIGH}", "error-cover-butterfly-odd"),
        (f"2,{LOW}+{FAR}", "error-cover-butterfly"),
        (f"2,{LOW}+{HIGH}+{FAR}", "error-cover-butterfly"),
        (f"2,{LOW}+shares", "error-unknown-symbol"),
        (f"2,{LOW}+", "error-unknown-symbol"),
    ],
)
async def test_a_wrong_butterfly_is_refused_with_the_reason(broker, cover, key):
    with pytest.raises(Refusal) as refused:
        await broker.take(covers=[f"{DAY},W,{BODY},{cover}"])
    assert refusal_keys(refused) == [key]


async def test_a_wing_serves_in_one_cover(broker):
    with pytest.raises(Refusal) as refused:
        await broker.take(covers=[*DECLARED[:1], f"{DAY},W,{BODY},1,{HIGH}"])
    assert refusal_keys(refused) == ["error-cover-not-held"]
