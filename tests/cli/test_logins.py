"""The `user` and `token` commands."""

import hashlib
import io
import os
import pty
import select
import subprocess

import pytest
from argon2 import PasswordHasher

from tests.cli.terminal import COMMAND, row_of

NOW = "2023-12-27T14:00"


@pytest.fixture
def pipe(monkeypatch):
    return lambda sent: monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(sent), "utf-8")
    )


def has_password(terminal, password):
    [(stored,)] = terminal.sql("SELECT password_hash FROM login")
    return stored.startswith("$argon2id$") and PasswordHasher().verify(stored, password)


def last_actions(terminal, count):
    return terminal.sql("SELECT actor, action FROM trail ORDER BY id")[-count:]


def test_a_user_is_added_listed_given_a_new_password_and_removed(called, pipe):
    pipe(b"\xef\xbb\xbf ten chars\r\nmore\n")
    called.ok("user", "add", "Maryam", "--read-only")
    assert has_password(called, " ten chars") and "ten chars" not in str(called.dump())
    [entry] = called.json("user", "list")
    assert entry.pop("created_at").startswith(NOW)
    assert entry == {"name": "Maryam", "read_only": True}
    assert "yes" in row_of(called.ok("user", "list"), "Maryam")
    assert "already a user" in called.refused("user", "add", "maryam")

    pipe("یک گذرواژه تازه".encode())
    called.ok("user", "password", "maryam")
    assert has_password(called, "یک گذرواژه تازه")
    called.ok("user", "remove", "maryam")
    assert called.json("user", "list") == []
    actions = ("user-added", "password-changed", "user-removed")
    assert last_actions(called, 3) == [("cli:mina", action) for action in actions]
    for command in ("remove", "password"):
        assert "no user called" in called.refused("user", command, "maryam")


def test_a_bad_password_or_name_is_refused_with_its_cause(called, pipe):
    for sent, cause in {
        b"": "No password",
        b"nine char\n": "from 10 to 200",
        b"x" * 201: "from 10 to 200",
        b" " * 12: "not only spaces",
        b"\xff" * 12: "not UTF-8",
    }.items():
        pipe(sent)
        assert cause in called.refused("user", "add", "maryam")
    for name in ("", "a:b", "<b>", "x" * 41):
        assert "A name starts" in called.refused("user", "add", name)
        assert "A name starts" in called.refused("token", "create", name)
    assert "extra argument" in called.refused("user", "add", "maryam", "a long password")


@pytest.mark.parametrize(("again", "status"), [(b"a long password", 0), (b"another one", 1)])
def test_at_a_terminal_the_password_is_asked_twice_and_not_shown(called, again, status):
    ours, its = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), its)
    command, screen = [COMMAND, "user", "add", "maryam"], b""
    options = {"env": called.environment(), "cwd": called.folder, "start_new_session": True}
    with subprocess.Popen(command, **streams, **options) as process:
        try:
            for prompt, typed in ((b"Password: ", b"a long password"), (b"again: ", again)):
                while prompt not in screen:
                    assert select.select([ours], [], [], 60)[0], screen
                    screen += os.read(ours, 1_000)
                os.write(ours, typed + b"\n")
            assert process.wait(60) == status
            screen += os.read(ours, 1_000)
        finally:
            process.kill()
            os.close(ours)
            os.close(its)
    assert b"long password" not in screen
    assert len(called.json("user", "list")) == 1 - status


def test_a_token_is_shown_once_stored_as_a_hash_and_revoked(called):
    token = called.json("token", "create", "back-office")["token"]
    reader = called.ok("token", "create", "risk", "--read-only").removesuffix("\n")
    digests = [(hashlib.sha256(each.encode()).hexdigest(),) for each in (token, reader)]
    assert called.sql("SELECT digest FROM api_token ORDER BY id") == digests
    assert token not in str(called.dump()) + called.ok("token", "list")
    assert "already a token" in called.refused("token", "create", "back-office")

    called.ok("token", "revoke", "back-office")
    assert last_actions(called, 1) == [("cli:mina", "token-revoked")]
    assert "no valid token" in called.refused("token", "revoke", "back-office")
    assert called.json("token", "create", "back-office")["token"] != token
    listed = [
        (e["name"], e["read_only"], bool(e["revoked_at"])) for e in called.json("token", "list")
    ]
    assert listed == [
        ("back-office", False, True),
        ("risk", True, False),
        ("back-office", False, False),
    ]


def test_bad_web_settings_are_named(terminal):
    said = terminal.refused("calls", web_address="9465", web_hosts="https://a.ir", web_proxies="*")
    assert all(f"MARGINBOT_WEB_{name}" in said for name in ("ADDRESS", "HOSTS", "PROXIES"))
