"""Excel workbooks.

The Excel library sizes its memory by what a file claims and aborts the process when that fails,
so a few stray cells could end the service. It therefore runs in a process of its own, under a cap.
"""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator

from marginbot.core.messages import refuse
from marginbot.files import limits
from marginbot.files.formats import workbook_process

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def workbook_sheets(name: str, content: bytes) -> list[Iterator[list[str]]]:
    """The rows of each visible sheet."""
    limits.check_size(name, len(content), limits.WORKBOOK_BYTES)
    if content.startswith(_ZIP):
        _check_unpacked_size(name, content)
    command = [sys.executable, "-P", "-m", workbook_process.__name__]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=limits.WORKBOOK_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise refuse("file-too-many-cells", file=name, limit=limits.WORKBOOK_CELLS) from None
    if done.returncode == workbook_process.LOCKED:
        raise refuse("file-locked", file=name)
    if done.returncode == workbook_process.TOO_LARGE or done.returncode < 0:
        raise refuse("file-too-many-cells", file=name, limit=limits.WORKBOOK_CELLS)
    if done.returncode:
        raise refuse("file-damaged", file=name)
    return [_rows(sheet) for sheet in done.stdout.split(workbook_process.SHEET_END)[:-1]]


def _check_unpacked_size(name: str, content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked_bytes = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise refuse("file-damaged", file=name) from None
    if unpacked_bytes > limits.WORKBOOK_UNPACKED_BYTES:
        megabytes = limits.WORKBOOK_UNPACKED_BYTES // limits.MEGABYTE
        raise refuse("file-unpacks-too-large", file=name, megabytes=megabytes)


def _rows(sheet: bytes) -> Iterator[list[str]]:
    for batch in io.BytesIO(sheet):
        yield from json.loads(batch)
