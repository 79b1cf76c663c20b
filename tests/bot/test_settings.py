"""Settings, the menus, and what nobody expected."""

import pytest

from marginbot.db import tables
from marginbot.desk.chat_key import Platform
from tests.bot import books
from tests.bot.harness import eventually, on_telegram_alone, open_bot, plain
from tests.broker import FUTURE, open_broker


@on_telegram_alone
async def test_each_role_is_offered_its_own_commands_and_every_one_answers(broker, bot):
    await broker.call_ali()
    stranger, ali, officer = await bot.stranger(), await bot.client("ALI"), await bot.officer()
    for user in (stranger, ali, officer):
        help_text = (await user.say("/help")).text
        assert all(f"/{name} " in help_text for name in user.commands)
        keys = [key for row in user.keyboard for key in row if "📱" not in key]
        for text in (*(f"/{name}" for name in user.commands), *keys):
            answer = (await user.say(text)).text
            assert "not available" not in answer and "did not understand" not in answer, text

    assert list(stranger.commands) == ["start", "broker", "language", "help"]
    assert {"status", "expiry", "help", "language"} <= ali.commands.keys()
    assert {"summary", "calls", "client", "report"} <= officer.commands.keys() - ali.commands.keys()


@on_telegram_alone
async def test_the_lists_are_there_before_anybody_writes(broker, bot):
    officer, stranger = await bot.officer(), await bot.stranger(language=None)
    await bot.restart()
    await eventually(lambda: "summary" in officer.commands)
    assert stranger.commands["help"] == "راهنما"


async def test_a_chats_language_changes_its_answers_menus_and_notices_alone(broker, bot):
    await broker.call_ali()
    ali, partner = await bot.client("ALI", language=None), await bot.client("ALI", language=None)
    await ali.say("/language")
    assert "now in English" in (await ali.press("English")).text
    if bot.platform is Platform.TELEGRAM:
        assert ali.commands["status"] == "Balance, margin and positions"
    assert ali.keyboard[0][0] == "📊 Account status"
    assert "Shortfall" in (await ali.say("📊 وضعیت حساب")).text

    await bot.deliver()
    assert [m for m in ali.received if m.button("I have seen this")]
    assert [m for m in partner.received if m.button("دیدم")]
    assert "فارسی شد" in (await ali.say("/language FA")).text


async def test_the_daily_statement_goes_only_to_the_chat_that_asked(broker, bot):
    await broker.call_ali()
    asks, other = await bot.client("SARA"), await bot.client("SARA")
    screen = await asks.say("/settings")
    switch = screen.button("Send me a daily statement")
    for _ in range(2):
        await asks.press_data(switch.data, screen)
    assert "Daily statement: on" in screen.text

    await broker.close_with("1402/10/09", {FUTURE: 8000})
    await bot.deliver()
    assert [m for m in asks.received if "104,656,570" in m.text]
    assert not [m for m in other.received if "104,656,570" in m.text]


async def test_muting_silences_the_early_warning_and_never_a_call(broker, bot):
    await books.option_writer(broker, 8_200_000)
    muted, other = await bot.client("REZA"), await bot.client("REZA")
    await muted.say("/settings")
    await muted.press("Mute optional")
    await bot.deliver()
    assert [m for m in other.received if "8,200,000" in m.text]
    assert not [m for m in muted.received if "8,200,000" in m.text]

    prices = {"خودرو": 2620, books.SHORT_CALL: 700, books.LONG_CALL: 500}
    await broker.close_with("1402/10/09", prices)
    await bot.deliver()
    assert muted.received[-1].button("I have seen this")


async def test_a_position_marked_to_close_last_is_spared_by_the_liquidation(broker, bot):
    # Buying back any one of the sixty frees 510,000, less its fee.
    await books.sixty_positions(broker, 34_000_000)
    user = await bot.client(books.BIG)
    screen = await user.say("/closelast")
    mark = screen.button(books.SIXTY[0])
    for _ in range(2):
        await user.press_data(mark.data, screen)
    await user.press(books.SIXTY[1])
    await user.press(books.SIXTY[1])
    for _ in range(4):
        await user.press("Next")
    await user.press(books.SIXTY[59])
    assert plain(screen).endswith(f"Marked:\n• {books.SIXTY[0]}\n• {books.SIXTY[59]}")
    assert "Next" not in screen.labels
    assert len(await broker.rows(tables.trail, tables.trail.c.action == "close-last")) == 4

    await broker.reach("1402/10/09 11:30")
    closed = [symbol for _, _, symbol, _ in await broker.unfilled()]
    assert len(closed) == 29 and not {books.SIXTY[0], books.SIXTY[59]} & set(closed)


async def test_the_desk_marks_it_for_a_client_who_phones(broker, bot):
    await books.sixty_positions(broker, 34_000_000)
    officer = await bot.officer()
    await officer.say(f"/client {books.BIG}")
    await officer.press("Close last")
    await officer.press("Next")
    assert plain(await officer.press(books.SIXTY[12])).endswith(f"Marked:\n• {books.SIXTY[12]}")

    await broker.reach("1402/10/09 11:30")
    closed = [symbol for _, _, symbol, _ in await broker.unfilled()]
    assert len(closed) == 29 and books.SIXTY[12] not in closed


async def test_the_brokers_details_come_from_its_settings(tmp_path, platform):
    details = {
        "broker_name": "Alborz",
        "broker_phone": "021-4000",
        "deposit_instructions": "Pay into IR06 {0000}.",
    }
    async with open_broker(tmp_path, **details) as broker, open_bot(broker, on=platform) as bot:
        await broker.call_ali()
        ali, stranger = await bot.client("ALI"), await bot.stranger()
        answer = (await ali.say("/broker")).text
        assert all(detail in answer for detail in details.values())
        assert "Alborz" in (await stranger.say("/start")).text
        assert "IR06" not in (await stranger.say("/broker")).text


@pytest.mark.parametrize(
    ("kind", "content", "answer"),
    [
        ("message", {"text": "چرا پولم کم شده؟"}, "no person reads"),
        ("message", {"text": "/"}, "/help"),
        ("message", {"text": "/summary"}, "not available"),
        ("message", {"dice": {"emoji": "🎲", "value": 3}}, "/help"),
        ("message", {"location": {"latitude": 35.7, "longitude": 51.4}}, "/help"),
        (
            "message",
            {
                "sticker": {
                    **{"file_id": "a", "file_unique_id": "a", "width": 1, "height": 1},
                    **{"type": "regular", "is_animated": False, "is_video": False},
                }
            },
            "/help",
        ),
        ("message", {"document": {"file_id": "a", "file_unique_id": "a"}}, "deposit receipt"),
        ("edited_message", {"text": "/status", "edit_date": 2}, "new message"),
    ],
)
async def test_anything_unexpected_gets_a_helpful_answer(broker, bot, kind, content, answer):
    await broker.take(clients=["ALI,علی رضایی,"])
    ali = await bot.client("ALI")
    envelope = {
        "message_id": 1,
        "date": 1,
        "chat": {"id": ali.id, "type": "private"},
        "from": {"id": ali.id, "is_bot": False, "first_name": "Ali"},
    }
    bot.api.push_update({kind: envelope | content})
    await ali.wait_for(answer, 30)


async def test_help_shows_a_new_officer_the_id_to_put_in_the_settings(bot):
    newcomer = await bot.stranger(address=7_123_456_789)
    assert "7123456789" in (await newcomer.say("/help")).text
