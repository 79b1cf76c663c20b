"""Whatever a release offered to scripts and programs is still offered. Additions are allowed."""

import importlib
import json
from dataclasses import replace

import pytest

from marginbot.core.market import Basis, Quote
from tests.core.books import future
from tests.promises import surface


@pytest.fixture(scope="session")
def released(release):
    return json.loads((release / "surface.json").read_text(encoding="utf-8"))


def missing(released, today):
    """The released names that are gone, each after the name of its group."""
    return [
        f"{group}: {name}"
        for group, names in released.items()
        for name in names
        if name not in today.get(group, ())
    ]


def accepts_as_much(old, new):
    return (
        (new["values"], new["default"]) == (old["values"], old["default"])
        and new["required"] <= old["required"]
        and (not new["choices"] or set() < set(old["choices"]) <= set(new["choices"]))
    )


def command_breaks(old, new):
    if old["runs_alone"] and not new["runs_alone"]:
        yield "it now needs a subcommand"
    before, now = (dict(enumerate(c["arguments"], 1)) | c["flags"] for c in (old, new))
    for name, parameter in before.items():
        if name not in now or not accepts_as_much(parameter, now[name]):
            yield f"{name} was {parameter}, and is {now.get(name)}"
    yield from (
        f"{name} is new and required" for name in now - before.keys() if now[name]["required"]
    )


def test_the_commands_take_the_released_arguments_and_flags(released):
    today = surface.commands()
    assert released["commands"].keys() - today.keys() == set()
    assert [
        f"{name}: {fault}"
        for name, command in released["commands"].items()
        for fault in command_breaks(command, today[name])
    ] == []


def test_the_settings_have_their_released_defaults(released):
    today = surface.settings()
    assert {name: today.get(name, "gone") for name in released["settings"]} == released["settings"]


def test_json_the_webhook_and_the_routes_have_the_released_keys(released, office):
    assert missing(released["outputs"], surface.outputs(office)) == []


def test_the_order_file_starts_with_the_released_columns(released, office):
    columns = released["order_file"]
    assert surface.order_file_columns(office)[: len(columns)] == columns


def test_the_released_columns_of_the_brokers_files_are_read(released, office):
    tables = released["tables"].items()
    today = {kind: surface.columns_read(office, kind, own["all"]) for kind, own in tables}
    # A phone number that cannot be read is left out, and no longer costs the file.
    assert missing({kind: own["checked"] for kind, own in tables}, today) == ["clients: phone"]


def test_the_brokers_files_need_no_new_column(released, office):
    for kind, columns in released["tables"].items():
        file = office.folder / f"{kind}.csv"
        # Each change in an adjustment is optional, but the file needs one of them.
        headings = columns["required"] + ["dividend"] * (kind == "adjustments")
        file.write_text(",".join(headings) + "\n", encoding="utf-8")
        asked = "import", file.name, "--kind", kind, "--date", "1402/10/10", "--dry-run"
        assert office.run(*asked).err == ""


def test_rules_toml_has_the_released_keys(released, office):
    assert missing(released["rules"], surface.rules_keys(office)) == []


@pytest.mark.parametrize("language", surface.LANGUAGES)
def test_a_stored_message_has_a_text_that_needs_only_its_stored_values(released, language):
    needs = {key: surface.values_needed(key, language) for key in released["messages"]}
    assert [key for key, needed in needs.items() if needed is None] == []
    # A call is completed as it is sent, which `test_stored_data` shows on the release's queue.
    needs["notice-call"] = [name for name in needs["notice-call"] if name != "paid"]
    assert missing(needs, released["messages"]) == []


def python_breaks(name, old, new):
    """The ways in which code written for the released shape would fail on today's."""
    for part in ("order", "positional"):
        if new.get(part, [])[: len(old.get(part, []))] != old.get(part, []):
            yield f"{name}({', '.join(old[part])}) is now ({', '.join(new.get(part, []))})"
    for keyword in old.get("keyword", ()):
        if keyword not in new.get("positional", []) + new.get("keyword", []):
            yield f"{name} no longer takes {keyword}"
    known = old.get("positional", []) + old.get("keyword", [])
    renamed = [
        p for p in new.get("positional", [])[: len(old.get("positional", []))] if p not in known
    ]
    for needed in new.get("required", ()) if "required" in old else ():
        if needed not in old["required"] + renamed:
            yield f"{name} now needs {needed}"
    if "value" in old and old["value"] != new.get("value"):
        yield f"{name} no longer has the value {old['value']}"
    for member, shape in old.get("members", {}).items():
        if member in new.get("members", {}):
            yield from python_breaks(f"{name}.{member}", shape, new["members"][member])
        else:
            yield f"{name}.{member} is gone"


def test_the_released_python_names_are_importable_and_keep_their_shape(released):
    faults = []
    for path, names in released["python"].items():
        module = importlib.import_module(path)
        for name, shape in names.items():
            if hasattr(module, name):
                today = surface.shape_of(getattr(module, name))
                faults += python_breaks(f"{path}.{name}", shape, today)
            else:
                faults.append(f"{path}.{name} is gone")
    assert not faults, "\n".join(faults)


def test_a_quote_takes_and_gives_its_fields_under_their_released_names():
    made = Quote(future(), 100, 90, short_rials=5, basis=Basis.STALE, ours_rials=4)
    assert (made.short_margin_rials, made.source, made.computed_margin_rials) == (5, "stale", 4)
    assert (made.short_rials, made.long_rials, made.basis, made.ours_rials) == (5, 5, "stale", 4)
    assert replace(made, short_rials=7).short_margin_rials == 7
