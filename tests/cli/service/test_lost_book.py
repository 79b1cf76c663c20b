"""The service stops working, and says why, if its book is lost under it."""

import os
import shutil

import pytest
from sqlalchemy import text

from marginbot.core.messages import Refusal
from marginbot.db.backups import back_up, restore
from marginbot.db.watched import BookLost
from marginbot.desk.intake import deposits
from marginbot.scheduler.workers import Workers

DEADLINE = "1402/10/09 11:30"


async def assert_stopped(rig):
    await rig.reach(DEADLINE)
    await rig.settle()
    alarm = await rig.officer.wait_for("removed, emptied or replaced")
    assert "marginbot restore" in alarm.text
    assert list((rig.home / "orders").iterdir()) == []


def swap(file):
    shutil.copy(file, file.with_name("copy")).replace(file)


@pytest.mark.parametrize("lose", [os.unlink, lambda file: os.truncate(file, 0), swap])
async def test_a_file_that_is_removed_emptied_or_swapped_stops_the_work(rig, lose):
    await rig.broker.call_ali()
    await rig.start()
    lose(rig.home / "marginbot.db")
    await assert_stopped(rig)


async def test_a_worker_is_given_no_work_on_a_swapped_file(rig):
    await rig.broker.call_ali()
    await rig.start()
    desk = rig.service.desk.in_worker
    desk.workers = workers = Workers()
    try:
        swap(rig.home / "marginbot.db")
        with pytest.raises(BookLost):
            await desk.write(deposits.enter, "ALI", 500)
    finally:
        await workers.stop()


async def test_a_book_that_is_put_back_to_an_earlier_state_stops_the_work(either):
    await either.broker.call_ali()
    database, folder = either.broker.desk.database, either.home / "backups"
    backup = await back_up(database, folder, "manual")
    await either.broker.take(cash=["1402/10/06,13:30,ALI,11904000"])
    await either.start()
    await restore(database, backup, folder)
    await assert_stopped(either)


@pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
async def test_dropped_tables_stop_the_work_and_the_next_start(either):
    await either.broker.call_ali()
    await either.start()
    drop = text("DROP SCHEMA public CASCADE")
    await either.broker.desk.database.write(lambda db: db.connection.execute(drop))
    await assert_stopped(either)
    await either.stop()
    with pytest.raises(Refusal) as refused:
        await either.start()
    assert refused.value.reasons[0].key == "storage-book-lost"
