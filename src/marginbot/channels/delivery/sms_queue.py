"""The fall-back to SMS, for notices that were not delivered or not acknowledged in time."""

import logging
import secrets
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from marginbot.channels.delivery import queued, sms_repeats
from marginbot.channels.delivery.sms_wording import word_sms
from marginbot.channels.sms_refusals import Remedy, advice
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import Client, Notice
from marginbot.db.tables.people import SmsOutcome
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.contact import links
from marginbot.desk.contact.notices import Kind, alert_desk_daily
from marginbot.views.contact import invitation_sms

log = logging.getLogger(__name__)

_RETRY_PAUSE, _SERVICE_PAUSE = timedelta(seconds=30), timedelta(minutes=5)
# The gateway forgets a message's status after this long, and one still unsent is stale.
_GIVE_UP_AFTER = timedelta(hours=48)
# A failure of unknown cause that has lasted this long needs a person.
_PATIENCE = timedelta(minutes=5)
# The gateway cannot recognise a template that is sent again, so this bounds a client's copies.
_MOST_UNANSWERED = 2
_notices = tables.notices.c


class Sms(NamedTuple):
    """A message to send. `audit_text` is its text with any invite code left out."""

    number: int
    phone: str
    text: str
    audit_text: str
    local_id: int
    template: str | None
    tokens: Mapping[str, str]
    may_have_gone: bool


class StatusCheck(NamedTuple):
    """A message that the gateway has taken, and whose delivery is to be asked about."""

    number: int
    message_id: str


class SmsBatch(NamedTuple):
    to_send: list[Sms]
    to_check: list[StatusCheck]


class SmsReport(NamedTuple):
    """What came of a try. A `remedy` means that it needs a person."""

    number: int
    outcome: SmsOutcome
    audit_text: str = ""
    message_id: str | None = None
    problem: str | None = None
    remedy: Remedy | None = None
    is_refused: bool = False  # the gateway certainly did not take the message


def is_due(book: Book) -> bool:
    return book.db.exists(tables.notices, _notices.sms_due_at <= book.now)


def take_due(book: Book, limit: int, *, has_gateway: bool) -> SmsBatch:
    """Return the messages to send and to ask about, and settle the due ones that cannot go."""
    order = _notices.sms_message_id.is_not(None), _notices.priority
    due = book.db.find(Notice, _notices.sms_due_at <= book.now, order_by=order, limit=limit)
    obsolete, clients = queued.obsolete_among(book, due), queued.clients_of(book, due)
    quiet_until, originals = queued.quiet_hours_end(book), sms_repeats.originals_of(book, due)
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
        elif notice.id in originals:
            _spare(book, notice, originals[notice.id])
        elif (notice.sms_unanswered or 0) >= _MOST_UNANSWERED:
            _fail(book, notice, "the gateway did not say whether it was sent", Remedy.UNKNOWN)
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


def _spare(book: Book, notice: Notice, original: Notice) -> None:
    """Drop a repeat once its original is delivered. Until then it stands by, in case that fails."""
    if original.sms_outcome != SmsOutcome.DELIVERED:
        due_at = max(original.sms_due_at or book.now, book.now + _RETRY_PAUSE)
        book.db.update(tables.notices, notice.id, sms_due_at=due_at)
        return
    _record(book, notice, SmsReport(notice.id, SmsOutcome.REPEAT))
    # A called client has been told. One who stays silent before an expiry is still to be phoned.
    if notice.call_id:
        phoning.mark_reached(book, notice)


def _postpone(book: Book, notice: Notice, until: datetime) -> None:
    """A notice that also waits for a chat gives the chat its usual head start."""
    head_start = book.policy.sms_after if notice.due_at else timedelta()
    book.db.update(tables.notices, notice.id, sms_due_at=until + head_start)


def _fail(book: Book, notice: Notice, problem: str, remedy: Remedy | None = None) -> None:
    _record(book, notice, SmsReport(notice.id, SmsOutcome.FAILED, problem=problem, remedy=remedy))


def _prepare(book: Book, notices: Sequence[Notice], clients: dict[str, Client]) -> list[Sms]:
    """Word each message and store its local id, by which the gateway recognises a retry.

    A try by template counts as unanswered from now, so that a crash does not hide it.
    """
    messages, prepared = queued.compose(book, notices), []
    for notice in notices:
        client, message = clients[notice.client or ""], messages.get(notice.id)
        if message and (sms := _word(book, notice, client, message)):
            unanswered = (notice.sms_unanswered or 0) + 1 if sms.template else None
            book.db.update(
                tables.notices, notice.id, sms_local_id=sms.local_id, sms_unanswered=unanswered
            )
            prepared.append(sms)
        else:
            queued.report_fault(book, notice.id)
            _fail(book, notice, "cannot be composed")
    return prepared


def _word(book: Book, notice: Notice, client: Client, message: Message) -> Sms | None:
    """An invite's code is made only now, so that it is never stored with the notice."""
    # Random, because the gateway compares local ids across everything the account sends.
    local_id = notice.sms_local_id or secrets.randbits(63)
    invite = links.invite_in_sms(book, client, local_id) if notice.kind == Kind.INVITE else None
    try:
        text, template, tokens = word_sms(
            invitation_sms(invite) if invite else message, notice.id, client.code, book.policy
        )
    except Exception:
        log.exception("The SMS for notice %d cannot be worded", notice.id)
        return None
    return Sms(
        number=notice.id,
        phone=client.phone or "",
        text=text,
        audit_text=text.replace(invite.code, "…") if invite else text,
        local_id=local_id,
        template=template,
        tokens=tokens,
        may_have_gone=bool(notice.sms_unanswered),
    )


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
        sms_sent_at=notice.sms_sent_at or (book.now if report.message_id else None),
        sms_failing_since=(notice.sms_failing_since or book.now) if report.problem else None,
        sms_unanswered=notice.sms_unanswered and notice.sms_unanswered - report.is_refused,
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
    """Delivery takes the client off the list to phone, and a lasting failure puts them on it now.

    The desk is told of each remedy that is needed once a day.
    """
    if report.outcome is SmsOutcome.DELIVERED:
        book.db.update(tables.notices, notice.id, delivered_at=notice.delivered_at or book.now)
        queued.mark_calls_delivered(book, [notice])
        phoning.mark_reached(book, notice)
    remedy = report.remedy or (Remedy.UNKNOWN if _persists(notice, report, book.now) else None)
    if (remedy or report.outcome is SmsOutcome.FAILED) and notice.phone_due_at:
        book.db.update(tables.notices, notice.id, phone_due_at=min(book.now, notice.phone_due_at))
    if remedy:
        alert = Message("desk-sms-down", problem=advice(report.problem, remedy))
        alert_desk_daily(book, f"sms:{remedy}", alert)


def _persists(notice: Notice, report: SmsReport, now: datetime) -> bool:
    is_failing = bool(report.problem) and report.outcome is not SmsOutcome.FAILED
    return is_failing and now - (notice.sms_failing_since or now) >= _PATIENCE
