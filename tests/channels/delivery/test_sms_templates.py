import re
from datetime import date
from pathlib import Path

import pytest

from marginbot.channels.delivery.sms_wording import word_sms
from marginbot.channels.sms import Kavenegar
from marginbot.core.messages import Message
from marginbot.desk.contact import links
from marginbot.desk.policy import Policy
from marginbot.sandbox.standins import sms as gateway
from marginbot.sandbox.standins.sms import SmsFault, SmsStandIn
from tests.broker import moment, on_telegram
from tests.rig import texts
from tests.texts.catalogue import messages, variables

MANUAL = Path(__file__).parents[3] / "docs" / "sms.md"
PARTS = ("sms-frame", "sms-needs", "sms-template-")
SMS_KEYS = [key for key in messages("en") if key.startswith("sms-") and not key.startswith(PARTS)]
VALUES = {
    "shortfall": 11_904_000,
    "at_stake": 8_000_000,
    "cash": 440_000,
    "shares": 4_000,
    "day": date(2023, 12, 27),
    "symbol": "ضهرم 1005",
    "link": "https://t.me/BOT?start=ABC234",
    **dict.fromkeys(("deadline", "cutoff", "expires_at"), moment("1402/10/12 11:30")),
}


def in_the_manual(language):
    """The templates as a broker would copy them into the panel."""
    _, persian, english = re.split("^### .*", MANUAL.read_text(encoding="utf-8"), flags=re.M)
    section = persian if language == "fa" else english
    return dict(re.findall(r"`(\w+)`\n\n```text\n(.*?)\n```", section, re.DOTALL))


@pytest.mark.parametrize("language", ["fa", "en"])
async def test_every_sms_has_a_template_in_the_manual_that_says_what_is_audited(tmp_path, language):
    broker = {"broker_name": "BROKER", "broker_phone": "PHONE"}
    policy = Policy(tmp_path, language=language, sms_template_prefix="margin", **broker)
    async with SmsStandIn() as panel, Kavenegar(panel.key, panel.url) as kavenegar:
        panel.account.templates = in_the_manual(language)
        for key in SMS_KEYS:
            own = {name: VALUES[name] for name in variables("en", key) & VALUES.keys()}
            if key == "sms-invite-bale":
                own["link"] += "\nhttps://ble.ir/BOT?start=ABC234"
            notice = Message(key.replace("sms-", "notice-"), code="ABC234", **own)
            sms = word_sms(notice, 41, "A_1 B", policy)
            await kavenegar.send_template("+989121110001", sms.template, sms.tokens)
            assert panel.sent[-1].text == sms.text
    assert {sms.template for sms in panel.sent} == in_the_manual(language).keys()


async def start(rig):
    rig.sms.account.templates = in_the_manual("en")
    await rig.start(sms_template_prefix="margin")


async def test_a_call_by_template_reaches_a_client_who_blocks_advertising(rig):
    await rig.broker.call_ali()
    rig.sms.first_status, rig.sms.blocking_advertising = gateway.DELIVERED, {"+989121110001"}
    await start(rig)
    await rig.reach("1402/10/06 13:31")
    [sms] = rig.sms.sent
    assert "11,904,000 rials" in sms.text and "Saturday 1402/10/09 at 11:30" in sms.text
    assert (await rig.broker.call("ALI")).delivered_at


async def test_an_invite_by_template_that_is_sent_twice_has_one_code(rig):
    await rig.open_book(["ALI"])
    await rig.broker.desk.write(links.invite_by_sms)
    rig.sms.fail_next(SmsFault.LOST_REPLY)
    await start(rig)
    await rig.reach("1402/10/05 13:31")
    first, second = (re.search(r"start=(\w+)", sms.text)[1] for sms in rig.sms.sent)
    assert first == second
    assert await rig.broker.desk.write(links.link_by_code, on_telegram(5), first, "Ali") == ["ALI"]


async def test_after_two_lost_replies_the_desk_takes_over_and_no_third_copy_goes(rig):
    await rig.broker.call_ali()
    rig.sms.loses_receipts = True
    await start(rig)
    for minute in range(31, 35):
        await rig.reach(f"1402/10/06 13:{minute}")
    assert len(rig.sms.sent) == 2 and await rig.to_phone() == ["ALI"]
    assert texts(rig.officer, "did not say whether it was sent")


@pytest.mark.parametrize("fault", [409, SmsFault.PROXY_PAGE])
async def test_refusals_and_an_outage_do_not_use_up_a_templates_tries(rig, fault):
    await rig.broker.call_ali()
    rig.sms.fail_next(fault, times=3)
    await start(rig)
    for minute in range(31, 35):
        await rig.reach(f"1402/10/06 13:{minute}")
    assert len(rig.sms.sent) == 1


async def test_a_template_that_is_not_approved_is_told_to_the_desk(rig):
    await rig.broker.call_ali()
    rig.sms.account.unapproved = {"marginCall"}
    await start(rig)
    assert texts(rig.officer, "templates approved") and await rig.to_phone() == ["ALI"]
