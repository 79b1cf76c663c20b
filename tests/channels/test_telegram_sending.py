import pytest
from aiogram.types import BufferedInputFile

from marginbot.channels.failures import OutOfService, Rejected, TryLater, Unreachable
from marginbot.channels.telegram import Telegram
from marginbot.sandbox.standins.telegram import Button, Fault, TelegramStandIn


async def test_a_notice_arrives_as_plain_text_with_its_buttons(telegram, ali):
    await telegram.send(ali.id, "<b>کسری *1,250", [[("دیدم", "ack:7")]])
    [shown] = ali.messages
    assert (shown.text, shown.buttons) == ("<b>کسری *1,250", [[Button("دیدم", "ack:7")]])


@pytest.mark.parametrize(
    ("fault", "failure"),
    [
        (Fault.PROXY_PAGE, TryLater),
        (Fault.NOT_UTF8, TryLater),
        (Fault.BARE_500, TryLater),
        (Fault.FLOOD_WAIT, TryLater),
        (Fault.BROKEN_MARKUP, Rejected),
        (Fault.DEACTIVATED, Unreachable),
    ],
)
async def test_each_fault_says_what_to_do_next(api, telegram, ali, told, fault, failure):
    api.fail_next(fault)
    with pytest.raises(failure) as caught:
        await telegram.bot.send_message(ali.id, "first")
    assert api.token not in told(caught.value)
    await telegram.send(ali.id, "second")
    assert [shown.text for shown in ali.messages] == ["second"]


async def test_a_lost_reply_is_a_reason_to_try_later_though_the_message_arrived(api, telegram, ali):
    api.fail_next(Fault.LOST_REPLY)
    with pytest.raises(TryLater):
        await telegram.send(ali.id, "call")
    assert len(ali.messages) == 1


async def test_a_blocked_bot_and_an_unknown_chat_are_unreachable(api, telegram, ali):
    ali.block()
    with pytest.raises(Unreachable, match="blocked"):
        await telegram.send(ali.id, "call")
    with pytest.raises(Unreachable, match="chat not found"):
        await telegram.send(api.user(2).id, "call")
    ali.unblock()
    await telegram.send(ali.id, "call")


@pytest.mark.parametrize("token", ["7000000001:wrong-secret", "wrong-secret"])
async def test_a_bad_token_keeps_the_notice_for_later(api, ali, told, token):
    async with Telegram(token, api.url, None) as telegram:
        with pytest.raises(OutOfService, match="token") as caught:
            await telegram.send(ali.id, "call")
    assert "wrong-secret" not in told(caught.value)


async def test_an_outage_and_a_timeout_are_reasons_to_try_later(told):
    async with (
        TelegramStandIn(latency=60) as api,
        Telegram(api.token, api.url, None, timeout=0.05) as telegram,
    ):
        with pytest.raises(TryLater, match="timed out"):
            await telegram.send(1, "call")
        api.down = True
        with pytest.raises(TryLater) as caught:
            await telegram.send(1, "call")
        assert api.token not in told(caught.value)


async def test_an_edit_that_changes_nothing_and_a_late_answer_are_not_errors(api, telegram, ali):
    sent = await telegram.bot.send_message(ali.id, "same")
    await sent.edit_text("same")
    await telegram.bot.answer_callback_query("expired")
    assert [rejection.status for rejection in api.rejections] == [400, 400]


async def test_a_file_comes_back_as_it_was_sent(telegram, ali):
    sent = await telegram.bot.send_document(ali.id, BufferedInputFile(b"a,b", "گزارش.csv"))
    assert ali.messages[-1].document == ("گزارش.csv", b"a,b")
    assert await telegram.download(sent.document.file_id) == b"a,b"


@pytest.mark.parametrize("fault", [Fault.PROXY_PAGE, Fault.NOT_UTF8, Fault.LOST_REPLY])
async def test_a_failed_download_does_not_give_away_the_token(api, telegram, ali, told, fault):
    sent = await telegram.bot.send_document(ali.id, BufferedInputFile(b"a,b", "book.csv"))
    api.fail_next(fault, times=2, method="download")
    with pytest.raises(TryLater) as caught:
        await telegram.download(sent.document.file_id)
    assert api.token.partition(":")[2] not in told(caught.value)
