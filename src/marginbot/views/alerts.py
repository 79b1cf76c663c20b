"""A margin call's notice, completed as it is sent so that its figures are the latest."""

from collections.abc import Sequence

from marginbot.core.messages import Message
from marginbot.db import codec
from marginbot.db.tables import Notice
from marginbot.desk.book import Book
from marginbot.desk.calls.status import statuses
from marginbot.desk.contact.notices import Kind
from marginbot.views.cures import CureFinder
from marginbot.views.wording.cures import call_notice


def as_they_stand(book: Book, notices: Sequence[Notice]) -> dict[int, Message]:
    """Return each notice's message by its id, with the latest figures in calls and reminders."""
    messages: dict[int, Message] = {notice.id: codec.load(notice.message) for notice in notices}
    if calls := [notice for notice in notices if notice.kind in (Kind.CALL, Kind.REMINDER)]:
        clients = [notice.client or "" for notice in calls]
        finder = CureFinder(book, clients)
        for notice, status in zip(calls, statuses(book, clients), strict=True):
            queued = messages[notice.id]
            messages[notice.id] = call_notice(queued, status.margin, finder.options(status))
    return messages
