import pytest

BEFORE = 26_496_000


@pytest.fixture
async def officer(bot, broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 09:00")
    return await bot.officer()


async def balance(broker):
    return (await broker.verdict("ALI")).balance_rials


async def test_a_deposit_counts_once_confirmed_and_once_only(bot, broker, officer):
    await officer.say("/deposit")
    await officer.say("علی")
    preview = await officer.say("۱۱٬۹۰۴٬۰۰۰")
    assert "In tomans that is 1,190,400" in preview.text
    assert await balance(broker) == BEFORE

    tap = preview.button("Confirm").data
    await bot.restart()
    await officer.press_data(tap, preview)
    assert "done already" in (await officer.press_data(tap, preview)).text
    await bot.restart()
    await officer.press_data(tap, preview)
    assert await balance(broker) == 38_400_000
    assert (await broker.call("ALI")).state == "cured"


async def test_reaching_only_the_minimum_is_previewed_as_still_called(officer):
    preview = await officer.say("/deposit ALI 384000")
    assert "status: margin call" in preview.text.lower()
    assert "Shortfall: 11,520,000 rials" in preview.text


async def test_an_amount_in_tomans_is_previewed_in_both_units(officer):
    preview = (await officer.say("/deposit ALI ۱۲/۵ میلیون تومن")).text
    assert "125,000,000 rials" in preview and "12,500,000" in preview


async def test_a_withdrawal_is_called_one(broker, officer):
    assert (await officer.say("/deposit ALI -1000")).text.startswith("Record this withdrawal?")
    await officer.press("Confirm")
    assert await balance(broker) == BEFORE - 1_000


async def test_the_same_amount_again_is_warned_of_and_can_be_confirmed(broker, officer):
    for is_warned in (False, True):
        assert ("already recorded" in (await officer.say("/deposit ALI 1000")).text) == is_warned
        await officer.press("Confirm")
    assert await balance(broker) == BEFORE + 2_000


async def test_a_deposit_that_came_in_a_file_since_its_preview_is_not_added(broker, officer):
    await officer.say("/deposit ALI 1000")
    await broker.take(cash=["1402/10/09,09:00,ALI,1000"])
    assert "Since that preview" in (await officer.press("Confirm")).text
    assert await balance(broker) == BEFORE + 1_000


@pytest.mark.parametrize(("clock", "added"), [("10:00:00", 1_000), ("10:00:01", 0)])
async def test_a_preview_lasts_an_hour(broker, officer, clock, added):
    await officer.say("/deposit ALI 1000")
    broker.set_clock(f"1402/10/09 {clock}")
    await officer.press("Confirm")
    assert await balance(broker) == BEFORE + added


async def test_an_unclear_amount_is_asked_for_again_and_cancelling_changes_nothing(broker, officer):
    await officer.say("/deposit ALI")
    for unclear in ("دو میلیون و پانصد", "0", "1.500", "many", "9" * 17):
        assert not (await officer.say(unclear)).button("Confirm"), unclear
    preview = await officer.say("500")
    await officer.press("Cancel", preview)
    assert preview.buttons == []
    assert await balance(broker) == BEFORE
