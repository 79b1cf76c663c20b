"""ALI has no chat, and is called for 11,904,000 rials by Saturday at 11:30."""

import re
from datetime import time

import pytest

from marginbot.channels.delivery import outbox
from marginbot.channels.delivery.sms import SmsCourier
from marginbot.channels.sms import Kavenegar
from marginbot.core.jalali import parse_day
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.calls import phoning
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.daily import calendar
from marginbot.sandbox.standins import sms as gateway
from marginbot.sandbox.standins.sms import SmsStandIn
from marginbot.views.summary import summary
from marginbot.views.wording import summary as wording
from tests.broker import moment, open_broker
from tests.texts.test_notices import hold_calls
from tests.views.books import read

WEDNESDAY, SATURDAY = "1402/10/06", "1402/10/09"


class Phone:
    def __init__(self, broker, panel, courier):
        self.broker, self.panel, self._courier = broker, panel, courier

    async def at(self, when, paid=None):
        """The SMS that come of what is due at that time, after any payment."""
        before = len(self.panel.sent)
        self.broker.set_clock(when)
        if paid:
            await self.broker.take(cash=[f"{when.replace(' ', ',')},ALI,{paid}"])
        await self.broker.reach(when)
        await self.broker.desk.write(self._skip_the_wait_for_a_chat)
        await self._courier.round()
        return [sms.text for sms in self.panel.sent[before:]]

    async def amounts_at(self, when, paid=None):
        return [re.search(r"([\d,]+) rials", text)[1] for text in await self.at(when, paid)]

    async def to_phone(self):
        return [row.client for row in await self.broker.desk.read(phoning.to_phone)]

    @staticmethod
    def _skip_the_wait_for_a_chat(book):
        outbox.record_skipped(book, Platform.TELEGRAM, ())


@pytest.fixture
async def phone(tmp_path):
    async with (
        open_broker(tmp_path, language="en", admins=()) as broker,
        SmsStandIn(first_status=gateway.DELIVERED) as panel,
        Kavenegar(panel.key, panel.url) as kavenegar,
    ):
        yield Phone(broker, panel, SmsCourier(broker.desk, kavenegar))


@pytest.fixture
async def ali(phone):
    """He has had the call on Wednesday, and its reminder at Saturday's open."""
    await phone.broker.call_ali()
    for when in (f"{WEDNESDAY} 13:30", f"{SATURDAY} 09:00"):
        assert await phone.amounts_at(when) == ["11,904,000"]
    assert await phone.at(f"{SATURDAY} 09:01") == []
    return phone


async def test_a_client_who_pays_in_parts_gets_five_sms_for_nine_notices(ali):
    for clock in ("09:10", "09:30", "10:00", "10:30"):
        assert await ali.at(f"{SATURDAY} {clock}", paid=1_000_000) == []
    assert await ali.amounts_at(f"{SATURDAY} 11:00") == ["7,904,000"]
    [liquidation] = await ali.at(f"{SATURDAY} 11:30")
    [end] = await ali.at(f"{SATURDAY} 11:40", paid=7_904_000)
    assert "An order to close" in liquidation and "has ended" in end
    n = tables.notices.c
    assert len(await ali.broker.rows(tables.notices, n.sms_outcome.is_not(None))) == 9
    assert len(ali.panel.sent) == 5


async def test_a_last_reminder_with_no_news_needs_neither_sms_nor_phone(ali):
    assert await ali.at(f"{SATURDAY} 11:00") == []
    assert await ali.at(f"{SATURDAY} 11:29") == [] == await ali.to_phone()


@pytest.mark.parametrize(("taken", "sent"), [(1_190_400, []), (1_190_401, ["13,094,401"])])
async def test_an_amount_that_grows_by_more_than_a_tenth_is_sent(ali, taken, sent):
    assert await ali.amounts_at(f"{SATURDAY} 09:10", paid=-taken) == sent


async def test_small_rises_add_up(ali):
    assert await ali.at(f"{SATURDAY} 09:10", paid=-700_000) == []
    assert await ali.amounts_at(f"{SATURDAY} 09:20", paid=-700_000) == ["13,304,000"]


async def test_one_who_paid_what_he_was_told_hears_of_the_rest_before_the_deadline(ali):
    await ali.at(f"{SATURDAY} 09:10", paid=-1_000)
    await ali.at(f"{SATURDAY} 09:20", paid=11_904_000)
    assert await ali.amounts_at(f"{SATURDAY} 11:00") == ["1,000"]


async def test_a_changed_deadline_is_sent(ali):
    await ali.broker.desk.write(calendar.open_day, parse_day(SATURDAY), None, time(12))
    [sms] = await ali.at(f"{SATURDAY} 09:10")
    assert "1402/10/09 at 11:00" in sms


async def test_a_call_that_is_reopened_for_the_same_amount_is_sent(ali):
    await ali.at(f"{SATURDAY} 09:10", paid=11_904_000)
    assert await ali.amounts_at(f"{SATURDAY} 09:20", paid=-11_904_000) == ["11,904,000"]


async def test_a_liquidation_is_sent_once_however_its_order_changes(ali):
    assert len(await ali.at(f"{SATURDAY} 11:30")) == 1
    until = moment(f"{SATURDAY} 12:30")
    call = await ali.broker.call("ALI")
    again = Message("notice-liquidation", shortfall=5_000_000, lines=[], owing=0)
    await ali.broker.desk.write(
        notify, Kind.LIQUIDATION, "ALI", again, call_id=call.id, expires_at=until
    )
    for clock in ("11:31", "11:32"):
        assert await ali.at(f"{SATURDAY} {clock}") == []


@pytest.mark.parametrize(
    ("status", "sent"), [(gateway.DELIVERED, []), (gateway.UNDELIVERED, ["10,904,000"])]
)
async def test_a_repeat_waits_to_see_whether_the_first_arrives(phone, status, sent):
    await phone.broker.call_ali()
    phone.panel.first_status = gateway.QUEUED
    await phone.at(f"{WEDNESDAY} 13:30")
    assert await phone.at(f"{WEDNESDAY} 13:40", paid=1_000_000) == []
    phone.panel.set_status(phone.panel.sent[0].message_id, status)
    later = [await phone.amounts_at(f"{WEDNESDAY} {clock}") for clock in ("13:45", "13:46")]
    assert later == [[], sent]


async def test_a_silent_long_gets_one_sms_on_the_day_of_expiry_and_is_then_phoned(phone):
    await hold_calls(phone.broker)
    [sms] = await phone.at("1402/10/13 09:00")
    assert "you lose 8,000,000 rials" in sms
    assert await phone.at("1402/10/13 12:59") == [] == await phone.to_phone()
    for clock in ("13:00", "14:30", "14:31"):
        assert await phone.at(f"1402/10/13 {clock}") == []
    assert await phone.to_phone() == ["ALI"]


async def test_the_summary_counts_the_sms_that_went(ali):
    ali.panel.first_status = gateway.UNDELIVERED
    await ali.at(f"{SATURDAY} 09:10", paid=1_000_000)
    await ali.at(f"{SATURDAY} 11:30")
    await ali.at(f"{SATURDAY} 11:31")
    shown = wording.summary(await ali.broker.desk.read(summary))
    assert "SMS sent: 2 today, 3 since the close; not delivered: 1" in read(shown)
    assert "امروز ۲، از بستن روز تاکنون ۳؛ ۱ مورد نرسیده" in read(shown, "fa")


async def test_a_call_that_went_to_a_wrong_number_goes_again_to_the_right_one(phone):
    await phone.broker.call_ali()
    assert await phone.amounts_at(f"{WEDNESDAY} 13:31") == ["11,904,000"]
    await phone.broker.take(clients=["ALI,علی رضایی,09121119999"])
    assert (await phone.broker.call("ALI")).delivered_at is None
    assert await phone.amounts_at(f"{WEDNESDAY} 15:10") == ["11,904,000"]
    assert phone.panel.sent[-1].phone.endswith("9121119999")
