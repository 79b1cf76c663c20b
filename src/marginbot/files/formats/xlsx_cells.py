"""Turns into text the cells of an .xlsx that the Excel library would misread.

The library gives an error or an uncalculated formula as an empty cell, and drops number formats.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from xml.etree import ElementTree

from marginbot.files import limits
from marginbot.files.formats.number_formats import unit_of
from marginbot.files.formats.sheets import NOT_CALCULATED, number_text

_SHEET_PART = re.compile(r"(?!.*(?:sharedstrings|styles|calcchain)\.xml).*\.xml", re.I)
_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>(?:\s[^<>]*)?)(?<!/)>(?P<body>.*?)</(?P=prefix)c\s*>",
    re.DOTALL,
)
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w*)["']""")
_STYLE = re.compile(rb"""\ss\s*=\s*["'](\d+)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?(?<!/)>([^<]*)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
# Each begins with fixed bytes, which makes the search of a large sheet quick.
_SIGNS = [re.compile(sign) for sign in (rb'"e"', rb"'e'", rb"<f[\s/>]", rb":f[\s/>]")]


def with_cells_spelt_out(content: bytes) -> bytes:
    """Return the workbook with those cells as text, or the same bytes if it has none."""
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        units = _units(book)
        changed = {
            part
            for part in filter(_SHEET_PART.fullmatch, book.namelist())
            if any(_spelt_out(piece, units) != piece for piece in _pieces(book, part))
        }
        if not changed:
            return content
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new_book:
            for part in dict.fromkeys(book.namelist()):
                with new_book.open(part, "w") as stream:
                    for piece in _pieces(book, part):
                        stream.write(_spelt_out(piece, units) if part in changed else piece)
    return copy.getvalue()


def _units(book: zipfile.ZipFile) -> dict[int, str]:
    """Return the unit of each style that has one."""
    for part in book.namelist():
        if part.lower().replace("\\", "/") == "xl/styles.xml":
            styles = ElementTree.fromstring(book.read(part).lstrip())
            formats = {
                entry.get("numFmtId"): unit_of(entry.get("formatCode", ""))
                for entry in styles.iterfind("{*}numFmts/{*}numFmt")
            }
            return {
                number: unit
                for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
                if (unit := formats.get(style.get("numFmtId")))
            }
    return {}


def _pieces(book: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Yield a part in pieces that never divide a row."""
    rest = b""
    with book.open(part) as stream:
        while more := stream.read(max(limits.MEGABYTE, len(rest))):
            piece, row_end, rest = (rest + more).rpartition(b"row>")
            yield piece + row_end
    yield rest


def _spelt_out(piece: bytes, units: Mapping[int, str]) -> bytes:
    def rewrite(cell: re.Match[bytes]) -> bytes:
        text = _text(cell["attributes"], cell["body"], units)
        if text is None:
            return cell[0]
        prefix, attributes = cell["prefix"], _TYPE.sub(b"", cell["attributes"])
        value = b"<%bv>%b</%bv>" % (prefix, text, prefix)
        return b'<%bc%b t="str">%b</%bc>' % (prefix, attributes, value, prefix)

    if units or any(sign.search(piece) for sign in _SIGNS):
        return _CELL.sub(rewrite, piece)
    return piece


def _text(attributes: bytes, body: bytes, units: Mapping[int, str]) -> bytes | None:
    """Return the text that must stand for a cell, or `None` if the library reads it rightly."""
    cell_type = found[1] if (found := _TYPE.search(attributes)) else b"n"
    value = found[1].strip() if (found := _VALUE.search(body)) else None
    if cell_type == b"e":
        return b"#" + (value or b"").removeprefix(b"#")
    if not value:
        # A formula may well have been calculated, and have given an empty text.
        is_text = cell_type == b"inlineStr" or (cell_type == b"str" and b"v" in _tags(body))
        return NOT_CALCULATED.encode() if _FORMULA.search(body) and not is_text else None
    if cell_type == b"n" and units:
        style = int(found[1]) if (found := _STYLE.search(attributes)) else 0
        if style in units:
            with suppress(ValueError):
                value = number_text(float(value)).encode()
            return value + units[style].encode()
    return None


def _tags(body: bytes) -> list[bytes]:
    return re.findall(rb"<(?:\w+:)?(\w+)", body)
