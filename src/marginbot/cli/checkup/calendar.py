"""Checks the trading calendar."""

from collections.abc import Iterator

from marginbot.cli.checkup.findings import Finding, Grade
from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.daily import timetable
from marginbot.desk.doubts.estimated_holidays import to_confirm
from marginbot.views.wording.calendar import estimates

_DAYS_AHEAD = 90


def check_calendar(book: Book) -> Iterator[Finding]:
    calendar = book.calendar
    day = calendar.on_or_after(book.today)
    if calendar.session(day).ends_at <= book.now:
        day = calendar.shift(day, 1)
    session = calendar.session(day)
    detail = Message("cli-doctor-session", opens_at=session.opens_at, deadline=session.deadline)
    yield Finding("calendar", Grade.OK, detail)
    if late := timetable.lateness(book):
        yield Finding("calendar", Grade.WARNING, timetable.wait_notice(late))
    if note := estimates(to_confirm(book, _DAYS_AHEAD)):
        yield Finding("calendar", Grade.WARNING, note)
