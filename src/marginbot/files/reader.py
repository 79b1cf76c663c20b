"""Reads any file that marginbot takes, telling its format by its content."""

import os
import re
from datetime import date
from hashlib import sha256
from itertools import chain
from pathlib import Path
from stat import S_ISREG

from marginbot.core.messages import Refusal, refuse
from marginbot.files import limits, posted
from marginbot.files.broker.sheets import Sheet, read_sheets
from marginbot.files.broker.vocabulary import Mappings, Vocabulary
from marginbot.files.days import day_in_name
from marginbot.files.feeds.api import read_json
from marginbot.files.feeds.download import is_download, read_download
from marginbot.files.feeds.draft import Draft
from marginbot.files.feeds.watches import is_option_export, read_option_export
from marginbot.files.feeds.whole_market import is_market_text, read_market_text
from marginbot.files.formats import archive
from marginbot.files.formats.delimited import delimited_rows
from marginbot.files.formats.encoding import encoding_of
from marginbot.files.formats.sheets import RawSheet
from marginbot.files.formats.spreadsheet_xml import is_spreadsheet_xml, xml_sheets
from marginbot.files.formats.web_page import page_rows
from marginbot.files.formats.workbook import is_workbook, workbook_sheets
from marginbot.files.records import Feed, Kind, Table

__all__ = ["as_text", "content_of", "day_in_name", "read_file"]

# It stands between a file's name and that of a sheet or a file inside it.
WITHIN = ": "
_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[\]{])')
_PAGE_START = re.compile(r"\s*<[!?a-z]", re.IGNORECASE)
_PAGE_TAG = re.compile(r"<(?:!doctype|\?xml|html|head|meta|style|body|div|table)\b", re.IGNORECASE)


def as_text(path: Path | str) -> str:
    """Decode a file's name, which an older Windows may have written in its own code page."""
    written = os.fsencode(path)
    try:
        return written.decode()
    except UnicodeDecodeError:
        return written.decode("cp1256")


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
    mappings: Mappings | None = None,
) -> list[Table | Feed]:
    """Read all that a file holds, or raise `Refusal` with every fault found.

    `day` is what the user said, and a feed that states another is refused. `fallback_day` is only
    a guess, such as the day in the file's name, and yields to anything the file says. A table's
    own dates come before both. `kind` does not apply to the exchange's files.
    """
    limits.check_size(name, len(content), limits.FILE_BYTES)
    if content.startswith(posted.MARK):
        return list(posted.read_posted(name, content, day or fallback_day))
    vocabulary = Vocabulary(mappings or Mappings())
    if (members := archive.members(name, content)) is None:
        return _read(name, content, vocabulary, kind, day, fallback_day)
    found, refusals = [], []
    for member, own in members:
        try:
            guess = day_in_name(member) or fallback_day
            found += _read(f"{name}{WITHIN}{member}", own, vocabulary, kind, day, guess)
        except Refusal as refusal:
            refusals.append(refusal)
    if refusals or not found:
        raise Refusal.of_all(*refusals) if refusals else refuse("file-empty", file=name)
    return found


def open_file(name: str, content: bytes, vocabulary: Vocabulary) -> Draft | list[Sheet]:
    """Return the parsed feed if the file is one of the exchange's, or else its sheets."""
    opened = _open(name, content, vocabulary)
    if isinstance(opened, Draft):
        return opened
    sheets = list(map(Sheet, opened))
    return next(filter(None, (_exchange_table(name, sheet) for sheet in sheets)), sheets)


def _read(
    name: str,
    content: bytes,
    vocabulary: Vocabulary,
    kind: Kind | None,
    day: date | None,
    fallback_day: date | None,
) -> list[Table | Feed]:
    digest, opened = sha256(content).hexdigest(), open_file(name, content, vocabulary)
    if isinstance(opened, Draft):
        return [opened.feed(digest, day, fallback_day)]
    if tables := read_sheets(name, digest, opened, vocabulary, kind, day or fallback_day):
        return list(tables)
    if kind is None or not (day or fallback_day):
        raise refuse("file-empty", file=name)
    return [Table(name, digest, kind, [], day or fallback_day)]


def _open(name: str, content: bytes, vocabulary: Vocabulary) -> Draft | list[RawSheet]:
    """Return the parsed feed if the file is not a table, or else the rows of each sheet."""
    if is_workbook(content):
        return workbook_sheets(name, content)
    encoding = encoding_of(name, content)
    start = content[:4_096].decode(encoding, errors="ignore")
    if "\0" in start:
        raise refuse("file-unknown-format", file=name)
    if _JSON_START.match(start) or is_market_text(start):
        limits.check_size(name, len(content), limits.FEED_BYTES)
        read = read_market_text if is_market_text(start) else read_json
        return read(name, content.decode(encoding))
    if is_spreadsheet_xml(start):
        return xml_sheets(name, content)
    if _PAGE_START.match(start) and _PAGE_TAG.search(start):
        rows = page_rows(name, content, encoding)
        first = next(rows, None)
        if first is None:
            raise refuse("file-page-without-table", file=name)
        return [RawSheet("", chain([first], rows))]
    return [RawSheet("", delimited_rows(name, content, encoding, vocabulary.knows))]


def _exchange_table(name: str, sheet: Sheet) -> Draft | None:
    for number, row in enumerate(sheet.start, 1):
        if is_download(row[: limits.COLUMNS]):
            return read_download(name, sheet.start[:number], sheet.below(number))
        if is_option_export(row):
            return read_option_export(name, number, sheet.below(number))
    return None
