import asyncio
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from marginbot.sandbox.standins.telegram import TelegramStandIn
from tests.cli.terminal import row_of


async def doctor(terminal, **settings):
    return await asyncio.to_thread(terminal.run, "doctor", **settings)


def grades(result, check):
    return [line.split()[1] for line in result.out.splitlines() if line.startswith(check)]


async def test_a_sound_installation_passes_on_either_database(terminal, database_url):
    async with TelegramStandIn() as telegram:
        result = await doctor(
            terminal,
            now=None,
            database_url=database_url,
            telegram_token=telegram.token,
            telegram_api=telegram.url,
            admins=1,
            sms_key="key",
            broker_name="Sample",
            broker_phone="021",
            deposit_instructions="IR12",
        )
    assert (result.status, result.err) == (0, "")
    for check in ("Settings", "Database", "Token", "Calendar", "Clock"):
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


def test_bad_headings_are_a_fault(called):
    (called.home / "headings.toml").write_text('"Paid in" = "amonut"')
    assert "amonut" in called.run("doctor").err
