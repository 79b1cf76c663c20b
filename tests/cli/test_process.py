"""What only a real process can show."""

import json
import os
import re
import tomllib
from pathlib import Path

import pytest

from tests.broker import FUTURE

ROOT = Path(__file__).parents[2]


def test_the_version_is_the_distributions(terminal):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert terminal.spawn("--version") == (0, f"marginbot {version}\n", "")


def test_json_is_utf8_and_tehran_time_whatever_the_hosts_locale_and_zone(called):
    host = {"PYTHONIOENCODING": "ascii", "LC_ALL": "C", "TZ": "America/Los_Angeles"}
    [account] = json.loads(called.spawn("status", "ALI", "--json", more=host).out)["accounts"]
    assert account["positions"] == [{"symbol": FUTURE, "quantity": 3}]
    [call] = json.loads(called.spawn("calls", "--json", more=host).out)
    assert call["deadline"] == "2023-12-30T11:30:00+03:30"


def test_a_refusal_is_one_line_on_standard_error(called):
    status, out, err = called.spawn("status", "NOBODY", "--json")
    assert (status, out, len(err.splitlines())) == (1, "", 1)


def test_a_file_that_cannot_be_opened_is_one_line_on_standard_error(terminal):
    (terminal.home / "marginbot.db").mkdir(parents=True)
    status, out, err = terminal.spawn("status", "--json")
    assert (status, out, len(err.splitlines())) == (1, "", 1)


def test_an_argument_in_another_encoding_is_refused(called):
    assert "UTF-8" in called.spawn("status", "علي".encode("cp1256")).err


def test_a_reader_who_has_gone_causes_no_traceback(called):
    reading, writing = os.pipe()
    os.close(reading)
    result = called.spawn("status", "--json", stdout=writing, more={"PYTHONUNBUFFERED": ""})
    os.close(writing)
    assert result.err == ""


@pytest.mark.parametrize(
    ("args", "also_spared"),
    [
        (["status", "ALI", "--json"], {"rich", "fluent", "aiohttp", "xlsxwriter"}),
        (["close"], {"rich", "aiohttp", "xlsxwriter", "python_calamine"}),
        (["--help"], set()),
    ],
)
def test_a_command_imports_nothing_heavy_that_it_does_not_need(called, args, also_spared):
    status, _, err = called.spawn(*args, more={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = set(re.findall(r"\| +(\w+)$", err, re.MULTILINE))
    assert (status, "sqlmodel" in imported) == (0, True)
    assert not imported & {"aiogram", "matplotlib", "alembic", "apscheduler", *also_spared}
