"""Checks the trading calendar."""

from collections.abc import Iterator

import jdatetime

from marginbot.cli.checkup.findings import Finding, Grade
from marginbot.core.jalali import jalali
from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.daily import timetable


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
    # Nowruz fills the first days of every year, so a calendar that trades then knows no holidays.
    nowruz = [jalali(jdatetime.date.fromgregorian(date=day).year + 1, 1, n) for n in range(1, 5)]
    if any(calendar.trades_on(d) for d in nowruz if d not in calendar.overrides):
        yield Finding("calendar", Grade.FAULT, Message("cli-doctor-no-holidays", day=nowruz[0]))
