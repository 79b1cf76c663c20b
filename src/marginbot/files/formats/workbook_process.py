"""Takes a workbook on standard input and writes its cells as text, in lines of JSON.

Each visible sheet is its title, its rows and `SHEET_END`. Then come a line that lists the hidden
sheets, and a line for each of those that proves empty.
"""

import io
import json
import sys
from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from typing import IO

import python_calamine as calamine

from marginbot import system
from marginbot.files import limits
from marginbot.files.formats.sheets import number_text, packed
from marginbot.files.formats.workbook import DAMAGED, LOCKED, SHEET_END, TOO_LARGE
from marginbot.files.formats.xls_cells import OLE, CompoundFile, Marks
from marginbot.files.formats.xlsx_cells import with_cells_spelt_out


def convert(content: bytes, output: IO[bytes]) -> int:
    """Write the workbook's sheets, and return the process's exit status."""
    marks: list[Marks] = []
    if content.startswith(OLE):
        container = CompoundFile(content)
        if container.is_locked():
            return LOCKED
        marks = container.marks()
    else:
        content = with_cells_spelt_out(content)
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    except calamine.PasswordError:
        return LOCKED
    return _write(output, workbook, dict(zip(workbook.sheet_names, marks, strict=False)))


def _write(output: IO[bytes], workbook: calamine.CalamineWorkbook, marks: dict[str, Marks]) -> int:
    cells, hidden = 0, []
    for about in workbook.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        if about.visible != calamine.SheetVisibleEnum.Visible:
            hidden.append(about.name)
            continue
        try:
            sheet = workbook.get_sheet_by_name(about.name)
        except calamine.CalamineError as error:
            return TOO_LARGE if "limit exceeded" in str(error) else DAMAGED
        if sheet.end is None:
            continue
        last_row, _ = sheet.end
        cells += (last_row + 1) * sheet.width
        if cells > limits.WORKBOOK_CELLS:
            return TOO_LARGE
        _write_line(output, about.name)
        rows = _rows(sheet, marks.get(about.name, {}))
        while batch := list(islice(rows, 1_000)):
            output.write(packed(batch))
        output.write(SHEET_END)
    _write_line(output, hidden)
    for title in hidden:
        if workbook.get_sheet_by_name(title).end is None:
            _write_line(output, title)
    return 0


def _write_line(output: IO[bytes], value: object) -> None:
    output.write(json.dumps(value).encode() + b"\n")
    output.flush()


def _rows(sheet: calamine.CalamineSheet, marks: Marks) -> Iterator[list[str]]:
    # The library begins at the sheet's first row, but at the first column that is used.
    _, first_column = sheet.start or (0, 0)
    for down, row in enumerate(sheet.iter_rows()):
        if marks:
            cells = enumerate(row, first_column)
            yield [_marked(cell, marks.get((down, across), "")) for across, cell in cells]
        else:
            yield list(map(_text, row))


def _marked(cell: object, mark: str) -> str:
    if mark.startswith("#"):
        return mark
    return _text(cell) + (mark if type(cell) in (int, float) else "")


def cap_memory() -> None:
    system.cap_memory(limits.WORKBOOK_MEMORY_BYTES)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return number_text(cell)
    if isinstance(cell, timedelta):
        return str(timedelta(seconds=round(cell.total_seconds())))
    return str(cell)


if __name__ == "__main__":
    cap_memory()
    try:
        sys.exit(convert(sys.stdin.buffer.read(), sys.stdout.buffer))
    except MemoryError:
        sys.exit(TOO_LARGE)
