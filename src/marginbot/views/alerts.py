"""A margin call's notice, completed as it is sent so that its figures are the latest."""

from collections.abc import Sequence

from marginbot.core.messages import Message
from marginbot.db import codec
from marginbot.db.tables import Notice
from marginbot.desk.book import Book
from marginbot.desk.calls.payments import paid_since_close
from marginbot.desk.calls.status import statuses
from marginbot.desk.calls.status_notices import with_figures
from marginbot.desk.contact.notices import Kind
from marginbot.views.cures import CureFinder
from marginbot.views.wording.cures import call_notice


def as_they_stand(book: Book, notices: Sequence[Notice]) -> dict[int, Message]:
    """Return each notice's message by its id, with the latest figures in calls and reminders."""
    messages: dict[int, Message] = {notice.id: codec.load(notice.message) for notice in notices}
    if calls := [notice for notice in notices if notice.kind in (Kind.CALL, Kind.REMINDER)]:
        clients = [notice.client or "" for notice in calls]
        finder = CureFinder(book, clients)
        accounts = list(statuses(book, clients))
        paid = paid_since_close(book, [status.settled for status in accounts])
        for notice, status in zip(calls, accounts, strict=True):
            options = finder.options(status)
            call = call_notice(messages[notice.id], status.margin, options, paid[status.client])
            messages[notice.id] = with_figures(
                call.key, call.values, status.margin, status.pending_rials
            )
    return messages
