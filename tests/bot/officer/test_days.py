import pytest

from tests.broker import FUTURE, moment


async def deadline(broker):
    return (await broker.call("ALI")).deadline


async def test_a_closure_moves_the_deadline_and_opening_the_day_moves_it_back(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    await officer.say("/calendar")
    await officer.press("1402/10/09")
    assert "Clients who get a message: 1" in (await officer.press("No trading")).text
    assert await deadline(broker) == moment("1402/10/09 11:30")
    await officer.press("Confirm")
    assert await deadline(broker) == moment("1402/10/10 11:30")

    assert "closed" in (await officer.say("/calendar ۱۴۰۲/۱۰/۰۹")).text
    await officer.press("usual hours")
    await officer.press("Confirm")
    assert await deadline(broker) == moment("1402/10/09 11:30")


@pytest.mark.parametrize("typed", ["1402/10/09 1402/10/11", "از ۱۴۰۲/۱۰/۰۹ تا ۱۴۰۲/۱۰/۱۱"])
async def test_a_range_of_days_is_closed_after_one_preview(bot, broker, typed):
    await broker.call_ali()
    officer = await bot.officer()
    assert "Clients who get a message: 1" in (await officer.say(f"/calendar {typed}")).text
    assert await deadline(broker) == moment("1402/10/09 11:30")
    assert "1402/10/11" in (await officer.press("Confirm")).text
    assert await deadline(broker) == moment("1402/10/12 11:30")


async def test_typed_hours_put_the_deadline_an_hour_before_their_end(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    await officer.say("/calendar")
    await officer.press("Another day")
    await officer.say("1402/10/09")
    await officer.press("other hours")
    for unusable in ("13:00", "9 to 25", "12:00 to 9:00"):
        assert not (await officer.say(unusable)).button("Confirm"), unusable
    await officer.say("از ۹ تا ۱۳:۱۵")
    await officer.press("Confirm")
    assert await deadline(broker) == moment("1402/10/09 12:15")


async def test_a_closed_day_cannot_be_made_a_holiday(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    await officer.say("/calendar 1402/10/06")
    assert "only for later days" in (await officer.press("No trading")).text


async def test_the_day_closes_on_request_once_it_can_and_after_a_warning(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    await broker.reach("1402/10/09 12:29")
    assert "once its session ends" in (await officer.say("/close")).text
    await broker.reach("1402/10/09 12:30")
    assert "have not arrived" in (await officer.say("/close")).text

    await broker.take(prices=[f"1402/10/09,{FUTURE},7900"])
    assert "trades have not come" in (await officer.say("/close")).text
    assert (await broker.call("ALI")).state == "unresolved"
    # 2,400,000 more is lost, and 480,000 less is required.
    assert "1, for 13,824,000 rials" in (await officer.press("Close the day")).text
    assert await deadline(broker) == moment("1402/10/10 11:30")


async def test_an_estimated_holiday_is_confirmed_on_its_true_day(bot, broker):
    broker.set_clock("1406/02/20 09:00")
    officer = await bot.officer()
    assert "1406/02/27: closed (estimated holiday)" in (await officer.say("/calendar")).text
    await officer.press("1406/02/27")
    await officer.press("is on 1406/02/28")
    assert "in place of the estimate of 1406/02/27" in (await officer.press("Confirm")).text
    shown = (await officer.say("/calendar")).text
    assert "1406/02/27: 08:45 to 12:30" in shown and "1406/02/28: closed ✏️" in shown
