import asyncio

import pytest

from marginbot.channels.failures import TryLater
from marginbot.channels.pacing import Pacer
from marginbot.channels.telegram import Telegram
from marginbot.sandbox.standins.telegram import Fault, TelegramStandIn


async def test_more_than_a_seconds_worth_of_notices_meets_no_flood_wait():
    # The stand-in allows a little more, so that a stalled test machine cannot fail this.
    async with TelegramStandIn(per_second=15) as api, Telegram(api.token, api.url, None, 10) as bot:
        users = [api.user(number, has_written=True) for number in range(1, 17)]
        await asyncio.gather(*(bot.send(user.id, "call") for user in users))
        assert not api.rejections


async def test_a_reply_goes_ahead_of_waiting_notices(api):
    users = [api.user(number, has_written=True) for number in range(1, 8)]
    async with Telegram(api.token, api.url, None) as telegram:
        notices = [telegram.send(user.id, "notice") for user in users[:-1]]
        await asyncio.gather(*notices, telegram.bot.send_message(users[-1].id, "reply"))
    assert users[-1].messages[0].id < users[-2].messages[0].id


async def test_a_chat_that_has_used_its_burst_waits_without_holding_up_others():
    pacer = Pacer(1000)
    for _ in range(3):
        await pacer.wait_turn(1, is_notice=False)
    fourth = asyncio.create_task(pacer.wait_turn(1, is_notice=False))
    await asyncio.sleep(0)
    await pacer.wait_turn(2, is_notice=True)
    assert not fourth.done()
    fourth.cancel()
    await pacer.wait_turn(3, is_notice=True)


async def test_a_long_flood_wait_stops_every_chat_without_keeping_callers_waiting(api, ali):
    sara = api.user(2, has_written=True)
    api.fail_next(Fault.FLOOD_WAIT, retry_after=600)
    async with Telegram(api.token, api.url, None) as telegram:
        with pytest.raises(TryLater) as first:
            await telegram.send(ali.id, "call")
        with pytest.raises(TryLater) as second:
            await telegram.bot.send_message(sara.id, "reply")
    assert 0 < second.value.seconds <= first.value.seconds == 600
    assert api.calls["sendMessage"] == 1


async def test_a_reply_sits_out_a_short_flood_wait(api, ali):
    api.fail_next(Fault.FLOOD_WAIT)
    async with Telegram(api.token, api.url, None) as telegram:
        await telegram.bot.send_message(ali.id, "reply")
    assert len(ali.messages) == 1
