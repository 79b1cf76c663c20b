"""The manual, .env.example and the help say what the code does."""

import json
import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

from marginbot.cli.main import build
from marginbot.cli.settings import Settings, variable
from marginbot.core.calls import TRANSITIONS
from marginbot.files.order_file import COLUMNS

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/commands.md").read_text(encoding="utf-8")


def section(title):
    return MANUAL.split(f"\n## {title}\n")[1].split("\n## ")[0]


@pytest.fixture(scope="module")
def commands():
    """Everything that can be run, by its words."""
    found = {}
    for name, command in get_command(build()).commands.items():
        if getattr(command, "invoke_without_command", True):
            found[name] = command
        found |= {f"{name} {sub}": one for sub, one in getattr(command, "commands", {}).items()}
    return found


def test_the_manual_lists_exactly_the_commands_and_their_flags(commands):
    listed = {
        re.match(r"[a-z][a-z-]*(?: [a-z]+)?", usage)[0]: set(re.findall(r"--[a-z-]+", usage))
        for usage in re.findall(r"^\| `(.+?)` \|", section("Commands"), re.MULTILINE)
    }
    assert listed == {
        name: {flag for param in command.params for flag in param.opts if flag.startswith("--")}
        for name, command in commands.items()
    }


def test_each_commands_help_has_an_example_that_it_accepts(commands, terminal):
    for name, command in commands.items():
        [example] = re.findall(rf"^Example: marginbot {name}\b(.*)", command.help, re.MULTILINE)
        assert command.make_context(name, shlex.split(example)).args == []
    assert "Example: marginbot orders release" in terminal.ok("orders", "release", "--help")


def test_the_manual_and_the_example_file_give_every_setting_with_its_default():
    listed = re.findall(r"^\| `(\w+)` \| (?:`(.+?)` )?\|", section("Settings"), re.MULTILINE)
    example = re.findall(r"^(\w+)=(.*)", (ROOT / ".env.example").read_text(), re.MULTILINE)
    assert sorted(listed) == sorted(example)
    fields = {variable(field): field for field in Settings.model_fields}
    assert dict(listed).keys() == fields.keys()
    assert Settings(**{fields[name]: value for name, value in listed if value}) == Settings()
    assert not any(getattr(Settings(), fields[name]) for name, value in listed if not value)


def test_the_manuals_json_is_what_the_commands_print(called):
    called.settings["now"] = "1402/10/09 11:30"
    called.ok("tick")
    samples = re.findall(r"`marginbot (.+) --json`:\n\n```json\n([^`]+)```", section("JSON"))
    assert len(samples) == 3
    for command, sample in samples:
        assert called.json(*command.split()) == json.loads(sample)


def test_the_manual_gives_the_order_files_columns():
    assert f"`{','.join(COLUMNS)}`" in MANUAL


def test_the_picture_of_a_calls_states_has_exactly_the_transitions():
    rules = (ROOT / "docs/rules.md").read_text(encoding="utf-8")
    drawn = re.findall(r"^ +(\w+) --> (\w+)", rules, re.MULTILINE)
    allowed = [(old, new) for old, following in TRANSITIONS.items() for new in following]
    assert sorted(drawn) == sorted(allowed)


def test_a_server_is_installed_and_upgraded_at_the_pinned_versions():
    pages = [ROOT / "docs" / name for name in ("operations.md", "backups.md")]
    operations = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    installs = re.findall(r"pip install (.*? ?\.)(?:\s|$)", operations)
    assert installs == ["--constraint constraints.txt ."] * 3
