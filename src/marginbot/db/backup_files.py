"""The bytes of a backup: its seal, its compression, and what can be wrong with them.

SQLite does not notice a changed digit, so a backup carries a checksum. It is kept in the two header
fields that SQLite leaves to programs, and any release can still read the file. One field covers
the pages. The other covers the header, so the seal lapses if the file is ever used as a book.
"""

import gzip
import io
import shutil
import struct
import zlib
from pathlib import Path
from typing import NamedTuple

from marginbot.core.messages import refuse

_SQLITE, _GZIP = b"SQLite format 3\0", b"\x1f\x8b"
_HEADER = struct.Struct(">16sH10xI28xI4xI28x")
_USER_VERSION_AT, _APPLICATION_ID_AT = 60, 68
_CHUNK_BYTES = 2**20


class _Header(NamedTuple):
    magic: bytes
    page_size: int  # 1 stands for 65,536
    pages: int
    user_version: int
    application_id: int


def seal(file: Path) -> None:
    with file.open("r+b") as stream:
        of_header = _header_checksum(stream.read(_HEADER.size))
        sums = {_APPLICATION_ID_AT: of_header, _USER_VERSION_AT: _checksum_of_rest(stream)}
        for place, checksum in sums.items():
            stream.seek(place)
            stream.write(checksum.to_bytes(4))


def check(file: Path, name: str) -> None:
    """Refuse a plain file that is no database, has lost its end, or has changed under its seal."""
    with file.open("rb") as stream:
        start = stream.read(_HEADER.size)
        if not start.startswith(_SQLITE):
            raise refuse("storage-backup-foreign", file=name)
        header = _Header(*_HEADER.unpack(start.ljust(_HEADER.size, b"\0")))
        page_size = 2**16 if header.page_size == 1 else header.page_size
        if file.stat().st_size < max(header.pages * page_size, _HEADER.size):
            raise refuse("storage-backup-cut", file=name)
        is_sealed = header.application_id == _header_checksum(start)
        if is_sealed and header.user_version != _checksum_of_rest(stream):
            raise refuse("storage-backup-damaged", file=name)


def compressed(file: Path) -> Path:
    """Write a gzip file beside it."""
    packed = file.with_name(f"{file.name}.gz")
    packed.touch(mode=0o600)
    with file.open("rb") as source, gzip.open(packed, "wb", compresslevel=6) as target:
        shutil.copyfileobj(source, target, _CHUNK_BYTES)
    return packed


def plain(backup: Path, spare: Path, name: str) -> Path:
    """Return the backup itself or, if its content is compressed, `spare` with it unpacked."""
    with backup.open("rb") as stream:
        if stream.read(len(_GZIP)) != _GZIP:
            return backup
    try:
        with gzip.open(backup) as source, spare.open("wb") as target:
            shutil.copyfileobj(source, target, _CHUNK_BYTES)
    except EOFError:
        raise refuse("storage-backup-cut", file=name) from None
    except (gzip.BadGzipFile, zlib.error):
        raise refuse("storage-backup-damaged", file=name) from None
    return spare


def _header_checksum(header: bytes) -> int:
    """The part before our fields holds the journal mode and a count of changes."""
    return zlib.crc32(header[:_USER_VERSION_AT])


def _checksum_of_rest(stream: io.BufferedIOBase) -> int:
    checksum = 0
    while chunk := stream.read(_CHUNK_BYTES):
        checksum = zlib.crc32(chunk, checksum)
    return checksum
