"""Verifying the book, for a caller that wants a refusal if anything is wrong."""

from marginbot.core.messages import Message, Refusal, refuse
from marginbot.db.sqlite_files import are_pages_sound
from marginbot.desk.book import Book
from marginbot.views.integrity import check_integrity
from marginbot.views.wording import integrity as wording


def verify(book: Book, days: int | None = None, head: str | None = None) -> Message:
    """A check of every day also reads every page of a SQLite file."""
    if days is None and book.db.is_sqlite and not are_pages_sound(book.db):
        raise refuse("storage-damaged", file=book.db.connection.engine.url.database)
    result = check_integrity(book, days, head)
    if result.findings:
        raise Refusal(*wording.findings(result))
    return wording.verified(result)
