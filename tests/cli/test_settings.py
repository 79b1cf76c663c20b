import os
import stat
from dataclasses import fields
from datetime import time, timedelta
from fractions import Fraction
from unittest import mock

import pytest

from marginbot.cli.settings import Settings
from marginbot.desk.policy import Policy
from tests.broker import on_telegram


def load(terminal, monkeypatch, **settings):
    monkeypatch.chdir(terminal.folder)
    with mock.patch.dict(os.environ, terminal.environment(**settings), clear=True):
        return Settings.load()


def test_the_defaults_are_the_policys_own(terminal, monkeypatch):
    policy = load(terminal, monkeypatch, home=None).policy()
    assert policy == Policy(terminal.folder / ".marginbot", sends_sms=False)


def test_every_choice_of_the_policy_has_a_setting(terminal, monkeypatch):
    terminal.home.mkdir()
    (terminal.home / "rules.toml").write_text('[session]\nends = "13:00"\n')
    policy = load(
        terminal,
        monkeypatch,
        language="EN",
        admins="11, ۲۲,11,",
        bale_token="1:a",
        broker_name="کارگزاری نمونه",
        broker_phone="021-1234",
        deposit_instructions="IR12",
        close_time="14:00",
        warning_percent=25,
        sms_after_minutes=5,
        sms_template_prefix="margin",
        invite_hours=24,
        quiet_from="23:00",
        quiet_until="6:00",
        order_webhook="https://orders.example/hook",
        order_secret="s",
        order_release="automatic",
        book_source="snapshots",
        fresh_minutes=45,
        price_tolerance_percent="1.5",
        replace_minutes=5,
        latest_close_time="17:00",
        close_approval_calls=50,
        margin_source="back-office",
        parallel_run="true",
        compress_backups="true",
    ).policy()
    usual = Policy(terminal.folder)
    unmoved = [f.name for f in fields(Policy) if getattr(policy, f.name) == getattr(usual, f.name)]
    # The SMS key is left unset above, to move `sends_sms`.
    assert unmoved == ["invite_secret"]
    with_key = Settings(home=terminal.home, sms_key="hunter2").policy()
    assert with_key.invite_secret == "hunter2" and "hunter2" not in repr(with_key)
    assert (policy.admins, policy.warning_cushion) == (
        (on_telegram(11), on_telegram(22)),
        Fraction(1, 4),
    )
    assert (policy.sms_after, policy.invite_life) == (timedelta(minutes=5), timedelta(days=1))
    assert (policy.quiet_until, policy.rule_book.hours.ends) == (time(6), time(13))


def test_the_environment_overrules_the_file_and_empty_values_are_unset(terminal, monkeypatch):
    lines = ["\ufeffMARGINBOT_ADMINS=1", "MARGINBOT_LANGUAGE=fa", "MARGINBOT_PROXY=", "OTHER=x"]
    terminal.file(".env", "\r\n".join(lines))
    settings = load(terminal, monkeypatch, language="en", admins="", close_time=" ", now="")
    assert (settings.admins, settings.language, settings.proxy) == ((1,), "en", None)
    assert (settings.close_time, settings.clock().is_rehearsal) == (time(13, 30), False)


def test_settings_made_in_code_ignore_the_environment(monkeypatch, tmp_path):
    monkeypatch.setenv("MARGINBOT_DATABASE_URL", "postgresql://live/book")
    assert Settings(home=tmp_path).database_url is None


def test_secrets_are_not_shown(terminal, monkeypatch):
    names = ("database_url", "telegram_token", "proxy", "sms_key", "order_secret")
    assert "hunter2" not in repr(load(terminal, monkeypatch, **dict.fromkeys(names, "hunter2")))


def test_every_bad_setting_is_named_at_once_and_no_folder_is_made(terminal):
    bad = {
        "now": "1402/10/06",
        "admins": "@mina",
        "language": "de",
        "close_time": "25:00",
        "backups_kept": "0",
        "fetch": "perhaps",
        "order_release": "never",
        "health_address": "localhost:99999",
        "order_webhook": "ftp://user:hunter2@host",
    }
    cause = terminal.refused("status", "--json", **bad)
    named = {line.partition(":")[0] for line in cause.splitlines()}
    assert named == {f"MARGINBOT_{name.upper()}" for name in bad}
    assert "hunter2" not in cause
    assert not terminal.home.exists()


def test_a_webhook_needs_its_secret(terminal):
    assert "MARGINBOT_ORDER_SECRET" in terminal.refused("status", order_webhook="https://o.example")


def test_an_env_file_in_another_encoding_is_refused(terminal):
    (terminal.folder / ".env").write_text("MARGINBOT_BROKER_NAME=نمونه", encoding="utf-16")
    assert "UTF-8" in terminal.refused("status")


@pytest.mark.parametrize("rules", ["[session", "[sets.future-1397]\nmargin_rate = 20"])
def test_a_bad_rules_file_stops_a_command(called, rules):
    (called.home / "rules.toml").write_text(rules)
    assert "rules.toml" in called.refused("deposit", "ALI", "5")


@pytest.mark.parametrize("command", ["status", "backup", "move", "tick"])
def test_an_unreachable_database_is_reported_without_its_password(called, closed_port, command):
    url = f"postgresql://desk:hunter2@127.0.0.1:{closed_port}/book"
    cause = called.refused(command, database_url=url)
    assert "database" in cause
    assert "hunter2" not in cause


def test_a_database_of_another_kind_is_refused(terminal):
    cause = terminal.refused("status", database_url="mysql://desk:hunter2@db.example/book")
    assert "MARGINBOT_DATABASE_URL" in cause
    assert "hunter2" not in cause


def test_a_folder_that_cannot_be_made_is_reported(terminal):
    terminal.file("plain", "")
    assert "plain" in terminal.refused("status", home=terminal.folder / "plain" / "home")


def test_a_data_folder_may_have_any_name(terminal):
    home = terminal.folder / "دفتر #1? 100%41"
    terminal.ok("status", home=home)
    terminal.ok("backup", home=home)
    assert (home / "marginbot.db").is_file()


def test_a_live_book_refuses_a_rehearsal_clock(terminal):
    terminal.ok("status", now=None)
    assert "MARGINBOT_NOW" in terminal.refused("tick")


def test_a_rehearsal_book_takes_any_rehearsal_time(called):
    assert "Saturday 1402/10/09 at 11:30" in called.ok("invite", "ALI", now="۱۴۰۲/۱۰/۰۶ ۱۱:۳۰")


@pytest.mark.skipif(os.name != "posix", reason="file modes")
def test_every_data_file_is_private(terminal):
    terminal.call_ali()
    for command in ("backup", "report"):
        terminal.ok(command)
    terminal.ok("tick", now="1402/10/09 11:30")
    paths = [terminal.home, *terminal.home.rglob("*")]
    assert len(paths) >= 9
    assert [path for path in paths if stat.S_IMODE(path.stat().st_mode) & 0o077] == []
