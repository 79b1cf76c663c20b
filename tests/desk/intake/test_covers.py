"""Declared covers, from the file to the account."""

import pytest

from marginbot.core.messages import Refusal
from tests.broker import refusal_keys

SHORT, LONG, CALL, LATER = "طنمو26", "طنمو24", "ضنمو30", "طنمو99"
BARE_PUT, BARE_CALL = 5_010_000 + 1_500_000, 3_010_000 + 200_000


@pytest.fixture(autouse=True)
async def writer(broker):
    held = {SHORT: -301, LONG: 301, CALL: -2, LATER: 5}
    prices = {SHORT: 1_500, LONG: 700, CALL: 200, LATER: 900, "نمو": 25_000}
    await broker.take(
        clients=["W,w,"],
        contracts=[
            f"{SHORT},put,نمو,1000,26000,1402/12/23,",
            f"{LONG},put,نمو,1000,24000,1402/12/23,",
            f"{CALL},call,نمو,1000,30000,1402/12/23,",
            f"{LATER},put,نمو,1000,24000,1403/02/26,",
        ],
        balances=["1402/10/05,W,700000000"],
        positions=[f"1402/10/05,W,{symbol},{n}" for symbol, n in held.items()],
        prices=[f"1402/10/05,{symbol},{close}" for symbol, close in prices.items()],
        holdings=["1402/10/05,W,نمو,1999,0"],
    )
    await broker.close()
    broker.set_clock("1402/10/06 10:00")


async def required(broker):
    return (await broker.verdict("W")).required_rials


async def test_nothing_is_netted_until_it_is_declared_and_then_the_call_is_cured(broker):
    assert await required(broker) == 301 * BARE_PUT + 2 * BARE_CALL
    await broker.take(covers=[f"1402/10/06,W,{SHORT},301,{LONG}"])
    assert await required(broker) == 602_000_000 + 2 * BARE_CALL
    assert (await broker.call("W")).state == "cured"


async def test_a_cover_lasts_through_closes_and_shrinks_when_a_leg_is_sold(broker):
    await broker.take(covers=[f"1402/10/06,W,{SHORT},301,{LONG}"])
    await broker.close_with("1402/10/06", {"نمو": 25_000})
    broker.set_clock("1402/10/09 10:00")
    await broker.take(trades=[f"1402/10/09,09:30,W,{LONG},sell,1,700"])
    assert await required(broker) == 600_000_000 + BARE_PUT + 2 * BARE_CALL


@pytest.mark.parametrize("shares", [0, 1])
async def test_an_old_row_undoes_a_correction_only_when_forced(broker, shares):
    old, more = f"1402/10/06,W,{SHORT},301,{LONG}", [f"1402/10/06,W,{CALL},1,shares"] * shares
    await broker.take(covers=[old])
    await broker.take(covers=[f"1402/10/06,W,{SHORT},300,{LONG}"])
    report = await broker.take(covers=[old, *more])
    assert report[-1].key == "import-corrected-since"
    assert await required(broker) == 600_000_000 + BARE_PUT + (2 - shares) * BARE_CALL
    await broker.take(covers=[old, *more], force=True)
    assert await required(broker) == 602_000_000 + (2 - shares) * BARE_CALL


async def test_a_longer_file_is_taken_after_a_leg_of_its_old_row_was_sold(broker):
    old = f"1402/10/06,W,{SHORT},301,{LONG}"
    await broker.take(covers=[old])
    await broker.take(trades=[f"1402/10/06,09:30,W,{LONG},sell,1,700"])
    await broker.take(covers=[old, f"1402/10/06,W,{CALL},1,shares"])
    assert await required(broker) == 600_000_000 + BARE_PUT + BARE_CALL


async def test_a_quantity_of_zero_ends_a_cover(broker):
    await broker.take(covers=[f"1402/10/06,W,{CALL},1,shares"])
    assert await required(broker) == 301 * BARE_PUT + BARE_CALL
    await broker.take(covers=[f"1402/10/06,W,{CALL},0,shares"])
    assert await required(broker) == 301 * BARE_PUT + 2 * BARE_CALL


@pytest.mark.parametrize(
    ("cover", "key"),
    [
        (f"{SHORT},302,{LONG}", "error-cover-not-held"),
        (f"{LONG},1,{SHORT}", "error-cover-not-held"),
        (f"{SHORT},1,{LATER}", "error-cover-terms"),
        (f"{SHORT},1,shares", "error-cover-shares-put"),
        (f"{CALL},2,shares", "error-cover-shares"),
    ],
)
async def test_an_invalid_cover_is_refused_with_the_reason(broker, cover, key):
    with pytest.raises(Refusal) as refused:
        await broker.take(covers=[f"1402/10/06,W,{cover}"])
    assert refusal_keys(refused) == [key]
