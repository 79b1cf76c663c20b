"""A sheet as its file holds it, before any heading is understood."""

import json
from collections.abc import Iterator
from io import BytesIO
from typing import NamedTuple

# Stands for a formula whose result was not saved, in the manner of Excel's own errors.
NOT_CALCULATED = "#NOT-CALCULATED"
_EXACT_BELOW = 1e15  # Excel keeps 15 digits.


class RawSheet(NamedTuple):
    """A hidden sheet comes with no rows, so that it can be named but not read."""

    title: str
    rows: Iterator[list[str]]
    is_hidden: bool = False


def number_text(number: float) -> str:
    """Write a number. An exponent marks one that has lost digits, as in Excel's own CSV."""
    return f"{number:.15g}" if abs(number) < _EXACT_BELOW else f"{number:.14e}"


def packed(rows: list[list[str]]) -> bytes:
    """Pack rows into a line of JSON, which takes far less memory than their strings."""
    return json.dumps(rows, ensure_ascii=False).encode() + b"\n"


def unpacked(lines: bytes) -> Iterator[list[str]]:
    for line in BytesIO(lines):
        yield from json.loads(line)
