"""Today's countdown, tasks and ages, and closing the day by hand."""

from datetime import timedelta

from marginbot.desk.policy import BookSource
from tests.usual_book import SUNDAY, prices
from tests.web.board.browsing import open_day


async def seconds_left(day):
    clocks = (await day.maryam.open("/")).main.all("bdi")
    return [int(e.attributes["data-seconds-left"]) for e in clocks if "role" in e.attributes]


async def test_the_countdown_runs_to_the_deadline_and_then_to_the_sessions_end(day):
    for time, left in {"11:29": [60], "11:30": [3600], "12:30": []}.items():
        await day.book.reach(time)
        assert await seconds_left(day) == left


async def test_each_task_leads_to_a_list_of_as_many_rows(day):
    await day.book.reach("11:30")
    page = await day.maryam.open("/")
    # Nine calls of 30.1m, and 1 + 2 + … + 8 thousand.
    assert "270,936,000" in page.text
    tasks = [task.text for task in page.main.all("li")]
    assert tasks == [
        "Orders awaiting release 9",
        "Called clients to phone 8",
        "Calls that have not reached the client 8",
    ]
    for task in tasks:
        assert len((await page.click(task)).rows) == int(task.split()[-1])


async def test_the_ages_are_those_of_the_feeds_that_move_the_book(tmp_path):
    async with open_day(tmp_path, book_source=BookSource.SNAPSHOTS) as day:
        await day.book.reach("11:20")
        text = (await day.maryam.open("/")).text.lower()
    assert "prices 21 hours ago" in text
    assert "balances 20 min ago" in text
    assert "positions 20 min ago" in text


async def test_a_feed_that_holds_orders_for_its_age_says_so(tmp_path):
    async with open_day(tmp_path, fresh_within=timedelta(minutes=15)) as day:
        for time, feeds in {"11:15": 0, "11:16": 2}.items():
            await day.book.reach(time)
            assert (await day.maryam.open("/")).text.count("min ago | too old") == feeds


async def test_a_day_is_closed_once_and_on_the_files_of_its_preview(day):
    assert f"Close {SUNDAY}" not in (await day.maryam.open("/")).text
    await day.book.send("12:40", prices=prices(SUNDAY))
    today = await day.maryam.open("/")
    asked = await today.click(f"Close {SUNDAY}…")
    await day.book.type_in("12:41", "A", 1)
    assert (await asked.click(f"Close {SUNDAY}")).status == 409
    assert not await day.book.is_closed(SUNDAY)
    asked = await today.click(f"Close {SUNDAY}…")
    assert "Margin calls: 9" in (await asked.click(f"Close {SUNDAY}")).text
    assert (await asked.click(f"Close {SUNDAY}")).status == 409
