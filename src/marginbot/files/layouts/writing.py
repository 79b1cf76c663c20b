"""Writes `[[layouts]]` entries into `headings.toml`, and leaves its other lines as they are."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from marginbot.core.messages import refuse
from marginbot.core.names import HALF_SPACE
from marginbot.files import limits
from marginbot.files.broker.vocabulary import SavedLayout, signature
from marginbot.files.mappings import read_mappings
from marginbot.files.saving import save

_BYTE_ORDER_MARK = "\ufeff"
_LINE = re.compile(r"[^\n]*\n")


def save_layouts(path: Path, layouts: Sequence[SavedLayout]) -> None:
    """Save all or none. Each takes the place of any entry for the same headings."""
    read_mappings(path)  # It may have been edited while the questions were being answered.
    try:
        old = path.read_bytes().decode() if path.exists() else ""
        text = old.removeprefix(_BYTE_ORDER_MARK)
        for layout in layouts:
            text = _with_entry(text, layout)
        content = (_BYTE_ORDER_MARK * old.startswith(_BYTE_ORDER_MARK) + text).encode()
        limits.check_size(path.name, len(content), limits.SETTINGS_BYTES)
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        save(path.resolve(), content)
    except tomllib.TOMLDecodeError:
        raise refuse("mapping-cannot-add", file=path.name) from None
    except OSError as error:
        raise refuse("mapping-cannot-save", file=str(path), cause=str(error.strerror)) from None


def _with_entry(text: str, layout: SavedLayout) -> str:
    ending = "\r\n" if "\r\n" in text else "\n"
    entry = "".join(line + ending for line in _lines(layout))
    text += ending * (bool(text) and not text.endswith("\n"))
    earlier = tomllib.loads(text).get("layouts")
    entries = iter(earlier if isinstance(earlier, list) else ())
    kept, is_replaced, is_inside = [], False, False
    for statement, parsed in _statements(text):
        if statement.lstrip().startswith("["):
            if parsed == {"layouts": [{}]}:
                is_replaced = signature(next(entries)["when"]) == signature(layout.when)
            is_inside = is_replaced and "layouts" in parsed
        if is_inside and parsed:
            kept.append(entry)
            entry = ""
        else:
            kept.append(statement)
    written = "".join(kept) + ending * bool(text and entry) + entry
    tomllib.loads(written)  # It fails if `layouts` is an inline list, or the name of a heading.
    return written


def _statements(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each header, assignment, comment and empty line, with what it says by itself."""
    statement = ""
    for line in _LINE.findall(text):
        statement += line
        try:
            parsed = tomllib.loads(statement)
        except tomllib.TOMLDecodeError:  # A list or a string goes on in the next line.
            continue
        yield statement, parsed
        statement = ""


def _lines(layout: SavedLayout) -> Iterator[str]:
    own = layout.mappings
    sections: dict[str, Mapping[str, str]] = {"headings": own.headings, "units": own.units}
    sections |= {
        f"words.{_quoted(heading)}": each for heading, each in own.words.items() if heading
    }
    sections["words"] = own.words.get("", {})
    yield "[[layouts]]"
    yield f"when = [{', '.join(map(_quoted, layout.when))}]"
    if layout.kind:
        yield f"kind = {_quoted(layout.kind)}"
    for name, pairs in sections.items():
        yield from [f"[layouts.{name}]"] * bool(pairs)
        yield from (f"{_quoted(key)} = {_quoted(value)}" for key, value in pairs.items())


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    letters = (c if c.isprintable() or c == HALF_SPACE else f"\\U{ord(c):08X}" for c in escaped)
    return f'"{"".join(letters)}"'
