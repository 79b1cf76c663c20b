import asyncio
import gzip
import os
import shutil
import sqlite3
import time
from contextlib import closing

import pytest
from sqlalchemy import text

from marginbot.core.messages import Refusal
from marginbot.db import schema, tables
from marginbot.db.backups import back_up, backups_in, prune, restore
from marginbot.db.database import sqlite_url
from marginbot.db.transfer import move
from marginbot.texts import say
from tests.db.books import contents, fill, filled, refusal_of, row_for, set_revision

NOTE = "a value that no index holds"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "پشتیبان 100%?"


@pytest.fixture
async def book(migrated, tmp_path):
    database = await migrated(f"sqlite:///{tmp_path / 'source.db'}")
    await database.write(fill)
    return database


@pytest.fixture
def tehran_clock(monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Tehran")
    time.tzset()
    yield
    monkeypatch.undo()
    time.tzset()


def run(file, sql):
    with closing(sqlite3.connect(file, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


def overwrite(file, start):
    whole = file.read_bytes()
    file.write_bytes(whole[:start] + b"\xa5" * (len(whole) - start))


def cut_short(file):
    os.truncate(file, file.stat().st_size - 100)


def change_a_letter(file):
    """In a column that has no index, where SQLite's own check finds nothing wrong."""
    whole = file.read_bytes()
    assert whole.count(NOTE.encode()) == 1
    file.write_bytes(whole.replace(NOTE.encode(), NOTE.upper().encode()))
    assert run(file, "PRAGMA integrity_check") == [("ok",)]


def another_programs(file):
    file.unlink()
    run(file, "CREATE TABLE alembic_version AS SELECT '0001' AS version_num")
    run(file, "CREATE TABLE invoice (id INTEGER)")


def add_note(db):
    db.set_checkpoint("note", NOTE)


async def test_a_restore_brings_back_the_backup_and_keeps_what_it_replaced(
    database, folder, connect, tmp_path, tehran_clock
):
    await database.write(fill)
    backup = await back_up(database, folder, "daily")
    assert list(folder.iterdir()) == [backup]
    assert backup.stat().st_mode & 0o777 == 0o600
    await database.write(lambda db: db.set_checkpoint("later", "yes"))

    before = await restore(database, backup, folder)

    assert await database.read(contents) == filled()
    assert sorted(folder.iterdir(), reverse=True) == backups_in(folder) == [before, backup]
    assert before.name.endswith("Z-before-restore.db")
    assert run(before, "SELECT value FROM mark WHERE name = 'later'") == [("yes",)]
    elsewhere = connect(f"sqlite:///{tmp_path / 'new' / 'book.db'}")
    assert await restore(elsewhere, backup, folder) is None
    assert await elsewhere.read(contents) == filled()


async def test_a_sqlite_backup_restores_to_an_empty_postgres(book, folder, connect, postgres_url):
    target = connect(postgres_url)
    assert await restore(target, await back_up(book, folder, "daily"), folder) is None
    assert await target.read(contents) == filled()


async def test_a_backup_taken_among_writes_is_of_one_instant(database, folder):
    def add_pair(db):
        number = db.next_id(tables.imports)
        for table in (tables.imports, tables.trades):
            db.insert_all(table, [row_for(table, number)])

    await database.write(add_pair)
    backup = asyncio.create_task(back_up(database, folder, "daily"))
    while not backup.done():
        await database.write(add_pair)
    counts = [
        run(backup.result(), f"SELECT count(*) FROM {name}") for name in ("file_import", "trade")
    ]
    assert counts[0] == counts[1] != [(0,)]


@pytest.mark.parametrize(
    ("spoil", "key"),
    [
        (lambda file: file.unlink(), "storage-backup-missing"),
        (lambda file: overwrite(file, 0), "storage-backup-foreign"),
        (lambda file: os.truncate(file, 50_000), "storage-backup-cut"),
        (lambda file: os.truncate(file, 40), "storage-backup-cut"),
        (cut_short, "storage-backup-cut"),
        (lambda file: overwrite(file, 100_000), "storage-backup-damaged"),
        (change_a_letter, "storage-backup-damaged"),
        (lambda file: run(file, "DELETE FROM file_import"), "storage-backup-damaged"),
        (lambda file: run(file, "DROP TABLE price"), "storage-backup-damaged"),
        (lambda file: os.truncate(file, 0), "storage-backup-foreign"),
        (lambda file: run(file, "DROP TABLE trail"), "storage-backup-damaged"),
        (another_programs, "storage-backup-foreign"),
        (
            lambda file: run(file, "UPDATE alembic_version SET version_num = '9999'"),
            "storage-backup-newer",
        ),
    ],
)
async def test_a_bad_backup_is_refused_and_changes_nothing(book, folder, spoil, key):
    await book.write(add_note)
    before = await book.read(contents)
    backup = await back_up(book, folder, "daily")
    spoil(backup)
    assert await refusal_of(restore(book, backup, folder)) == key
    assert await book.read(contents) == before


async def test_a_compressed_backup_is_the_plain_one_in_gzip_and_restores(
    database, folder, tmp_path
):
    await database.write(fill)
    backup = await back_up(database, folder, "daily", compress=True)
    assert list(folder.iterdir()) == [backup]
    assert (backup.name[-13:], backup.stat().st_mode & 0o777) == ("Z-daily.db.gz", 0o600)
    unpacked = tmp_path / "unpacked.db"
    unpacked.write_bytes(gzip.decompress(backup.read_bytes()))
    for file in (backup, unpacked, shutil.copy(backup, tmp_path / "renamed.db")):
        await database.write(add_note)
        await restore(database, file, folder)
        assert await database.read(contents) == filled()


@pytest.mark.parametrize(
    ("spoil", "key"),
    [
        (lambda whole: whole[:-100], "storage-backup-cut"),
        (lambda whole: whole[:2_000] + b"\xa5" * 8 + whole[2_008:], "storage-backup-damaged"),
        (lambda whole: gzip.compress(gzip.decompress(whole)[:-100]), "storage-backup-cut"),
        (lambda _: gzip.compress(b"client,name"), "storage-backup-foreign"),
    ],
)
async def test_a_bad_compressed_backup_is_named(book, folder, spoil, key):
    backup = await back_up(book, folder, "daily", compress=True)
    backup.write_bytes(spoil(backup.read_bytes()))
    assert await refusal_of(restore(book, backup, folder)) == key
    assert await book.read(contents) == filled()


async def test_a_backup_that_was_then_used_as_a_book_is_not_taken_for_damaged(
    book, folder, connect
):
    backup = await back_up(book, folder, "daily")
    used = connect(sqlite_url(backup))
    await used.write(add_note)
    await used.close()
    # This is how release 1.0 backs a book up, and it copies the seal's two fields.
    run(backup, f"VACUUM INTO '{folder / 'released.db'}'")
    for file in (backup, folder / "released.db"):
        await restore(book, file, folder)
        assert await book.read(lambda db: db.checkpoint("note")) == NOTE


async def test_a_backup_with_no_seal_that_lacks_its_end_is_named(book, folder, tmp_path):
    run(book.file, f"VACUUM INTO '{tmp_path / 'released.db'}'")
    cut_short(tmp_path / "released.db")
    assert await refusal_of(restore(book, tmp_path / "released.db", folder)) == "storage-backup-cut"


async def test_a_copy_that_fails_its_check_is_not_kept(database, folder):
    await database.write(fill)
    if not database.file:
        loosen = text("SET LOCAL session_replication_role = replica")
        await database.write(lambda db: (db.connection.execute(loosen), db.delete(tables.imports)))
    else:
        run(database.file, "DELETE FROM file_import")
    key = "storage-damaged" if database.file else "storage-failed"
    assert await refusal_of(back_up(database, folder, "daily")) == key
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize("start", [0, 100_000])
async def test_a_damaged_book_is_not_backed_up_and_a_restore_sets_it_aside(book, folder, start):
    backup = await back_up(book, folder, "daily")
    await book.close()
    overwrite(book.file, start)
    damaged = book.file.read_bytes()
    assert await refusal_of(back_up(book, folder, "daily")) == "storage-damaged"
    assert list(folder.iterdir()) == [backup]

    aside = await restore(book, backup, folder)

    assert aside.read_bytes() == damaged
    assert await book.read(contents) == filled()


async def test_a_restore_undoes_a_later_release(database, folder):
    await database.write(fill)
    backup = await back_up(database, folder, "before-9999")
    change = text("ALTER TABLE mark ADD COLUMN extra BIGINT DEFAULT 7")
    await database.write(lambda db: db.connection.execute(change))
    await database.write(set_revision("9999"))

    before = await restore(database, backup, folder)

    assert run(before, "SELECT extra FROM mark") == [(7,)] * 3
    assert await database.read(schema.revision_of) == schema.REVISION
    assert await database.read(contents) == filled()


async def test_a_restore_that_fails_midway_leaves_the_book(book, folder, migrated, postgres_url):
    target = await migrated(postgres_url)
    await target.write(lambda db: fill(db, 1))
    # SQLite takes this character and PostgreSQL does not.
    await book.write(lambda db: db.update(tables.trades, 3, client="\0"))
    backup = await back_up(book, folder, "daily")
    assert await refusal_of(restore(target, backup, folder)) == "storage-failed"
    assert await target.read(contents) == filled(1)


async def test_pruning_keeps_the_newest_of_one_label(book, folder):
    made = [await back_up(book, folder, label) for label in ["not-daily", *["daily"] * 3]]
    (folder / "my-daily.db").touch()
    prune(folder, "daily", 2)
    assert backups_in(folder) == [made[3], made[2], made[0]]
    assert (folder / "my-daily.db").exists()


async def test_pruning_counts_plain_and_compressed_backups_together(book, folder):
    made = [await back_up(book, folder, "daily", compress=n % 2 == 0) for n in range(4)]
    prune(folder, "daily", 2)
    assert sorted(folder.iterdir()) == made[2:]


async def test_a_move_copies_every_row_once(book, migrated, postgres_url, tehran_clock):
    more = [row_for(tables.imports, number) for number in range(4, 4_504)]
    await book.write(lambda db: db.insert_all(tables.imports, more))
    expected = filled()
    expected["file_import"] += more
    target = await migrated(postgres_url)
    await target.write(lambda db: db.set_checkpoint("kind", "live"))

    assert await move(book, target) == 3 * len(expected) + 4_500
    assert await refusal_of(move(book, target)) == "storage-target-in-use"
    assert await refusal_of(move(target, book)) == "storage-move-direction"
    assert await target.read(contents) == expected


async def test_a_move_that_fails_midway_leaves_the_target_empty(book, connect, postgres_url):
    await book.write(lambda db: db.update(tables.trades, 3, client="\0"))
    target = connect(postgres_url)
    assert await refusal_of(move(book, target)) == "storage-failed"
    assert await target.read(schema.revision_of) is None


async def test_a_failure_does_not_show_the_password(book, connect, postgres_url):
    # The server quotes the unknown user's name, which here is the password too.
    target = connect(f"postgresql://hunter2:hunter2@{postgres_url.partition('@')[2]}")
    with pytest.raises(Refusal) as caught:
        await move(book, target)
    told = say(caught.value.reasons[0])
    assert "does not exist" in told
    assert "hunter2" not in told
