"""The fall-back to SMS, for notices that were not delivered or not acknowledged in time."""

import logging
import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from marginbot.channels.delivery import outbox
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import Client, Notice
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.contact import links
from marginbot.desk.contact.notices import HANDLING, Kind, alert_desk_daily
from marginbot.texts import say

log = logging.getLogger(__name__)

SENT, DELIVERED, FAILED, RETRY, OUT_OF_SERVICE = (
    "sent",
    "delivered",
    "failed",
    "retry",
    "out-of-service",
)
_RETRY_PAUSE, _SERVICE_PAUSE = timedelta(seconds=30), timedelta(minutes=5)
# The gateway forgets a message's status after this long, and one still unsent is stale.
_PURSUED_FOR = timedelta(hours=48)
_notices = tables.notices.c


class Text(NamedTuple):
    """An SMS to send, or with `message_id` one whose delivery is to be asked about."""

    number: int
    phone: str = ""
    text: str = ""
    local_id: int = 0
    message_id: str | None = None
    secret: str = ""


class Result(NamedTuple):
    sms: Text
    outcome: str
    message_id: str | None = None
    problem: str | None = None


def is_due(book: Book) -> bool:
    return book.db.exists(tables.notices, _notices.sms_due_at <= book.now)


def take_due(book: Book, limit: int, *, has_gateway: bool) -> list[Text]:
    """Stores each message's local id before it is sent, so that a repeat is recognised as one."""
    order = _notices.sms_message_id.is_not(None), _notices.priority
    due = book.db.find(Notice, _notices.sms_due_at <= book.now, order_by=order, limit=limit)
    obsolete, clients = outbox.obsolete_among(book, due), outbox.clients_of(book, due)
    unsent = [n for n in due if not n.sms_message_id and n.id not in obsolete]
    messages = outbox.composed(book, unsent) if has_gateway else {}
    morning, texts = outbox.morning(book), []
    for notice in due:
        client = clients[notice.client or ""]
        if notice.sms_message_id and has_gateway:
            texts.append(Text(notice.id, message_id=notice.sms_message_id))
        elif notice.id in obsolete:
            _give_way(book, notice)
        elif not (has_gateway and client.phone):
            problem = "no phone number" if has_gateway else "no SMS gateway"
            _note(book, notice, Result(Text(notice.id), FAILED, problem=problem))
        elif HANDLING[Kind(notice.kind)].is_routine and morning > book.now:
            # One that waits for Telegram too gives it the usual head start.
            wait = book.policy.sms_after if notice.due_at else timedelta()
            book.db.update(tables.notices, notice.id, sms_due_at=morning + wait)
        elif notice.id in messages and (sms := _compose(book, notice, client, messages[notice.id])):
            book.db.update(tables.notices, notice.id, sms_local_id=sms.local_id)
            texts.append(sms)
        else:
            outbox.report_fault(book, notice.id)
            _note(book, notice, Result(Text(notice.id), FAILED, problem="cannot be composed"))
    return texts


def _give_way(book: Book, notice: Notice) -> None:
    """The client has waited long enough, so the later notices of that call wait no more."""
    book.db.update(tables.notices, notice.id, sms_due_at=None)
    if notice.call_id:
        n = _notices
        later = (n.client == notice.client) & (n.call_id == notice.call_id) & (n.id > notice.id)
        waiting = n.sms_outcome.is_(None) & (n.sms_due_at > book.now)
        book.db.update(tables.notices, later & waiting, sms_due_at=book.now)


def _compose(book: Book, notice: Notice, client: Client, message: Message) -> Text | None:
    if notice.kind == Kind.INVITE:
        message = Message(message.key, **links.invite(book, client.code, client.phone).values)
    short = Message(message.key.replace("notice-", "sms-"), **message.values)
    broker = {"broker": book.policy.broker_name, "phone": book.policy.broker_phone}
    whole = Message("sms-frame", body=short, client=client.code, number=str(notice.id), **broker)
    try:
        text = say(whole, book.policy.language)
    except Exception:
        log.exception("The SMS for notice %d cannot be worded", notice.id)
        return None
    # Random, because the gateway compares local ids across everything the account sends.
    local_id = notice.sms_local_id or secrets.randbits(63)
    return Text(
        notice.id, client.phone or "", text, local_id, secret=message.values.get("code", "")
    )


def note(book: Book, results: Sequence[Result]) -> None:
    for result in results:
        if notice := book.db.get(tables.Notice, result.sms.number):
            _note(book, notice, result)


def _note(book: Book, notice: Notice, result: Result) -> None:
    sms, outcome, message_id, problem = result
    age = book.now - notice.at
    if age > _PURSUED_FOR and outcome == notice.sms_outcome:
        outcome, problem = FAILED, problem or "no delivery report"
    # Ask often at first, and less as the message ages.
    pause = {
        SENT: max(_RETRY_PAUSE, age / 10),
        RETRY: _RETRY_PAUSE,
        OUT_OF_SERVICE: _SERVICE_PAUSE,
    }.get(outcome)
    book.db.update(
        tables.notices,
        notice.id,
        sms_outcome=outcome,
        sms_message_id=message_id or notice.sms_message_id,
        sms_due_at=book.now + pause if pause and (notice.sms_due_at or message_id) else None,
    )
    if outcome != notice.sms_outcome:
        text = sms.text.replace(sms.secret, "…") if sms.secret else sms.text
        detail = {"notice": notice.id, "channel": "sms", "text": text, "problem": problem}
        book.audit(f"sms-{outcome}", notice.client, **detail)
    if outcome == DELIVERED:
        book.db.update(tables.notices, notice.id, delivered_at=notice.delivered_at or book.now)
        outbox.note_delivery(book, [notice])
        phoning.reached(book, notice)
    elif outcome in (FAILED, OUT_OF_SERVICE) and notice.phone_due_at:
        book.db.update(tables.notices, notice.id, phone_due_at=min(book.now, notice.phone_due_at))
    if outcome == OUT_OF_SERVICE:
        alert_desk_daily(book, "sms", Message("desk-sms-down", problem=problem))
