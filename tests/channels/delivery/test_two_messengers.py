"""The service on Telegram and Bale together, and on Bale alone."""

import asyncio

import pytest

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables.people import notice_legs
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.contact import chats, links
from marginbot.sandbox.standins.telegram import Fault
from marginbot.views import contact
from tests.rig import BALE_DESK_USER, health, texts, until

CALL = "11,904,000"


@pytest.fixture
async def bale(rig):
    return await rig.add_bale()


async def link_on_bale(rig, bale, client="ALI"):
    def link(book):
        code = links.invite(book, client).code
        links.link_by_code(book, ChatKey(Platform.BALE, 77), code, client)
        book.new_notices.clear()

    await rig.broker.desk.write(link)
    return bale.user(77, has_written=True)


async def test_a_call_goes_once_to_every_chat_and_is_acknowledged_on_either(either):
    rig, bale = either, await either.add_bale()
    await rig.broker.call_ali()
    both = [await rig.link("ALI"), await link_on_bale(rig, bale)]
    await rig.start(health_address="127.0.0.1:0")
    assert [len(texts(chat, CALL)) for chat in both] == [1, 1]
    # A summary is composed as it is sent, so two copies may count the calls on their way apart.
    officers = rig.officer, bale.user(BALE_DESK_USER)
    desk = [[text.partition("\n")[0] for text in texts(each)] for each in officers]
    assert desk[0] == desk[1] != []
    call = await rig.notice("ALI", "call")
    assert {detail["channel"] for _, detail in await rig.trail(call.id)} == {"telegram", "bale"}
    assert (call.due_at, await rig.broker.rows(notice_legs)) == (None, [])
    status, body = await health(rig.service.monitor.url)
    assert status == 200 and {"telegram", "polling", "bale", "bale-polling"} <= body["jobs"].keys()

    await both[1].press("I have seen this")
    await rig.reach("1402/10/06 14:30")
    assert (rig.sms.sent, await rig.to_phone()) == ([], [])


@pytest.mark.parametrize("failing", Platform)
async def test_one_messengers_long_pause_does_not_hold_up_the_others_retry(rig, ali, bale, failing):
    sides = [(rig.telegram, ali), (bale, await link_on_bale(rig, bale))]
    (slow, late), (quick, early) = sides if failing is Platform.TELEGRAM else sides[::-1]
    slow.fail_next(Fault.FLOOD_WAIT, retry_after=300)
    quick.fail_next(Fault.PROXY_PAGE)
    await rig.start(admins=(), bale_admins=())
    await rig.reach("1402/10/06 13:30:02")
    assert (len(texts(early, CALL)), late.received) == (1, [])
    assert (await rig.notice("ALI", "call")).outcome == "delivered"

    await rig.reach("1402/10/06 13:35")
    assert [len(texts(chat, CALL)) for chat in (early, late)] == [1, 1]


async def test_a_messenger_that_hangs_on_a_long_queue_does_not_delay_the_other(rig, bale):
    await rig.call_many(210)
    last = await link_on_bale(rig, bale, "C0209")
    rig.telegram.latency = 600
    await rig.start(settles=False)
    await last.wait_for(CALL, 60)
    assert not rig.telegram.calls
    rig.telegram.down = True


async def test_a_client_who_links_on_bale_while_telegram_is_paused_gets_his_call(rig, ali, bale):
    rig.telegram.fail_next(Fault.FLOOD_WAIT, retry_after=300)
    await rig.start(admins=())
    on_bale = await link_on_bale(rig, bale)
    await rig.settle()
    assert (len(texts(on_bale, CALL)), ali.received) == (1, [])


@pytest.mark.parametrize(
    ("has_telegram", "on_bale", "is_texted_at_once"),
    [
        (False, "absent", True),
        (False, "blocked", True),
        (False, "down", False),
        (False, "unconfigured", False),
        (True, "absent", False),
        (True, "blocked", False),
    ],
)
async def test_the_sms_goes_at_once_only_if_no_chat_on_either_can_be_waited_for(
    rig, bale, has_telegram, on_bale, is_texted_at_once
):
    await rig.broker.call_ali()
    if has_telegram:
        await rig.link("ALI")
        rig.telegram.down = True
    if on_bale != "absent":
        chat = await link_on_bale(rig, bale)
        if on_bale == "blocked":
            chat.block()
    bale.down = on_bale == "down"
    await rig.start(**{"bale_token": None} if on_bale == "unconfigured" else {})
    await rig.reach("1402/10/06 13:44:59")
    assert len(rig.sms.sent) == is_texted_at_once
    await rig.reach("1402/10/06 13:45")
    assert len(rig.sms.sent) == 1


async def test_bale_serves_alone_and_a_day_old_copy_for_telegram_is_dropped(rig, ali, bale):
    on_bale = await link_on_bale(rig, bale)
    await rig.start(telegram_token=None, admins=())
    assert len(texts(on_bale, CALL)) == 1
    assert CALL in (await bale.user(BALE_DESK_USER).say("/client ALI")).text
    number = (await rig.notice("ALI", "call")).id
    is_waiting = tables.notices.c.id == number, tables.notices.c.due_at.is_not(None)
    await rig.reach("1402/10/07 13:30")
    assert await rig.broker.rows(tables.notices, *is_waiting)
    await rig.reach("1402/10/07 13:31")
    assert not await rig.broker.rows(tables.notices, *is_waiting)
    assert ali.received == []


async def test_an_invite_offers_each_messenger_that_has_a_token(rig, bale):
    await rig.broker.take(clients=["ALI,Ali,09121110001"])

    async def offered():
        invite = await rig.service.desk.write(links.invite, "ALI")
        return contact.invitation(invite).values["link"].replace(invite.code, "CODE").split()

    await rig.start()
    for platform in Platform:
        await until(lambda on=platform: rig.broker.desk.read(chats.bot_username, on))
    both = ["https://t.me/margin_bot?start=CODE", "https://ble.ir/margin_bot?start=CODE"]
    assert await offered() == both
    await rig.broker.desk.write(links.invite_by_sms)
    await rig.settle()
    [sms] = rig.sms.sent
    assert all(link.removesuffix("CODE") in sms.text for link in both)
    shown = await bale.user(BALE_DESK_USER).say("/invite ALI")
    assert all(link.removesuffix("CODE") in shown.text for link in both)

    await rig.stop()
    await rig.start(telegram_token=None)
    assert await offered() == both[1:]


async def test_a_failing_bale_shows_in_health_under_its_own_name(rig, bale, caplog):
    bale.down = True
    await rig.start(health_address="127.0.0.1:0")
    await until(lambda: "Polling Bale failed" in caplog.text)
    await rig.reach("1402/10/05 14:01")
    _, body = await health(rig.service.monitor.url)
    assert body["problems"] == ["failing:bale-polling"]


async def test_the_storage_alarm_reaches_bale_while_telegram_hangs(rig, bale):
    await rig.start()
    rig.telegram.latency = 600
    alarm = asyncio.create_task(
        rig.service.sound_alarm(Message("delivery-storage-down", cause="x"))
    )
    await bale.user(BALE_DESK_USER).wait_for("cannot write to its database")
    assert not alarm.done()
    rig.telegram.down = True
    assert await alarm
