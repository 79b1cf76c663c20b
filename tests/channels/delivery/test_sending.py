import re

import pytest

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.contact import chats
from marginbot.desk.contact.notices import Kind, notify
from marginbot.sandbox.standins.telegram import Fault, TelegramStandIn
from tests.broker import FUTURE, moment, on_telegram
from tests.rig import ALI_PHONE, open_rig, texts, until

CALL = "Shortfall: 11,904,000 rials"
NEWS = Message("notice-linked", name="Reza")


async def test_a_call_names_its_amount_account_broker_and_number(either):
    await either.broker.call_ali()
    ali = await either.link("ALI")
    await either.start()

    [shown] = ali.received
    number = (await either.notice("ALI", "call")).id
    assert CALL in shown.text and "Saturday 1402/10/09 at 11:30" in shown.text
    assert shown.text.endswith(f"علی رضایی (ALI)\nAlborz Brokerage\nNotice no. {number}")
    assert shown.buttons
    [(action, detail)] = await either.trail(number)
    assert (action, detail["text"], detail["chat"]) == ("notice-delivered", shown.text, ali.id)
    assert (await either.broker.call("ALI")).delivered_at
    assert either.telegram.rejections == []


async def test_each_chat_of_a_client_is_told_in_its_own_language(rig, ali):
    partner = await rig.link("ALI", address=77)
    await rig.broker.desk.write(chats.set_chat, on_telegram(partner.id), language="fa")
    await rig.start()
    assert len(texts(ali, CALL)) == len(texts(partner, "۱۱,۹۰۴,۰۰۰ ریال")) == 1


async def test_the_summary_shows_the_book_as_it_is_when_sent(rig, ali):
    rig.broker.set_clock("1402/10/06 15:00")
    await rig.broker.take(cash=["1402/10/06,14:30,ALI,904000"])
    await rig.start()
    [summary] = texts(rig.officer, "Summary")
    assert "11,000,000" in summary and re.search(r"Notice no\. \d+$", summary)


async def test_calls_go_before_what_was_queued_earlier_and_replies_before_both(tmp_path):
    async with open_rig(
        tmp_path, telegram=TelegramStandIn(latency=0.2, enforce_limits=False)
    ) as rig:
        clients = [f"C{number}" for number in range(100)]
        await rig.open_book(clients)
        for client in clients:
            await rig.broker.desk.write(notify, Kind.LINK, client, NEWS)
        await rig.broker.close_with("1402/10/06", {FUTURE: 8000})
        chats = await rig.link(*clients)
        await rig.start(is_paced=True, settles=False)

        await until(lambda: chats[0].received)
        reply = await rig.telegram.user(42).say("/help")
        await rig.settle()

        assert all(len(chat.received) == 2 and CALL in chat.received[0].text for chat in chats)
        assert reply.id < max(chat.received[1].id for chat in chats)
        calls = sorted(chat.received[0].id for chat in chats)
        assert calls[49] < min(chat.received[1].id for chat in chats)


@pytest.mark.parametrize("fault", [Fault.PROXY_PAGE, Fault.NOT_UTF8, Fault.BARE_500])
async def test_a_failed_send_is_recorded_and_tried_again(rig, ali, fault):
    rig.telegram.fail_next(fault)
    await rig.start(admins="")
    assert ali.received == []

    await rig.reach("1402/10/06 13:30:01")
    assert len(texts(ali, CALL)) == 1
    trail = await rig.trail((await rig.notice("ALI", "call")).id)
    assert [action for action, _ in trail] == ["notice-failed", "notice-delivered"]


async def test_a_lost_reply_repeats_the_notice_under_the_same_number(rig, ali):
    rig.telegram.fail_next(Fault.LOST_REPLY)
    await rig.start(admins="")
    await rig.reach("1402/10/06 13:30:01")
    first, second = texts(ali)
    assert first == second


async def test_a_flood_wait_is_sat_out(rig, ali):
    rig.telegram.fail_next(Fault.FLOOD_WAIT, retry_after=40)
    await rig.start(admins="")
    await rig.reach("1402/10/06 13:30:39")
    assert rig.telegram.calls["sendMessage"] == 1
    await rig.reach("1402/10/06 13:30:40")
    assert len(texts(ali, CALL)) == 1


async def test_a_notice_that_telegram_rejects_goes_without_its_buttons(rig, ali):
    rig.telegram.fail_next(Fault.BROKEN_MARKUP)
    await rig.start(admins="")
    [shown] = ali.received
    assert CALL in shown.text and shown.buttons == []


async def test_a_long_notice_is_split_whole_and_resumes_at_the_part_reached(tmp_path):
    async with open_rig(
        tmp_path, telegram=TelegramStandIn(latency=0.3, enforce_limits=False)
    ) as rig:
        await rig.open_book(["ALI"])
        ali = await rig.link("ALI")
        await rig.start(admins="")
        lines = [f"line {number} of a long list" for number in range(1_000)]
        message = Message("notice-result", day=rig.broker.desk.clock.now().date(), lines=lines)
        await rig.broker.desk.write(notify, Kind.NEWS, "ALI", message)
        await ali.wait_for("part 1 of", 60)
        rig.telegram.fail_next(Fault.PROXY_PAGE)
        await rig.settle()
        await rig.stop()
        assert not texts(ali, lines[-1])

        await rig.broker.desk.write(chats.set_chat, on_telegram(ali.id), language="fa")
        rig.broker.set_clock("1402/10/05 13:31")
        await rig.start(admins="")

        parts = texts(ali, "of a long list")
        assert re.findall("line .*", "\n".join(parts)) == lines
        number = (await rig.notice("ALI", "news")).id
        labelled = {int(re.search(r"\d+", part.splitlines()[-1])[0]) for part in parts}
        assert len(parts) > 2 and labelled == {number}


async def test_in_an_outage_telegram_is_asked_after_and_the_queue_is_left_alone(rig):
    chats = await rig.call_many(120)
    rig.telegram.down = True
    await rig.start(admins="")
    for minute in range(31, 40):
        await rig.reach(f"1402/10/06 13:{minute}")
    failures = await rig.broker.rows(tables.trail, tables.trail.c.action == "notice-failed")
    assert 0 < len(failures) < len(chats)

    rig.telegram.down = False
    await rig.reach("1402/10/06 13:40")
    assert [len(texts(chat, CALL)) for chat in chats] == [1] * len(chats)


async def test_notices_wait_for_a_token_that_was_left_out(rig, ali):
    await rig.start(telegram_token=None)
    await rig.stop()
    await rig.start()
    assert len(texts(ali, CALL)) == len(texts(rig.officer, "Summary")) == 1


async def test_one_notice_that_cannot_be_worded_holds_up_no_other(rig, ali):
    unknown, deadline = Message("notice-of-a-later-release"), moment("1402/10/09 11:30")
    await rig.broker.desk.write(notify, Kind.CALL, "SARA", unknown, expires_at=deadline)
    sara = await rig.link("SARA", address=78)
    await rig.start()
    number = (await rig.notice("SARA", "call")).id
    assert texts(ali, CALL) and not sara.received
    assert texts(rig.officer, f"Notice no. {number} could not be composed")

    await rig.reach("1402/10/06 13:45")
    assert await rig.to_phone() == ["SARA"]
    assert rig.sms.sent_to(ALI_PHONE)


async def test_after_downtime_a_client_gets_only_what_still_holds(rig, ali):
    rig.broker.set_clock("1402/10/09 11:05")
    await rig.start()
    [text] = texts(ali)
    assert "last reminder" in text and CALL in text
    n = tables.notices.c
    calls = await rig.broker.rows(tables.notices, n.client == "ALI", n.kind == "call")
    assert [notice.outcome for notice in calls] == ["superseded", "delivered"]


async def test_after_downtime_past_the_session_there_is_no_order_and_no_call(rig, ali):
    rig.broker.set_clock("1402/10/09 12:31")
    await rig.start(order_release="automatic")
    [text] = texts(ali)
    assert "The session has ended" in text
    assert await rig.broker.rows(tables.orders) == [] == rig.orders.received


async def test_a_deposit_left_in_the_inbox_during_downtime_is_seen_before_the_deadline(rig, ali):
    rig.drop("cash.csv", "cash", ["1402/10/09,10:00,ALI,11904000"])
    rig.broker.set_clock("1402/10/09 11:35")
    await rig.start(settles=False)
    await ali.wait_for("Your shortfall is covered", 60)
    assert len(ali.received) == 1
    assert await rig.broker.rows(tables.orders) == []


async def test_routine_notices_wait_out_the_night_and_a_call_does_not(rig, ali):
    rig.broker.set_clock("1402/10/06 22:00")
    await rig.broker.desk.write(notify, Kind.NEWS, "ALI", NEWS)
    await rig.start()
    assert texts(ali) == texts(ali, CALL) != []

    await rig.reach("1402/10/07 07:29:59")
    assert not texts(ali, "Reza")
    await rig.reach("1402/10/07 07:30")
    assert texts(ali, "Reza")


async def test_muting_silences_advice_and_never_a_call(rig, ali):
    await rig.broker.desk.write(chats.set_chat, on_telegram(ali.id), muted=True)
    await rig.broker.desk.write(notify, Kind.ADVICE, "ALI", NEWS, topic="other")
    await rig.start()
    assert texts(ali) == texts(ali, CALL) != []


async def test_a_client_who_links_after_the_call_is_sent_it(rig):
    await rig.broker.call_ali()
    await rig.start()
    ali = await rig.link("ALI")
    await ali.wait_for(CALL, 60)
