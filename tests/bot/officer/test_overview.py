import re

from marginbot.bot.officer import COMMANDS
from marginbot.bot.officer.summary import send_summary
from marginbot.scheduler.workers import Workers
from tests.broker import FUTURE
from tests.views.books import open_crowd, plain

LONG_NAME = "شرکت سرمایه‌گذاری توسعهٔ صنایع و معادن خاورمیانه (سهامی عام)"


async def test_the_summary_comes_with_a_chart_and_buttons_that_leave_it_in_place(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    summary = await officer.say("/summary")
    assert officer.received[-2].photo.startswith(b"\x89PNG")
    calls = await officer.press("Calls")
    assert "11,904,000 rials short" in summary.text
    assert calls.id != summary.id
    assert "26,496,000" in (await officer.press("ALI")).text


async def test_a_crash_days_summary_still_fits_a_phone(bot, broker):
    await open_crowd(broker, called=60, names=[LONG_NAME] * 60)
    await broker.reach("1402/10/09 11:45")
    text = plain((await (await bot.officer("fa")).say("/summary")).text)
    assert sum(len(line) // 45 + 1 for line in text.split("\n")) <= 20


async def test_the_queued_briefing_carries_its_number(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    text = await send_summary(
        bot.desk, bot.messenger, officer.id, "en", is_briefing=True, footer="\n\nNo. 7"
    )
    assert officer.received[-1].text == text
    assert text.startswith("Before the open")
    assert text.endswith("No. 7")


async def test_pages_show_every_call_once_and_turn_after_a_restart(bot, broker):
    await open_crowd(broker)
    officer = await bot.officer()
    page = await officer.say("/calls")
    assert not page.button("Previous")
    await bot.restart()
    texts = [page.text, (await officer.press("Next")).text, (await officer.press("Next")).text]
    assert ["".join(texts).count(f"(C{n:02})") for n in range(1, 15)] == [1] * 14
    assert not page.button("Next")
    assert len(officer.received) == 1


async def test_a_client_is_found_by_code_name_or_phone_however_typed(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    for written in ("ali", "علي", "رضایی", "۰۹۱۲ ۱۱۱ ۰۰۰۱", "+989121110001"):
        assert "26,496,000" in (await officer.say(f"/client {written}")).text


async def test_a_search_asks_again_until_it_finds_one_client(bot, broker):
    await open_crowd(broker)
    officer = await bot.officer()
    await officer.say("/client")
    assert "No client matches" in (await officer.say("نیست")).text
    assert "Many clients match" in (await officer.say("مشتری")).text
    assert "7,300,000" in (await officer.say("مشتری ۷")).text


async def test_every_command_and_its_buttons_answer_in_persian(bot, broker):
    await open_crowd(broker, called=1)
    officer = await bot.officer("fa")
    for command in (*COMMANDS, "client C01"):
        answer = await officer.say(f"/{command}")
        assert re.search("[\u0621-\u06cc]", answer.text), command
    for button in (button for row in answer.buttons for button in row):
        assert await officer.press(button, answer), button


async def test_every_command_answers_on_an_empty_book(bot):
    officer = await bot.officer()
    answers = {command: (await officer.say(f"/{command}")).text for command in COMMANDS}
    assert answers["summary"].startswith("No day has been closed yet")
    assert answers["calls"].endswith("Nothing to show.")
    assert "no day to close" in answers["close"]


async def test_a_what_if_takes_a_move_a_deposit_or_a_trade_and_changes_nothing(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    await officer.say("/whatif ALI")
    # 3 contracts of 8,000 lose 400 each: 9,600,000 off 26,496,000.
    assert "16,896,000" in (await officer.press("▼ 5%")).text
    assert "16,896,000" in (await officer.say("/whatif ALI ۵-٪ سبد")).text
    assert "38,400,000" in (await officer.say("/whatif ALI واریز ۱۱,۹۰۴,۰۰۰")).text
    assert "25,600,000" in (await officer.say(f"/whatif ALI sell 1 {FUTURE}")).text
    assert "not a price move" in (await officer.say("/whatif ALI sell")).text
    assert (await broker.verdict("ALI")).balance_rials == 26_496_000


async def test_a_stress_test_pages_through_those_who_would_be_called(bot, broker):
    await open_crowd(broker, called=6)
    officer = await bot.officer()
    await officer.say("/stress")
    assert "No contract has the underlying" in (await officer.say("-2.5 خودرو")).text
    # Each loses 1,600,000 and needs 320,000 less, which takes RISK under its minimum too.
    total = sum(4_800_000 + n * 100_000 for n in range(1, 7)) + 2_800_000 + 7 * 1_280_000
    assert f"7, {total:,} rials short" in (await officer.say("-2.5 سبد")).text
    assert "Would be 4,080,000 rials short" in (await officer.press("Next")).text


async def test_bulk_work_reaches_the_chat_from_a_worker_process(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    bot.desk.workers = Workers()
    try:
        for command in ("/summary", "/calls", "/stress 0", "/deposit ALI 11904000"):
            assert "11,904,000" in (await officer.say(command)).text
        await officer.press("Confirm")
        await officer.upload("cash.csv", b"date,time,client,amount\n1402/10/06,13:30,ALI,5\n")
        await officer.press("Import this")
    finally:
        await bot.desk.workers.stop()
    assert (await broker.verdict("ALI")).balance_rials == 38_400_005
