"""Recording in the audit trail each change of the status that an account is shown in."""

from collections.abc import Collection
from itertools import chain, starmap
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Status
from marginbot.db import codec, tables
from marginbot.desk.accounts.changes import changed_clients, last_seen, note_seen
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls.status import statuses

_CHECK = "statuses-checked"
# The status that was last recorded for each account, where that is not normal.
_RECORDED = "statuses-recorded"
_LAST_EXTRA_MARGIN = "statuses-extra-margin"
_FACTS = (tables.trades, tables.cash, tables.covers, tables.position_entries, tables.assertions)
# Once the session has ended, a change to more accounts than this is left to the close.
_MANY = 1_000


class _Shown(NamedTuple):
    client: str
    status: Status
    shortfall_rials: int


def record_status_changes(book: Book) -> None:
    """Judge the accounts whose status may have changed, and record those whose status has."""
    last = book.last_close
    if last is None:
        return
    changed = changed_clients(book, last_seen(book, _CHECK))
    note_seen(book, _CHECK)
    if _has_new_extra_margin(book):
        changed = None
    if changed is not None and not changed:
        return
    recorded: dict[str, str] = codec.load_plain(book.db.checkpoint(_RECORDED) or "{}")
    before, closed = dict(recorded), list[_Shown]()
    if changed is None:
        closed, changed = _candidates(book, last, recorded)
    is_close_due = last.closed_at < book.calendar.session_after(last.day).ends_at <= book.now
    if is_close_due and len(changed) > _MANY:
        return
    judged = (
        _Shown(each.client, each.shown_status, each.margin.shortfall_rials)
        for each in statuses(book, sorted(changed))
    )
    for client, status, shortfall in chain(closed, judged):
        was = recorded.pop(client, Status.NORMAL)
        if status is not Status.NORMAL:
            recorded[client] = status
        if status != was:
            book.audit("status", client, status=status, was=was, shortfall=shortfall)
    if recorded != before:
        book.db.set_checkpoint(_RECORDED, codec.dump(recorded))


def _has_new_extra_margin(book: Book) -> bool:
    """A cut in an extra margin changes a status with no new fact."""
    latest = str(book.db.value(select(func.max(tables.extra_margins.c.id))))
    if book.db.checkpoint(_LAST_EXTRA_MARGIN) == latest:
        return False
    book.db.set_checkpoint(_LAST_EXTRA_MARGIN, latest)
    return True


def _candidates(
    book: Book, last: ClosedDay, recorded: Collection[str]
) -> tuple[list[_Shown], set[str]]:
    """Return the accounts that a close has just found in call, and the others to be judged.

    An account that was normal, closed as normal and has not moved since is in neither.
    """
    moved, s = set[str](), tables.statements.c
    for facts in _FACTS:
        since = facts.c.day >= last.day, facts.c.at >= last.cutoff
        moved.update(book.db.values(select(facts.c.client).where(*since).distinct()))
    shortfall = s.required - s.balance - func.coalesce(s.pending, 0)
    query = select(s.client, s.status, shortfall).where(s.close_id == last.id).order_by(s.client)
    not_normal = list(starmap(_Shown, book.db.rows(query.where(s.status != Status.NORMAL))))
    is_just_closed = last.closed_at == book.now
    called = [
        each
        for each in not_normal
        if is_just_closed and each.status is Status.MARGIN_CALL and each.client not in moved
    ]
    others = {*recorded, *moved, *(each.client for each in not_normal)}
    return called, others - {each.client for each in called}
