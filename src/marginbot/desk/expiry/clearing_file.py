"""Handing over a clearing list's file, provided that it is the list that was shown."""

from datetime import date

from marginbot.core.messages import Outdated
from marginbot.desk.book import Book
from marginbot.desk.expiry.clearing import write_list


def file_as_shown(book: Book, day: date, digest: str) -> tuple[str, bytes]:
    """Return the workbook's name and content."""
    written = write_list(book, day)
    if written.digest != digest:
        raise Outdated.because("error-list-outdated", day=day)
    return written.path.name, written.path.read_bytes()
