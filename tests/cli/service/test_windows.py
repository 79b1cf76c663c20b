"""Windows, as tests/windows/sitecustomize.py simulates it on Linux."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.broker import FUTURE
from tests.rig import MARGINBOT, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the simulation needs Linux")
CTRL_BREAK = getattr(signal, "SIGUSR1", None)
FILES = """
import os, sys, threading
from pathlib import Path
from marginbot import system
from marginbot.files.saving import save

path = save(Path(sys.argv[1]), b"old")
path.chmod(0o666)
reader = path.open()
print(system.is_being_written(path), system.is_open_to_others(path))
threading.Timer(0.05, reader.close).start()
system.sync_file(save(path, b"new"))
print(system.is_being_written(path), path.read_text())
system.cap_memory(1)
os.environ.clear()
print(system.user_name(), system.has_crashed(0xC0000409), system.has_crashed(1))
"""


@pytest.fixture(autouse=True)
def _windows(monkeypatch):
    folder = Path(__file__).parents[2] / "windows"
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


def output_of(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_a_file_is_saved_over_one_that_is_open_for_a_moment(tmp_path):
    printed = output_of(sys.executable, "-c", FILES, tmp_path / "orders.csv")
    assert printed.splitlines() == ["True False", "False new", "unknown True False"]


def test_the_demo_plays_in_persian():
    assert "۱۱,۹۰۴,۰۰۰" in output_of(MARGINBOT, "demo", "--language", "fa")


async def test_the_service_takes_files_calls_a_client_and_stops_on_ctrl_break(rig):
    await rig.open_book(["ALI"])
    ali = await rig.link("ALI")
    rig.drop("trades.csv", "trades", [])
    rig.drop("prices.csv", "prices", [f"1402/10/06,{FUTURE},8000"])
    service = await rig.spawn("1402/10/06 13:31")
    await ali.wait_for("Shortfall: 11,904,000 rials", 90)
    await until(lambda: len(list((rig.home / "inbox" / "done").glob("*.csv"))) == 2)
    await service.logs("The book is backed up")
    assert await service.end(CTRL_BREAK) == 0
    assert service.log.rstrip().endswith("Stopped") and "Traceback" not in service.log
