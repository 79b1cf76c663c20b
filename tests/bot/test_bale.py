"""The chat where Bale differs from Telegram. Every other chat test runs on both."""

from dataclasses import replace

import pytest

from marginbot.bot import expiry, officer
from marginbot.sandbox.standins.bale import Quirks
from tests.bot.harness import on_bale_alone, open_bot, plain

pytestmark = on_bale_alone
CASH = b"date,client,amount\n1402/10/06,ALI,9000000\n"


@pytest.fixture(autouse=True)
async def _called(broker):
    await broker.call_ali()


async def test_the_one_command_list_has_the_clients_commands_and_none_of_the_desks(bot):
    ali, desk, stranger = await bot.client("ALI"), await bot.officer(), await bot.stranger()
    await ali.say("/help")
    assert "/summary " in (await desk.say("/help")).text

    assert stranger.commands == ali.commands == desk.commands
    assert {"start", "status", "expiry", "help"} <= stranger.commands.keys()
    assert not {"summary", "calls", "client", "orders"} & stranger.commands.keys()
    keys = [key for row in desk.keyboard for key in row]
    for text in (*(f"/{name}" for name in (*officer.COMMANDS, *expiry.DESK_COMMANDS)), *keys):
        assert "not available" not in (await desk.say(text)).text, text


@pytest.mark.parametrize("prefix", ["0", "98", "+98"])
async def test_ones_own_number_links_however_bale_writes_it(bot, prefix):
    bot.api.quirks.mobile_prefix = prefix
    assert "11,904,000" in (await (await bot.stranger()).share_contact("+989121110001")).text


async def test_a_contact_that_names_no_user_is_refused_and_a_code_is_offered(bot):
    bot.api.quirks.omits_contact_user_id = True
    user = await bot.stranger()
    assert "invite code" in (await user.share_contact("+989121110001")).text
    assert "not linked" in (await user.say("/status")).text


async def test_an_old_app_gets_a_message_in_place_of_a_toast(broker, platform):
    async with open_bot(broker, requests_a_minute=1, on=platform) as bot:
        ali = await bot.client("ALI")
        await ali.say("/status")
        await ali.say("/status")
        assert await ali.press_data("run:status") is None
        bot.api.quirks.has_old_apps = True
        assert (await ali.press_data("run:status")).text == ali.toasts[0] != ""


async def test_marks_in_a_name_or_a_setting_stay_text(broker, bot):
    typed = "a *b* _c_ [d](http://e) ```f``` g"
    bot.desk.policy = replace(bot.desk.policy, deposit_instructions=typed)
    await broker.take(clients=[f"EVE,{typed},"])
    user = await bot.client("EVE")
    for command in ("/status", "/broker"):
        shown = await user.say(command)
        assert "a \u2217b\u2217 ˍcˍ \uff3bd\uff3d(http://e) ˋˋˋfˋˋˋ g" in plain(shown)
        assert "b" not in shown.bold


async def test_the_main_flows_work_with_every_switch_the_other_way(bot):
    for name in Quirks.__slots__:
        if isinstance(usual := getattr(bot.api.quirks, name), bool):
            setattr(bot.api.quirks, name, not usual)
    ali, desk = await bot.stranger(), await bot.officer()
    assert "11,904,000" in (await ali.say(f"/start {await bot.invite('ALI')}")).text
    menu = await ali.say("/whatif")
    assert await ali.press("Prices move") is menu
    await desk.say("/summary")
    assert any(shown.photo for shown in desk.received)
    assert (await desk.upload("cash.csv", CASH)).button("Import")
