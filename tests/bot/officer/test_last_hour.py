import pytest

from marginbot.db import tables
from marginbot.desk.calls import phoning
from tests.broker import DESK_USER, open_broker
from tests.views.books import DAY, open_crowd


@pytest.fixture
async def broker(tmp_path):
    async with open_broker(tmp_path / "home", posts_orders=True) as opened:
        yield opened


async def released(broker):
    return [order.client for order in await broker.rows(tables.orders) if order.released_at]


async def test_one_order_is_released_once_in_the_officers_name(bot, broker):
    await open_crowd(broker, called=3)
    await broker.reach("1402/10/09 11:30")
    officer = await bot.officer()
    page = await officer.say("/orders")
    tapped = page.button("Release 2")
    for _ in range(2):
        await officer.press_data(tapped.data, page)

    assert await released(broker) == ["C02"]
    assert page.labels[:3] == ["Release 1", "✓ 2", "Release 3"]
    [entry] = await broker.rows(tables.trail, tables.trail.c.action == "order-release")
    assert entry.actor == f"{bot.platform}:{DESK_USER}"


async def test_releasing_all_warns_first_and_leaves_out_orders_that_came_since(bot, broker):
    await open_crowd(broker, called=3)
    await broker.desk.write(phoning.phoned, "C02")
    await broker.take(cash=["1402/10/09,09:00,C01,4900000"])
    await broker.reach("1402/10/09 11:30")
    officer = await bot.officer()
    await officer.say("/orders")
    question = await officer.press("Release all")
    assert "Orders: 2; clients: 2" in question.text
    assert "not told an hour before the deadline: 1" in question.text
    assert await released(broker) == []

    await broker.take(cash=["1402/10/09,11:30,C01,-4900000"])
    assert len(await broker.unfilled()) == 3
    await officer.press("Release them")
    assert await released(broker) == ["C03", "C02"]


async def test_an_order_withdrawn_since_the_list_was_shown_is_not_released(bot, broker):
    await broker.call_ali()
    await broker.reach("1402/10/09 11:30")
    officer = await bot.officer()
    await officer.say("/orders")
    await broker.take(cash=["1402/10/09,11:30,ALI,11904000"])
    assert "filled or withdrawn" in (await officer.press("Release 1")).text
    assert await released(broker) == []


async def test_only_a_call_that_was_answered_takes_a_client_off_the_list(bot, broker):
    await broker.call_ali()
    await broker.reach(f"{DAY} 15:00")
    officer = await bot.officer()
    assert "09121110001" in (await officer.say("/unreached")).text
    await officer.press("ALI")
    await officer.press("No answer")
    assert "ALI" in (await officer.press("Unreached")).text
    assert (await broker.call("ALI")).delivered_at is None

    await officer.press("ALI")
    await officer.press("add a note")
    await officer.say("شنبه واریز می‌کند")
    assert "Nothing to show" in (await officer.press("Unreached")).text
    assert (await broker.call("ALI")).acknowledged_at
    attempt, spoke = (await broker.rows(tables.trail))[-2:]
    assert (attempt.action, spoke.action) == ("phone-unanswered", "phoned")
    assert "شنبه واریز می‌کند" in spoke.detail
