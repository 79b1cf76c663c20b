"""A zip of files."""

import io
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from marginbot.core.messages import refuse
from marginbot.files import limits

ZIP = b"PK\x03\x04"
_EMPTY_ZIP, _DIRECTORY_ENTRY = b"PK\x05\x06", b"PK\x01\x02"
_OTHER_ARCHIVES = (b"Rar!\x1a\x07", b"7z\xbc\xaf\x27\x1c", b"\x1f\x8b\x08", b"\xfd7zXZ\0")
_WORKBOOK_PARTS = {"[content_types].xml", "xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LITTER = re.compile(r"(?:^|/)(?:__macosx/|\._|~\$|(?:\.ds_store|thumbs\.db|desktop\.ini)$)", re.I)
_ENCRYPTED, _NAME_IN_UTF8 = 0x1, 0x800
_PERSIAN_LETTER = re.compile("[ء-يپچژکگی]")


def members(name: str, content: bytes) -> list[tuple[str, bytes]] | None:
    """Return the base name and content of each file in a zip, or `None` if it is not a zip.

    A workbook is not counted as a zip, either here or among the files.
    """
    if not _is_archive(name, content):
        return None
    files: dict[str, bytes] = {}
    room_bytes = limits.ARCHIVE_UNPACKED_BYTES
    with opened_zip(name, content) as archive:
        for member, entry in _listed(name, archive).items():
            files[member] = held = _unpack(name, archive, entry, room_bytes)
            room_bytes -= len(held)
            if held.startswith(_OTHER_ARCHIVES) or _is_archive(member, held):
                raise refuse("archive-nested", file=name, member=member)
    return list(files.items())


@contextmanager
def opened_zip(name: str, content: bytes) -> Iterator[zipfile.ZipFile]:
    """Open a zip, and refuse it as damaged if that or any reading from it fails."""
    # The library makes an object of every entry before they can be counted.
    if content.count(_DIRECTORY_ENTRY) > limits.ZIP_ENTRIES:
        raise refuse("archive-too-many", file=name, limit=limits.ARCHIVE_MEMBERS)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield archive
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        OverflowError,
        ValueError,
    ):
        raise refuse("file-damaged", file=name) from None


def _is_archive(name: str, content: bytes) -> bool:
    if not content.startswith((ZIP, _EMPTY_ZIP)):
        return False
    with opened_zip(name, content) as archive:
        return _WORKBOOK_PARTS.isdisjoint(_path(entry).lower() for entry in archive.infolist())


def _listed(name: str, archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    listed = {}
    for entry in archive.infolist():
        path = _path(entry)
        _, _, member = path.rpartition("/")
        if not member or _LITTER.search(path):
            continue
        if entry.flag_bits & _ENCRYPTED:
            raise refuse("file-locked", file=name)
        # The library unpacks other methods with no bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise refuse("archive-method", file=name)
        # Only their folders could tell the two apart, perhaps as different days.
        if member in listed:
            raise refuse("archive-same-name", file=name, member=member)
        listed[member] = entry
        if len(listed) > limits.ARCHIVE_MEMBERS:
            raise refuse("archive-too-many", file=name, limit=limits.ARCHIVE_MEMBERS)
    if not listed:
        raise refuse("archive-empty", file=name)
    return listed


def _unpack(name: str, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, room_bytes: int) -> bytes:
    entry.file_size = sys.maxsize  # The library would stop at the size that the entry claims.
    held = io.BytesIO()
    with archive.open(entry) as stream:
        while piece := stream.read(limits.MEGABYTE):
            held.write(piece)
            if held.tell() > room_bytes:
                megabytes = limits.ARCHIVE_UNPACKED_BYTES // limits.MEGABYTE
                raise refuse("archive-too-large", file=name, megabytes=megabytes)
    return held.getvalue()


def _path(entry: zipfile.ZipInfo) -> str:
    path = entry.filename
    if not entry.flag_bits & _NAME_IN_UTF8:
        path = _decoded(entry.orig_filename.encode("cp437"))
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", path).replace("\\", "/")


def _decoded(written: bytes) -> str:
    """Decode a name whose encoding the zip does not state."""
    try:
        return written.decode()
    except UnicodeDecodeError:
        # A Western name has an accent here and there; a Persian word is all high bytes.
        if not re.search(rb"[\x80-\xff]{2}", written):
            return written.decode("cp437")
    # Persian Windows has one code page for its programs and another for its own zip folders.
    readings = (written.decode(page) for page in ("cp1256", "cp720"))
    return max(readings, key=lambda reading: len(_PERSIAN_LETTER.findall(reading)))
