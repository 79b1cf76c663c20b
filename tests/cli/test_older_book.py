"""A book that is behind what was done from its folder must not sell anybody by itself."""

import asyncio
import shutil

from marginbot.db.database import Database
from marginbot.db.transfer import reflected

DEADLINE = {"now": "1402/10/09 11:35"}


async def empty(url):
    database = Database(url)
    await database.write(lambda db: reflected(db).drop_all(db.connection))
    await database.close()


def holds(terminal):
    terminal.ok("tick", **DEADLINE)
    [order] = terminal.json("orders", **DEADLINE)
    return order["holds"]


def test_an_older_copy_of_the_file_holds_orders_until_a_person_has_looked(called):
    backup = called.ok("backup").strip()
    called.ok("deposit", "ALI", "11904000")
    shutil.copy(backup, called.home / "marginbot.db")
    assert "lacks things" in called.run("doctor").err
    assert "older-book" in holds(called)
    [doubt] = [d for d in called.json("doubts", **DEADLINE) if d["kind"] == "older-book"]
    called.ok("doubts", "dismiss", doubt["id"], "--note", "Checked", **DEADLINE)
    assert "older-book" not in holds(called)


def test_a_restore_holds_orders_only_if_it_forgets_some_and_writes_over_no_file(called):
    backup = called.ok("backup").strip()
    called.ok("restore", backup)
    assert "older-book" not in holds(called)
    [first] = (called.home / "orders").iterdir()
    written = first.read_bytes()
    called.ok("restore", backup, **DEADLINE)
    assert "older-book" in holds(called)
    assert (first.read_bytes(), len(list(first.parent.iterdir()))) == (written, 2)


def test_the_file_that_a_move_left_behind_takes_no_change_and_is_not_moved_again(
    called, postgres_url
):
    called.ok("move", database_url=postgres_url)
    backup = called.ok("backup", database_url=postgres_url).strip()
    for command in (["deposit", "ALI", "5"], ["tick"]):
        assert "was moved to PostgreSQL" in called.refused(*command, **DEADLINE)
    asyncio.run(empty(postgres_url))
    assert "marginbot move" not in called.refused("status", database_url=postgres_url)
    assert "was moved" in called.refused("move", database_url=postgres_url)
    called.ok("restore", backup)
    called.ok("deposit", "ALI", "5")
