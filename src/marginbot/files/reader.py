"""Reads any file that marginbot takes, telling its format by its content."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from hashlib import sha256
from itertools import chain, islice
from pathlib import Path
from stat import S_ISREG
from types import MappingProxyType
from typing import NamedTuple

from marginbot.core.messages import refuse
from marginbot.files import limits
from marginbot.files.broker.headings import Vocabulary
from marginbot.files.broker.layout import heading_row, layout_of
from marginbot.files.broker.table import read_rows
from marginbot.files.days import day_in_name
from marginbot.files.feeds.api import read_json
from marginbot.files.feeds.download import is_download, read_download
from marginbot.files.feeds.draft import Draft
from marginbot.files.feeds.watches import is_option_export, read_option_export
from marginbot.files.feeds.whole_market import is_market_text, read_market_text
from marginbot.files.formats.delimited import delimited_rows
from marginbot.files.formats.encoding import encoding_of
from marginbot.files.formats.web_page import page_rows
from marginbot.files.formats.workbook import is_workbook, workbook_sheets
from marginbot.files.records import Feed, Kind, Table

__all__ = ["as_text", "day_in_name", "read_file", "read_path"]

_NO_HEADINGS: Mapping[str, str] = MappingProxyType({})
_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[\]{])')
_PAGE_START = re.compile(r"\s*<[!?a-z]", re.IGNORECASE)
_PAGE_TAG = re.compile(r"<(?:!doctype|\?xml|html|head|meta|style|body|div|table)\b", re.IGNORECASE)


class _Sheet(NamedTuple):
    start: list[list[str]]
    rest: Iterator[list[str]]

    def below(self, row: int) -> Iterator[list[str]]:
        return chain(self.start[row:], self.rest)


def as_text(path: Path | str) -> str:
    """Decode a file's name, which an older Windows may have written in its own code page."""
    written = os.fsencode(path)
    try:
        return written.decode()
    except UnicodeDecodeError:
        return written.decode("cp1256")


def read_path(
    path: Path,
    *,
    kind: Kind | None = None,
    day: date | None = None,
    fallback_day: date | None = None,
    headings: Mapping[str, str] = _NO_HEADINGS,
) -> Table | Feed:
    name, content = as_text(path.name), content_of(path)
    return read_file(
        name, content, kind=kind, day=day, fallback_day=fallback_day, headings=headings
    )


def content_of(path: Path) -> bytes:
    try:
        status = path.stat()
        if not S_ISREG(status.st_mode):
            raise refuse("file-not-a-file", file=as_text(path))
        limits.check_size(as_text(path.name), status.st_size, limits.FILE_BYTES)
        return path.read_bytes()
    except FileNotFoundError:
        raise refuse("file-missing", file=as_text(path)) from None
    except OSError as error:
        raise refuse("file-unreadable", file=as_text(path), cause=str(error.strerror)) from None


def read_file(
    name: str,
    content: bytes,
    *,
    kind: Kind | None = None,
    day: date | None = None,
    fallback_day: date | None = None,
    headings: Mapping[str, str] = _NO_HEADINGS,
) -> Table | Feed:
    """Read a file of any supported kind, or raise `Refusal` with every fault found.

    `day` is what the user said, and a feed that states another is refused. `fallback_day` is only
    a guess, such as the day in the file's name, and yields to anything the file says. A table's
    own dates come before both. `kind` does not apply to the exchange's files.
    """
    limits.check_size(name, len(content), limits.FILE_BYTES)
    digest = sha256(content).hexdigest()
    vocabulary = Vocabulary(headings)
    opened = _open(name, content, vocabulary)
    if isinstance(opened, Draft):
        return opened.feed(digest, day, fallback_day)
    sheets = [_Sheet(list(islice(rows, limits.TITLE_ROWS)), rows) for rows in opened]
    sheet = _only_table(name, sheets, vocabulary)
    if sheet is None:
        if not all(map(_is_empty, sheets)):
            raise refuse("file-no-headings", file=name)
        if kind is None or not (day or fallback_day):
            raise refuse("file-empty", file=name)
        return Table(name, digest, kind, [], day or fallback_day)
    if draft := _exchange_table(name, sheet):
        return draft.feed(digest, day, fallback_day)
    layout = layout_of(name, sheet.start, kind, vocabulary)
    rows = read_rows(name, layout, sheet.below(layout.heading_row), day or fallback_day)
    return Table(name, digest, layout.kind, rows, day or fallback_day)


def _open(name: str, content: bytes, vocabulary: Vocabulary) -> Draft | list[Iterator[list[str]]]:
    """Return the parsed feed if the file is not a table, or else the rows of each sheet."""
    if is_workbook(content):
        return [sheet.rows for sheet in workbook_sheets(name, content)]
    encoding = encoding_of(name, content)
    start = content[:4_096].decode(encoding, errors="ignore")
    if "\0" in start:
        raise refuse("file-unknown-format", file=name)
    if _JSON_START.match(start) or is_market_text(start):
        limits.check_size(name, len(content), limits.FEED_BYTES)
        read = read_market_text if is_market_text(start) else read_json
        return read(name, content.decode(encoding))
    if _PAGE_START.match(start) and _PAGE_TAG.search(start):
        rows = page_rows(name, content, encoding)
        first = next(rows, None)
        if first is None:
            raise refuse("file-page-without-table", file=name)
        return [chain([first], rows)]
    return [delimited_rows(name, content, encoding, vocabulary.knows)]


def _only_table(name: str, sheets: Sequence[_Sheet], vocabulary: Vocabulary) -> _Sheet | None:
    tables = [sheet for sheet in sheets if heading_row(sheet.start, vocabulary) is not None]
    if len(tables) > 1:
        raise refuse("file-several-sheets", file=name)
    return tables[0] if tables else None


def _is_empty(sheet: _Sheet) -> bool:
    return not any(cell.strip() for row in sheet.below(0) for cell in row)


def _exchange_table(name: str, sheet: _Sheet) -> Draft | None:
    for number, row in enumerate(sheet.start, 1):
        if is_download(row[: limits.COLUMNS]):
            return read_download(name, sheet.start[:number], sheet.below(number))
        if is_option_export(row):
            return read_option_export(name, number, sheet.below(number))
    return None
