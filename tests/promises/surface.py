"""Describes the public surface of whichever marginbot is importable, and records a release's.

    PYTHONPATH=CHECKOUT/src python -m tests.promises.surface VERSION

Run `tests.promises.write_book` first, and check `_QUEUING` and `_FAULTING` against the release's
layout. The list goes to `releases/VERSION/surface.json`.
"""

import ast
import asyncio
import csv
import dis
import importlib
import inspect
import json
import re
import sys
import tempfile
from enum import Enum, EnumType
from functools import cache
from pathlib import Path
from typing import Literal, get_args, get_origin

import aiohttp
import typer
from fluent.syntax import ast as ftl
from fluent.syntax import parse
from fluent.syntax.visitor import Visitor

import marginbot
from marginbot.cli.main import build
from marginbot.cli.settings import Settings
from tests.promises.driver import RELEASES, Office, serving, unpack

SOURCE = Path(marginbot.__file__).parent
LANGUAGES = ("en", "fa")


def commands(command=None, name="marginbot"):
    """Each command's arguments in order, and its flags."""
    command = command or typer.main.get_command(build())
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    options = [p for p in command.params if p.param_type_name == "option"]
    found = {
        name: {
            "arguments": [_parameter(argument) for argument in arguments],
            "flags": {flag: _parameter(p) for p in options for flag in p.opts + p.secondary_opts},
            "runs_alone": not hasattr(command, "commands") or command.invoke_without_command,
        }
    }
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {word}")
    return found


def _parameter(parameter):
    return {
        "required": parameter.required,
        "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
        "default": _plain(parameter.default),
        "choices": _choices(parameter.type_descriptor.annotation),
    }


def _choices(annotation):
    if isinstance(annotation, EnumType):
        return sorted(str(member.value) for member in annotation)
    if get_origin(annotation) is Literal:
        return sorted(map(str, get_args(annotation)))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _plain(value):
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    return value if value is None or type(value) in (bool, int) else str(value)


def settings():
    fields = Settings.model_fields.items()
    return {f"MARGINBOT_{name.upper()}": _plain(field.default) for name, field in fields}


def keys_in(value, path=""):
    """The path of every key in some JSON."""
    if isinstance(value, list):
        return {key for entry in value for key in keys_in(entry, f"{path}[]")}
    if isinstance(value, dict):
        paths = {f"{path}.{key}": inner for key, inner in value.items()}
        return set(paths).union(*(keys_in(inner, own) for own, inner in paths.items()))
    return set()


def outputs(office):
    """The names in what programs read, as the released book brings them out."""
    asked = ("status", "calls", "margins", "expiry list", "invite ALI")
    found = {f"{command} --json": keys_in(office.ask(f"{command} --json")) for command in asked}
    office.sql("UPDATE notice SET due_at = NULL, sms_due_at = NULL, phone_due_at = NULL")

    async def serve():
        async with serving(office, health_address="127.0.0.1:0") as running:
            await running.settle()
            for posted in running.orders.received:
                found[f"webhook {posted['action']}"] = keys_in(posted)
            url = running.service.monitor.url
            async with aiohttp.request("GET", f"{url}/health") as response:
                # The jobs' names are values, which differ with the settings.
                found["/health"] = {f".{key}" for key in await response.json()}
            async with aiohttp.request("GET", f"{url}/metrics") as response:
                found["/metrics"] = set(re.findall(r"(?m)^\w+", await response.text()))

    asyncio.run(serve())
    return {name: sorted(keys) for name, keys in found.items()}


def order_file_columns(office):
    """Paying a call in full withdraws its orders, which writes a file."""
    office.ok("deposit", "REZA", 900_000_000)
    [file] = (office.home / "orders").glob("*.csv")
    return next(csv.reader(file.read_text(encoding="utf-8-sig").splitlines()))


def columns_read(office, kind, columns):
    """Those in which an import finds fault with nonsense, as it would not if it ignored them."""
    file, read = office.folder / f"{kind}.csv", []
    rows = [columns, ["?" * 300] * len(columns)]
    file.write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    faults = office.run("import", file.name, "--kind", kind, "--dry-run").err
    for column in columns:
        if re.search(rf'\brow 2\b.*?\bcolumn "?{column}\b', faults):
            read.append(column)
    return read


def documented_columns():
    """The columns of each kind of table, from the release's manual."""
    manual = (SOURCE.parents[1] / "docs" / "files.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)` \| ([][\w, ]+) \| `", manual)
    return {
        kind: {
            "all": re.findall(r"\w+", columns),
            "required": [column for column in columns.split(", ") if column[0] != "["],
        }
        for kind, columns in rows
    }


def rules_keys(office):
    """The keys of each section of rules.toml, which the refusal of an unknown one lists."""
    found, file = {}, office.home / "rules.toml"
    for section in ("session", "sets.future-1402"):
        file.write_text(f"[{section}]\nunknown = 1\n", encoding="utf-8")
        found[section] = re.findall(r"\w+", office.run("status").err.rpartition(":")[2])
    file.unlink()
    return found


@cache
def _texts(language):
    files = (SOURCE / "texts" / language).glob("*.ftl")
    entries = (entry for file in files for entry in parse(file.read_text(encoding="utf-8")).body)
    return {entry.id.name: entry for entry in entries if isinstance(entry, ftl.Message)}


def values_needed(key, language):
    """The values that a text uses, with those of the texts it includes. `None` if it is gone."""
    if key not in _texts(language):
        return None
    needed = set()

    class Finder(Visitor):
        def visit_VariableReference(self, node):
            needed.add(node.id.name.removesuffix("_is"))

        def visit_MessageReference(self, node):
            needed.update(values_needed(node.id.name, language))

    Finder().visit(_texts(language)[key])
    return needed


# The modules whose messages go into notices, and those whose refusals do too, as the lines of the
# desk's alert about a file in the inbox or a failed job.
_QUEUING = r"desk/(calls|tick|contact/|liquidation/|expiry/(?!matching|readiness|clearing))"
_FAULTING = r"core/|files/(?!rulebook|spreadsheet|charts)|desk/(accounts|daily|intake/(?!uploads))"
# Those modules also word these, but only as replies.
_REPLIES = re.compile(
    r"desk-(adopted|day-.*|deposit.*|invite.*|phoned|reversed|revoked)"
    r"|expiry-(bad-split|costs|if-unmatched|preview|receipt|replaces)|(cli|chat|officer|list|sms)-.*"
)
# The modules build these keys from a word, or the sent clearing list holds them.
_BUILT = re.compile(
    r"notice-.*|term-(future|call|put|method-.*)|import-kind-.*|clearing-method-name"
)


def stored_messages():
    """Each key that a stored notice may hold, and the values that are sure to come with it.

    Those are the ones that its released texts use, and any more that every caller gives. The
    summary is left out, since it is composed anew when it is sent.
    """
    keys, given = set(filter(_BUILT.fullmatch, _texts("fa"))), {}
    for path in SOURCE.rglob("*.py"):
        name, tree = path.relative_to(SOURCE).as_posix(), ast.parse(path.read_text("utf-8"))
        calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args]
        refusals = {c.args[0] for c in calls if ast.unparse(c.func) == "refuse"}
        for call in calls:
            for argument in call.args:
                if getattr(argument, "value", None) in _texts("fa"):
                    names = {keyword.arg for keyword in call.keywords} - {None}
                    given[argument.value] = given.get(argument.value, names) & names
        is_faulting = re.match(_FAULTING, name)
        for node in ast.walk(tree) if is_faulting or re.match(_QUEUING, name) else ():
            is_key = isinstance(node, ast.Constant) and node.value in _texts("fa")
            if is_key and (is_faulting or node not in refusals):
                keys.add(node.value)
    return {
        key: sorted(given.get(key, set()).union(*(values_needed(key, own) for own in LANGUAGES)))
        for key in sorted(keys - {"desk-summary"})
        if not _REPLIES.fullmatch(key)
    }


def python_names():
    core = sorted(path.stem for path in (SOURCE / "core").glob("[a-z]*.py"))
    modules = [*(f"marginbot.core.{name}" for name in core), "marginbot.sandbox.standins.orders"]
    return {name: _public_names(importlib.import_module(name)) for name in modules}


def _public_names(module):
    """What the module defines, and not what it imports."""
    names = []
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names += [n.id for target in targets for n in ast.walk(target) if hasattr(n, "id")]
    return {name: shape_of(getattr(module, name)) for name in names if name[0] != "_"}


def shape_of(thing):
    """A function's parameters; a class's members and constructor; nothing for a constant."""
    if isinstance(thing, Enum):
        return {"value": thing.value} if isinstance(thing.value, str) else {}
    if inspect.isroutine(thing) or hasattr(thing, "__wrapped__"):
        return _parameters(thing)
    if not (inspect.isclass(thing) and thing.__module__.startswith("marginbot.")):
        return {}
    own = [base for base in thing.__mro__ if base.__module__.startswith("marginbot.")]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    names.update(getattr(thing, "__members__", ()))
    for base in own:
        if inspect.isfunction(start := vars(base).get("__init__")):
            names.update(i.argval for i in dis.get_instructions(start) if i.opname == "STORE_ATTR")
    members = {name: getattr(thing, name, None) for name in sorted(names) if name[0] != "_"}
    shape = {"members": {name: shape_of(member) for name, member in members.items()}}
    if hasattr(thing, "_fields"):
        shape["order"] = list(thing._fields)
    return shape if issubclass(thing, Enum) else shape | _parameters(thing)


def _parameters(function):
    try:
        all_of_them = inspect.signature(function).parameters.values()
    except ValueError:
        return {}
    # A renamed field is also accepted under its released name, which a test of its own shows.
    former = getattr(function, "_former_names", {})
    all_of_them = [p.replace(name=former.get(p.name, p.name)) for p in all_of_them]
    named = [p for p in all_of_them if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {
        "positional": [p.name for p in named if p.kind is not p.KEYWORD_ONLY],
        "keyword": [p.name for p in named if p.kind is p.KEYWORD_ONLY],
        "required": [p.name for p in named if p.default is p.empty],
    }


def main(version):
    folder = RELEASES / version
    now = json.loads((folder / "answers.json").read_text(encoding="utf-8"))["now"]
    with tempfile.TemporaryDirectory() as place:
        served, office = Office(Path(place, "served"), now), Office(Path(place, "other"), now)
        for each in (served, office):
            unpack(folder / "book.db.xz", each.book)
        tables = documented_columns()
        for kind, columns in tables.items():
            columns["checked"] = columns_read(office, kind, columns["all"])
        found = {
            "commands": commands(),
            "settings": settings(),
            "outputs": outputs(served),
            "order_file": order_file_columns(office),
            "tables": tables,
            "rules": rules_keys(office),
            "messages": stored_messages(),
            "python": python_names(),
        }
    (folder / "surface.json").write_text(_one_entry_a_line(found) + "\n", encoding="utf-8")


def _one_entry_a_line(value, depth=0, levels=2):
    if not isinstance(value, dict) or depth == levels:
        return json.dumps(value, ensure_ascii=False)
    lines = (
        f"{' ' * (depth + 1)}{json.dumps(key)}: "
        + _one_entry_a_line(inner, depth + 1, 3 if key == "python" else levels)
        for key, inner in value.items()
    )
    return "{\n" + ",\n".join(lines) + f"\n{' ' * depth}}}"


if __name__ == "__main__":
    main(*sys.argv[1:])
