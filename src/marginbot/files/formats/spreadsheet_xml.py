"""Excel 2003 XML, which report servers often save under the name of a workbook."""

import io
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from marginbot.core.messages import refuse
from marginbot.files import limits
from marginbot.files.formats.encoding import encoding_of
from marginbot.files.formats.number_formats import unit_of
from marginbot.files.formats.sheets import (
    NOT_CALCULATED,
    RawSheet,
    number_text,
    packed,
    unpacked,
)

_ROOT = re.compile(
    r"\s*(?:<[?!][^<>]*>\s*)*<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet"
    r"|\s*<\?xml[^>]*>\s*<\?mso-application\s+progid=.Excel\.Sheet"
)
_NUMBER = re.compile(r"\s*[-+]?\d{1,30}(?:\.\d{0,30})?(?:[eE][-+]?\d{1,2})?\s*", re.ASCII)
_MOMENT = re.compile(r"(?P<day>\d{4}-\d\d-\d\d)T(?P<clock>\d\d:\d\d:\d\d)(?:\.\d*)?", re.ASCII)
_NO_DAY = "1899-12-31"  # The day of a cell that holds only a time.
_DEEPEST, _MOST_NAMES, _MOST_STYLES, _MOST_SHEETS, _WIDEST = 50, 10_000, 100_000, 10_000, 16_384

_BLANK_ROW = packed([[]])

_Attributes = dict[str, str]


def is_spreadsheet_xml(start: str) -> bool:
    return _ROOT.match(start) is not None


def xml_sheets(name: str, content: bytes) -> list[RawSheet]:
    """Return each sheet that holds anything. A merged cell's text is in its first cell alone."""
    limits.check_size(name, len(content), limits.XML_BYTES)
    text = io.TextIOWrapper(io.BytesIO(content), encoding_of(name, content), newline="")
    book = _Book(name)
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = book.start
    parser.EndElementHandler = book.end
    parser.CharacterDataHandler = book.add_text
    parser.StartDoctypeDeclHandler = _refuse_entities
    fed_bytes = 0
    try:
        piece = text.read(limits.MEGABYTE).lstrip().encode()
        while piece:
            parser.Parse(piece)
            fed_bytes += len(piece)
            # The parser keeps an unfinished tag, and every name that it has met.
            unfinished_bytes = fed_bytes - parser.CurrentByteIndex
            _require(unfinished_bytes <= limits.MEGABYTE and len(parser.intern) <= _MOST_NAMES)
            piece = text.read(limits.MEGABYTE).encode()
        parser.Parse(b"", True)
    except (expat.ExpatError, ValueError):
        raise refuse("file-damaged", file=name) from None
    return book.sheets


def _refuse_entities(*_: object) -> None:
    """Entities can be declared only in a document type, which Excel never writes."""
    raise ValueError


def _require(is_sound: bool) -> None:
    if not is_sound:
        raise ValueError


def _count(attributes: _Attributes, key: str, least: int = 0) -> int:
    count = int(attributes.get(key, least))
    _require(count >= least)
    return count


class _Cell(NamedTuple):
    attributes: _Attributes
    text: io.StringIO


@dataclass(slots=True)
class _Sheet:
    title: str = ""
    style: str = "Default"
    column_styles: list[str | None] = field(default_factory=list)
    lines: io.BytesIO = field(default_factory=io.BytesIO)
    height: int = 0
    is_hidden: bool = False
    is_empty: bool = True


class _Book:
    def __init__(self, name: str) -> None:
        self.name = name
        self.sheets: list[RawSheet] = []
        self._open: list[str] = []
        self._units: dict[str, str] = {}  # by style
        self._style = ""
        self._cells_read = 0
        self._sheet = _Sheet()
        self._row: list[str] = []
        self._row_attributes: _Attributes = {}
        self._cell = _Cell({}, io.StringIO())
        self._is_in_data = False

    def start(self, tag: str, given: _Attributes) -> None:
        parent = self._open[-1] if self._open else ""
        self._open.append(tag := _local(tag))
        _require(len(self._open) <= _DEEPEST)
        attributes = {_local(key): value for key, value in given.items()}
        match parent, tag:
            case "Row", "Cell":
                self._cell = _Cell(attributes, io.StringIO())
            case "Cell", "Data":  # A comment has its own Data, one level down.
                self._cell.attributes["Type"] = attributes.get("Type", "String")
                self._is_in_data = True
            case "Table", "Row":
                self._row, self._row_attributes = [], attributes
            case "Table", "Column":
                self._add_columns(attributes)
            case "Worksheet", "Table":
                self._sheet.style = attributes.get("StyleID", "Default")
            case "Workbook", "Worksheet":
                self._sheet = _Sheet(attributes.get("Name", ""))
            case "Styles", "Style":
                self._style = attributes.get("ID", "")
                self._units[self._style] = self._units.get(attributes.get("Parent", "Default"), "")
                _require(len(self._units) <= _MOST_STYLES)
            case "Style", "NumberFormat":
                self._units[self._style] = unit_of(attributes.get("Format", ""))

    def add_text(self, text: str) -> None:
        if self._is_in_data:
            self._cell.text.write(text)
            _require(self._cell.text.tell() <= limits.LINE_BYTES)
        elif self._open[-2:] == ["WorksheetOptions", "Visible"]:
            self._sheet.is_hidden |= "Hidden" in text

    def end(self, _: str) -> None:
        tag = self._open.pop()
        match self._open[-1] if self._open else "", tag:
            case "Cell", "Data":
                self._is_in_data = False
            case "Row", "Cell":
                self._end_cell()
            case "Table", "Row":
                self._end_row()
            case "Workbook", "Worksheet" if not self._sheet.is_empty:
                sheet, self._sheet = self._sheet, _Sheet()
                lines = b"" if sheet.is_hidden else sheet.lines.getvalue()
                self.sheets.append(RawSheet(sheet.title, unpacked(lines), sheet.is_hidden))
                _require(len(self.sheets) <= _MOST_SHEETS)

    def _add_columns(self, attributes: _Attributes) -> None:
        styles = self._sheet.column_styles
        skipped = _count(attributes, "Index", len(styles) + 1) - len(styles) - 1
        spanned = _count(attributes, "Span") + 1
        _require(len(styles) + skipped + spanned <= _WIDEST)
        styles += [None] * skipped + [attributes.get("StyleID")] * spanned

    def _end_cell(self) -> None:
        attributes, row = self._cell.attributes, self._row
        column = _count(attributes, "Index", len(row) + 1) - 1
        merged = _count(attributes, "MergeAcross")
        _require(column + merged < _WIDEST)
        self._spend(column - len(row) + 1 + merged)
        text = self._cell_text(column)
        row += [""] * (column - len(row)) + [text] + [""] * merged
        self._sheet.is_empty &= not text

    def _cell_text(self, column: int) -> str:
        attributes, text = self._cell.attributes, self._cell.text.getvalue()
        cell_type = attributes.get("Type")
        if not text and "Formula" in attributes and cell_type != "String":
            return NOT_CALCULATED
        if cell_type == "Number" and text:
            number = number_text(float(text)) if _NUMBER.fullmatch(text) else text
            return number + self._unit(column)
        if cell_type == "DateTime" and (moment := _MOMENT.fullmatch(text.strip())):
            if moment["day"] == _NO_DAY:
                return moment["clock"]
            return f"{moment['day']} {moment['clock']}".removesuffix(" 00:00:00")
        if cell_type == "Boolean":
            return {"0": "False", "1": "True"}.get(text, text)
        return "#" + text.removeprefix("#") if cell_type == "Error" else text

    def _unit(self, column: int) -> str:
        """A cell with no style of its own takes its row's, its column's or its table's."""
        styles = self._sheet.column_styles
        style = (
            self._cell.attributes.get("StyleID")
            or self._row_attributes.get("StyleID")
            or (styles[column] if column < len(styles) else None)
            or self._sheet.style
        )
        return self._units.get(style, "")

    def _end_row(self) -> None:
        sheet, attributes = self._sheet, self._row_attributes
        skipped = _count(attributes, "Index", sheet.height + 1) - sheet.height - 1
        spanned = _count(attributes, "Span")
        sheet.height += skipped + 1 + spanned
        if sheet.height > limits.ROWS:
            raise refuse("file-too-many-rows", file=self.name, limit=limits.ROWS)
        self._spend(skipped + spanned + (not self._row))
        sheet.lines.write(_BLANK_ROW * skipped + packed([self._row]) + _BLANK_ROW * spanned)

    def _spend(self, cells: int) -> None:
        self._cells_read += cells
        if self._cells_read > limits.WORKBOOK_CELLS:
            raise refuse("file-too-many-cells", file=self.name, limit=limits.WORKBOOK_CELLS)


def _local(name: str) -> str:
    """Drop a name's prefix, which each writer chooses for itself."""
    return name[name.find(":") + 1 :]
