"""An account read and worded in one step, for a caller that needs only the message."""

from collections.abc import Sequence

from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.views.account_view import account_view, headlines
from marginbot.views.wording import account as wording
from marginbot.views.wording.terms import paragraphs, status_word

__all__ = ["overview", "paragraphs", "status", "status_word"]


def status(book: Book, client: str) -> Message:
    return wording.status(account_view(book, client))


def overview(book: Book, clients: Sequence[str]) -> list[Message]:
    return [wording.headline(line) for line in headlines(book, clients)]
