"""The queue of notices as the Telegram sender sees it: what goes next, and how it went."""

import logging
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, func, select

from marginbot.core.jalali import at
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.failures import FAILURES
from marginbot.db.store import chunks
from marginbot.db.tables import Client, Notice
from marginbot.desk.book import Book
from marginbot.desk.contact.links import IS_LINKED, TELEGRAM
from marginbot.desk.contact.notices import HANDLING, Fallback, Kind, alert_desk_daily
from marginbot.views.alerts import as_they_stand

log = logging.getLogger(__name__)

DONE, UNREACHABLE = "done", "unreachable"
QUEUED, DELIVERED, SUPERSEDED, MUTED, FAULTY = (
    "queued",
    "delivered",
    "superseded",
    "muted",
    "faulty",
)
_LOOK_AHEAD = 200
_LONGEST_PAUSE_SECONDS = 60
_FAULT_PAUSE = timedelta(minutes=10)
_notices = tables.notices.c


class Recipient(NamedTuple):
    """A chat that has had some parts gets the rest of that `text`, whatever has changed since."""

    address: int
    language: str
    parts_sent: int = 0
    text: str | None = None


class Outgoing(NamedTuple):
    number: int
    kind: Kind
    client: Client | None
    message: Message
    recipients: list[Recipient]


class Attempt(NamedTuple):
    """`progress` is `DONE`, `UNREACHABLE`, or how many parts the chat has had so far."""

    address: int
    text: str
    progress: str | int
    problem: str | None = None
    retry_seconds: float | None = None


class Report(NamedTuple):
    """`outcome` says why there were no attempts, or not one for every chat."""

    number: int
    attempts: Sequence[Attempt] = ()
    outcome: str | None = None


def next_batch(
    book: Book, busy: Collection[str | None], limit: int
) -> tuple[list[Outgoing], list[Report]]:
    """The most urgent notices, one to a client to keep their order, and any to pass over."""
    chosen, passed = _sort_out(book, busy, limit)
    notices = [notice for notice, _ in chosen]
    messages, clients = composed(book, notices), clients_of(book, notices)
    outgoing = [
        Outgoing(n.id, Kind(n.kind), clients.get(n.client or ""), messages[n.id], recipients)
        for n, recipients in chosen
        if n.id in messages
    ]
    return outgoing, passed + [
        Report(n.id, outcome=FAULTY) for n in notices if n.id not in messages
    ]


def pass_over(book: Book, busy: Collection[str | None]) -> None:
    """Settles those that are not to be sent now.

    They are judged again as a writer, because a chat may have been linked since `next_batch`.
    """
    note(book, _sort_out(book, busy, 0)[1])


def _sort_out(
    book: Book, busy: Collection[str | None], limit: int
) -> tuple[list[tuple[Notice, list[Recipient]]], list[Report]]:
    due = _due(book, busy)
    if not due:
        return [], []
    obsolete, chats = obsolete_among(book, due), _chats_of(book, {notice.client for notice in due})
    is_night = morning(book) > book.now
    chosen: dict[str | None, tuple[Notice, list[Recipient]]] = {}
    passed = []
    for notice in due:
        linked = chats[notice.client]
        recipients = _recipients(book, notice, linked)
        if notice.id in obsolete:
            passed.append(Report(notice.id, outcome=SUPERSEDED))
        elif not recipients:
            is_muted = linked and not notice.progress
            passed.append(Report(notice.id, outcome=MUTED if is_muted else UNREACHABLE))
        elif is_night and HANDLING[Kind(notice.kind)].is_routine:
            passed.append(Report(notice.id, outcome=QUEUED))
        elif len(chosen) < limit:
            chosen.setdefault(notice.client, (notice, recipients))
    return list(chosen.values()), passed


def _due(book: Book, busy: Collection[str | None]) -> list[Notice]:
    """The head of the queue and, from anywhere in it, those that only an SMS can deliver."""
    is_free = _notices.client.is_not(None) & _notices.client.not_in(list(filter(None, busy)))
    if None not in busy:
        is_free |= _notices.client.is_(None)
    is_due = _notices.due_at <= book.now, is_free
    head = book.db.find(Notice, *is_due, order_by=[_notices.priority], limit=_LOOK_AHEAD)
    if len(head) < _LOOK_AHEAD:
        return head
    has_chat = select(tables.links.c.id).where(tables.links.c.client == _notices.client, IS_LINKED)
    only_by_sms = _notices.sms_due_at.is_not(None), ~has_chat.exists()
    chatless = book.db.find(Notice, *is_due, *only_by_sms, limit=_LOOK_AHEAD)
    return list({notice.id: notice for notice in (*head, *chatless)}.values())


def _recipients(book: Book, notice: Notice, chats: Sequence[Any]) -> list[Recipient]:
    is_optional = HANDLING[Kind(notice.kind)].is_optional
    progress = codec.load(notice.progress or "{}")
    return [
        Recipient(chat.address, chat.language or book.policy.language, *reached)
        for chat in chats
        if (reached := progress.get(str(chat.address), [])) not in (DONE, UNREACHABLE)
        if not (is_optional and chat.muted)
        if notice.kind != Kind.STATEMENT or chat.daily_statement
    ]


def composed(book: Book, notices: Sequence[Notice]) -> dict[int, Message]:
    """Leaves out any that cannot be composed: one odd account must not hold up every call."""
    try:
        return as_they_stand(book, notices)
    except FAILURES:
        raise
    except Exception:
        if len(notices) == 1:
            log.exception("Notice %d cannot be composed", notices[0].id)
            return {}
    return {number: text for one in notices for number, text in composed(book, [one]).items()}


def clients_of(book: Book, notices: Sequence[Notice]) -> dict[str, Client]:
    codes = {notice.client for notice in notices}
    found = book.db.find(tables.Client, tables.clients.c.code.in_(codes)) if codes else ()
    return {row.code: row for row in found}


def obsolete_among(book: Book, notices: Sequence[Notice]) -> set[int]:
    """Those that have expired, or that a later notice on the same topic has superseded."""
    whose: ColumnElement[bool] = _notices.client.in_({notice.client for notice in notices})
    if any(notice.client is None for notice in notices):
        whose |= _notices.client.is_(None)
    topics = _notices.topic.in_({notice.topic for notice in notices})
    query = select(_notices.client, _notices.topic, func.max(_notices.id)).where(whose, topics)
    latest = {
        (row[0], row[1]): row[2]
        for row in book.db.rows(query.group_by(_notices.client, _notices.topic))
    }
    return {
        notice.id
        for notice in notices
        if latest.get((notice.client, notice.topic), notice.id) > notice.id
        or (notice.expires_at and notice.expires_at <= book.now)
    }


def morning(book: Book) -> datetime:
    """When the quiet hours end, or now if it is not night."""
    start, end, clock = book.policy.quiet_from, book.policy.quiet_until, book.now.time()
    is_night = start <= clock < end if start <= end else clock >= start or clock < end
    return at(book.today + timedelta(days=clock >= end), end) if is_night else book.now


class _DeskChat(NamedTuple):
    address: int
    language: str | None
    muted: bool = False


def _chats_of(book: Book, clients: set[str | None]) -> Mapping[str | None, list[Any]]:
    links, chats = tables.links, tables.chats
    found: dict[str | None, list[Any]] = defaultdict(list)
    linked = book.db.find(tables.Link, links.c.client.in_(clients), IS_LINKED)
    theirs = chats.c.id.in_({link.chat_id for link in linked}), chats.c.platform == TELEGRAM
    by_id = {chat.id: chat for chat in book.db.find(tables.Chat, *theirs)}
    for link in linked:
        if link.chat_id in by_id:
            found[link.client].append(by_id[link.chat_id])
    if None in clients:
        known = book.db.find(
            tables.Chat, chats.c.platform == TELEGRAM, chats.c.address.in_(book.policy.admins)
        )
        languages = {chat.address: chat.language for chat in known}
        found[None] = [_DeskChat(address, languages.get(address)) for address in book.policy.admins]
    return found


def note(book: Book, reports: Sequence[Report]) -> None:
    for some in chunks(reports):
        rows = {
            n.id: n for n in book.db.find(tables.Notice, _notices.id.in_([r.number for r in some]))
        }
        updates = [_after(book, rows[report.number], report) for report in some]
        book.db.update_all(tables.notices, updates)
        note_delivery(book, [rows[update["id"]] for update in updates if update["delivered_at"]])


def note_delivery(book: Book, notices: Sequence[Notice]) -> None:
    if call_ids := {notice.call_id for notice in notices} - {None}:
        first = tables.calls.c.id.in_(call_ids) & tables.calls.c.delivered_at.is_(None)
        book.db.update(tables.calls, first, delivered_at=book.now)


def report_fault(book: Book, number: int) -> None:
    alert_desk_daily(book, "faulty", Message("delivery-faulty", number=str(number)))


def _after(book: Book, notice: Notice, report: Report) -> dict[str, Any]:
    progress = codec.load(notice.progress or "{}")
    for address, text, reached, problem, _ in report.attempts:
        if reached:
            progress[str(address)] = reached if isinstance(reached, str) else [reached, text]
        # The text of a failed attempt matters too: Telegram may have shown it and lost its reply.
        detail = {"notice": notice.id, "channel": TELEGRAM, "chat": address, "text": text}
        action = "notice-failed" if problem else "notice-delivered"
        book.audit(action, notice.client, **detail, problem=problem)

    due_at, is_delivered = _next_try(book, notice, report), DONE in progress.values()
    outcome = DELIVERED if is_delivered else QUEUED if due_at else report.outcome or UNREACHABLE
    if report.outcome == FAULTY:
        report_fault(book, notice.id)
    elif report.outcome == outcome != QUEUED and notice.sms_due_at:
        book.audit(f"notice-{outcome}", notice.client, notice=notice.id, channel=TELEGRAM)

    sms_due_at = notice.sms_due_at
    if sms_due_at and not notice.sms_message_id:
        if is_delivered and HANDLING[Kind(notice.kind)].fallback is Fallback.DELIVERY:
            sms_due_at = None
        elif outcome == UNREACHABLE:
            sms_due_at = min(sms_due_at, book.now)
    return {
        "id": notice.id,
        "outcome": outcome,
        "due_at": due_at,
        "tries": notice.tries + (bool(report.attempts) or report.outcome == FAULTY),
        "progress": codec.dump(progress) if progress else None,
        "delivered_at": notice.delivered_at or (book.now if is_delivered else None),
        "sms_due_at": sms_due_at,
    }


def _next_try(book: Book, notice: Notice, report: Report) -> datetime | None:
    if report.outcome == QUEUED:
        return morning(book)
    if report.outcome == FAULTY:
        return book.now + _FAULT_PAUSE
    usual = min(2**notice.tries, _LONGEST_PAUSE_SECONDS)
    pauses = [a.retry_seconds or usual for a in report.attempts if isinstance(a.progress, int)]
    return book.now + timedelta(seconds=max(pauses)) if pauses else None
