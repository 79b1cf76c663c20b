"""CSV and its relatives."""

import csv
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from marginbot.core.messages import refuse
from marginbot.files import limits

_SEPARATORS = ",;\t|،؛"


def delimited_rows(
    name: str, content: bytes, encoding: str, is_heading: Callable[[str], bool]
) -> Iterator[list[str]]:
    """Split the text into rows, by whichever separator reveals the most known headings."""
    _check_lines(name, content)

    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(content), encoding, newline="")

    start = list(islice(lines(), limits.TITLE_ROWS))

    def headings_found(separator: str) -> int:
        most = 0
        with suppress(csv.Error):
            for row in csv.reader(start, delimiter=separator, skipinitialspace=True):
                most = max(most, sum(map(is_heading, row[: limits.COLUMNS])))
        return most

    separator = max(_SEPARATORS, key=headings_found)
    # Without `strict`, a stray quotation mark would swallow the rows after it.
    rows = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        yield from rows
    except csv.Error:
        raise refuse("file-bad-quotes", file=name, row=str(rows.line_num)) from None


def _check_lines(name: str, content: bytes) -> None:
    ending = b"\n" if b"\n" in content else b"\r"
    if content.count(ending) > limits.ROWS + limits.TITLE_ROWS:
        raise refuse("file-too-many-rows", file=name, limit=limits.ROWS)
    step = limits.LINE_BYTES
    for end in range(step, len(content), step):
        if content.find(ending, end - step, end) < 0:
            raise refuse("file-line-too-long", file=name, kilobytes=step // 1024)
