import time

import pytest

from marginbot.cli.checkup.sms import check_sms
from marginbot.cli.settings import Settings
from marginbot.core.messages import Refusal
from marginbot.sandbox.standins.sms import SmsStandIn
from marginbot.texts import say
from tests.channels.delivery.test_sms_templates import in_the_manual

DAY = 86_400


@pytest.fixture
async def panel():
    async with SmsStandIn() as panel:
        yield panel
        assert panel.sent == []


async def findings(panel, **settings):
    chosen = Settings(**{"sms_key": panel.key, "sms_api": panel.url, "sms_sender": "2"} | settings)
    return {say(finding.detail): finding.grade for finding in await check_sms(chosen)}


async def grade_of(panel, words, **settings):
    [grade] = [g for detail, g in (await findings(panel, **settings)).items() if words in detail]
    return grade


async def test_a_sound_account_passes_and_no_key_is_not_checked(panel):
    assert set((await findings(panel)).values()) == {"ok"}
    assert await findings(panel, sms_key=None) == {}


@pytest.mark.parametrize(
    ("credit", "grade"), [(5_000_000, "ok"), (4_999_999, "warning"), (1, "warning"), (0, "fault")]
)
async def test_low_credit_is_a_warning_and_none_a_fault(panel, credit, grade):
    panel.account.credit_rials = credit
    assert await grade_of(panel, f"(master) has {credit:,} rials") == grade


@pytest.mark.parametrize(
    ("kind", "days", "grade"),
    [
        ("Child", 31, "ok"),
        ("Child", 29, "warning"),
        ("Child", -1, "fault"),
        ("Master", -1, "warning"),
    ],
)
async def test_the_accounts_expiry_is_judged_by_its_type(panel, kind, days, grade):
    panel.account.type, panel.account.expires_at = kind, int(time.time()) + days * DAY
    assert await grade_of(panel, "term end") == grade


async def test_a_refusal_is_a_fault_with_its_remedy_and_without_the_key(panel):
    [(detail, grade)] = (await findings(panel, sms_key="hunter2")).items()
    assert grade == "fault" and "MARGINBOT_SMS_KEY" in detail and "hunter2" not in detail
    panel.down = True
    assert await grade_of(panel, "connection to Kavenegar") == "fault"


async def test_debug_mode_is_a_fault_and_the_default_line_a_warning(panel):
    panel.account.is_in_debug_mode = True
    assert await grade_of(panel, "debug mode") == "fault"
    assert await grade_of(panel, "default line", sms_sender=None) == "warning"


async def test_templates_that_are_missing_or_unapproved_are_named(panel):
    account, chosen = panel.account, {"sms_template_prefix": "margin"}
    account.templates = in_the_manual("fa")
    assert await grade_of(panel, "Every template", **chosen) == "ok"
    del account.templates["marginOwing"]
    account.unapproved = {"marginCall"}
    assert await grade_of(panel, ": marginCall, marginOwing", **chosen) == "fault"
    account.allows_templates = False
    assert await grade_of(panel, "426", **chosen) == "warning"


def test_a_prefix_that_no_template_could_have_is_refused(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MARGINBOT_SMS_TEMPLATE_PREFIX", "my_desk")
    with pytest.raises(Refusal) as refused:
        Settings.load("sms_template_prefix")
    [reason] = refused.value.reasons
    assert "MARGINBOT_SMS_TEMPLATE_PREFIX" in say(reason) and "Latin letters" in say(reason)
