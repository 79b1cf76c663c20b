"""The translation files and the source's use of them, read without running either."""

import ast
import re
from functools import cache
from pathlib import Path

from fluent.syntax import ast as ftl
from fluent.syntax import parse
from fluent.syntax.visitor import Visitor

import marginbot

SOURCE = Path(marginbot.__file__).parent
TEXTS = SOURCE / "texts"
FAMILIES = sorted({path.stem for path in TEXTS.glob("*/*.ftl")})

_KEY = re.compile(rf"(?:{'|'.join(FAMILIES)})(?:-[a-z0-9_]+)+")
# These take the names of events, marks, routers and buttons, some of which look like keys.
_NOT_FOR_KEYS = {"audit", "checkpoint", "set_checkpoint", "is_first_time", "router_of", "button"}


@cache
def entries(language, family):
    return parse((TEXTS / language / f"{family}.ftl").read_text(encoding="utf-8")).body


@cache
def messages(language):
    return {
        entry.id.name: entry
        for path in (TEXTS / language).glob("*.ftl")
        for entry in entries(language, path.stem)
        if isinstance(entry, ftl.Message)
    }


def parts(node, kind):
    """Every node of that kind inside a message."""
    found = []

    class Finder(Visitor):
        def generic_visit(self, inner):
            if isinstance(inner, kind):
                found.append(inner)
            super().generic_visit(inner)

    Finder().visit(node)
    return found


def references(language, key):
    return {part.id.name for part in parts(messages(language)[key], ftl.MessageReference)}


def variables(language, key):
    """The values that a message needs, with those of the messages that it includes."""
    own = parts(messages(language)[key], ftl.VariableReference)
    included = (variables(language, other) for other in references(language, key))
    return {part.id.name.removesuffix("_is") for part in own}.union(*included)


def variants(language, key):
    """The words that a message has a form for."""
    keys = (variant.key for variant in parts(messages(language)[key], ftl.Variant))
    return {found.name for found in keys if isinstance(found, ftl.Identifier)}


@cache
def _nodes():
    found = []
    for path in sorted(SOURCE.rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        found += [(path.relative_to(SOURCE), node) for node in ast.walk(tree)]
    return found


def _is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _name_of(call):
    return getattr(call.func, "attr", getattr(call.func, "id", None))


@cache
def _in_templates():
    """Each quoted name in the board's templates, and where it is."""
    return {
        name: str(path.relative_to(SOURCE))
        for path in sorted((SOURCE / "web").rglob("*.html"))
        for name in re.findall(r"""(?<=["'])[a-z0-9_-]+(?=["'])""", path.read_text("utf-8"))
    }


@cache
def strings():
    return {node.value for _, node in _nodes() if _is_text(node)} | _in_templates().keys()


def named_keys():
    """Each string in the source that is a key, and where it is."""
    other_names = set()
    for _, node in _nodes():
        if isinstance(node, ast.Call) and _name_of(node) in _NOT_FOR_KEYS and node.args:
            other_names.update(ast.walk(node.args[0]))
        elif isinstance(node, ast.keyword) and node.arg == "topic":
            other_names.update(ast.walk(node.value))
        elif isinstance(node, ast.JoinedStr):
            other_names.update(node.values)
        elif isinstance(node, ast.ClassDef) and "StrEnum" in map(ast.unparse, node.bases):
            other_names.update(ast.walk(node))
    return {
        node.value: f"{path}:{node.lineno}"
        for path, node in _nodes()
        if _is_text(node) and _KEY.fullmatch(node.value) and node not in other_names
    } | {name: path for name, path in _in_templates().items() if _KEY.fullmatch(name)}


@cache
def _templates():
    """Names that the source builds, such as `f"term-{side}"`, with a group for each hole."""
    patterns = {
        "".join(part.value if _is_text(part) else "(.+)" for part in node.values)
        for _, node in _nodes()
        if isinstance(node, ast.JoinedStr)
    }
    shape = re.compile(r"(?=.*-)(?:[a-z-]|\(\.\+\))+")
    return [re.compile(pattern) for pattern in patterns if shape.fullmatch(pattern)]


@cache
def can_be_built(name, *, is_key=True):
    """Whether the source holds the name, or a template and what fills each of its holes."""
    fitting = (t for t in _templates() if not is_key or not t.pattern.startswith("("))
    matches = filter(None, (template.fullmatch(name) for template in fitting))
    return name in strings() or any(
        all(can_be_built(hole, is_key=False) for hole in match.groups()) for match in matches
    )


def page_source():
    """The rehearsal's page, which is sent its labels by the ends of their keys."""
    paths = [*SOURCE.rglob("*.html"), *SOURCE.rglob("*.js")]
    return "".join(path.read_text(encoding="utf-8") for path in paths)


def calls_with_every_value_named():
    """Where, the key and the values' names, for each call that spells all of them out."""
    for path, node in _nodes():
        if isinstance(node, ast.Call) and _name_of(node) in (
            "Message",
            "refuse",
            "because",
            "word",
            "fault",
        ):
            names = {keyword.arg for keyword in node.keywords}
            for key in (argument.value for argument in node.args if _is_text(argument)):
                if None not in names and key in messages("en"):
                    yield f"{path}:{node.lineno}", key, names
