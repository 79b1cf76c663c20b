import asyncio
import shutil
import subprocess
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer
from sqlalchemy import make_url

from marginbot.sandbox.standins.sms import SmsStandIn
from marginbot.sandbox.standins.telegram import TelegramStandIn
from tests.cli.terminal import row_of
from tests.databases import psql
from tests.promises.driver import RELEASES, unpack


async def doctor(terminal, **settings):
    return await asyncio.to_thread(terminal.run, "doctor", **settings)


def grades(result, check):
    return [line.split()[1] for line in result.out.splitlines() if line.startswith(check)]


async def test_a_sound_installation_passes_on_either_database(terminal, database_url):
    async with TelegramStandIn() as telegram, SmsStandIn() as sms:
        result = await doctor(
            terminal,
            now=None,
            database_url=database_url,
            telegram_token=telegram.token,
            telegram_api=telegram.url,
            admins=1,
            sms_key=sms.key,
            sms_api=sms.url,
            sms_sender="20001",
            broker_name="Sample",
            broker_phone="021",
            deposit_instructions="IR12",
        )
    assert (result.status, result.err) == (0, "")
    for check in ("Settings", "Database", "Token", "SMS", "Calendar", "Clock"):
        assert set(grades(result, check)) == {"ok"}
    assert len(grades(result, "Clock")) == 1 + database_url.startswith("postgres")
    assert telegram.token not in result.out


async def test_a_wrong_token_and_an_unreachable_database_are_both_reported(terminal, closed_port):
    url = f"postgresql://desk:hunter2@127.0.0.1:{closed_port}/book"
    async with TelegramStandIn() as telegram:
        result = await doctor(
            terminal, telegram_token="1:hunter2", telegram_api=telegram.url, database_url=url
        )
    assert result.status == 1
    assert grades(result, "Token") == grades(result, "Database") == ["fault"]
    assert "401" in result.err
    assert "hunter2" not in result.out + result.err


@pytest.mark.parametrize("token", [None, "malformed", "1:unreachable"])
def test_a_token_that_cannot_be_used_is_a_fault(called, token):
    result = called.run("doctor", telegram_token=token)
    assert (result.status, row_of(result.out, "Token")[1]) == (1, "fault")


@pytest.mark.parametrize(
    ("minutes", "hook", "faulty"),
    [(-10, "", "Clock"), (10, "", "Clock"), (0, "https://x", "Token")],
)
async def test_a_wrong_clock_and_a_webhook_are_faults(terminal, minutes, hook, faulty):
    async def answer(_):
        bot = {"id": 1, "is_bot": True, "first_name": "Desk", "username": "desk_bot"}
        webhook = {"url": hook, "has_custom_certificate": False, "pending_update_count": 0}
        date = format_datetime(datetime.now(UTC) + timedelta(minutes=minutes), usegmt=True)
        return web.json_response({"ok": True, "result": bot | webhook}, headers={"Date": date})

    app = web.Application()
    app.router.add_post("/{path:.*}", answer)
    async with TestServer(app) as server:
        api = str(server.make_url("/"))
        result = await doctor(terminal, now=None, telegram_token="1:a", telegram_api=api)
    assert result.status == 1
    assert [check for check in ("Clock", "Token") if "fault" in grades(result, check)] == [faulty]


def test_a_book_written_in_the_future_shows_a_clock_that_went_back(terminal):
    terminal.ok("calendar", "close", "1470/01/20", now="1470/01/01 09:00")
    assert "1470/01/01" in terminal.run("doctor", now=None).err


def test_a_misspelt_setting_an_open_env_file_and_a_late_close_are_warnings(called):
    (called.folder / called.file(".env", "MARGINBOT_ADMIN=1")).chmod(0o644)
    result = called.run("doctor", now="1402/10/09 14:00")
    assert "MARGINBOT_ADMIN is not a setting" in result.out
    assert "chmod" in result.out
    assert grades(result, "Calendar") == ["ok", "warning"]
    assert "Sunday 1402/10/10 at 08:45" in result.out


def files_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def said(result):
    return " ".join((result.out + result.err).split())


def test_in_a_new_folder_it_makes_nothing_and_leaves_a_rehearsal_possible(terminal):
    result = terminal.run("doctor", now=None)
    assert "will create a live book" in said(result)
    assert "does not exist yet" in said(result)
    assert grades(result, "Calendar")[0] == "ok"
    assert "will create a rehearsal book" in said(terminal.run("doctor"))
    assert files_in(terminal.folder) == {}
    terminal.ok("status", now="1402/10/06 14:00")


def released(terminal):
    unpack(RELEASES / "1.0.0" / "book.db.xz", terminal.home / "marginbot.db")


def copied_backup(terminal):
    shutil.copy(terminal.ok("backup").strip(), terminal.home / "marginbot.db")


def emptied(terminal):
    (terminal.home / "marginbot.db").write_bytes(b"")


def damaged_inside(terminal):
    [(page,)] = terminal.sql("SELECT rootpage FROM sqlite_master WHERE name = 'statement'")
    with (terminal.home / "marginbot.db").open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(bytes(4096))


@pytest.mark.parametrize(
    ("prepare", "grade", "words"),
    [
        (lambda terminal: None, "ok", "A rehearsal book on SQLite 3."),
        (copied_backup, "ok", "Clients: 2"),
        (released, "warning", "will back it up and migrate it"),
        (emptied, "fault", "has been emptied"),
        (damaged_inside, "fault", "marginbot restore"),
        (lambda t: t.sql("UPDATE alembic_version SET version_num = '9999'"), "fault", "newer"),
        (lambda t: t.sql("UPDATE mark SET value = 'live' WHERE name = 'kind'"), "fault", "live"),
    ],
)
def test_it_leaves_every_byte_of_a_data_folder_as_it_was(called, prepare, grade, words):
    prepare(called)
    (called.home / "reports").rmdir()
    before = files_in(called.folder)
    result = called.run("doctor")
    assert set(grades(result, "Database")) == {grade}
    assert words in said(result)
    assert files_in(called.folder) == before


def test_it_leaves_postgresql_as_it_was(terminal, postgres_server, postgres_url, tmp_path_factory):
    def dump():
        lines = subprocess.check_output([postgres_server.bin_path / "pg_dump", postgres_url])
        return [line for line in lines.splitlines() if b"restrict " not in line]

    def check(words):
        before = dump(), files_in(terminal.folder)
        assert words in said(terminal.run("doctor"))
        assert (dump(), files_in(terminal.folder)) == before

    terminal.settings["database_url"] = postgres_url
    check("will create a rehearsal book on PostgreSQL")
    script = unpack(RELEASES / "1.0.0" / "postgres.sql.xz", tmp_path_factory.mktemp("d") / "d.sql")
    load = [postgres_server.bin_path / "psql", "-Xq", "-d", postgres_url, "-f", script]
    subprocess.run(load, check=True, stdout=subprocess.DEVNULL)
    check("will back it up and migrate it")
    terminal.ok("imports")
    check("A rehearsal book on PostgreSQL")
    name = make_url(postgres_url).database
    psql(postgres_server, f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    check("cannot be written to")


def test_a_file_in_the_place_of_a_folder_is_a_fault(called):
    (called.home / "orders").rmdir()
    (called.home / "orders").touch()
    assert row_of(called.run("doctor").out, "Data folder")[2] == "fault"


def test_bad_headings_are_a_fault(called):
    (called.home / "headings.toml").write_text('"Paid in" = "amonut"')
    assert "amonut" in called.run("doctor").err
