import asyncio
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

import pytest

from marginbot.channels.telegram import Telegram
from marginbot.sandbox.standins.telegram import Fault


class Echo:
    def __init__(self):
        self.heard = []
        self.reports = []
        self.finish_slow = asyncio.Event()

    async def handle(self, update):
        text = update.message.text
        self.heard.append(text)
        if text == "crash":
            raise RuntimeError("a bug")
        if text == "slow":
            await self.finish_slow.wait()
        await update.message.answer(f"echo {text}")

    @asynccontextmanager
    async def polling(self, telegram):
        task = asyncio.create_task(telegram.poll(self.handle, self.reports.append))
        try:
            yield
        finally:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task


@pytest.fixture
def echo():
    return Echo()


async def test_polling_starts_while_telegram_is_down_and_reports_recovery(
    api, telegram, ali, echo, eventually
):
    api.down = True
    async with echo.polling(telegram):
        await eventually(lambda: echo.reports)
        api.down = False
        assert (await ali.say("hello")).text == "echo hello"
    assert "cannot be reached" in echo.reports[0]
    assert echo.reports[-1] is None


async def test_a_bad_token_is_reported_once_and_tried_again(api, pauses, echo, eventually):
    async with Telegram("1:wrong", api.url, None, pauses=pauses) as bad, echo.polling(bad):
        await eventually(lambda: len(api.rejections) >= 3)
    [report] = echo.reports
    assert "401" in report


@pytest.mark.parametrize(
    "fault", [Fault.PROXY_PAGE, Fault.NOT_UTF8, Fault.BARE_500, Fault.LOST_REPLY]
)
async def test_a_failed_poll_neither_loses_nor_repeats_an_update(api, telegram, ali, echo, fault):
    async def handle(update):
        api.fail_next(fault, method="getUpdates")
        await Echo.handle(echo, update)

    echo.handle = handle
    api.fail_next(fault, method="getUpdates")
    async with echo.polling(telegram):
        await ali.say("one")
        await ali.say("two")
    assert echo.heard == ["one", "two"]


async def test_malformed_and_unknown_updates_are_left_behind(api, telegram, ali, echo, caplog):
    api.push_update({"message": {"contact": {"phone_number": "+989121234567"}}})
    api.push_update({"invented_next_year": {}})
    async with echo.polling(telegram):
        await ali.say("hello")
    assert (echo.heard, api.unconfirmed) == (["hello"], [])
    assert "malformed" in caplog.text
    assert "9121234567" not in caplog.text


async def test_a_handlers_exception_is_logged_and_polling_goes_on(telegram, ali, echo, caplog):
    async with echo.polling(telegram):
        assert await ali.say("crash") is None
        assert await ali.say("hello")
    assert "a bug" in caplog.text


async def test_a_slow_handler_holds_up_its_own_chat_only(api, telegram, ali, echo):
    ali.patience = 0
    await ali.say("slow")
    await ali.say("after")
    async with echo.polling(telegram):
        assert (await api.user(2).say("other")).text == "echo other"
        assert len(api.unconfirmed) == 3
        echo.finish_slow.set()
        await ali.wait_for("echo after")
    assert echo.heard == ["slow", "other", "after"]


async def test_a_handler_that_never_ends_is_given_up(api, pauses, echo, caplog):
    pauses = replace(pauses, longest_handler_seconds=0.05)
    async with Telegram(api.token, api.url, None, pauses=pauses) as bot, echo.polling(bot):
        assert await api.user(1).say("slow") is None
    assert "TimeoutError" in caplog.text


async def test_a_restart_repeats_only_the_update_that_was_interrupted(
    api, telegram, ali, echo, eventually
):
    ali.patience = 0
    await ali.say("done")
    await ali.say("slow")
    async with echo.polling(telegram):
        await eventually(lambda: "slow" in echo.heard)
    echo.finish_slow.set()
    async with echo.polling(telegram):
        await ali.wait_for("echo slow")
    assert echo.heard == ["done", "slow", "slow"]


async def test_updates_numbered_lower_after_a_quiet_spell_are_handled(
    api, telegram, ali, echo, eventually
):
    async with echo.polling(telegram):
        await ali.say("before")
        polls = api.calls["getUpdates"]
        await eventually(lambda: api.calls["getUpdates"] > polls)
        api.push_update({"update_id": 7})
        assert (await ali.say("after")).text == "echo after"


async def test_a_second_poller_is_reported_and_outlasted(api, telegram, ali, echo, eventually):
    async with echo.polling(telegram):
        async with Echo().polling(telegram):
            await eventually(lambda: any("409" in (report or "") for report in echo.reports))
        assert await ali.say("hello")
    assert echo.reports[-1] is None


async def test_a_webhook_is_reported_and_left_for_its_owner_to_remove(
    api, telegram, ali, echo, eventually
):
    await telegram.bot.set_webhook(api.url)
    async with echo.polling(telegram):
        await eventually(lambda: echo.reports)
        assert (await telegram.bot.get_webhook_info()).url == api.url
        await telegram.bot.delete_webhook()
        assert await ali.say("hello")
    assert "webhook" in echo.reports[0]
