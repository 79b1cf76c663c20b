from marginbot.db import tables
from tests.broker import FUTURE
from tests.views.books import DAY, open_crowd


async def test_reversing_a_deposit_says_that_the_call_comes_back_and_then_does_it(bot, broker):
    await broker.call_ali()
    await broker.take(cash=[f"{DAY},13:30,ALI,11904000"])
    officer = await bot.officer()
    await officer.say("/imports")
    assert "Open calls: from 0 to 1" in (await officer.press("Reverse")).text
    assert (await broker.call("ALI")).state == "cured"
    await officer.press("Reverse it")
    assert (await broker.call("ALI")).state == "open"
    assert "(reversed)" in (await officer.press("Imports")).text


async def test_a_reversal_that_reaches_a_closed_day_says_so(bot, broker):
    await broker.call_ali()
    await broker.take(prices=[f"1402/10/06,{FUTURE},8400"])
    [price] = await broker.rows(tables.prices, tables.prices.c.close == 8_400)
    officer = await bot.officer()
    await officer.say("/imports")
    assert "restated from 1402/10/06" in (await officer.press(f"Reverse {price.import_id}")).text


async def differing(broker):
    await open_crowd(broker, called=0)
    await broker.close_with("1402/10/09", {FUTURE: 8000})
    await broker.take(balances=["1402/10/09,RISK,13000000", "1402/10/09,SAFE,19000000"])


async def balances(broker):
    return [(await broker.verdict(code)).balance_rials for code in ("RISK", "SAFE")]


async def test_differences_are_adopted_for_one_client_or_for_all(bot, broker):
    await differing(broker)
    officer = await bot.officer()
    listed = (await officer.say("/differences")).text
    assert "In the book: 10,000,000 rials\nBack office: 13,000,000 rials" in listed
    await officer.press("Adopt for RISK")
    assert await balances(broker) == [10_000_000, 20_000_000]
    await officer.press("✅ Adopt")
    assert await balances(broker) == [13_000_000, 20_000_000]
    await officer.press("Adopt all")
    await officer.press("✅ Adopt")
    assert await balances(broker) == [13_000_000, 19_000_000]


async def test_differences_that_changed_since_the_preview_are_not_adopted(bot, broker):
    await differing(broker)
    officer = await bot.officer()
    await officer.say("/differences")
    await officer.press("Adopt all")
    await broker.take(balances=["1402/10/09,SAFE,5"])
    assert "out of date" in (await officer.press("✅ Adopt")).text
    assert await balances(broker) == [10_000_000, 20_000_000]
