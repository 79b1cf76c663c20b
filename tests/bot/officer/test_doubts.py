"""Files refused in chat, and the doubts that they raise, on the usual book."""

import pytest

from marginbot.db import tables
from tests.broker import DESK_USER, table
from tests.usual_book import SUNDAY, M, prices, usual_book

PAID, BAD = f"{SUNDAY},09:20,A,30100000", f"{SUNDAY},09:30,B,lots"
HELD, RELEASED = ["A sell 7 held: refused-file"], ["A sell 7 released"]


@pytest.fixture
async def broker(tmp_path):
    async with usual_book(tmp_path / "home") as opened:
        await opened.refresh()
        yield opened


@pytest.fixture
async def officer(bot):
    return await bot.officer()


async def upload(officer, kind, rows):
    return await officer.upload(f"{kind}.csv", table(kind, rows).encode())


@pytest.mark.parametrize(("rows", "orders"), [([PAID, BAD], HELD), ([BAD], RELEASED)])
async def test_a_file_refused_in_chat_holds_the_clients_in_it(broker, officer, rows, orders):
    await upload(officer, "cash", rows)
    await broker.reach("11:30")
    assert await broker.orders() == orders


async def test_the_corrected_file_settles_the_doubt_once_it_is_confirmed(broker, officer):
    await upload(officer, "cash", [PAID, BAD])
    await upload(officer, "cash", [PAID, f"{SUNDAY},09:30,B,5"])
    await broker.reach("11:30")
    [order] = await broker.orders()
    assert order.startswith("A sell 7 held")
    await officer.press("Import this")
    assert (await broker.orders(), await broker.doubts()) == ([], [])


async def test_a_payment_that_waits_for_confirmation_holds_the_order(broker, officer):
    await upload(officer, "cash", [PAID])
    await broker.reach("11:30")
    assert await broker.orders() == ["A sell 7 held: unconfirmed-upload"]


async def test_a_doubt_is_dismissed_with_a_note_in_the_officers_name(broker, officer, bot):
    await broker.drop("11:20", cash=[PAID, BAD])
    await broker.reach("11:30")
    assert "Held: a file was refused" in (await officer.say("/orders")).text
    assert "cash.csv" in (await officer.say("/doubts")).text
    await officer.press("Dismiss")
    assert await broker.orders() == HELD
    assert "is dismissed" in (await officer.say("چک او برگشت خورد")).text
    assert await broker.orders() == RELEASED
    [entry] = await broker.rows(tables.trail, tables.trail.c.action == "doubt-dismissed")
    assert entry.actor == f"{bot.platform}:{DESK_USER}"
    assert "چک او برگشت خورد" in entry.detail


async def test_a_preview_gives_the_calls_of_the_close_to_come(broker, officer):
    await broker.send("12:52", trades=[], cash=[f"{SUNDAY},09:00,B,{-30 * M}"])
    # At 19,000 each loses 10m and needs 47.6m, against 10m and 20m.
    preview = await upload(officer, "prices", prices(SUNDAY, 19_000))
    assert "2 margin calls, for 65,200,000 rials" in preview.text
    assert not await broker.is_closed(SUNDAY)
