"""How much is read before a file is refused. docs/files.md states these to the broker."""

from marginbot.core.messages import refuse

MEGABYTE = 2**20

FILE_BYTES = 512 * MEGABYTE
ROWS = 6_000_000
LINE_BYTES = 64 * 1024
COLUMNS = 500
TITLE_ROWS = 50

WORKBOOK_BYTES = 128 * MEGABYTE
WORKBOOK_UNPACKED_BYTES = 512 * MEGABYTE
WORKBOOK_CELLS = 10_000_000
WORKBOOK_MEMORY_BYTES = 1_536 * MEGABYTE
WORKBOOK_SECONDS = 180
HTML_BYTES = 64 * MEGABYTE
XML_BYTES = 128 * MEGABYTE
ARCHIVE_MEMBERS = 100
ARCHIVE_UNPACKED_BYTES = 512 * MEGABYTE
ZIP_ENTRIES = 100_000
FEED_BYTES = 16 * MEGABYTE
FEED_ROWS = 50_000
SETTINGS_BYTES = MEGABYTE

# Sums and products of these must still fit a 64-bit column.
AMOUNT = 10**16
COUNT = 10**9

FAULTS_LISTED = 200
FAULTS_COUNTED = 10_000


def check_size(name: str, size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise refuse("file-too-large", file=name, megabytes=limit_bytes // MEGABYTE)
