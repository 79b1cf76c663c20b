import asyncio
import logging
import sqlite3
from contextlib import closing

from marginbot.bot.gate import REQUESTS_A_MINUTE
from marginbot.db import tables
from marginbot.desk.contact import chats
from marginbot.sandbox.standins.telegram import Fault
from tests.bot.books import everything_stored
from tests.bot.harness import eventually, open_bot
from tests.broker import open_broker


async def test_a_group_gets_no_figures_even_from_a_client_or_the_desk(broker, bot):
    await broker.call_ali()
    ali, officer = (await bot.client("ALI")).in_group(), (await bot.officer()).in_group()
    code = await bot.invite("SARA")
    before = await everything_stored(broker)

    assert await ali.say("Good morning") is None
    for text in ("/status", "/status@margin_bot", f"/start {code}"):
        await ali.say(text)
    await ali.press_data("open:status:1")
    await officer.say("/summary")

    [only_answer] = ali.received
    assert "گفت‌وگوی خصوصی" in only_answer.text
    assert ali.toasts == [only_answer.text]
    assert await everything_stored(broker) == before


async def test_a_flood_is_warned_once_and_served_again_after_a_minute(broker, platform):
    await broker.call_ali()
    async with open_bot(broker, REQUESTS_A_MINUTE, on=platform) as bot:
        ali, sara = await bot.client("ALI"), await bot.client("SARA")
        for _ in range(30):
            assert "broker" in (await ali.say("/broker")).text
        assert "too many requests" in (await ali.say("/status")).text
        assert await ali.say("/status") is None
        assert await ali.press_data("run:status") is None
        assert "یک دقیقه صبر کنید" in ali.toasts[-1]
        assert "The account is normal" in (await sara.say("/status")).text

        broker.set_clock("1402/10/06 13:30:59")
        assert await ali.say("/status") is None
        broker.set_clock("1402/10/06 13:31")
        assert "11,904,000" in (await ali.say("/status")).text


async def test_the_desk_is_never_held_back(broker, platform):
    async with open_bot(broker, requests_a_minute=1, on=platform) as bot:
        officer = await bot.officer()
        for _ in range(3):
            assert "broker" in (await officer.say("/broker")).text


async def test_a_failure_is_logged_and_apologised_for_and_the_bot_goes_on(
    tmp_path, caplog, platform
):
    async with (
        open_broker(tmp_path, broker_phone="021-4000") as broker,
        open_bot(broker, on=platform) as bot,
    ):
        await broker.call_ali()
        ali = await bot.client("ALI")
        with closing(sqlite3.connect(broker.desk.database.file)) as damage:
            damage.execute("ALTER TABLE statement RENAME TO lost")
            sorry = await ali.press_data("run:status")
            damage.execute("ALTER TABLE lost RENAME TO statement")

        assert sorry.text.startswith("Sorry") and "021-4000" in sorry.text
        assert ali.toasts == [""]
        assert [record.exc_info is not None for record in _errors(caplog)] == [True]
        assert "11,904,000" in (await ali.say("/status")).text


async def test_a_reply_that_telegram_loses_is_followed_by_an_apology(broker, bot):
    await broker.call_ali()
    ali = await bot.client("ALI")
    bot.api.fail_next(Fault.PROXY_PAGE)
    assert (await ali.say("/status")).text.startswith("Sorry")


async def test_a_button_with_any_data_is_answered(broker, bot):
    await broker.call_ali()
    ali = await bot.client("ALI")
    garbage = ["", "ack:", "ack:-1", f"ack:{2**70}", "open:nothing:1", "c-days:1:-4", "سلام::"]
    garbage += ["c-keep:1:zz:1:0", "c-move:1:all:-100", "c-set:language:1", "run:nothing"]
    for data in garbage:
        assert "rials" not in (await ali.press_data(data)).text
    assert len(ali.toasts) == len(garbage)


async def test_reading_is_answered_while_a_close_holds_the_write_lock(broker, bot):
    await broker.call_ali()
    ali, stranger = await bot.client("ALI"), await bot.stranger(language=None)
    await eventually(lambda: ali.commands)
    commands = "start help status why statement whatif prices covers closelast settings broker"
    with closing(sqlite3.connect(broker.desk.database.file)) as close:
        close.execute("BEGIN IMMEDIATE")
        for text in [*(f"/{name}" for name in commands.split()), "/language", "hello"]:
            assert await ali.say(text)
            assert await stranger.say(text)
        await ali.press("Prices move")
        assert "fell by 5%" in (await ali.press("Down 5%")).text
    assert await broker.rows(tables.chats, tables.chats.c.address == stranger.id) == []


async def test_what_was_sent_while_the_bot_was_down_is_answered(broker, bot):
    await broker.call_ali()
    ali = await bot.client("ALI")
    await bot.stop()
    ali.patience = 0
    await ali.say("/status")
    bot.start()
    await ali.wait_for("11,904,000", 30)


async def test_the_bot_introduces_itself_once_telegram_can_be_reached(broker, bot):
    await eventually(lambda: bot.api.calls["setMyCommands"])
    await bot.stop()
    await broker.desk.write(chats.set_bot_username, bot.platform, "renamed_since")
    bot.api.fail_next(Fault.PROXY_PAGE, method="getMe")
    bot.start()
    async with asyncio.timeout(30):
        while await broker.desk.read(chats.bot_username, bot.platform) != "margin_bot":  # noqa: ASYNC110
            await asyncio.sleep(0.05)


async def test_the_trail_names_the_chat_that_acted(broker, bot):
    await broker.call_ali()
    user = await bot.stranger()
    await user.say(f"/start {await bot.invite('ALI')}")
    [entry] = await broker.rows(tables.trail, tables.trail.c.action == "link")
    assert entry.actor == f"{bot.platform}:{user.id}"


def _errors(caplog):
    return [record for record in caplog.records if record.levelno >= logging.ERROR]
