"""The queue of notices as the Telegram sender sees it: what goes next, and how it went."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, func, select

from marginbot.core.jalali import at
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.store import Record, chunks
from marginbot.desk.book import Book
from marginbot.desk.contact.links import IS_LINKED, TELEGRAM
from marginbot.desk.contact.notices import HANDLING, Fallback, Kind
from marginbot.desk.views.alerts import as_they_stand

DONE, UNREACHABLE = "done", "unreachable"
_LOOK_AHEAD = 400
_LONGEST_PAUSE_SECONDS = 60
_notices = tables.notices.c


class Recipient(NamedTuple):
    address: int
    language: str
    parts_sent: int = 0


class Outgoing(NamedTuple):
    number: int
    kind: Kind
    client: Record | None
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
    """With no attempts, `outcome` says why there were none."""

    number: int
    attempts: Sequence[Attempt] = ()
    outcome: str | None = None


def next_batch(
    book: Book, busy: Collection[str | None], limit: int, *, has_telegram: bool = True
) -> tuple[list[Outgoing], list[Report]]:
    """The most urgent notices, one to a client to keep their order, and any to pass over."""
    query = select(tables.notices).where(_notices.due_at <= book.now)
    due = book.db.rows(query.order_by(_notices.priority, _notices.id).limit(_LOOK_AHEAD))
    due = [notice for notice in due if notice.client not in busy]
    if not due:
        return [], []
    obsolete, chats = obsolete_among(book, due), _chats_of(book, {notice.client for notice in due})
    chosen: dict[str | None, tuple[Record, list[Recipient]]] = {}
    passed = []
    for notice in due:
        handling, progress = HANDLING[Kind(notice.kind)], codec.load(notice.progress or "{}")
        linked = chats[notice.client] if has_telegram else []
        recipients = [
            Recipient(
                chat.address,
                chat.language or book.policy.language,
                progress.get(str(chat.address), 0),
            )
            for chat in linked
            if not isinstance(progress.get(str(chat.address)), str)
            if not (handling.is_optional and chat.muted)
            if notice.kind != Kind.STATEMENT or chat.daily_statement
        ]
        if notice.id in obsolete:
            passed.append(Report(notice.id, outcome="superseded"))
        elif not recipients:
            passed.append(
                Report(notice.id, outcome="muted" if linked and not progress else UNREACHABLE)
            )
        elif handling.is_routine and morning(book) > book.now:
            passed.append(Report(notice.id, outcome="queued"))
        elif len(chosen) < limit:
            chosen.setdefault(notice.client, (notice, recipients))

    notices = [notice for notice, _ in chosen.values()]
    messages, clients = as_they_stand(book, notices), clients_of(book, notices)
    outgoing = [
        Outgoing(
            notice.id,
            Kind(notice.kind),
            clients.get(notice.client),
            messages[notice.id],
            recipients,
        )
        for notice, recipients in chosen.values()
    ]
    return outgoing, passed


def clients_of(book: Book, notices: Sequence[Record]) -> dict[str, Record]:
    codes = {notice.client for notice in notices}
    return {row.code: row for row in book.db.find(tables.clients, tables.clients.c.code.in_(codes))}


def obsolete_among(book: Book, notices: Sequence[Record]) -> set[int]:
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
    linked = select(links.c.client, chats).join(chats).where(links.c.client.in_(clients), IS_LINKED)
    for row in book.db.rows(linked.where(chats.c.platform == TELEGRAM)):
        found[row.client].append(row)
    if None in clients:
        known = book.db.find(
            chats, chats.c.platform == TELEGRAM, chats.c.address.in_(book.policy.admins)
        )
        languages = {chat.address: chat.language for chat in known}
        found[None] = [_DeskChat(address, languages.get(address)) for address in book.policy.admins]
    return found


def note(book: Book, reports: Sequence[Report]) -> None:
    for some in chunks(reports):
        rows = {
            n.id: n for n in book.db.find(tables.notices, _notices.id.in_([r.number for r in some]))
        }
        updates = [_after(book, rows[report.number], report) for report in some]
        book.db.update_all(tables.notices, updates)
        note_delivery(book, [rows[update["id"]] for update in updates if update["delivered_at"]])


def note_delivery(book: Book, notices: Sequence[Record]) -> None:
    if call_ids := {notice.call_id for notice in notices} - {None}:
        first = tables.calls.c.id.in_(call_ids) & tables.calls.c.delivered_at.is_(None)
        book.db.update(tables.calls, first, delivered_at=book.now)


def _after(book: Book, notice: Record, report: Report) -> dict[str, Any]:
    progress, pauses = codec.load(notice.progress or "{}"), []
    for address, text, reached, problem, retry_seconds in report.attempts:
        progress[str(address)] = reached
        # The text of a failed attempt matters too: Telegram may have shown it and lost its reply.
        detail = {"notice": notice.id, "channel": TELEGRAM, "chat": address, "text": text}
        book.record(
            "notice-failed" if problem else "notice-delivered",
            notice.client,
            **detail,
            problem=problem,
        )
        if isinstance(reached, int):
            pauses.append(retry_seconds or min(2**notice.tries, _LONGEST_PAUSE_SECONDS))
    is_delivered = DONE in progress.values()
    outcome = (
        "delivered" if is_delivered else report.outcome or ("queued" if pauses else UNREACHABLE)
    )
    due_at = book.now + timedelta(seconds=max(pauses)) if pauses else None
    if report.outcome == "queued":
        due_at = morning(book)
    elif report.outcome and notice.sms_due_at and not is_delivered:
        book.record(f"notice-{report.outcome}", notice.client, notice=notice.id, channel=TELEGRAM)

    sms_due_at = notice.sms_due_at
    if sms_due_at and not notice.sms_local_id:
        if is_delivered and HANDLING[Kind(notice.kind)].fallback is Fallback.DELIVERY:
            sms_due_at = None
        elif outcome == UNREACHABLE:
            sms_due_at = book.now
    return {
        "id": notice.id,
        "outcome": outcome,
        "due_at": due_at,
        "tries": min(notice.tries + bool(report.attempts), 1_000),
        "progress": codec.dump(progress) if progress else None,
        "delivered_at": notice.delivered_at or (book.now if is_delivered else None),
        "sms_due_at": sms_due_at,
    }
