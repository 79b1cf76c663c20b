from marginbot.db import tables
from marginbot.db.limits import Limits
from marginbot.desk.intake import previews
from tests.broker import FUTURE


async def test_a_close_previewed_on_a_copy_shows_the_call_and_makes_none(either):
    broker = either.broker
    await either.open_book(["ALI"])
    broker.set_clock("1402/10/06 13:30")
    await broker.take(prices=[f"1402/10/06,{FUTURE},8000"], trades=[], day="1402/10/06")
    broker.desk.database.limits = Limits(preview_seconds=0)
    shown = await broker.desk.dry_run(previews.preview_close)
    assert shown.preview.effects.after == previews.Workload(1, 11_904_000, 0)
    assert await broker.rows(tables.calls) == []
    assert len(await broker.rows(tables.closes)) == 1
