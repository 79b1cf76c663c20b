import asyncio
import logging

from marginbot.cli.logs import RedactingFormatter, secrets_of
from marginbot.cli.settings import Settings
from marginbot.sandbox.standins.bale import BaleStandIn
from marginbot.sandbox.standins.telegram import TelegramStandIn


async def doctor(terminal, bale, **settings):
    given = {"telegram_token": None, "bale_token": bale.token, "bale_api": bale.url} | settings
    return await asyncio.to_thread(terminal.run, "doctor", now=None, **given)


async def test_bale_alone_passes_and_takes_no_proxy(terminal, closed_port):
    async with BaleStandIn() as bale:
        proxy = f"socks5://127.0.0.1:{closed_port}"
        result = await doctor(terminal, bale, bale_admins=1, proxy=proxy)
    assert (result.status, bale.rejections) == (0, [])
    assert "Bale knows it as @margin_bot" in result.out
    assert "ADMINS" not in result.out and bale.token not in result.out


async def test_a_wrong_bale_token_is_a_fault_beside_a_sound_telegram(terminal):
    async with BaleStandIn() as bale, TelegramStandIn() as telegram:
        sound = {"telegram_token": telegram.token, "telegram_api": telegram.url, "admins": 1}
        result = await doctor(terminal, bale, bale_token="1:hunter2", **sound)
    assert result.status == 1 and "Token not found" in result.err
    assert "Telegram knows it" in result.out and "MARGINBOT_BALE_ADMINS is not set" in result.out
    assert "hunter2" not in result.out + result.err


def test_bales_token_is_kept_out_of_the_log():
    formatter = RedactingFormatter(secrets_of(Settings(bale_token="12:hunter2")))
    line = formatter.format(logging.makeLogRecord({"msg": "/bot12:hunter2/getMe and hunter2"}))
    assert line.endswith("/bot***/getMe and ***")
