"""Steering a liquidation from the desk's chat, on the usual book at its deadline."""

import pytest

from marginbot.desk.calls import steering
from tests.usual_book import usual_book


@pytest.fixture
async def broker(tmp_path):
    async with usual_book(tmp_path / "home", releases_automatically=False) as opened:
        await opened.refresh()
        await opened.reach("11:30")
        yield opened


@pytest.fixture
async def officer(bot):
    return await bot.officer()


async def test_a_client_is_paused_and_resumed(broker, officer):
    await officer.say("/pause A")
    assert "11:40" in (await officer.press("10 minutes")).text
    assert await broker.unfilled() == []
    await officer.press("Resume")
    assert [contracts for *_, contracts in await broker.unfilled()] == [7]


async def test_an_old_button_does_not_end_or_shorten_a_colleagues_pause(broker, officer):
    asked = await officer.say("/pause A")
    await broker.desk.write(steering.pause, "A")
    for label in ("Resume", "5 minutes"):
        await officer.press(label, asked)
    await broker.reach("11:50")
    assert await broker.unfilled() == []


async def test_an_order_is_marked_as_entered_by_hand(officer):
    await officer.say("/entered")
    assert "entered by hand: 1" in (await officer.say("۱")).text
    assert "entered by hand" in (await officer.say("/orders")).text


async def test_what_remains_is_ordered_in_a_compensatory_market_after_asking(broker, officer):
    await broker.reach("13:00")
    await officer.say("/compensatory")
    assert await broker.unfilled() == []
    await officer.press("Order what remains")
    assert [contracts for *_, contracts in await broker.unfilled()] == [7]


async def test_the_worksheet_comes_as_a_workbook(officer):
    assert (await officer.say("/worksheet")).text == "Dealer's worksheet"
