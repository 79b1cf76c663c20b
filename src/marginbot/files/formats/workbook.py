"""Excel workbooks.

The Excel library sizes its memory by what a file claims and aborts the process when that fails,
so a few stray cells could end the service. It therefore runs in a process of its own, under a cap.
"""

import json
import subprocess
import sys

from marginbot import system
from marginbot.core.messages import refuse
from marginbot.files import limits
from marginbot.files.formats.archive import ZIP, opened_zip
from marginbot.files.formats.sheets import RawSheet, unpacked
from marginbot.files.formats.xls_cells import OLE

# How the process answers.
DAMAGED, LOCKED, TOO_LARGE = 1, 3, 4
SHEET_END = b"\f"


def is_workbook(content: bytes) -> bool:
    """Say whether a file begins as a workbook does. So does any zip: ask `members` first."""
    return content.startswith((ZIP, OLE))


def workbook_sheets(name: str, content: bytes) -> list[RawSheet]:
    """Return each sheet that holds anything, the hidden ones last."""
    limits.check_size(name, len(content), limits.WORKBOOK_BYTES)
    if content.startswith(ZIP):
        _check_unpacked_size(name, content)
    command = [sys.executable, "-P", "-m", f"{__name__}_process"]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=limits.WORKBOOK_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise refuse("file-too-many-cells", file=name, limit=limits.WORKBOOK_CELLS) from None
    *visible, ending = done.stdout.split(SHEET_END)
    # A hidden sheet that ends the process is not empty, and must not cost the visible ones.
    if ending.startswith(b"[") and ending.endswith(b"\n"):
        hidden, *empty = map(json.loads, ending.splitlines())
        return [
            *map(_visible_sheet, visible),
            *(RawSheet(title, iter(()), is_hidden=True) for title in hidden if title not in empty),
        ]
    if done.returncode == LOCKED:
        raise refuse("file-locked", file=name)
    if done.returncode == TOO_LARGE or system.has_crashed(done.returncode):
        raise refuse("file-too-many-cells", file=name, limit=limits.WORKBOOK_CELLS)
    raise refuse("file-damaged", file=name)


def _check_unpacked_size(name: str, content: bytes) -> None:
    with opened_zip(name, content) as archive:
        unpacked_bytes = sum(part.file_size for part in archive.infolist())
    if unpacked_bytes > limits.WORKBOOK_UNPACKED_BYTES:
        megabytes = limits.WORKBOOK_UNPACKED_BYTES // limits.MEGABYTE
        raise refuse("file-unpacks-too-large", file=name, megabytes=megabytes)


def _visible_sheet(lines: bytes) -> RawSheet:
    title, _, rows = lines.partition(b"\n")
    return RawSheet(json.loads(title), unpacked(rows))
