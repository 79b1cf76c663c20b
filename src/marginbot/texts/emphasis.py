"""Bold and tap-to-copy, carried inside a text until a messenger needs them.

A translation writes `<b>…</b>` and `<c>…</c>`. The tags become Unicode noncharacters before any
value is put in, and values lose those characters, so only a translation can style anything.
"""

import re
from collections import Counter
from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    BOLD = "b"
    COPY = "c"


class Span(NamedTuple):
    """A styled part of one line, as `plain[start:end]`."""

    kind: Kind
    start: int
    end: int


OPENS = {Kind.BOLD: "\ufdd0", Kind.COPY: "\ufdd2"}
CLOSES = {Kind.BOLD: "\ufdd1", Kind.COPY: "\ufdd3"}
MARKS = "".join([*OPENS.values(), *CLOSES.values()])

_MARK = re.compile(f"[{MARKS}]")
_MARK_OR_LINE_END = re.compile(f"([{MARKS}\n])")


def from_tags(source: str) -> str:
    for kind in Kind:
        source = source.replace(f"<{kind}>", OPENS[kind]).replace(f"</{kind}>", CLOSES[kind])
    return source


def plain(text: str) -> str:
    return _MARK.sub("", text)


def spans(text: str) -> tuple[str, list[Span]]:
    """Return the plain text and its spans, outermost first. No span is empty or crosses a line."""
    found, position = [], 0
    depth: Counter[Kind] = Counter()
    starts: dict[Kind, int] = {}
    for piece in _MARK_OR_LINE_END.split(text + "\n"):
        for kind in Kind:
            depth[kind] = max(0, depth[kind] + (piece == OPENS[kind]) - (piece == CLOSES[kind]))
            if kind in starts and (piece == "\n" or not depth[kind]):
                found.append(Span(kind, starts.pop(kind), position))
            elif depth[kind] and plain(piece).strip("\n"):
                starts.setdefault(kind, position)
        position += len(plain(piece))
    return plain(text), sorted(found, key=lambda span: (span.start, -span.end))
