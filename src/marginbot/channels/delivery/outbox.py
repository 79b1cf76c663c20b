"""The queue of notices as a messenger's sender sees it: what goes next, and how it went."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select

from marginbot.channels.delivery import queued
from marginbot.channels.delivery.progress import (
    NOT_STARTED,
    ChatProgress,
    ChatState,
    dump_progress,
    load_progress,
)
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import Chat, Client, Notice
from marginbot.db.tables.people import NoticeOutcome
from marginbot.desk.book import Book
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.contact.notices import HANDLING, Fallback, Kind

_LOOK_AHEAD = 200
_LONGEST_PAUSE_SECONDS = 60
_FAULT_PAUSE = timedelta(minutes=10)
_notices, _links, _chats = tables.notices.c, tables.links.c, tables.chats.c


class Recipient(NamedTuple):
    chat: ChatKey
    language: str
    progress: ChatProgress


class Outgoing(NamedTuple):
    number: int
    kind: Kind
    client: Client | None
    message: Message
    recipients: list[Recipient]


class Attempt(NamedTuple):
    """One try at sending a notice to one chat. `parts_sent` counts earlier tries too."""

    chat: ChatKey
    text: str
    state: ChatState
    parts_sent: int = 0
    problem: str | None = None
    retry_seconds: float | None = None


class Report(NamedTuple):
    """What became of a notice. `outcome` says why some chat, or every chat, had no attempt."""

    number: int
    attempts: Sequence[Attempt] = ()
    outcome: NoticeOutcome | None = None


class Batch(NamedTuple):
    outgoing: list[Outgoing]
    skipped: list[Report]


class _Subscriber(NamedTuple):
    chat: ChatKey
    language: str | None
    muted: bool = False
    daily_statement: bool = False


class _Sendable(NamedTuple):
    notice: Notice
    recipients: list[Recipient]


class _Update(NamedTuple):
    """The columns of a notice that a report changes."""

    id: int
    outcome: NoticeOutcome
    due_at: datetime | None
    tries: int
    progress: str | None
    delivered_at: datetime | None
    sms_due_at: datetime | None


def next_batch(book: Book, platform: Platform, busy: Collection[str | None], limit: int) -> Batch:
    """Return the most urgent notices to send, and those to skip.

    A client has one notice on its way at a time, which keeps their order. `busy` names the
    clients who have one already, with None for the desk.
    """
    chosen, skipped = _choose(book, platform, busy, limit)
    notices = [each.notice for each in chosen]
    messages, clients = queued.compose(book, notices), queued.clients_of(book, notices)
    outgoing = [
        Outgoing(n.id, Kind(n.kind), clients.get(n.client or ""), messages[n.id], recipients)
        for n, recipients in chosen
        if n.id in messages
    ]
    faulty = [Report(n.id, outcome=NoticeOutcome.FAULTY) for n in notices if n.id not in messages]
    return Batch(outgoing, skipped + faulty)


def record_skipped(book: Book, platform: Platform, busy: Collection[str | None]) -> None:
    """Record the due notices that are not to be sent now.

    They are chosen again under the write lock: a chat may have been linked since `next_batch`.
    """
    _, skipped = _choose(book, platform, busy, 0)
    record(book, platform, skipped)


def _choose(
    book: Book, platform: Platform, busy: Collection[str | None], limit: int
) -> tuple[list[_Sendable], list[Report]]:
    due = _due(book, busy)
    if not due:
        return [], []
    obsolete, is_quiet = queued.obsolete_among(book, due), bool(queued.quiet_hours_end(book))
    subscribers = _subscribers(book, platform, {notice.client for notice in due})
    chosen: dict[str | None, _Sendable] = {}
    skipped = []
    for notice in due:
        linked = subscribers[notice.client]
        recipients = _recipients(book, notice, linked)
        if notice.id in obsolete:
            skipped.append(Report(notice.id, outcome=NoticeOutcome.SUPERSEDED))
        elif not recipients:
            is_muted = linked and not notice.progress
            outcome = NoticeOutcome.MUTED if is_muted else NoticeOutcome.UNREACHABLE
            skipped.append(Report(notice.id, outcome=outcome))
        elif is_quiet and queued.is_routine(notice):
            skipped.append(Report(notice.id, outcome=NoticeOutcome.QUEUED))
        elif len(chosen) < limit:
            chosen.setdefault(notice.client, _Sendable(notice, recipients))
    return list(chosen.values()), skipped


def _due(book: Book, busy: Collection[str | None]) -> list[Notice]:
    """Return the head of the queue and, from anywhere in it, what only an SMS can deliver."""
    is_free = _notices.client.is_not(None) & _notices.client.not_in(list(filter(None, busy)))
    if None not in busy:
        is_free |= _notices.client.is_(None)
    is_due = _notices.due_at <= book.now, is_free
    head = book.db.find(Notice, *is_due, order_by=[_notices.priority], limit=_LOOK_AHEAD)
    if len(head) < _LOOK_AHEAD:
        return head
    link = select(_links.id).where(_links.client == _notices.client, IS_LINKED)
    only_by_sms = _notices.sms_due_at.is_not(None), ~link.exists()
    chatless = book.db.find(Notice, *is_due, *only_by_sms, limit=_LOOK_AHEAD)
    return list({notice.id: notice for notice in (*head, *chatless)}.values())


def _recipients(book: Book, notice: Notice, subscribers: Sequence[_Subscriber]) -> list[Recipient]:
    """Return the chats that want the notice and are still waiting for it."""
    is_optional, progress = HANDLING[Kind(notice.kind)].is_optional, load_progress(notice.progress)
    return [
        Recipient(each.chat, each.language or book.policy.language, so_far)
        for each in subscribers
        if (so_far := progress.get(str(each.chat), NOT_STARTED)).state is ChatState.PENDING
        if not (is_optional and each.muted)
        if notice.kind != Kind.STATEMENT or each.daily_statement
    ]


def _subscribers(
    book: Book, platform: Platform, clients: set[str | None]
) -> Mapping[str | None, list[_Subscriber]]:
    """Return each client's linked chats on the platform, and under None the desk's."""
    found: dict[str | None, list[_Subscriber]] = defaultdict(list)
    links = book.db.find(tables.Link, _links.client.in_(clients), IS_LINKED)
    chats = book.db.find(Chat, _chats.id.in_({link.chat_id for link in links}))
    by_id = {chat.id: chat for chat in chats if chat.platform == platform}
    for link in links:
        if chat := by_id.get(link.chat_id):
            key = ChatKey(platform, chat.address)
            found[link.client].append(
                _Subscriber(key, chat.language, chat.muted, chat.daily_statement)
            )
    if None in clients:
        admins = book.policy.admins_on(platform)
        known = _chats.platform == platform, _chats.address.in_([admin.id for admin in admins])
        languages = {chat.address: chat.language for chat in book.db.find(Chat, *known)}
        found[None] = [_Subscriber(admin, languages.get(admin.id)) for admin in admins]
    return found


def record(book: Book, platform: Platform, reports: Sequence[Report]) -> None:
    """Store what became of each notice, with its audit trail and its next step."""
    for some in chunks(reports):
        found = book.db.find(Notice, _notices.id.in_([report.number for report in some]))
        notices, updates = {notice.id: notice for notice in found}, []
        for report in some:
            notice = notices[report.number]
            update = _decide(book, notice, report)
            _audit(book, platform, notice, report, update.outcome)
            if report.outcome is NoticeOutcome.FAULTY:
                queued.report_fault(book, notice.id)
            updates.append(update)
        book.db.update_all(tables.notices, [update._asdict() for update in updates])
        queued.mark_calls_delivered(book, [notices[u.id] for u in updates if u.delivered_at])


def _decide(book: Book, notice: Notice, report: Report) -> _Update:
    """Work out a notice's new state, and write nothing. One chat reached makes it delivered."""
    progress = _progress_after(notice, report.attempts)
    is_delivered = any(chat.state is ChatState.DONE for chat in progress.values())
    due_at = _next_try(book, notice, report)
    if is_delivered:
        outcome = NoticeOutcome.DELIVERED
    elif due_at:
        outcome = NoticeOutcome.QUEUED
    else:
        outcome = report.outcome or NoticeOutcome.UNREACHABLE
    return _Update(
        id=notice.id,
        outcome=outcome,
        due_at=due_at,
        tries=notice.tries + (bool(report.attempts) or report.outcome is NoticeOutcome.FAULTY),
        progress=dump_progress(progress),
        delivered_at=notice.delivered_at or (book.now if is_delivered else None),
        sms_due_at=_sms_due_at(notice, outcome, book.now),
    )


def _progress_after(notice: Notice, attempts: Sequence[Attempt]) -> dict[str, ChatProgress]:
    """The text is kept only for a chat that has had some of its parts."""
    progress = load_progress(notice.progress)
    for attempt in attempts:
        if attempt.state is not ChatState.PENDING:
            progress[str(attempt.chat)] = ChatProgress(attempt.state)
        elif attempt.parts_sent:
            progress[str(attempt.chat)] = ChatProgress(
                attempt.state, attempt.parts_sent, attempt.text
            )
    return progress


def _next_try(book: Book, notice: Notice, report: Report) -> datetime | None:
    if report.outcome is NoticeOutcome.QUEUED:
        return queued.quiet_hours_end(book) or book.now
    if report.outcome is NoticeOutcome.FAULTY:
        return book.now + _FAULT_PAUSE
    usual = min(2**notice.tries, _LONGEST_PAUSE_SECONDS)
    pauses = [a.retry_seconds or usual for a in report.attempts if a.state is ChatState.PENDING]
    return book.now + timedelta(seconds=max(pauses)) if pauses else None


def _sms_due_at(notice: Notice, outcome: NoticeOutcome, now: datetime) -> datetime | None:
    """Delivery cancels an SMS that waited only for it, and having no chat sends the SMS now."""
    if not notice.sms_due_at or notice.sms_message_id:
        return notice.sms_due_at
    fallback = HANDLING[Kind(notice.kind)].fallback
    if outcome is NoticeOutcome.DELIVERED and fallback is Fallback.DELIVERY:
        return None
    return (
        min(notice.sms_due_at, now) if outcome is NoticeOutcome.UNREACHABLE else notice.sms_due_at
    )


def _audit(
    book: Book, platform: Platform, notice: Notice, report: Report, outcome: NoticeOutcome
) -> None:
    """Audit every attempt, and the skipping for good of a notice that could go by SMS."""
    for attempt in report.attempts:
        # A failed attempt's text matters too: it may have been shown, and only the reply lost.
        book.audit(
            "notice-failed" if attempt.problem else "notice-delivered",
            notice.client,
            notice=notice.id,
            channel=attempt.chat.platform.value,
            chat=attempt.chat.id,
            text=attempt.text,
            problem=attempt.problem,
        )
    if report.outcome is outcome is not NoticeOutcome.QUEUED and notice.sms_due_at:
        book.audit(f"notice-{outcome}", notice.client, notice=notice.id, channel=platform.value)
