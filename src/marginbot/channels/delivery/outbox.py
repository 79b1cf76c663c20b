"""The queue of notices as a messenger's sender sees it: what goes next, and how it went.

Each messenger has its own sender, and works through the queue at its own pace. A notice stays due
until every messenger on which a chat waits for it has finished.
"""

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
from marginbot.db.tables.people import NoticeLeg, NoticeOutcome, notice_legs
from marginbot.desk.book import Book
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.contact.notices import HANDLING, Fallback, Kind
from marginbot.texts import emphasis

_LOOK_AHEAD = 200
_LONGEST_PAUSE_SECONDS = 60
_FAULT_PAUSE = timedelta(minutes=10)
# A messenger that comes back after a long time must not repeat old news from the other.
_COPY_LIFE = timedelta(days=1)
_notices, _links, _chats, _legs = tables.notices.c, tables.links.c, tables.chats.c, notice_legs.c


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


class _Leg(NamedTuple):
    """With no `due_at`, the messenger has finished with the notice."""

    notice_id: int
    platform: str
    due_at: datetime | None
    tries: int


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
    due = _due(book, platform, busy)
    if not due:
        return [], []
    obsolete, is_quiet = queued.obsolete_among(book, due), bool(queued.quiet_hours_end(book))
    subscribers = _subscribers(book, {notice.client for notice in due})
    chosen: dict[str | None, _Sendable] = {}
    skipped = []
    for notice in due:
        linked = subscribers[notice.client]
        recipients = [
            to for to in _recipients(book, notice, linked) if to.chat.platform == platform
        ]
        is_old_news = notice.outcome == NoticeOutcome.DELIVERED and (
            book.now - (notice.delivered_at or book.now) > _COPY_LIFE
        )
        if notice.id in obsolete or is_old_news:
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


def _due(book: Book, platform: Platform, busy: Collection[str | None]) -> list[Notice]:
    """Return the head of the queue and, from anywhere in it, what only an SMS can deliver."""
    is_free = _notices.client.is_not(None) & _notices.client.not_in(list(filter(None, busy)))
    if None not in busy:
        is_free |= _notices.client.is_(None)
    held_back = select(_legs.id).where(
        _legs.notice_id == _notices.id,
        _legs.platform == platform,
        _legs.due_at.is_(None) | (_legs.due_at > book.now),
    )
    is_due = _notices.due_at <= book.now, is_free, ~held_back.exists()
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


def _subscribers(book: Book, clients: set[str | None]) -> Mapping[str | None, list[_Subscriber]]:
    """Return each client's linked chats on every messenger, and under None the desk's."""
    found: dict[str | None, list[_Subscriber]] = defaultdict(list)
    links = book.db.find(tables.Link, _links.client.in_(clients), IS_LINKED)
    chats = book.db.find(Chat, _chats.id.in_({link.chat_id for link in links}))
    by_id = {chat.id: chat for chat in chats}
    for link in links:
        chat = by_id[link.chat_id]
        found[link.client].append(
            _Subscriber(_key_of(chat), chat.language, chat.muted, chat.daily_statement)
        )
    if None in clients:
        admins = book.policy.admins
        known = book.db.find(Chat, _chats.address.in_([admin.id for admin in admins]))
        languages = {_key_of(chat): chat.language for chat in known}
        found[None] = [_Subscriber(admin, languages.get(admin)) for admin in admins]
    return found


def _key_of(chat: Chat) -> ChatKey:
    return ChatKey(Platform(chat.platform), chat.address)


def record(book: Book, platform: Platform, reports: Sequence[Report]) -> None:
    """Store what became of each notice, with its audit trail and its next step."""
    for some in chunks(reports):
        numbers = [report.number for report in some]
        notices = {each.id: each for each in book.db.find(Notice, _notices.id.in_(numbers))}
        subscribers = _subscribers(book, {notice.client for notice in notices.values()})
        legs: dict[int, dict[str, _Leg]] = defaultdict(dict)
        for row in book.db.find(NoticeLeg, _legs.notice_id.in_(numbers)):
            legs[row.notice_id][row.platform] = _Leg(
                row.notice_id, row.platform, row.due_at, row.tries
            )
        had_legs, updates = list(legs), []
        for report in some:
            notice = notices[report.number]
            its_legs = legs[notice.id]
            its_legs[platform] = _leg_after(book, platform, report, its_legs.get(platform))
            waiting = _recipients(book, notice, subscribers[notice.client])
            due_at = _next_due(notice, report, its_legs, {to.chat.platform for to in waiting})
            update = _decide(book, notice, report, due_at)
            _audit(book, platform, notice, report, update.outcome)
            if report.outcome is NoticeOutcome.FAULTY:
                queued.report_fault(book, notice.id)
            updates.append(update)
        book.db.update_all(tables.notices, [update._asdict() for update in updates])
        if had_legs:
            book.db.delete(notice_legs, _legs.notice_id.in_(had_legs))
        if kept := [leg._asdict() for u in updates if u.due_at for leg in legs[u.id].values()]:
            book.db.insert_all(notice_legs, kept)
        queued.mark_calls_delivered(book, [notices[u.id] for u in updates if u.delivered_at])


def _leg_after(book: Book, platform: Platform, report: Report, before: _Leg | None) -> _Leg:
    tries = before.tries if before else 0
    due_at = _next_try(book, report, tries)
    return _Leg(report.number, platform.value, due_at, tries + _is_a_try(report))


def _is_a_try(report: Report) -> bool:
    return bool(report.attempts) or report.outcome is NoticeOutcome.FAULTY


def _next_due(
    notice: Notice, report: Report, legs: Mapping[str, _Leg], awaited_on: set[Platform]
) -> datetime | None:
    """Return when the first messenger has more to do. A cancelled notice stays cancelled."""
    if notice.due_at is None or report.outcome is NoticeOutcome.SUPERSEDED:
        return None
    times = [legs[each].due_at if each in legs else notice.due_at for each in awaited_on]
    return min(filter(None, times), default=None)


def _decide(book: Book, notice: Notice, report: Report, due_at: datetime | None) -> _Update:
    """Work out a notice's new state, and write nothing. One chat reached makes it delivered."""
    progress = _progress_after(notice, report.attempts)
    is_delivered = any(chat.state is ChatState.DONE for chat in progress.values())
    if is_delivered:
        outcome = NoticeOutcome.DELIVERED
    elif due_at:
        outcome = NoticeOutcome.QUEUED
    elif notice.due_at is None:
        outcome = NoticeOutcome(notice.outcome)
    elif report.outcome in (NoticeOutcome.SUPERSEDED, NoticeOutcome.MUTED):
        outcome = report.outcome
    else:
        outcome = NoticeOutcome.UNREACHABLE
    return _Update(
        id=notice.id,
        outcome=outcome,
        due_at=due_at,
        tries=notice.tries + _is_a_try(report),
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


def _next_try(book: Book, report: Report, tries: int) -> datetime | None:
    if report.outcome is NoticeOutcome.QUEUED:
        return queued.quiet_hours_end(book) or book.now
    if report.outcome is NoticeOutcome.FAULTY:
        return book.now + _FAULT_PAUSE
    usual = min(2**tries, _LONGEST_PAUSE_SECONDS)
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
            text=emphasis.plain(attempt.text),
            problem=attempt.problem,
        )
    if report.outcome is outcome is not NoticeOutcome.QUEUED and notice.sms_due_at:
        book.audit(f"notice-{outcome}", notice.client, notice=notice.id, channel=platform.value)
