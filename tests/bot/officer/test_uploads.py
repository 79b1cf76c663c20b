import pytest

from marginbot.db import tables
from marginbot.sandbox.standins.telegram import Fault
from tests.broker import FUTURE, table

BEFORE = 26_496_000


@pytest.fixture
async def officer(bot, broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 10:00")
    return await bot.officer()


def cash(*rows):
    return table("cash", [f"1402/10/09,09:00,{row}" for row in rows]).encode()


async def balance(broker):
    return (await broker.verdict("ALI")).balance_rials


async def test_a_file_is_previewed_and_imported_once_even_across_a_restart(bot, broker, officer):
    preview = await officer.upload("cash.csv", cash("ALI,11904000"))
    assert "cash.csv: 1402/10/09" in preview.text
    assert "Open calls: from 1 to 0" in preview.text
    assert await balance(broker) == BEFORE

    tap = preview.button("Import this").data
    await bot.restart()
    assert "The import is done" in (await officer.press_data(tap, preview)).text
    assert "no longer waiting" in (await officer.press_data(tap, preview)).text
    assert await balance(broker) == 38_400_000


async def test_files_go_in_together_in_whatever_order_they_were_sent(broker, officer):
    assert 'No client matches "NEW"' in (await officer.upload("cash.csv", cash("NEW,700"))).text
    await officer.upload("clients.csv", table("clients", ["NEW,تازه,"]).encode())
    await officer.press("Import these 2")
    assert (await broker.verdict("NEW")).balance_rials == 700


async def test_an_earlier_previews_button_does_not_import_a_later_file(broker, officer):
    first = await officer.upload("export.csv", cash("ALI,1"))
    await officer.upload("export.csv", cash("ALI,20"))
    assert "have changed" in (await officer.press("Import this", first)).text
    assert await balance(broker) == BEFORE
    await officer.press("Import these 2")
    assert await balance(broker) == BEFORE + 21


async def test_a_refusal_names_row_and_column_and_the_corrected_file_replaces_it(broker, officer):
    refused = await officer.upload("cash.csv", cash("ALI,1", "ALI,lots"))
    assert "row 3, column amount" in refused.text
    assert not refused.button("Import")
    assert not refused.button("Overrule")
    await officer.upload("cash.csv", cash("ALI,1", "ALI,2"))
    await officer.press("Import this")
    assert await balance(broker) == BEFORE + 3


async def test_a_file_can_be_left_out_and_the_rest_discarded(broker, officer):
    await officer.upload("cash.csv", cash("ALI,1"))
    await officer.upload("photo.bin", bytes(range(256)))
    assert (await officer.press("Leave out photo.bin")).button("Import this")
    await officer.press("Discard")
    assert "No file is waiting" in (await officer.say("/import")).text
    assert await balance(broker) == BEFORE


async def test_files_left_for_over_an_hour_do_not_join_the_next(broker, officer):
    await officer.upload("old.csv", cash("ALI,1"))
    broker.set_clock("1402/10/09 11:01")
    assert "old.csv" not in (await officer.upload("new.csv", cash("ALI,2"))).text


async def test_a_file_with_no_day_is_never_given_one_unasked(broker, officer):
    broker.set_clock("1402/10/09 13:00")
    question = await officer.upload("prices.csv", f"symbol,close\n{FUTURE},8100\n".encode())
    assert question.text.startswith("Which day")
    assert "not a day" in (await officer.say("tomorrow")).text
    assert "prices.csv: 1402/10/09" in (await officer.say("۱۴۰۲/۱۰/۹")).text


async def test_an_empty_trades_file_and_a_captioned_one_let_the_day_close(broker, officer):
    broker.set_clock("1402/10/09 13:30")
    await officer.upload("prices.csv", f"symbol,close\n{FUTURE},8100\n".encode(), "1402/10/09")
    await officer.upload("trades.csv", table("trades", []).encode())
    await officer.press("1402/10/09")
    await officer.press("Import these 2")
    assert "close" in await broker.reach("1402/10/09 13:30")
    assert await balance(broker) == BEFORE + 3 * 8_000 * 100


async def test_a_price_guard_can_be_overruled_on_the_record(broker, officer):
    broker.set_clock("1402/10/09 13:00")
    prices = table("prices", [f"1402/10/09,{FUTURE},800"]).encode()
    refused = await officer.upload("prices.csv", prices)
    assert "too far from" in refused.text
    assert not refused.button("Import")
    assert "overruled" in (await officer.press("Overrule")).text
    assert not await broker.rows(tables.prices, tables.prices.c.close == 800)
    await officer.press("Import this")
    assert await broker.rows(tables.prices, tables.prices.c.close == 800)
    assert await broker.rows(tables.trail, tables.trail.c.action == "overrule")


async def test_an_old_file_that_was_held_back_can_be_overruled(broker, officer):
    broker.set_clock("1402/10/09 13:00")
    old = [f"1402/10/09,{FUTURE},8100"]
    await broker.take(prices=old)
    await broker.take(prices=[f"1402/10/09,{FUTURE},8200"])
    preview = await officer.upload("prices.csv", table("prices", old).encode())
    assert "corrected since" in preview.text
    await officer.press("Overrule")
    await officer.press("Import this")
    assert [row.close for row in await broker.rows(tables.prices)][-3:] == [8100, 8200, 8100]


async def test_the_exchanges_own_file_goes_in(broker, officer, market):
    broker.set_clock("1402/10/09 13:00")
    content = (market / "excel" / "1402-10-09.xlsx").read_bytes()
    assert (
        "MarketWatch.xlsx: 1402/10/09" in (await officer.upload("MarketWatch.xlsx", content)).text
    )
    await officer.press("Import this")
    assert await broker.rows(tables.prices, tables.prices.c.symbol_key == "خودرو")


async def test_a_large_file_gets_a_progress_message_that_is_closed_at_the_end(officer):
    padded = "date,client,amount,note\n" + f"1402/10/09,ALI,1,{'x' * 1_000}\n" * 300
    await officer.upload("cash.csv", padded.encode())
    progress, preview = officer.received[-2:]
    assert progress.text.startswith("⌛ That took")
    assert "300 new rows" in preview.text


async def test_a_file_too_large_for_telegram_is_pointed_to_the_inbox(officer):
    assert "inbox" in (await officer.upload("big.csv", bytes(20 * 2**20 + 1))).text


async def test_a_proxys_page_is_not_taken_for_the_file(bot, broker, officer):
    bot.api.fail_next(Fault.PROXY_PAGE, method="download")
    assert "send it again" in (await officer.upload("cash.csv", cash("ALI,1"))).text
    await officer.upload("cash.csv", cash("ALI,1"))
    await officer.press("Import this")
    assert await balance(broker) == BEFORE + 1


async def test_a_preview_says_when_its_files_will_set_off_the_close(broker, officer):
    broker.set_clock("1402/10/09 13:30")
    prices = table("prices", [f"1402/10/09,{FUTURE},7900"]).encode()
    assert "closes by itself" not in (await officer.upload("prices.csv", prices)).text

    preview = await officer.upload("trades-1402-10-09.csv", table("trades", []).encode())
    assert "1402/10/09 has its files and closes by itself" in preview.text
    assert "No open call or order changes" not in preview.text


@pytest.mark.parametrize("heading", ["close", "قیمت پایانی"])
async def test_a_file_of_unclear_kind_has_a_way_out_that_needs_no_flag(officer, heading):
    unclear = f"date,symbol,price\n1402/10/09,{FUTURE},7900\n"
    assert "such as close" in (await officer.upload("day.csv", unclear.encode())).text
    clear = unclear.replace("price", heading)
    assert (await officer.upload("day.csv", clear.encode())).button("Import this")


async def test_a_deposit_that_trims_an_order_is_not_told_as_the_orders_end(bot, broker, officer):
    await broker.take(cash=["1402/10/09,09:00,ALI,-13000000"])
    await broker.reach("1402/10/09 11:30")
    # Each contract frees 12,800,000: two are needed for 24,904,000, and one for 11,904,000.
    await broker.take(cash=["1402/10/09,11:30,ALI,13000000"])
    await bot.deliver()
    placed, trimmed = (m.text for m in officer.received if "Order 1, ALI" in m.text)
    assert "sell 2" in placed
    assert "in whole or in part" in trimmed and "take 1 off the sale" in trimmed
    assert "1 left to fill" in trimmed
