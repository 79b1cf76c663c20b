"""Contracts and prices, and the guards that stop a wrong file before it causes a call."""

import pytest

from marginbot.core.jalali import parse_day
from marginbot.core.messages import Refusal
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.intake import corrections
from tests.broker import FUTURE, refusal_keys

SHARES = {f"سهم{n}": 1_000 * n for n in range(1, 7)}


async def terms(broker, symbol, day):
    return await broker.desk.read(lambda book: Catalog(book).terms(symbol, parse_day(day)))


async def refused_keys(taking):
    with pytest.raises(Refusal) as refused:
        await taking
    return refusal_keys(refused)


async def test_a_price_far_outside_the_band_is_stopped_unless_the_desk_overrules(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 13:30")
    slip = [f"1402/10/09,{FUTURE},800"]
    assert await refused_keys(broker.take(prices=slip)) == ["error-price-jump"]
    [taken] = await broker.take(prices=slip, force=True)
    assert taken.values["added"] == 1


async def test_a_whole_file_in_tomans_is_stopped(broker):
    await broker.take(prices=[f"1402/10/04,{symbol},{p}" for symbol, p in SHARES.items()])
    tomans = [f"1402/10/05,{symbol},{price // 10}" for symbol, price in SHARES.items()]
    assert await refused_keys(broker.take(prices=tomans)) == ["error-prices-tomans"]


async def test_yesterdays_prices_under_todays_date_are_stopped(broker):
    many = {f"سهم{n}": 1_000 + n for n in range(60)}
    await broker.take(prices=[f"1402/10/04,{symbol},{p}" for symbol, p in many.items()])
    again = [f"1402/10/05,{symbol},{price}" for symbol, price in many.items()]
    assert await refused_keys(broker.take(prices=again)) == ["error-prices-repeated"]


async def test_an_old_file_sent_again_does_not_undo_its_correction(broker):
    await broker.call_ali()
    await broker.take(prices=[f"1402/10/06,{FUTURE},8400"])
    await broker.take(prices=[f"1402/10/06,{FUTURE},8000"], day="1402/10/06")
    assert (await broker.verdict("ALI")).required_rials == 3 * 8_000 * 8_400 // 5


async def test_a_snapshot_from_before_the_open_gives_no_prices(broker, market):
    broker.set_clock("1404/08/26 14:00")
    snapshot = market / "watch" / "MarketWatchPlus_1404-08-26_preopen.txt"
    report = await broker.take(snapshot, day="1404/08/26")
    assert "import-before-open" in [line.key for line in report]
    assert await refused_keys(broker.close("1404/08/26")) == ["error-no-prices"]


async def test_a_held_contracts_terms_change_only_if_the_desk_insists(broker):
    await broker.call_ali()
    resized = [f"{FUTURE},future,سبد,800,,1402/12/28,future-1397"]
    assert await refused_keys(broker.take(contracts=resized)) == ["error-terms-differ"]
    await broker.take(contracts=resized, force=True)
    assert (await broker.verdict("ALI")).required_rials == 3_840_000


async def test_a_reused_symbol_is_a_new_contract_with_none_of_the_old_ones_prices(broker):
    await broker.take(clients=["W,w,"], contracts=["ضنمو1,call,نمو,1000,9000,1402/10/05,"])
    await broker.close_with("1402/10/05", {"ضنمو1": 700, "نمو": 9500})
    await broker.close_with("1402/10/06", {"نمو": 9500})
    await broker.take(contracts=["ضنمو1,call,نمو,1000,12000,1403/03/23,"])
    sale = ["1402/10/09,10:00,W,ضنمو1,sell,1,300"]
    await broker.close_with("1402/10/09", {"نمو": 9400}, sale)
    assert (await terms(broker, "ضنمو1", "1402/10/05")).strike == 9_000
    assert (await terms(broker, "ضنمو1", "1402/10/09")).strike == 12_000
    assert (await broker.verdict("W")).status == "unpriced"


async def test_a_dividend_that_would_leave_no_strike_is_refused(broker):
    await broker.take(contracts=["ضنمو1,call,نمو,1000,900,1402/12/23,"])
    taking = broker.take(adjustments=["1402/10/06,نمو,900,,,,"])
    assert await refused_keys(taking) == ["error-dividend-too-large"]


async def test_contracts_that_trades_rest_on_cannot_be_reversed(broker):
    await broker.call_ali()
    assert await refused_keys(broker.desk.write(corrections.reverse, 2)) == ["error-reverse-in-use"]
