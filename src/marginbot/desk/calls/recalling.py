"""A call that went only to a number which the client no longer has must go again."""

from collections.abc import Collection

from sqlalchemy import select

from marginbot.core.calls import CallState
from marginbot.db import tables
from marginbot.db.tables.people import SmsOutcome
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.book import Book
from marginbot.desk.calls.decision import Reason
from marginbot.desk.calls.lifecycle import call_notice
from marginbot.desk.calls.status import active_calls
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.contact.notices import Kind, notify


def call_again(book: Book, renumbered: Collection[str]) -> None:
    """Count these clients as not yet told, unless they have answered or still have a chat."""
    if not renumbered:
        return
    linked = set(book.db.values(select(tables.links.c.client).where(IS_LINKED)))
    untold, n = set(renumbered) - linked, tables.notices.c
    for call in active_calls(book):
        if call.client in untold and not call.acknowledged_at:
            book.db.update(tables.calls, call.id, delivered_at=None)
            astray = (n.call_id == call.id) & n.sms_message_id.is_not(None)
            book.db.update(tables.notices, astray, sms_outcome=SmsOutcome.FAILED, sms_due_at=None)
            if call.state is CallState.OPEN:
                session = CallSessions(book).of(call)
                message, until = call_notice(Reason.NEW, call.shortfall, session), session.deadline
                notify(book, Kind.CALL, call.client, message, call_id=call.id, expires_at=until)
