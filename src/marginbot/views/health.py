"""The few figures that show whether the desk is keeping up."""

from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.calls import ACTIVE
from marginbot.core.jalali import at
from marginbot.db import tables
from marginbot.db.tables.people import NoticeOutcome
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.daily import timetable


class Vitals(NamedTuple):
    close_late_seconds: int
    oldest_unsent_notice_seconds: int
    review_late_seconds: int
    unsent_notices: int
    active_calls: int
    clients_to_phone: int
    unposted_orders: int
    sms_sent_today: int

    def problems(self) -> list[str]:
        """Name the delays that are past their limits.

        The limits allow for files that come a little late, and for a crash day's long queue.
        """
        ages = {
            "late-close": (self.close_late_seconds, 15 * 60),
            "unsent-notice": (self.oldest_unsent_notice_seconds, 15 * 60),
            "late-deadline": (self.review_late_seconds, 60),
        }
        return [name for name, (seconds, most) in ages.items() if seconds > most]


def vitals(book: Book) -> Vitals:
    n, c, i = tables.notices.c, tables.calls.c, tables.instructions.c
    day = timetable.overdue_day(book)
    # A notice that waits out the night is not late; one that has been tried in vain is.
    unsent = (
        n.due_at.is_not(None),
        (n.due_at <= book.now) | (n.tries > 0),
        n.outcome == NoticeOutcome.QUEUED,
    )
    since = (
        timetable.due_at(book, day) if day else None,
        book.db.value(select(func.min(n.due_at)).where(*unsent, n.tries == 0)),
        book.db.value(select(func.min(n.at)).where(*unsent, n.tries > 0)),
        book.db.value(select(func.min(c.review_at)).where(c.review_at <= book.now)),
    )
    close, untried, tried, review = (
        int((book.now - (start or book.now)).total_seconds()) for start in since
    )
    last_day = book.last_close and book.last_close.day
    return Vitals(
        close,
        max(untried, tried),
        review,
        book.db.count(tables.notices, *unsent),
        book.db.count(tables.calls, c.day == last_day, c.state.in_(ACTIVE)),
        len(phoning.to_phone(book)),
        book.db.count(tables.instructions, i.due_at.is_not(None)),
        book.db.count(tables.notices, n.sms_sent_at >= at(book.today)),
    )
