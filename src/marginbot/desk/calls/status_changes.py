"""Recording in the audit trail each change of the status that an account is shown in."""

from collections.abc import Collection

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
    clients = _maybe_changed(book, last, recorded) if changed is None else changed
    before = dict(recorded)
    for account in statuses(book, sorted(clients)):
        was, status = recorded.pop(account.client, Status.NORMAL), account.shown_status
        if status is not Status.NORMAL:
            recorded[account.client] = status
        if status != was:
            shortfall = account.margin.shortfall_rials
            book.audit("status", account.client, status=status, was=was, shortfall=shortfall)
    if recorded != before:
        book.db.set_checkpoint(_RECORDED, codec.dump(recorded))


def _has_new_extra_margin(book: Book) -> bool:
    """A cut in an extra margin changes a status with no new fact."""
    latest = str(book.db.value(select(func.max(tables.extra_margins.c.id))))
    if book.db.checkpoint(_LAST_EXTRA_MARGIN) == latest:
        return False
    book.db.set_checkpoint(_LAST_EXTRA_MARGIN, latest)
    return True


def _maybe_changed(book: Book, last: ClosedDay, recorded: Collection[str]) -> set[str]:
    """Leave out the accounts that were normal, closed as normal, and have not moved since."""
    s = tables.statements.c
    not_normal = select(s.client).where(s.close_id == last.id, s.status != Status.NORMAL)
    found = {*recorded, *book.db.values(not_normal)}
    for facts in _FACTS:
        since = facts.c.day >= last.day, facts.c.at >= last.cutoff
        found.update(book.db.values(select(facts.c.client).where(*since).distinct()))
    return found
