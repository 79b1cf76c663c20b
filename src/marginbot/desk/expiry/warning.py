"""Warning a client, and the desk, of an expiry that will leave the account short or unhedged."""

from collections import defaultdict
from datetime import datetime

from sqlalchemy import func, select

from marginbot.core.expiry import Stage
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.accounts import changes
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.expiry.notices import describe_after_expiry
from marginbot.desk.expiry.positions import ExpiringPosition, expiring, expiring_positions

_CHECK, _CHOICES_SEEN = "after-expiry-checked", "after-expiry-choices"
_choices = tables.choices.c


def is_due(book: Book) -> bool:
    """The accounts are looked at again after any change, while requests are open."""
    if book.last_close is None or not _open_cutoffs(book):
        return False
    seen, now = changes.last_seen(book, _CHECK), changes.seen_now(book)
    is_same = seen is not None and (seen.basis, seen.import_id) == (now.basis, now.import_id)
    return not is_same or book.db.checkpoint(_CHOICES_SEEN) != _choices_stamp(book)


def warn(book: Book) -> None:
    """Warn each client once for each expiry day, and tell the desk of those newly warned."""
    if not is_due(book):
        return
    by_client, lines = defaultdict(list), []
    for position in expiring_positions(book, _clients_to_check(book)):
        by_client[position.client].append(position)
    changes.note_seen(book, _CHECK)
    book.db.set_checkpoint(_CHOICES_SEEN, _choices_stamp(book))
    n, topics = tables.notices.c, [_topic(cutoff) for cutoff in _open_cutoffs(book)]
    told = select(n.client, n.topic).where(n.topic.in_(topics))
    warned = {(client, topic) for client, topic in book.db.rows(told)}
    for client, own in by_client.items():
        cutoffs = [each.windows[Stage.FINAL].cutoff for each in own]
        cutoff = min((cutoff for cutoff in cutoffs if book.now < cutoff), default=None)
        if cutoff and (client, _topic(cutoff)) not in warned and own[0].is_worse_afterwards:
            lines.append(_warn_client(book, own[0], cutoff))
    if lines:
        alert_desk(book, Message("desk-after-expiry", count=len(lines), lines=first_lines(lines)))


def _warn_client(book: Book, position: ExpiringPosition, cutoff: datetime) -> Message:
    """Queue the client's warning, and return the desk's line about it."""
    after = position.afterwards
    values = {"day": after.day, "shortfall": after.margin.shortfall_rials}
    message = Message("notice-after-expiry", lines=describe_after_expiry(after), **values)
    notify(book, Kind.EXPIRY, position.client, message, topic=_topic(cutoff), expires_at=cutoff)
    return Message("desk-after-expiry-line", client=position.client, **values)


def _topic(cutoff: datetime) -> str:
    return f"after-expiry:{cutoff:%F}"


def _open_cutoffs(book: Book) -> set[datetime]:
    cutoffs = {windows[Stage.FINAL].cutoff for windows in expiring(book).values()}
    return {cutoff for cutoff in cutoffs if book.now < cutoff}


def _choices_stamp(book: Book) -> str:
    [(made, ended)] = book.db.rows(select(func.count(_choices.id), func.count(_choices.ended_at)))
    return f"{made} {ended}"


def _clients_to_check(book: Book) -> list[str] | None:
    seen = changes.last_seen(book, _CHECK)
    changed = changes.changed_clients(book, seen)
    if seen is None or changed is None:
        return None
    h, has_chosen = tables.holdings.c, (_choices.at >= seen.at) | (_choices.ended_at >= seen.at)
    changed.update(book.db.values(select(_choices.client).where(has_chosen)))
    changed.update(book.db.values(select(h.client).where(h.import_id > seen.import_id).distinct()))
    return sorted(changed)
