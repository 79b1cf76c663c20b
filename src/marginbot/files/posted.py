"""Rows that a program posts as JSON. Each kind's list is read as a table with those headings.

A list's first row is row 1, and a fault in row 0 is of a whole column. The broker's mappings
describe its files, so they do not apply: an amount here is always in rials.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from hashlib import sha256
from typing import Any, NamedTuple

from marginbot.core.messages import Message, Refusal, refuse
from marginbot.files import cells, limits
from marginbot.files.broker import shapes
from marginbot.files.broker.findings import Passed, some_of
from marginbot.files.broker.heading_rows import HeadingRows
from marginbot.files.broker.layout import Layout, layout_of
from marginbot.files.broker.table import TableReader
from marginbot.files.broker.vocabulary import Mappings, Vocabulary
from marginbot.files.cells import clean, is_blank
from marginbot.files.records import Kind, Table, fault
from marginbot.files.traces import Trace

# It begins the stored form, by which a refused list is read again as it was the first time.
MARK = b"\0posted\0"
_VOCABULARY = Vocabulary(Mappings())
_BRACE = re.compile(r"[{}]")
_PAIR = re.compile(r"""["'](\w+)["']\s*:\s*(?:"([^"]*)"|'([^']*)'|([-\d.]+)(?=[\s,]))""")
_ESCAPE = re.compile(r"\\u([0-9a-cA-Ce-fE-F][0-9a-fA-F]{3})")


class Part(NamedTuple):
    """What was posted under one key, in the stored form."""

    key: str
    content: bytes
    is_empty: bool


def parts_of(body: bytes) -> list[Part]:
    """Split a request by its keys, refusing one that is not a JSON object."""
    return [
        Part(some_of([key]), MARK + json.dumps({key: rows}, sort_keys=True).encode(), rows == [])
        for key, rows in _parsed(body).items()
    ]


def read_posted(name: str, content: bytes, day: date | None) -> list[Table]:
    """Read one part, or refuse with every fault. `day` is that of rows which give none."""
    [(key, rows)] = _parsed(content.removeprefix(MARK)).items()
    if key not in set(Kind):
        raise refuse("api-unknown-kind", file=name, kinds=", ".join(Kind))
    if not isinstance(rows, list):
        raise refuse("api-not-a-list", file=name)
    kind, digest = Kind(key), sha256(content).hexdigest()
    if not rows:
        return [Table(name, digest, kind, [], day)]
    objects = [row if isinstance(row, dict) else {} for row in rows]
    headings = list(dict.fromkeys(heading for row in objects for heading in row))
    if len(headings) > limits.COLUMNS:
        raise refuse("file-too-many-columns", file=name, limit=limits.COLUMNS)
    headings += _missing(kind, headings)
    layout = _layout(name, kind, headings)
    if layout.lacks_day and day is None:
        layout = _layout(name, kind, headings := [*headings, "date"])
    reader = TableReader(name, layout, day)
    reader.read(([_text(row.get(heading)) for heading in headings] for row in objects), 0)
    faults, passed = reader.findings.faults, reader.findings.passed
    faults += _misshapen(name, objects)
    if count := passed[Passed.FOOTER] + passed[Passed.TOTAL]:
        faults.append(Message("api-not-data", file=name, count=count))
    return reader.tables(digest)


def traces_in(content: bytes) -> list[Trace]:
    """Return what can be told of the rows in a body that cannot be read as a table, or as JSON."""
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), content.decode(errors="replace"))
    traces = []
    # A number counts only if something follows it, since the body may have been cut short.
    for piece in _BRACE.split(text.replace("}", ",}")):
        row = {key.lower(): "".join(ways) for key, *ways in _PAIR.findall(piece)}
        client, ref = _cell(row, "client", cells.client), _cell(row, "id", cells.reference)
        quantity = _cell(row, "quantity", cells.quantity)
        size = _cell(row, "amount", cells.amount) if quantity is None else abs(quantity)
        if client or (ref and size):
            traces.append(Trace(client, ref, size))
    return traces


def is_whole(content: bytes) -> bool:
    """Say whether a stored body is a JSON object, so that none of its rows can have been lost."""
    with suppress(Refusal):
        return bool(_parsed(content.removeprefix(MARK)))
    return False


def _cell(row: dict[str, str], column: str, read: Callable[[str], Any]) -> Any:
    with suppress(Refusal):
        if not is_blank(text := clean(row.get(column, ""))) and text.isprintable():
            return read(text)
    return None


def _parsed(body: bytes) -> dict[str, Any]:
    """Numbers stay as they were written, so that none loses a digit."""
    try:
        found = json.loads(body, parse_int=str, parse_float=str, object_pairs_hook=_object)
        json.dumps(found, ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, RecursionError) as error:
        raise refuse("api-bad-json", cause=str(error)[:100]) from None
    if not isinstance(found, dict):
        raise refuse("api-no-kinds")
    return found


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would let the second of two equal keys hide the first."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise refuse("api-key-twice", name=some_of([key]))
        found[key] = value
    return found


def _missing(kind: Kind, headings: Sequence[str]) -> list[str]:
    """Return the needed columns that no row has, so that each row is told what it lacks."""
    meanings = list(map(_VOCABULARY.columns, headings))
    needs = shapes.fit(kind, headings, meanings, set(), told=True).missing
    first_ways = (need.partition(" / ")[0] for need in needs)
    return [column for way in first_ways for column in way.split(" + ") if column not in headings]


def _layout(name: str, kind: Kind, headings: Sequence[str]) -> Layout:
    above_first_row = HeadingRows(0, -1, list(map(clean, headings)))
    return layout_of(name, [], above_first_row, kind, _VOCABULARY)


def _text(value: object) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _misshapen(name: str, rows: Sequence[dict[str, Any]]) -> Iterator[Message]:
    for number, row in enumerate(rows, 1):
        if all(is_blank(clean(_text(value))) for value in row.values()):
            yield Message("api-not-a-row", file=name, row=str(number))
        for column, value in row.items():
            if isinstance(value, list | dict):
                yield fault(name, number, clean(column), Message("api-not-a-cell"))
