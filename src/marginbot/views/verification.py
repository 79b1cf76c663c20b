"""Verifying the book, for a caller that wants a refusal if anything is wrong."""

from marginbot.core.messages import Message, Refusal
from marginbot.desk.book import Book
from marginbot.views.integrity import check_integrity
from marginbot.views.wording import integrity as wording


def verify(book: Book, days: int | None = None, head: str | None = None) -> Message:
    result = check_integrity(book, days, head)
    if result.findings:
        raise Refusal(*wording.findings(result))
    return wording.verified(result)
