import re

import pytest

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.calls import phoning
from marginbot.desk.contact import access, links
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.intake import deposits
from marginbot.sandbox.standins import sms as gateway
from marginbot.sandbox.standins.sms import SmsFault, SmsStandIn
from marginbot.sandbox.standins.telegram import Fault
from tests.broker import FUTURE, moment, on_telegram, open_broker
from tests.rig import ALI_PHONE, texts

NO_CREDIT, BUSY, BAD_NUMBER = 418, 409, 411


async def acknowledge(chat):
    call = next(shown for shown in chat.received if "Margin call" in shown.text)
    await chat.press(call.buttons[0][0], call)


async def test_a_client_with_no_chat_gets_an_sms_at_once(either):
    await either.broker.call_ali()
    await either.start()
    [sms] = either.sms.sent
    assert sms.phone == "+989121110001"
    assert "11,904,000 rials" in sms.text and "Saturday 1402/10/09 at 11:30" in sms.text


async def test_that_holds_at_the_end_of_a_long_queue_while_telegram_is_down(either):
    clients = [f"C{number:03}" for number in range(260)]
    await either.open_book(clients)
    await either.broker.close_with("1402/10/06", {FUTURE: 8000})
    await either.link(*clients[:-1])
    either.telegram.down = True
    await either.start()
    assert [sms.phone for sms in either.sms.sent] == ["+989121110260"]


async def test_a_call_that_is_not_acknowledged_in_15_minutes_goes_by_sms(rig, ali):
    await rig.start()
    await rig.reach("1402/10/06 13:44:59")
    assert rig.sms.sent == []
    await rig.reach("1402/10/06 13:45")
    assert len(rig.sms.sent_to(ALI_PHONE)) == 1


async def test_a_newer_notice_of_the_call_does_not_start_that_wait_afresh(rig, ali):
    rig.telegram.down = True
    await rig.start()
    await rig.reach("1402/10/06 13:40")
    await rig.broker.desk.write(deposits.enter, "ALI", 904_000)
    await rig.reach("1402/10/06 13:45")
    [sms] = rig.sms.sent_to(ALI_PHONE)
    assert "11,000,000 rials" in sms.text


async def test_an_acknowledged_call_needs_neither_sms_nor_phone(rig, ali):
    await rig.start()
    await acknowledge(ali)
    await rig.reach("1402/10/06 15:00")
    assert rig.sms.sent == [] == await rig.to_phone()


@pytest.mark.parametrize("how", ["blocked", "deactivated"])
async def test_a_chat_that_is_gone_turns_to_sms_at_once(rig, ali, how):
    ali.block() if how == "blocked" else rig.telegram.fail_next(Fault.DEACTIVATED)
    await rig.start(admins="")
    assert len(rig.sms.sent_to(ALI_PHONE)) == 1


@pytest.mark.parametrize("token", [None, "123456:" + "x" * 35, "not a token", "unreachable"])
async def test_without_telegram_the_close_the_sms_and_the_order_go_on(rig, token):
    await rig.open_book(["ALI"])
    await rig.link("ALI")
    rig.telegram.down = token == "unreachable"
    await rig.start(**{} if rig.telegram.down else {"telegram_token": token})

    rig.drop("prices.csv", "prices", [f"1402/10/06,{FUTURE},8000"])
    rig.drop("trades-1402-10-06.csv", "trades", [])
    await rig.reach("1402/10/06 13:30")
    await rig.reach("1402/10/06 13:45")
    assert "11,904,000" in rig.sms.sent_to(ALI_PHONE)[0].text
    await rig.reach("1402/10/09 11:30")
    assert await rig.broker.unfilled() == [("ALI", "sell", FUTURE, 1)]


async def test_the_proxy_is_for_telegram_alone(rig):
    await rig.broker.call_ali()
    async with SmsStandIn() as no_proxy:
        no_proxy.down = True
        await rig.start(proxy=no_proxy.url)
        assert rig.telegram.calls == {} and len(rig.sms.sent) == 1


async def test_delivery_is_polled_and_stored(either):
    await either.broker.call_ali()
    await either.start()
    await either.reach("1402/10/06 13:31")
    assert (await either.broker.call("ALI")).delivered_at is None

    either.sms.fail_next(SmsFault.PROXY_PAGE)
    await either.reach("1402/10/06 13:32")
    [sms] = either.sms.sent
    either.sms.set_status(sms.message_id, gateway.DELIVERED)
    await either.reach("1402/10/06 13:33")
    assert (await either.broker.call("ALI")).delivered_at

    trail = await either.trail((await either.notice("ALI", "call")).id)
    assert [action for action, _ in trail] == ["notice-unreachable", "sms-sent", "sms-delivered"]
    assert trail[1][1]["text"] == sms.text
    await either.reach("1402/10/06 15:00")
    assert await either.to_phone() == []


@pytest.mark.parametrize("status", [gateway.UNDELIVERED, gateway.CANCELLED, gateway.BLOCKED])
async def test_an_undelivered_sms_puts_the_client_on_the_phone_list(rig, status):
    await rig.broker.call_ali()
    rig.sms.first_status = status
    await rig.start()
    await rig.reach("1402/10/06 13:31")
    assert await rig.to_phone() == ["ALI"]
    assert texts(rig.officer, f"(ALI): {ALI_PHONE}")

    await rig.broker.desk.write(phoning.phoned, "ALI")
    assert await rig.to_phone() == []
    assert (await rig.broker.call("ALI")).acknowledged_at


async def test_an_sms_that_stays_on_its_way_is_not_taken_for_notice(rig):
    await rig.broker.call_ali()
    await rig.start()
    await rig.reach("1402/10/06 13:59:59")
    assert await rig.to_phone() == []
    await rig.reach("1402/10/06 14:00")
    assert await rig.to_phone() == ["ALI"]
    await rig.reach("1402/10/08 13:31")
    assert (await rig.notice("ALI", "call")).sms_outcome == "failed"


@pytest.mark.parametrize("lack", ["gateway", "number"])
async def test_where_no_sms_can_go_the_desk_is_asked_to_phone_at_once(rig, lack):
    await rig.broker.call_ali()
    rig.sms.fail_next(BAD_NUMBER)
    await rig.start(**{"sms_key": None} if lack == "gateway" else {})
    assert await rig.to_phone() == ["ALI"] and rig.sms.sent == []


@pytest.mark.parametrize("fault", [SmsFault.LOST_REPLY, SmsFault.PROXY_PAGE, BUSY])
async def test_a_failed_sms_is_tried_again_and_arrives_once(rig, fault):
    await rig.broker.call_ali()
    rig.sms.fail_next(fault)
    await rig.start()
    assert (await rig.notice("ALI", "call")).sms_outcome == "retry"
    await rig.reach("1402/10/06 13:30:30")
    [sms] = rig.sms.sent
    assert (await rig.notice("ALI", "call")).sms_message_id == sms.message_id


async def test_with_no_credit_the_desk_is_told_once_and_the_sms_goes_when_there_is(rig):
    await rig.broker.call_ali()
    rig.sms.fail_next(NO_CREDIT, times=2)
    await rig.start()
    await rig.reach("1402/10/06 13:35")
    assert len(texts(rig.officer, "no credit")) == 1
    assert await rig.to_phone() == ["ALI"] and rig.sms.sent == []
    await rig.reach("1402/10/06 13:40")
    assert len(rig.sms.sent) == 1


@pytest.mark.parametrize(
    ("status", "remedy"),
    [
        (416, "Add this server's IP address"),
        (420, "to allow links"),
        (427, "Set MARGINBOT_SMS_SENDER"),
        (501, "identity verification"),
        (413, "whoever maintains"),
    ],
)
async def test_a_refusal_that_needs_a_person_names_its_remedy_to_the_desk(rig, status, remedy):
    await rig.broker.call_ali()
    rig.sms.fail_next(status, times=2)
    await rig.start()
    assert await rig.to_phone() == ["ALI"]
    await rig.reach("1402/10/06 13:35")
    [alert] = texts(rig.officer, f"answered {status}")
    assert remedy in alert and rig.sms.sent == []


async def test_a_second_cause_on_one_day_is_told_too_and_the_sms_goes_once_both_are_mended(rig):
    await rig.broker.call_ali()
    account = rig.sms.account
    account.allows_server, account.lines = False, set()
    await rig.start(sms_sender="20001", language="fa")
    account.allows_server = True
    await rig.reach("1402/10/06 13:35")
    account.lines = {"20001"}
    await rig.reach("1402/10/06 13:40")
    assert rig.sms.rejections == [416, 427] and len(rig.sms.sent) == 1
    assert len(texts(rig.officer, "فهرست مجاز")) == len(texts(rig.officer, "دسترسی به آن خط")) == 1


async def test_an_unknown_refusal_reaches_the_desk_once_it_has_lasted_five_minutes(either):
    await either.broker.call_ali()
    either.sms.fail_next(599, times=3)
    await either.start()
    await either.reach("1402/10/06 13:34:30")
    assert texts(either.officer, "599") == [] == await either.to_phone()
    await either.reach("1402/10/06 13:35")
    assert len(texts(either.officer, "599")) == 1 and await either.to_phone() == ["ALI"]
    await either.reach("1402/10/06 13:35:30")
    assert len(either.sms.sent) == 1


async def test_a_refusal_to_report_delivery_reaches_the_desk(rig):
    await rig.broker.call_ali()
    await rig.start()
    rig.sms.account.allows_server = False
    await rig.reach("1402/10/06 13:31")
    assert texts(rig.officer, "answered 416") and await rig.to_phone() == ["ALI"]


@pytest.mark.parametrize(("line", "is_blocked"), [("10001", True), ("20001", False)])
async def test_only_a_service_line_reaches_one_who_blocks_advertising(rig, line, is_blocked):
    await rig.broker.call_ali()
    rig.sms.first_status, rig.sms.account.service_lines = gateway.DELIVERED, {"20001"}
    rig.sms.blocking_advertising = {"+989121110001"}
    await rig.start(sms_sender=line)
    await rig.reach("1402/10/06 13:31")
    assert len(texts(rig.officer, "Send from a service line")) == is_blocked
    assert await rig.to_phone() == ["ALI"] * is_blocked


async def test_an_sms_that_waits_for_credit_is_dropped_once_the_client_has_answered(rig, ali):
    await rig.start()
    rig.sms.fail_next(NO_CREDIT)
    await rig.reach("1402/10/06 13:45")
    await acknowledge(ali)
    await rig.reach("1402/10/06 14:00")
    assert rig.sms.rejections == [NO_CREDIT] and rig.sms.sent == []


async def test_a_call_that_was_cured_meanwhile_does_not_go_by_sms(rig, ali):
    await rig.start()
    rig.broker.set_clock("1402/10/06 13:40")
    await rig.broker.take(cash=["1402/10/06,13:40,ALI,11904000"])
    await rig.settle()
    await rig.reach("1402/10/06 15:00")
    assert rig.sms.sent == [] == await rig.to_phone()


async def test_a_notice_held_for_the_night_gets_its_chance_on_telegram_before_sms(rig):
    await rig.open_book(["ALI"])
    ali = await rig.link("ALI")
    await rig.start()
    rig.broker.set_clock("1402/10/05 23:00")
    await rig.broker.desk.write(notify, Kind.EXPIRY, "ALI", Message("notice-cured", day="a day"))
    for instant in ("1402/10/05 23:00", "1402/10/05 23:15", "1402/10/06 07:30", "1402/10/06 08:00"):
        await rig.reach(instant)
    assert len(texts(ali, "a day")) == 1 and rig.sms.sent == []


async def test_an_invite_by_sms_links_a_chat_and_its_code_is_stored_nowhere(rig):
    await rig.open_book(["ALI", "SARA"])
    await rig.link("SARA")
    await rig.start()
    await rig.broker.desk.write(links.invite_by_sms)
    await rig.settle()

    [sms] = rig.sms.sent
    code = re.search(r"start[= ](\w+)", sms.text)[1]
    await rig.telegram.user(55).say(f"/start {code}")
    assert [
        c.code for c in (await rig.broker.desk.read(access.person, on_telegram(55))).clients
    ] == ["ALI"]
    for stored in (tables.trail, tables.notices, tables.invites):
        assert code not in repr(await rig.broker.rows(stored))


async def test_a_retried_invite_keeps_its_code_across_a_restart(rig):
    await rig.open_book(["ALI"])
    await rig.broker.desk.write(links.invite_by_sms)
    rig.sms.account.allows_links = False
    rig.sms.fail_next(420)
    await rig.start()
    assert texts(rig.officer, "to allow links")
    await rig.stop()
    rig.sms.account.allows_links = True
    rig.sms.fail_next(SmsFault.LOST_REPLY)
    rig.broker.set_clock("1402/10/05 13:35")
    await rig.start()
    await rig.reach("1402/10/05 13:36")

    [sms], [invite] = rig.sms.sent, await rig.broker.rows(tables.invites)
    code = re.search(r"start[= ](\w+)", sms.text)[1]
    assert await rig.broker.desk.write(links.link_by_code, on_telegram(55), code, "Ali") == ["ALI"]
    assert invite.expires_at == moment("1402/10/08 13:36")


async def test_an_invites_code_cannot_be_worked_out_from_the_book_alone(tmp_path):
    def code(book):
        return links.invite_in_sms(book, book.client("ALI"), 7).code

    codes = []
    for secret in ("one key", "one key", "another key"):
        async with open_broker(tmp_path, invite_secret=secret) as broker:
            await broker.take(clients=["ALI,Ali,09121110001"])
            codes.append(await broker.desk.write(code))
    assert codes[0] == codes[1] != codes[2]
