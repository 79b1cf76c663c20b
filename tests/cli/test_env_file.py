import os
from datetime import time
from decimal import Decimal
from unittest import mock

import pytest

from marginbot.cli.settings import Settings, reveal, unknown_variables
from marginbot.core.messages import Refusal
from marginbot.texts import say
from tests.files.forms import reasons


@pytest.fixture
def load(tmp_path, monkeypatch):
    def load(text):
        (tmp_path / ".env").write_bytes(text.encode())
        return Settings.load()

    monkeypatch.chdir(tmp_path)
    with mock.patch.dict(os.environ, {"HOME": str(tmp_path), "BANK": "Melli"}, clear=True):
        yield load


@pytest.mark.parametrize(
    ("field", "typed", "meant"),
    [
        ("warning_percent", "۱۵", 15),
        ("warning_percent", "15 % # of required margin", 15),
        ("warning_percent", "٪۱۵", 15),
        ("price_tolerance_percent", "۲٫۵٪", Decimal("2.5")),
        ("fresh_minutes", "٤٥", 45),
        ("fetch", "۱", True),
        ("close_time", "۱۴:۰۵ # after the files", time(14, 5)),
        ("admins", "۱۱،۲۲", (11, 22)),
        ("sms_sender", "۱۰۰۰۴", "10004"),
        ("health_address", "localhost:۹۰۰۰", ("localhost", 9000)),
        ("order_release", "\u200eautomatic\u200f # for now", "automatic"),
        ("sms_api", "https://sms.example/#a # ours", "https://sms.example/#a"),
        ("sms_api", " # none yet", None),
        ("broker_name", "کارگزاري ۲۴ #1", "کارگزاري ۲۴ #1"),
        ("broker_name", " # none yet", None),
        ("broker_name", '\u200f"Nemune"\u200f # signs notices', "Nemune"),
        ("broker_name", "'The \"First\" Broker'", 'The "First" Broker'),
        ("broker_phone", "۰۲۱-۱۲۳۴ #5", "۰۲۱-۱۲۳۴ #5"),
        ("deposit_instructions", "Account #77 at ${BANK}", "Account #77 at Melli"),
        ("deposit_instructions", " #77", "#77"),
        ("deposit_instructions", '"One\r\nID=2\\n\\"Three\\""', 'One\nID=2\n"Three"'),
    ],
)
def test_a_value_is_read_as_it_is_typed(load, field, typed, meant):
    settings = load(f"# ours\n\nMARGINBOT_{field.upper()}={typed}\nMARGINBOT_LANGUAGE=en")
    assert (getattr(settings, field), settings.language) == (meant, "en")


def test_a_secret_keeps_its_digits_and_loses_only_marks_and_a_comment(load):
    settings = load("\u200fexport MARGINBOT_SMS_KEY\u200e = \u200e۱۲#a%\u200f # from the panel")
    assert reveal(settings.sms_key) == "۱۲#a%"


def test_a_percent_sign_belongs_to_percentages_alone(load):
    with pytest.raises(Refusal) as refusal:
        load("MARGINBOT_INVITE_HOURS=5%")
    assert "MARGINBOT_INVITE_HOURS" in say(refusal.value.reasons[0])


@pytest.mark.parametrize(
    ("lines", "why"),
    [
        ("MARGINBOT_SMS_KEY hunter2", "NAME=value"),
        ("MARGINBOT_SMS_KEY='hunter2", "does not close"),
        ('MARGINBOT_SMS_KEY="hunter2\nMARGINBOT_ADMINS=1\nMARGINBOT_PROXY="x"', "does not close"),
        ('OTHER="hunter2\n\u200fMARGINBOT_BROKER_NAME=x"', "does not close"),
        ('MARGINBOT_SMS_KEY="hunter2" more', "goes on after"),
    ],
)
def test_a_line_that_would_be_lost_is_refused_by_its_number(load, lines, why):
    [reason] = reasons(load, f'A="1\n2"\n\n{lines}\n')
    assert "line 4 " in reason.lower()
    assert why in reason
    assert "hunter2" not in reason


def test_an_unknown_name_is_listed_and_not_refused(load):
    assert load("MARGINBOT_COLOUR=red\nMARGINBOT_ADMINS=1").admins == (1,)
    assert unknown_variables() == ["MARGINBOT_COLOUR"]
