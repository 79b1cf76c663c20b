import sys

import pytest

from marginbot.desk.daily import timetable
from marginbot.desk.doubts import register
from marginbot.desk.intake import sources
from marginbot.scheduler.inbox import Inbox
from tests.broker import FUTURE, table

OPENING = 26_496_000


@pytest.fixture
async def folder(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 13:00")
    return broker.desk.policy.home / "inbox"


async def look(inbox, times):
    for _ in range(times):
        await inbox.look()


async def test_a_file_is_read_only_once_it_has_stopped_growing(broker, folder):
    inbox, text = Inbox(broker.desk), table("cash", ["1402/10/09,09:00,ALI,5000000"])
    for length in (len(text) - 4, len(text) - 2, len(text)):
        (folder / "cash.csv").write_text(text[:length])
        await look(inbox, 2)
        assert (await broker.account("ALI")).balance_rials == OPENING
    await inbox.look()
    assert (await broker.account("ALI")).balance_rials == OPENING + 5_000_000
    assert [path.name for path in folder.iterdir()] == ["done"]
    assert sorted(path.suffix for path in (folder / "done").iterdir()) == [".csv", ".txt"]


async def test_an_unfinished_download_is_left_alone(broker, folder):
    (folder / "cash.csv.part").write_text(table("cash", ["1402/10/09,09:00,ALI,5"]))
    await look(Inbox(broker.desk), 4)
    assert [path.name for path in folder.iterdir()] == ["cash.csv.part"]


async def test_a_bad_file_is_set_aside_with_its_faults_and_the_good_ones_are_taken(broker, folder):
    (folder / "a.csv").write_text(table("cash", ["1402/10/09,09:00,NEW,7"]))
    (folder / "b.csv").write_text(table("cash", ["1402/10/09,09:00,NOBODY,5"]))
    (folder / "c.csv").write_text(table("clients", ["NEW,new,"]))
    await look(Inbox(broker.desk), 3)
    assert (await broker.account("NEW")).balance_rials == 7
    [result] = (folder / "refused").glob("*.txt")
    assert "NOBODY" in result.read_text()
    assert (await broker.told(None)).count("desk-inbox-refused") == 1


async def test_an_empty_trades_file_after_the_session_lets_the_day_close(broker, folder):
    (folder / "trades.csv").write_text(table("trades", []))
    (folder / "prices.csv").write_text(table("prices", [f"1402/10/09,{FUTURE},8100"]))
    await look(Inbox(broker.desk), 3)
    broker.set_clock("1402/10/09 13:30")
    assert await broker.desk.read(timetable.is_ready)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who is writing a file")
async def test_a_writer_that_stalls_in_mid_number_is_waited_for(broker, folder):
    inbox = Inbox(broker.desk)
    with (folder / "cash.csv").open("w") as file:
        print(table("cash", []) + "1402/10/09,09:00,ALI,5", end="", file=file, flush=True)
        await look(inbox, 5)
        print("000", file=file)
    await look(inbox, 3)
    assert (await broker.account("ALI")).balance_rials == OPENING + 5_000


async def test_a_file_that_meets_a_fault_of_ours_is_in_doubt_like_any_refused_one(
    broker, folder, monkeypatch
):
    def fail(*_args, **_options):
        raise KeyError("x")

    monkeypatch.setattr(sources, "read_file", fail)
    (folder / "cash.csv").write_text(table("cash", ["1402/10/09,09:00,ALI,5000000"]))
    [said] = await Inbox(broker.desk).look(at_once=True)
    assert said.key == "desk-inbox-refused"
    doubts = await broker.desk.read(register.open_doubts)
    assert [d.holds_orders for d in doubts if d.kind == "refused-file"] == [True]
