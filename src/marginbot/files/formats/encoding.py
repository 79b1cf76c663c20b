"""Tells which encoding a text file is in."""

import codecs
import re

from marginbot.core.messages import refuse
from marginbot.files.limits import MEGABYTE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Three Persian letters in UTF-8. In Windows-1256 these bytes spell nothing that anyone writes.
_PERSIAN_IN_UTF8 = re.compile(rb"(?:[\xd8-\xdb][\x80-\xbf]){3}")


def encoding_of(name: str, content: bytes) -> str:
    """A codec that decodes the whole file."""
    encoding = _marked(content) or "utf-8"
    if _decodes(content, encoding):
        return encoding
    if encoding != "utf-8" or _is_broken_utf8(content):
        raise refuse("file-bad-encoding", file=name)
    return "cp1256"


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in its high bytes: 0 for ASCII, 6 for Persian and 32 for marks.
    start = content[:2_000]
    for high_bytes, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if 0 in high_bytes and sum(map(high_bytes.count, (0, 6, 32))) > 0.8 * len(high_bytes):
            return encoding
    return None


def _is_broken_utf8(content: bytes) -> bool:
    """One stray byte must not turn a whole UTF-8 file into Windows-1256 nonsense."""
    start = content[:MEGABYTE].decode(errors="replace")
    lost = start.count("\ufffd")
    whole = len(start) - len(start.encode("ascii", errors="ignore")) - lost
    return whole > lost or _PERSIAN_IN_UTF8.search(content) is not None


def _decodes(content: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(content), MEGABYTE):
            decoder.decode(content[start : start + MEGABYTE])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True
