import asyncio
import subprocess
import sys
from contextlib import suppress

import pytest
from aiogram.types import (
    BotCommand,
    BotCommandScopeChat,
    BufferedInputFile,
    KeyboardButton,
    ReplyKeyboardMarkup,
)

from marginbot.channels.failures import Rejected, TryLater
from marginbot.channels.telegram import Telegram
from marginbot.sandbox.standins.telegram import TelegramStandIn

PICTURE = BufferedInputFile(b"\x89PNG\r\n\x1a\n", "chart.png")


@pytest.fixture
async def serve(telegram):
    tasks = []
    yield lambda handle: tasks.append(asyncio.create_task(telegram.poll(handle, lambda _: None)))
    for task in tasks:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


def test_the_standins_and_the_failures_load_without_aiogram():
    standins = [f"marginbot.sandbox.standins.{name}" for name in ("telegram", "sms", "orders")]
    clients = [f"marginbot.channels.{name}" for name in ("failures", "sms", "webhook")]
    code = f"import sys, {', '.join(standins + clients)}; assert 'aiogram' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("send", "fits"),
    [
        (lambda telegram, chat, text: telegram.send(chat, text), "😀" * 2048),
        (lambda telegram, chat, text: telegram.send(chat, "x", [[("x", text)]]), "ب" * 32),
        (
            lambda telegram, chat, text: telegram.bot.send_photo(chat, PICTURE, caption=text),
            "ب" * 1024,
        ),
    ],
    ids=["text", "callback data", "caption"],
)
async def test_one_character_over_a_size_limit_is_refused(api, telegram, ali, send, fits):
    await send(telegram, ali.id, fits)
    with pytest.raises(Rejected):
        await send(telegram, ali.id, fits + "x")
    assert (len(ali.messages), len(api.rejections)) == (1, 1)


async def test_a_callback_answer_holds_200_characters(api, ali, serve):
    serve(lambda update: update.callback_query.answer("ب" * int(update.callback_query.data)))
    await ali.press_data("200")
    await ali.press_data("201")
    assert (ali.toasts, len(api.rejections)) == (["ب" * 200], 1)


async def test_a_download_is_limited_to_20_megabytes(telegram, ali):
    ali.patience = 0
    await ali.upload("fits.csv", bytes(20 * 2**20))
    await ali.upload("over.csv", bytes(20 * 2**20 + 1))
    fits, over = [update.message.document.file_id for update in await telegram.bot.get_updates()]
    assert len(await telegram.download(fits)) == 20 * 2**20
    with pytest.raises(Rejected, match="too big"):
        await telegram.download(over)


@pytest.mark.parametrize("chats", [[1] * 12, range(1, 41)], ids=["one chat", "all chats"])
async def test_an_unpaced_burst_meets_a_flood_wait(chats):
    async with TelegramStandIn(per_second=15) as api, Telegram(api.token, api.url, None, 0) as bot:
        sends = [bot.send(api.user(chat, has_written=True).id, "call") for chat in chats]
        outcomes = await asyncio.gather(*sends, return_exceptions=True)
    refused = [outcome for outcome in outcomes if outcome]
    assert 0 < len(refused) <= len(outcomes) - 5
    assert all(failure.seconds >= 1 for failure in refused)


async def test_an_unknown_method_is_not_found(telegram, ali):
    with pytest.raises(TryLater, match="404"):
        await telegram.bot.send_dice(ali.id)


async def test_a_press_returns_the_message_edited_in_place(telegram, ali, serve):
    async def handle(update):
        await update.callback_query.answer("Noted")
        await update.callback_query.message.edit_text(f"got {update.callback_query.data}")

    serve(handle)
    await telegram.send(ali.id, "old", [[("I have seen it", "ack:1")]])
    await telegram.send(ali.id, "new", [[("I have seen it", "ack:2")]])
    shown = await ali.press("seen")
    assert shown is ali.messages[1]
    assert (shown.text, shown.buttons, ali.toasts) == ("got ack:2", [], ["Noted"])
    with pytest.raises(LookupError):
        await ali.press("Cancel")


async def test_contacts_groups_and_menu_keys_reach_the_bot_as_on_telegram(telegram, ali, serve):
    heard = []

    async def handle(update):
        heard.append(update.message)

    serve(handle)
    menu = ReplyKeyboardMarkup(keyboard=[[KeyboardButton(text="My status")]])
    await telegram.bot.send_message(ali.id, "menu", reply_markup=menu)
    await ali.share_contact("+989121234567")
    await ali.share_contact("+989121234568", user_id=9)
    await ali.in_group().say("/status")
    await ali.press("status")
    own, other, group, key = heard
    assert (own.contact.user_id, other.contact.user_id) == (ali.id, 9)
    assert (group.chat.type, group.from_user.id) == ("supergroup", ali.id)
    assert key.text == "My status"


async def test_a_person_sees_the_commands_of_the_narrowest_scope(api, telegram, ali):
    def commands(name):
        return [BotCommand(command=name, description="x")]

    await telegram.bot.set_my_commands(commands("english"))
    await telegram.bot.set_my_commands(commands("persian"), language_code="fa")
    await telegram.bot.set_my_commands(commands("desk"), BotCommandScopeChat(chat_id=ali.id))
    assert (list(ali.commands), list(api.user(2).commands)) == (["desk"], ["english"])
    await telegram.bot.delete_my_commands(BotCommandScopeChat(chat_id=ali.id))
    assert list(ali.commands) == ["persian"]
    with pytest.raises(Rejected):
        await telegram.bot.set_my_commands(commands("Not-Valid"))


async def test_a_dead_bot_does_not_pass_for_a_silent_one(ali):
    ali.patience = 0.01
    with pytest.raises(TimeoutError):
        await ali.say("hello")


async def test_a_text_and_its_buttons_are_cleaned_on_the_way(telegram, api):
    user = api.user(77, has_written=True)
    await telegram.send(77, "\u200f\u200e-1\tx", [[("\u200f\u200ey", "data")]])
    [shown] = user.received
    assert (shown.text, shown.labels) == ("\u200c\u200e-1 x", ["\u200c\u200ey"])
