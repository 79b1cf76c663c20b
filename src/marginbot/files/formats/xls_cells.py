"""Finds what the Excel library does not tell of an .xls: a password, errors and units.

The layouts are those of Microsoft's [MS-CFB] for the container and [MS-XLS] for the records.
"""

import struct
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from marginbot.files.formats.number_formats import unit_of

OLE = b"\xd0\xcf\x11\xe0"
_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM_BYTES, _SMALL_SECTOR_BYTES = 4_096, 64
_BIFF8 = b"\x00\x06"


class _Record(IntEnum):
    FORMULA = 0x0006
    END = 0x000A
    PASSWORD = 0x002F
    SHEET = 0x0085
    PACKED_NUMBERS = 0x00BD
    STYLE = 0x00E0
    NUMBER = 0x0203
    BOOLEAN_OR_ERROR = 0x0205
    PACKED_NUMBER = 0x027E
    FORMAT = 0x041E
    BEGIN = 0x0809


class _Entry(NamedTuple):
    first_sector: int
    size_bytes: int


# By row and column: an error's text, or the unit that follows a number.
Marks = dict[tuple[int, int], str]


class CompoundFile:
    """The container of an .xls, and of an .xlsx that has a password."""

    def __init__(self, content: bytes) -> None:
        shift, directory, small_table, more = struct.unpack_from("<30xH16xI8xI4xI", content)
        self._sector_bytes = 4_096 if shift == 12 else 512
        self._sectors = memoryview(content)[self._sector_bytes :]
        table_sectors = _numbers(content[76:512])
        for _ in range(len(content) // self._sector_bytes**2 + 1):
            if more < _LAST_SECTOR:
                *listed, more = _numbers(self._sector(more)) or [_LAST_SECTOR]
                table_sectors += listed
        self._table = _numbers(b"".join(map(self._sector, table_sectors)))
        self._small_table = _numbers(self._chain(small_table))
        self._entries: dict[str, _Entry] = {}
        listing = self._chain(directory)
        self._root = _Entry(*struct.unpack_from("<116xII", listing))
        for start in range(0, len(listing) - 127, 128):
            written, first_sector, size_bytes = struct.unpack_from("<64s52xII", listing, start)
            name, _, _ = written.decode("utf-16-le", "replace").partition("\0")
            self._entries.setdefault(name.lower(), _Entry(first_sector, size_bytes))

    def is_locked(self) -> bool:
        return "encryptedpackage" in self._entries or any(
            record == _Record.PASSWORD for record, _ in _records(self._workbook(), 0)
        )

    def marks(self) -> list[Marks]:
        """Return the marks of each sheet, in the workbook's order."""
        stream = self._workbook()
        formats: dict[int, str] = {}
        styles, starts = [], []
        is_unicode = stream[4:6] == _BIFF8
        for record, body in _records(stream, 0):
            if record == _Record.FORMAT and len(body) > 4:
                formats[int.from_bytes(body[:2], "little")] = unit_of(_format(body, is_unicode))
            elif record == _Record.STYLE:
                styles.append(int.from_bytes(body[2:4], "little"))
            elif record == _Record.SHEET:
                starts.append(int.from_bytes(body[:4], "little"))
        units = {n: unit for n, style in enumerate(styles) if (unit := formats.get(style))}
        return [_sheet_marks(stream, start, units) for start in starts]

    def _workbook(self) -> bytes:
        entry = self._entries.get("workbook") or self._entries.get("book")
        if entry is None:
            return b""
        if entry.size_bytes >= _SMALL_STREAM_BYTES:
            return self._chain(entry.first_sector)[: entry.size_bytes]
        small, size = self._chain(self._root.first_sector), _SMALL_SECTOR_BYTES
        sectors = _followed(self._small_table, entry.first_sector)
        return b"".join(small[n * size : (n + 1) * size] for n in sectors)[: entry.size_bytes]

    def _sector(self, number: int) -> memoryview:
        return self._sectors[number * self._sector_bytes : (number + 1) * self._sector_bytes]

    def _chain(self, first: int) -> bytes:
        return b"".join(map(self._sector, _followed(self._table, first)))


def _numbers(written: bytes | memoryview) -> list[int]:
    return list(struct.unpack_from(f"<{len(written) // 4}I", written))


def _followed(table: Sequence[int], sector: int) -> Iterator[int]:
    seen = set()
    while sector < len(table) and sector not in seen:
        seen.add(sector)
        yield sector
        sector = table[sector]


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Yield the records of the workbook's head or of one sheet, with any chart inside it."""
    depth = 0
    while start + 4 <= len(stream):
        record, size = struct.unpack_from("<HH", stream, start)
        yield record, stream[start + 4 : start + 4 + size]
        depth += (record == _Record.BEGIN) - (record == _Record.END)
        if depth <= 0:
            return
        start += 4 + size


def _format(body: bytes, is_unicode: bool) -> str:
    if not is_unicode:
        return body[3:].decode("cp1256")
    is_wide = body[4] & 1
    return body[5:].decode("utf-16-le" if is_wide else "latin-1", "replace")


def _sheet_marks(stream: bytes, start: int, units: dict[int, str]) -> Marks:
    marks = {}
    for record, body in _records(stream, start):
        if len(body) < 8:
            continue
        row, column, style = struct.unpack_from("<HHH", body)
        if record == _Record.BOOLEAN_OR_ERROR and body[7]:
            marks[row, column] = _ERRORS.get(body[6], "#N/A")
        elif record == _Record.FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
            marks[row, column] = _ERRORS.get(body[8], "#N/A")
        elif record == _Record.PACKED_NUMBERS and units:
            for step, (style,) in enumerate(struct.iter_unpack("<H4x", body[4:-2])):
                if style in units:
                    marks[row, column + step] = units[style]
        elif style in units and record in (_Record.NUMBER, _Record.PACKED_NUMBER, _Record.FORMULA):
            marks[row, column] = units[style]
    return marks
