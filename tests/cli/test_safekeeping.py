import asyncio

import pytest

from marginbot.db.database import Database
from marginbot.db.roles import service_lock

TAMPERING = {
    "UPDATE trail SET actor = 'somebody' WHERE id = 3": "Trail entry 3",
    "UPDATE trail SET detail = '{' WHERE action = 'close'": "Trail entry",
    "DELETE FROM trail WHERE id = 3": "Trail entry 4",
    "DELETE FROM trail WHERE id = (SELECT max(id) FROM trail)": "trail ends",
    "UPDATE statement SET balance = balance + 1 WHERE client = 'ALI' AND close_id = 2": "of ALI",
    "UPDATE statement SET minimum = 0 WHERE client = 'SARA'": "of SARA",
    "UPDATE statement SET fees = 0 WHERE client = 'SARA'": "of SARA for 1402/10/05",
    "UPDATE statement SET positions = '{\"X\":1}' WHERE client = 'ALI'": "of ALI",
    "DELETE FROM statement WHERE client = 'SARA' AND close_id = 2": "of SARA for 1402/10/06",
    "UPDATE trade SET client = 'SARA'": "of ALI for 1402/10/05",
    "UPDATE trade SET price = 8600 WHERE client = 'ALI'": "Import 4",
    "UPDATE price SET close = 8001 WHERE close = 8000": "close of 1402/10/06",
    "UPDATE cash SET amount = 5000 WHERE amount = 500": "Import 6",
    "DELETE FROM cash WHERE amount = 500": "Import 6",
    "UPDATE file_import SET reversed_at = at WHERE id = 6": "Import 6",
    "UPDATE close SET superseded = 1 WHERE id = 2": "close of 1402/10/06",
    "DELETE FROM margin_call": "has no call",
    "DELETE FROM notice": "has no notice",
}


@pytest.mark.parametrize(("statement", "finding"), TAMPERING.items())
def test_verify_finds_what_was_changed_behind_its_back(called, statement, finding):
    called.ok("deposit", "SARA", "500")
    called.ok("verify")
    called.sql(statement)
    assert finding in called.refused("verify")


def test_verify_can_replay_the_last_days_alone(called):
    called.sql("UPDATE statement SET fees = 0 WHERE close_id = 1")
    assert "replayed: 1." in called.ok("verify", "--days", "1")
    called.refused("verify", "--days", "2")


def test_a_head_from_a_summary_shows_that_the_trail_was_rolled_back(called):
    backup = called.ok("backup").strip()
    called.ok("deposit", "ALI", "500")
    head = called.ok("summary").split()[-1]
    called.ok("deposit", "ALI", "600")
    called.ok("verify", "--head", head)
    called.ok("restore", backup)
    called.ok("verify")
    assert head in called.refused("verify", "--head", head)
    assert "not a trail head" in called.refused("verify", "--head", "")


def test_a_restore_brings_back_the_backup_and_keeps_what_it_replaced(called):
    backup = called.ok("backup").strip()
    called.ok("deposit", "ALI", "4000")
    kept = called.ok("restore", backup).split()[-1].removesuffix(".")
    assert called.account("ALI")["balance"] == 26_496_000
    called.ok("restore", kept)
    assert called.account("ALI")["balance"] == 26_500_000


def test_a_damaged_book_is_reported_and_can_be_restored(called):
    backup = called.ok("backup").strip()
    (called.home / "marginbot.db").write_bytes(b"not a database" * 1_000)
    assert "database" in called.refused("status")
    assert "damaged" in called.refused("backup")
    called.ok("restore", backup)
    assert called.account("ALI")["balance"] == 26_496_000


def test_manual_and_daily_backups_are_compressed_by_the_setting(called):
    called.settings["compress_backups"] = "true"
    manual = called.ok("backup").strip()
    called.ok("tick", now="1402/10/06 20:00")
    [daily] = (called.home / "backups").glob("*-daily*")
    assert manual.endswith("-manual.db.gz") and daily.name.endswith("-daily.db.gz")
    called.ok("deposit", "ALI", "4000", now="1402/10/06 20:01")
    called.ok("restore", daily, now="1402/10/06 20:02")
    assert called.account("ALI")["balance"] == 26_496_000


def test_a_daily_backup_that_fails_its_check_prunes_nothing(called):
    called.settings["backups_kept"] = 1
    called.ok("tick", now="1402/10/06 20:00")
    [good] = (called.home / "backups").iterdir()
    called.sql(
        "INSERT INTO arrival (id, import_id, day, kind) VALUES (99, 99, '2023-12-27', 'cash')"
    )
    status, _, cause = called.run("tick", now="1402/10/07 20:00")
    assert (status, "marginbot restore" in cause) == (1, True)
    assert list((called.home / "backups").iterdir()) == [good]


def test_a_backup_restores_to_a_new_data_folder(called):
    elsewhere = called.folder / "new" / "home"
    called.ok("restore", called.ok("backup").strip(), home=elsewhere)
    assert called.json("status", home=elsewhere) == called.json("status")


def test_what_is_not_a_backup_is_not_restored(called):
    assert "absent.db" in called.refused("restore", "absent.db")
    assert "notes.db" in called.refused("restore", called.file("notes.db", "notes " * 500))


async def test_nothing_is_restored_or_moved_under_a_running_service(called, postgres_url):
    database = Database(f"sqlite:///{called.home / 'marginbot.db'}")
    async with service_lock(database):
        backup = (await asyncio.to_thread(called.ok, "backup")).strip()
        assert "Stop every service" in await asyncio.to_thread(called.refused, "restore", backup)
        cause = await asyncio.to_thread(called.refused, "move", database_url=postgres_url)
        assert "Stop every service" in cause
    await database.close()


def test_a_book_moves_to_postgresql_once_and_is_backed_up_there(called, postgres_url):
    before = called.json("status"), called.json("calls")
    [(entries, head)] = called.sql("SELECT id, hash FROM trail ORDER BY id DESC LIMIT 1")
    assert "MARGINBOT_DATABASE_URL" in called.refused("move")
    called.settings["database_url"] = postgres_url
    assert "absent.db" in called.refused("move", "absent.db")
    called.ok("move")
    assert (called.json("status"), called.json("calls")) == before
    # The move is itself in the trail, after all that was there.
    verified = called.ok("verify", "--head", head)
    assert f"replayed: 2. Trail entries checked: {entries + 1}." in verified
    assert "already holds a book" in called.refused("move")

    backup = called.ok("backup").strip()
    called.ok("deposit", "ALI", "4000")
    assert called.json("status", database_url=None) == before[0]
    called.ok("restore", backup)
    assert called.json("status") == before[0]
