"""The fall-back to SMS, for notices that were not delivered or not acknowledged in time."""

import logging
import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from marginbot.channels.delivery import queued
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import Client, Notice
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.contact import links
from marginbot.desk.contact.notices import Kind, alert_desk_daily
from marginbot.texts import say
from marginbot.views.contact import invitation_sms

log = logging.getLogger(__name__)

_RETRY_PAUSE, _SERVICE_PAUSE = timedelta(seconds=30), timedelta(minutes=5)
# The gateway forgets a message's status after this long, and one still unsent is stale.
_GIVE_UP_AFTER = timedelta(hours=48)
_notices = tables.notices.c


class SmsOutcome(StrEnum):
    SENT = "sent"
    DELIVERED = "delivered"
    FAILED = "failed"
    RETRY = "retry"
    OUT_OF_SERVICE = "out-of-service"


class Sms(NamedTuple):
    """A message to send. `audit_text` is its text with any invite code left out."""

    number: int
    phone: str
    text: str
    audit_text: str
    local_id: int


class StatusCheck(NamedTuple):
    """A message that the gateway has taken, and whose delivery is to be asked about."""

    number: int
    message_id: str


class SmsBatch(NamedTuple):
    to_send: list[Sms]
    to_check: list[StatusCheck]


class SmsReport(NamedTuple):
    number: int
    outcome: SmsOutcome
    audit_text: str = ""
    message_id: str | None = None
    problem: str | None = None


def is_due(book: Book) -> bool:
    return book.db.exists(tables.notices, _notices.sms_due_at <= book.now)


def take_due(book: Book, limit: int, *, has_gateway: bool) -> SmsBatch:
    """Return the messages to send and to ask about, and settle the due ones that cannot go."""
    order = _notices.sms_message_id.is_not(None), _notices.priority
    due = book.db.find(Notice, _notices.sms_due_at <= book.now, order_by=order, limit=limit)
    obsolete, clients = queued.obsolete_among(book, due), queued.clients_of(book, due)
    quiet_until = queued.quiet_hours_end(book)
    sendable, to_check = [], []
    for notice in due:
        if notice.sms_message_id and has_gateway:
            to_check.append(StatusCheck(notice.id, notice.sms_message_id))
        elif notice.id in obsolete:
            _drop_obsolete(book, notice)
        elif not has_gateway:
            _fail(book, notice, "no SMS gateway")
        elif not clients[notice.client or ""].phone:
            _fail(book, notice, "no phone number")
        elif quiet_until and queued.is_routine(notice):
            _postpone(book, notice, quiet_until)
        else:
            sendable.append(notice)
    return SmsBatch(_prepare(book, sendable, clients), to_check)


def _drop_obsolete(book: Book, notice: Notice) -> None:
    """Cancel the SMS, and make its call's later notices due: the client has waited long enough."""
    book.db.update(tables.notices, notice.id, sms_due_at=None)
    if notice.call_id:
        n = _notices
        later = (n.client == notice.client) & (n.call_id == notice.call_id) & (n.id > notice.id)
        waiting = n.sms_outcome.is_(None) & (n.sms_due_at > book.now)
        book.db.update(tables.notices, later & waiting, sms_due_at=book.now)


def _postpone(book: Book, notice: Notice, until: datetime) -> None:
    """A notice that also waits for a chat gives the chat its usual head start."""
    head_start = book.policy.sms_after if notice.due_at else timedelta()
    book.db.update(tables.notices, notice.id, sms_due_at=until + head_start)


def _fail(book: Book, notice: Notice, problem: str) -> None:
    _record(book, notice, SmsReport(notice.id, SmsOutcome.FAILED, problem=problem))


def _prepare(book: Book, notices: Sequence[Notice], clients: dict[str, Client]) -> list[Sms]:
    """Word each message and store its local id, by which the gateway recognises a repeat."""
    messages, prepared = queued.compose(book, notices), []
    for notice in notices:
        client, message = clients[notice.client or ""], messages.get(notice.id)
        if message and (sms := _word(book, notice, client, message)):
            book.db.update(tables.notices, notice.id, sms_local_id=sms.local_id)
            prepared.append(sms)
        else:
            queued.report_fault(book, notice.id)
            _fail(book, notice, "cannot be composed")
    return prepared


def _word(book: Book, notice: Notice, client: Client, message: Message) -> Sms | None:
    """An invite's code is made only now, so that it is never stored with the notice."""
    invite = links.invite(book, client.code, client.phone) if notice.kind == Kind.INVITE else None
    short = Message(message.key.replace("notice-", "sms-"), **message.values)
    whole = Message(
        "sms-frame",
        body=invitation_sms(invite) if invite else short,
        client=client.code,
        number=str(notice.id),
        broker=book.policy.broker_name,
        phone=book.policy.broker_phone,
    )
    try:
        text = say(whole, book.policy.language)
    except Exception:
        log.exception("The SMS for notice %d cannot be worded", notice.id)
        return None
    audit_text = text.replace(invite.code, "…") if invite else text
    # Random, because the gateway compares local ids across everything the account sends.
    local_id = notice.sms_local_id or secrets.randbits(63)
    return Sms(notice.id, client.phone or "", text, audit_text, local_id)


def record(book: Book, reports: Sequence[SmsReport]) -> None:
    for report in reports:
        if notice := book.db.get(Notice, report.number):
            _record(book, notice, report)


def _record(book: Book, notice: Notice, report: SmsReport) -> None:
    if book.now - notice.at > _GIVE_UP_AFTER and report.outcome == notice.sms_outcome:
        problem = report.problem or "no delivery report"
        report = report._replace(outcome=SmsOutcome.FAILED, problem=problem)
    book.db.update(
        tables.notices,
        notice.id,
        sms_outcome=report.outcome.value,
        sms_message_id=report.message_id or notice.sms_message_id,
        sms_due_at=_next_try(notice, report, book.now),
    )
    if report.outcome != notice.sms_outcome:
        detail = {"channel": "sms", "text": report.audit_text, "problem": report.problem}
        book.audit(f"sms-{report.outcome}", notice.client, notice=notice.id, **detail)
    _follow_up(book, notice, report)


def _next_try(notice: Notice, report: SmsReport, now: datetime) -> datetime | None:
    """Return when to send again or ask again. Asking grows rarer as the message ages."""
    pause = {
        SmsOutcome.SENT: max(_RETRY_PAUSE, (now - notice.at) / 10),
        SmsOutcome.RETRY: _RETRY_PAUSE,
        SmsOutcome.OUT_OF_SERVICE: _SERVICE_PAUSE,
    }.get(report.outcome)
    return now + pause if pause and (notice.sms_due_at or report.message_id) else None


def _follow_up(book: Book, notice: Notice, report: SmsReport) -> None:
    """Delivery takes the client off the list to phone, and a failure puts them on it now."""
    if report.outcome is SmsOutcome.DELIVERED:
        book.db.update(tables.notices, notice.id, delivered_at=notice.delivered_at or book.now)
        queued.mark_calls_delivered(book, [notice])
        phoning.mark_reached(book, notice)
    elif report.outcome in (SmsOutcome.FAILED, SmsOutcome.OUT_OF_SERVICE) and notice.phone_due_at:
        book.db.update(tables.notices, notice.id, phone_due_at=min(book.now, notice.phone_due_at))
    if report.outcome is SmsOutcome.OUT_OF_SERVICE:
        alert_desk_daily(book, "sms", Message("desk-sms-down", problem=report.problem))
