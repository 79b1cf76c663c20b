"""Routine news for the desk, gathered into at most one message each half hour."""

from datetime import datetime, timedelta

from marginbot.channels.delivery.queued import quiet_hours_end
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.tables import Notice
from marginbot.db.tables.people import NoticeOutcome
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, first_lines, notify

_SENT = "digest-sent-at"
_BETWEEN_DIGESTS = timedelta(minutes=30)
_MOST_LINKS = 10
_notices = tables.notices.c
# News that release 1.0 queued has a time of its own, and goes by itself.
_IS_WAITING = (
    _notices.client.is_(None)
    & (_notices.kind == Kind.DESK_NEWS.value)
    & (_notices.outcome == NoticeOutcome.QUEUED)
    & _notices.due_at.is_(None)
)


def is_due(book: Book) -> bool:
    stored = book.db.checkpoint(_SENT)
    is_too_soon = stored and abs(book.now - datetime.fromisoformat(stored)) < _BETWEEN_DIGESTS
    if is_too_soon or quiet_hours_end(book):
        return False
    return book.db.exists(tables.notices, _IS_WAITING)


def send(book: Book) -> None:
    """Queue the waiting news as one notice. A single item goes as it is."""
    if not is_due(book):
        return
    book.db.set_checkpoint(_SENT, book.now.isoformat())
    waiting = book.db.find(Notice, _IS_WAITING)
    if len(waiting) == 1:
        book.db.update(tables.notices, _IS_WAITING, due_at=book.now)
        return
    latest = {notice.topic or notice.id: notice for notice in waiting}
    book.db.update(tables.notices, _IS_WAITING, outcome=NoticeOutcome.SUPERSEDED)
    news = [codec.load(notice.message) for notice in latest.values()]
    notify(book, Kind.DESK_DIGEST, None, _digest(news))


def _digest(news: list[Message]) -> Message:
    """New links are counted, and the first few named. Other news is given whole."""
    parts = [item for item in news if item.key != "desk-linked"]
    if links := [Message("desk-digest-link", **n.values) for n in news if n.key == "desk-linked"]:
        lines = first_lines(links, _MOST_LINKS)
        parts.append(Message("desk-digest-links", count=len(links), lines=lines))
    return Message("desk-digest", lines=[Message("term-paragraph", lines=[p]) for p in parts])
