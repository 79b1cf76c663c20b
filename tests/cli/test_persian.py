"""The terminal speaks Persian when it is asked to, and only then."""

import io
import re
import shlex
import shutil
import unicodedata
from pathlib import Path

import pytest

from marginbot.cli import language
from marginbot.cli.output import text_of
from marginbot.core.messages import Message
from marginbot.texts.direction import without_marks
from tests.cli.terminal import row_of

ROOT = Path(__file__).parents[2]
FA = ("--language", "fa")
SETTING = "MARGINBOT_TERMINAL_LANGUAGE"


def english_words(text):
    return set(re.findall(r"(?<![\w/.:-])[A-Za-z][a-z]+(?![\w/.:-])", without_marks(text)))


@pytest.mark.parametrize(
    ("flag", "in_environment", "in_file", "is_persian"),
    [
        ((), None, "MARGINBOT_LANGUAGE=fa", False),
        (FA, None, "", True),
        (("--language=FA",), "en", "", True),
        (("--language", "en"), "fa", "", False),
        ((), "fa", f"{SETTING}=en", True),
        ((), "en", f"{SETTING}=fa", False),
        ((), "", f"{SETTING}='Fa' # the desk's", True),
    ],
)
def test_the_flag_outranks_the_environment_and_that_the_file(
    terminal, flag, in_environment, in_file, is_persian
):
    terminal.file(".env", in_file)
    said = terminal.refused(*flag, "what-if", "A", terminal_language=in_environment)
    assert said.startswith("فرض خود را" if is_persian else "Say what to suppose")


def test_a_broken_env_file_is_refused_in_the_language_that_it_asks_for(terminal):
    terminal.file(".env", f"stray words\n{SETTING}=fa\n")
    assert english_words(terminal.refused("calls")) <= {"env", "value"}
    (terminal.folder / ".env").write_bytes(f"# نام\n{SETTING}=fa\n".encode("cp1256"))
    assert "کدگذاری" in terminal.refused("calls")


def test_lists_and_the_doctor_leave_no_english(called):
    for command in ("calls", "margins", "imports", "calendar", "status ALI", "tick", "verify"):
        assert english_words(called.ok(*FA, *command.split())) == set(), command
    assert "۱۱,۹۰۴,۰۰۰" in row_of(called.ok(*FA, "calls"), "ALI")
    status, out, _ = called.run(*FA, "doctor")
    assert (status, english_words(out)) == (1, set())
    assert "ایراد" in row_of(out, "توکن")


def test_json_paths_and_the_log_stay_as_they_are(called):
    assert called.ok(*FA, "status", "--json") == called.ok("status", "--json")
    assert Path(called.ok(*FA, "backup").removesuffix("\n")).is_file()
    with language.speaking("fa"):
        assert text_of(Message("cli-no-positions")) == "No positions."
    assert "is not a day and a time" in called.refused(*FA, "run", now="soon")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("zzzz", "فرمانی به نام «zzzz» وجود ندارد."),
        ("halts ad", "منظورتان 'add'"),
        ("calls --jso", "منظورتان --json بود؟"),
        ("calls --json=1", "گزینهٔ --json مقدار نمی‌گیرد."),
        ("why", "مقدار CLIENT را ننوشته‌اید."),
        ("why A B", "اضافی است: B"),
        ("stress", "گزینهٔ --move لازم است."),
        ("statement A --days", "پس از گزینهٔ --days"),
        ("statement A --days x", "باید عدد صحیح باشد."),
        ("statement A --days 0", "باید دست‌کم 1 باشد."),
        ("import a --kind z", "به جای «z»"),
        ("--language de calls", "به جای «de»"),
    ],
)
def test_a_wrong_command_line_is_told_in_persian_with_the_same_status(terminal, line, said):
    status, out, err = terminal.run(*FA, *line.split())
    assert (status, out) == (2, "")
    assert said in without_marks(err)
    assert terminal.run(*line.split()).status == 2


def test_help_is_summarised_in_persian_and_keeps_its_example(terminal):
    assert "راه‌اندازی" in terminal.ok(*FA, "--help")
    said = terminal.ok(*FA, "orders", "release", "--help")
    assert "تأیید ارسال سفارش‌ها" in said
    assert "marginbot orders release 12 13" in said
    assert terminal.run(*FA).status == terminal.run().status


def test_a_table_lines_up_on_a_screen_with_its_direction_marks(called):
    called.environment = lambda plain=called.environment: plain() | {"TTY_COMPATIBLE": "1"}
    drawn = re.sub(r"\x1b\[[\d;]*m", "", called.ok(*FA, "status", "SARA"))
    heading, _, row = drawn.splitlines()[-3:]
    assert heading.startswith("\u200e\u2067نماد\u2069")
    assert row.startswith("\u200e")
    assert "\u200e-۳" in row
    heading, row = (
        "".join(c for c in line if unicodedata.category(c) not in ("Cf", "Mn"))
        for line in (heading, row)
    )
    assert heading.index("موقعیت") + len("موقعیت") == row.index("-۳") + len("-۳")
    assert len(heading) == len(row)


def test_the_guides_commands_lead_to_the_calls_that_it_promises(terminal, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("contracts\n"))
    guide = (ROOT / "docs/fa/going-live.md").read_text(encoding="utf-8")
    shutil.copytree(ROOT / "examples", terminal.folder, dirs_exist_ok=True)
    said = {}
    for line in "".join(re.findall(r"```sh\n(.*?)```", guide, re.DOTALL)).splitlines():
        match shlex.split(line):
            case ["export", setting] if "mktemp" not in setting:
                name, value = setting.removeprefix("MARGINBOT_").split("=")
                terminal.settings[name.lower()] = value
            case ["marginbot", *words]:
                found = (sorted(terminal.folder.glob(w)) if "*" in w else [w] for w in words)
                said[line] = terminal.ok(*(word for some in found for word in some))
    for client, amount in (("ALI", "۱۱,۹۰۴,۰۰۰"), ("SARA", "۲۴,۰۰۰,۰۰۰")):
        assert amount in guide
        assert amount in row_of(said["marginbot calls"], client)


@pytest.mark.parametrize(
    ("setting", "value", "said"),
    [
        ("terminal_language", "de", "باید fa یا en باشد."),
        ("backups_kept", "10001", "باید حداکثر 10000 باشد."),
        ("fetch", "perhaps", "باید true یا false باشد."),
        ("price_tolerance_percent", "some", "باید عدد باشد."),
        ("broker_name", "x" * 101, "باید حداکثر 100 نویسه باشد."),
    ],
)
def test_a_bad_setting_is_told_in_persian(terminal, setting, value, said):
    refusal = without_marks(terminal.refused(*FA, "calls", **{setting: value}))
    assert refusal == f"MARGINBOT_{setting.upper()}: {said}\n"
