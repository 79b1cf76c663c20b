"""Takes a workbook on standard input and writes its cells as text, in lines of JSON."""

import io
import json
import sys
from contextlib import suppress
from datetime import timedelta
from itertools import islice

from marginbot.files import limits

DAMAGED, LOCKED, TOO_LARGE = 1, 3, 4
SHEET_END = b"\f"
_EXACT_BELOW = 1e15  # Excel keeps 15 digits.


def main() -> int:
    import python_calamine as calamine

    _cap_memory()
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except calamine.PasswordError:
        return LOCKED
    cells = 0
    for about in workbook.sheets_metadata:
        is_hidden = about.visible != calamine.SheetVisibleEnum.Visible
        if is_hidden or about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        try:
            sheet = workbook.get_sheet_by_name(about.name)
        except calamine.CalamineError as error:
            return TOO_LARGE if "limit exceeded" in str(error) else DAMAGED
        if sheet.end is None:
            continue
        cells += (sheet.end[0] + 1) * sheet.width
        if cells > limits.WORKBOOK_CELLS:
            return TOO_LARGE
        rows = sheet.iter_rows()
        while batch := [list(map(_text, row)) for row in islice(rows, 1_000)]:
            sys.stdout.buffer.write(json.dumps(batch, ensure_ascii=False).encode() + b"\n")
        sys.stdout.buffer.write(SHEET_END)
    return 0


def _cap_memory() -> None:
    # Windows has no such cap, and a tighter one may already be in force.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limits.WORKBOOK_MEMORY_BYTES,) * 2)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        # An exponent marks a number that has lost digits, as it does in Excel's own CSV.
        return f"{cell:.15g}" if abs(cell) < _EXACT_BELOW else f"{cell:.14e}"
    if isinstance(cell, timedelta):
        return str(timedelta(seconds=round(cell.total_seconds())))
    return str(cell)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except MemoryError:
        sys.exit(TOO_LARGE)
