import json

import pytest

from marginbot.core.jalali import parse_day, parse_time
from marginbot.desk.calls import phoning, posting, release
from marginbot.desk.daily import calendar
from marginbot.desk.intake import corrections, deposits
from tests.broker import open_broker


async def test_an_order_released_in_a_lengthened_session_is_valid_to_its_new_end(tmp_path):
    async with open_broker(tmp_path, posts_orders=True) as broker:
        await broker.call_ali()
        await broker.reach("1402/10/09 11:30")
        await broker.reach("1402/10/09 12:10")
        saturday = parse_day("1402/10/09")
        await broker.desk.write(calendar.open_day, saturday, None, parse_time("13:00"))
        await broker.reach("1402/10/09 12:40")
        await broker.desk.write(release.release)
        [post] = await broker.desk.read(posting.due_posts, 10)
    assert json.loads(post.body)["valid_until"] == "2023-12-30T13:00:00+03:30"


@pytest.mark.parametrize("reversed_at", ["11:00", "11:40"])
async def test_a_reopened_call_needs_notice_again_before_an_automatic_order(tmp_path, reversed_at):
    async with open_broker(tmp_path, posts_orders=True, releases_automatically=True) as broker:
        await broker.call_ali()
        await broker.desk.write(phoning.phoned, "ALI")
        broker.set_clock("1402/10/09 09:00")
        await broker.desk.write(deposits.enter, "SARA", 1)
        entered = await broker.desk.write(deposits.enter, "ALI", 11_904_000)
        await broker.reach(f"1402/10/09 {reversed_at}")
        await broker.desk.write(corrections.reverse, entered.number)
        await broker.reach("1402/10/09 11:41")
        assert [order.released_at for order in await broker.desk.read(release.unfilled)] == [None]
