"""A book that is missing, emptied or damaged is never taken for a new one."""

import os
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.promises.driver import RELEASES, unpack

BALANCE = 26_496_000
COMMANDS = [("verify",), ("status",), ("backup",), ("tick",), ("deposit", "ALI", "5")]


def run(file, *statements):
    with closing(sqlite3.connect(file, isolation_level=None)) as connection:
        return [connection.execute(statement).fetchall() for statement in statements]


def delete_every_row(file):
    [names] = run(file, "SELECT name FROM sqlite_master WHERE type = 'table'")
    run(file, *(f'DELETE FROM "{name}"' for (name,) in names if name != "alembic_version"))


LOSSES = {
    "missing": lambda file: file.unlink(),
    "emptied": lambda file: file.write_bytes(b""),
    "zeroed": lambda file: file.write_bytes(bytes(file.stat().st_size)),
    "cut in half": lambda file: os.truncate(file, file.stat().st_size // 8192 * 4096),
    "lacks its last 100 bytes": lambda file: os.truncate(file, file.stat().st_size - 100),
    "no rows": delete_every_row,
    "no trail": lambda file: run(file, "DELETE FROM trail"),
    "no table of trades": lambda file: run(file, "DROP TABLE trade"),
    "no table for the trail": lambda file: run(file, "DROP TABLE trail"),
    "no revision": lambda file: run(file, "DELETE FROM alembic_version"),
}


def assert_points_to_restore(cause):
    assert "marginbot restore" in cause and "start afresh" in cause


@pytest.mark.parametrize("loss", LOSSES)
def test_a_lost_book_is_refused_untouched_and_can_be_restored(called, loss):
    backup, file = called.ok("backup").strip(), called.home / "marginbot.db"
    LOSSES[loss](file)
    left = file.read_bytes() if file.exists() else None
    for command in COMMANDS:
        status, out, cause = called.run(*command)
        assert (status, out) == (1, "")
        assert_points_to_restore(cause)
    assert (file.read_bytes() if file.exists() else None) == left
    assert [str(path) for path in (called.home / "backups").iterdir()] == [backup]

    called.ok("restore", backup)

    assert called.account("ALI")["balance"] == BALANCE
    called.ok("verify")
    # Tables with no rows are no damage, and are kept as a backup.
    kept = [path.read_bytes() for path in called.home.glob("marginbot.db.damaged-*Z")]
    assert kept == ([] if loss in ("missing", "no rows") else [left])


def test_damage_deep_inside_is_named_by_the_command_that_meets_it_and_by_verify(called):
    backup = called.ok("backup").strip()
    for name, command in (("statement", "status"), ("calendar_day", "verify")):
        [(page,)] = called.sql(f"SELECT rootpage FROM sqlite_master WHERE name = '{name}'")
        with (called.home / "marginbot.db").open("r+b") as file:
            file.seek((page - 1) * 4096)
            file.write(bytes(4096))
        assert "marginbot restore" in called.refused(command)
        called.ok("restore", backup)
    called.ok("verify")


def test_verify_finds_an_index_that_no_longer_matches_its_table(called):
    redefined = "CREATE INDEX ix_file_import_digest ON file_import (name)"
    change = f"UPDATE sqlite_master SET sql = '{redefined}' WHERE name = 'ix_file_import_digest'"
    run(called.home / "marginbot.db", "PRAGMA writable_schema = ON", change)
    assert "marginbot restore" in called.refused("verify")


@pytest.mark.parametrize(
    "trace",
    ["book.marker", "backups/a.db", "orders/a.csv", "reports/a.xlsx", "inbox/done/a.csv"],
)
def test_one_trace_is_enough_and_moving_it_out_starts_afresh(terminal, trace):
    (terminal.home / trace).parent.mkdir(parents=True)
    (terminal.home / trace).touch()
    cause = terminal.refused("status")
    assert_points_to_restore(cause)
    shutil.move(terminal.home / cause.split()[-1], terminal.folder / "aside")
    assert terminal.json("status")["accounts"] == []


def test_an_emptied_file_in_the_releases_bare_folder_is_refused_every_time(terminal):
    for name in ("inbox", "orders", "reports", "backups"):
        (terminal.home / name).mkdir(parents=True)
    (terminal.home / "marginbot.db").touch()
    for _ in range(2):
        assert_points_to_restore(terminal.refused("status"))


def test_the_blank_book_that_the_release_made_over_a_lost_one_is_refused(terminal):
    terminal.home.mkdir()
    file = unpack(RELEASES / "1.0.0" / "book.db.xz", terminal.home / "marginbot.db")
    delete_every_row(file)
    run(file, "INSERT INTO mark VALUES ('kind', 'rehearsal')")
    (terminal.home / "backups").mkdir()
    backup = terminal.home / "backups" / "20231227T163000.000000Z-daily.db"
    unpack(RELEASES / "1.0.0" / "backup.db.xz", backup)
    assert_points_to_restore(terminal.refused("verify"))
    terminal.ok("restore", backup)
    assert terminal.json("status")["accounts"]


def test_a_released_book_that_lacks_a_table_is_not_migrated_and_can_be_restored(called):
    backup = called.ok("backup").strip()
    run(unpack(RELEASES / "1.0.0" / "book.db.xz", called.home / "marginbot.db"), "DROP TABLE move")
    assert_points_to_restore(called.refused("status"))
    called.ok("restore", backup)
    assert called.account("ALI")["balance"] == BALANCE


def test_the_backup_before_a_migration_is_plain_whatever_the_setting(terminal):
    terminal.home.mkdir()
    unpack(RELEASES / "1.0.0" / "book.db.xz", terminal.home / "marginbot.db")
    terminal.ok("imports", compress_backups="true")
    [backup] = (terminal.home / "backups").iterdir()
    assert backup.suffix == ".db"
    assert run(backup, "SELECT version_num FROM alembic_version") == [[("0001",)]]


def test_a_first_start_takes_a_folder_that_the_broker_has_prepared(terminal):
    for name in ("inbox", "backups/lost+found", "orders"):
        (terminal.home / name).mkdir(parents=True)
    (terminal.home / "orders" / ".keep").touch()
    (terminal.home / "rules.toml").touch()
    (terminal.home / "inbox" / "clients.csv").write_text("client,name\nALI,Ali\n")
    terminal.ok("tick")
    assert terminal.account("ALI")["balance"] == 0


def test_a_book_with_nothing_in_it_is_still_a_book(terminal):
    terminal.ok("status")
    terminal.ok("backup")
    terminal.ok("status")


def test_an_empty_postgresql_is_not_taken_for_the_book_that_has_not_moved(called, postgres_url):
    called.settings["database_url"] = postgres_url
    assert "marginbot move" in called.refused("status")
    (called.home / "marginbot.db").rename(called.folder / "aside.db")
    assert_points_to_restore(called.refused("move"))
    called.ok("move", "aside.db")
    assert called.account("ALI")["balance"] == BALANCE


def test_a_lost_book_on_postgresql_is_refused_and_can_be_restored(
    called, postgres_server, postgres_url
):
    def sql(statement):
        command = [postgres_server.bin_path / "psql", "-XqAt", "-d", postgres_url, "-c", statement]
        return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()

    backup = called.ok("backup").strip()
    (called.home / "marginbot.db").unlink()
    called.settings["database_url"] = postgres_url
    called.ok("restore", backup)
    every_table = sql(
        "SELECT string_agg(quote_ident(tablename), ',') FROM pg_tables"
        " WHERE schemaname = 'public' AND tablename <> 'alembic_version'"
    )
    for loss in (
        "DROP SCHEMA public CASCADE; CREATE SCHEMA public",
        f"TRUNCATE {every_table}",
        "DROP TABLE trade; CREATE TABLE invoice AS SELECT 7 AS id",
    ):
        sql(loss)
        for command in ("verify", "backup"):
            assert_points_to_restore(called.refused(command))
        called.ok("restore", backup)
        assert called.account("ALI")["balance"] == BALANCE
    [kept] = (called.home / "backups").glob("postgresql.damaged-*")
    assert run(kept, "SELECT count(*) FROM client") == [[(2,)]]
    assert sql("SELECT id FROM invoice") == "7"
