"""The desk's briefing, which is the summary sent shortly before the market opens."""

from datetime import timedelta

from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify

_BRIEFING_LEAD = timedelta(minutes=30)


def is_briefing_due(book: Book) -> bool:
    if book.last_close is None or not book.calendar.trades_on(book.today):
        return False
    opens_at = book.calendar.session(book.today).opens_at
    return opens_at - _BRIEFING_LEAD <= book.now < opens_at and not book.db.checkpoint(
        f"briefing:{book.today}"
    )


def brief(book: Book) -> None:
    if is_briefing_due(book) and book.is_first_time(f"briefing:{book.today}"):
        ends_at = book.calendar.session(book.today).ends_at
        notify(
            book,
            Kind.DESK_SUMMARY,
            None,
            Message("desk-summary", is_briefing=True),
            expires_at=ends_at,
        )
