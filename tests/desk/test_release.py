import json

from marginbot.core.jalali import parse_day, parse_time
from marginbot.desk import calendar, release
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
        [post] = await broker.desk.read(release.due_posts, 10)
    assert json.loads(post.body)["valid_until"] == "2023-12-30T13:00:00+03:30"
