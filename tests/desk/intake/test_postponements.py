"""An expiry that a closure passes or the exchange puts off, and a symbol that is used again."""

import json

import pytest

from marginbot.core.jalali import parse_day
from marginbot.core.messages import Refusal
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.daily import calendar
from marginbot.desk.intake import corrections
from marginbot.views import verification
from tests.broker import refusal_keys
from tests.expiry_scene import CALL, FAR_CALL, FUTURE, STOCK, TWO_STAGES, Scene

HELD = {("ALI", CALL): 10, ("SARA", FAR_CALL): -10, ("REZA", FUTURE): 1}
# 1,000 × 10% of the strike of 3,000, up one step, and a price of 10.
FAR_MARGIN = 10 * (310_000 + 10_000)


@pytest.fixture
async def scene(broker):
    """The book is closed for 1402/10/12, the day before the expiry."""
    opened = Scene(broker)
    await opened.open(TWO_STAGES, HELD)
    yield opened
    await opened.desk.read(verification.verify)


def call(expiry, symbol=CALL, strike=2_000):
    return [f"{symbol},call,{STOCK},1000,{strike},{expiry},{TWO_STAGES}"]


async def quote(scene, symbol=CALL):
    return (await scene.desk.read(market_now))[symbol]


async def close_days(scene, first, last):
    await scene.desk.write(calendar.close_day, parse_day(first), parse_day(last))


async def test_after_a_closure_an_expiry_is_put_off_with_its_prices_and_choices(scene):
    await scene.ask("ALI", CALL, "physical", 4)
    await close_days(scene, "1402/10/13", "1402/10/17")
    scene.set_clock("1402/10/17 10:00")
    await scene.take(contracts=call("1402/10/27"))
    moved = await quote(scene)
    assert (moved.contract.expiry, moved.price) == (parse_day("1402/10/27"), 520)
    [told] = await scene.told("ALI", "notice-postponed")
    assert "1402/10/27" in told
    assert await scene.told("SARA", "notice-postponed") == []
    await scene.close_through("1402/10/19")
    assert await scene.outcomes("ALI") == []
    await scene.close_through("1402/10/20")
    assert await scene.outcomes("ALI") == ["physical 4", "(lapse 6)"]


async def test_choices_follow_a_postponement_at_once_and_go_back_with_its_reversal(scene):
    await scene.ask("ALI", CALL, "physical", 4)
    added, _ = await scene.take(contracts=call("1402/10/16"))
    assert (await quote(scene)).contract.expiry == parse_day("1402/10/16")
    assert await scene.outcomes("ALI") == ["physical 4", "(lapse 6)"]
    await scene.desk.write(corrections.reverse, int(added.values["number"]))
    assert (await quote(scene)).contract.expiry == parse_day("1402/10/13")
    assert await scene.outcomes("ALI") == ["physical 4", "(lapse 6)"]


@pytest.mark.parametrize("force", [False, True])
async def test_a_short_that_was_closed_as_expired_needs_its_margin_again(scene, force):
    await scene.close_through("1402/10/16")
    assert (await scene.broker.verdict("SARA")).required_rials == 0
    expiry = "1402/11/05" if force else "1402/11/04"
    await scene.take(contracts=call(expiry, FAR_CALL, 3_000), force=force)
    assert (await scene.broker.verdict("SARA")).required_rials == FAR_MARGIN


@pytest.mark.parametrize(("expiry", "strike"), [("1402/11/05", 2_000), ("1402/10/27", 2_200)])
async def test_a_far_date_or_another_strike_is_a_new_series(scene, expiry, strike):
    await scene.close_through("1402/10/16")
    with pytest.raises(Refusal) as refused:
        await scene.take(contracts=call(expiry, strike=strike))
    assert refusal_keys(refused) == ["error-symbol-reused"]


async def test_once_results_have_settled_an_expiry_its_symbol_starts_afresh(scene):
    await scene.ask("ALI", CALL, "physical", 4)
    await scene.close_through("1402/10/13")
    scene.set_clock("1402/10/13 16:00")
    await scene.take(results=[f"1402/10/13,ALI,{CALL},0,4,0"])
    await scene.close_through("1402/10/16")
    scene.set_clock("1402/10/17 09:00")
    await scene.take(contracts=call("1402/10/20"))
    assert (await quote(scene)).price is None
    await scene.take(trades=[f"1402/10/17,08:59,ALI,{CALL},buy,4,500"])
    assert await scene.outcomes("ALI") == ["(lapse 4)"]
    assert await scene.told("ALI", "notice-postponed") == []


async def test_a_feed_puts_off_an_expiry(scene, tmp_path):
    row = {"lVal18AFC": FUTURE, "contractSize": 1000, "endDate": "20240117", "lVal30_UA": STOCK}
    row |= {"pClosing": 2_460, "pClosing_UA": 2_510}
    (feed := tmp_path / "watch.json").write_text(json.dumps([row]))
    scene.set_clock("1402/10/13 13:30")
    await scene.take(feed, day="1402/10/13", trades=[])
    await scene.broker.close()
    assert (await quote(scene, FUTURE)).contract.expiry == parse_day("1402/10/27")
    assert await scene.gain("REZA") == 10_000
    assert len(await scene.told("REZA", "notice-postponed")) == 1


async def test_a_contract_outlives_a_closure_of_months(scene):
    await scene.ask("ALI", CALL, "physical", 4)
    await close_days(scene, "1402/10/13", "1403/01/17")
    scene.set_clock("1403/01/18 10:00")
    await scene.take(trades=[f"1403/01/18,09:30,ALI,{CALL},sell,7,520"])
    assert await scene.outcomes("ALI") == ["physical 3"]
    assert (await scene.broker.verdict("SARA")).required_rials == FAR_MARGIN
    await scene.close_through("1403/01/18")
    assert (await scene.broker.verdict("SARA")).required_rials == 0
    assert len(await scene.desk.read(market_now)) == 4
    scene.set_clock("1403/01/18 16:00")
    await scene.take(positions=[f"1403/01/18,ALI,{CALL},3"])
    await scene.take(results=[f"1403/01/18,ALI,{CALL},0,3,0"])
    assert await scene.positions("ALI") == {}
