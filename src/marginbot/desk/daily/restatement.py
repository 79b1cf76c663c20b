"""Closing days again after a late or corrected fact. The earlier statements stay on record."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, timedelta

from sqlalchemy import func, select

from marginbot.core.account import Judgement, Status
from marginbot.core.calls import CallState
from marginbot.core.jalali import at, local_day
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.db.tables.people import NoticeOutcome
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import closing_market, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls import lifecycle, review
from marginbot.desk.calls.decision import Reason
from marginbot.desk.calls.status import current_calls
from marginbot.desk.calls.status_notices import new_terms, tell_of_terms, with_figures
from marginbot.desk.contact.notices import Kind, alert_desk, notify
from marginbot.desk.daily.closing import settle_day
from marginbot.desk.daily.doubting import refresh_doubts
from marginbot.desk.expiry import results

_CORRECTION = "correction"
# A close holds what was imported up to a minute after its cutoff, which is a whole minute.
_A_MINUTE = timedelta(minutes=1)


def restate(book: Book, since: datetime, paid: Collection[str] = ()) -> None:
    """Close again every day whose cutoff is after `since`, and correct its calls.

    `paid` are the clients whose deposits were reported late.
    """
    outdated = _outdated(book, since)
    if not outdated:
        return
    restated = _close_again(book, outdated)
    changes = {
        new.day: _changes(book, old, new) for old, new in zip(outdated, restated, strict=True)
    }
    last, changed = restated[-1], changes[restated[-1].day]
    wrong, amended = _sort_calls(book, changes, last)
    amended = [call for call in amended if call.client in changed]
    amounts = [{"id": c.id, "called_for": changed[c.client].shortfall_rials} for c in amended]
    book.db.update_all(tables.calls, amounts)
    lifecycle.withdraw(book, wrong, as_cured=paid)

    kept = {call.client for call in amended}
    called = {
        client: margin
        for client, margin in changed.items()
        if margin.status is Status.MARGIN_CALL and client not in kept
    }
    _drop_unsent_corrections(book, list(called))
    lifecycle.open_calls(book, last, called, reason=Reason.CORRECTED)
    refresh_doubts(book)
    review.review_all(book, corrected=kept)
    _tell_of_corrections(book, last, changed)
    if changed or wrong:
        counts = {"changed": len(changed), "called": len(called), "withdrawn": len(wrong)}
        alert_desk(book, Message("desk-restated", day=outdated[0].day, **counts))


def _outdated(book: Book, since: datetime) -> list[ClosedDay]:
    """A day's closing snapshot may be later than its cutoff, and rest on that evening's facts."""
    a, c, day = tables.assertions.c, tables.closes.c, local_day(since)
    is_asserted = book.db.exists(tables.assertions, a.day == day, a.is_closing, a.at >= since)
    return book.closes(c.day >= day if is_asserted else c.cutoff > since)[::-1]


def _sort_calls(
    book: Book, changes: Mapping[date, Mapping[str, Judgement]], last: ClosedDay
) -> tuple[list[MarginCall], list[MarginCall]]:
    """Return the calls that should not have been made, and the current ones that stand.

    A part payment before the close would have spared the call, and one after it does not end it.
    So where the payment's time is not known, the call stands.
    """
    c, s = tables.calls.c, tables.statements.c
    stands = c.day >= min(changes), c.state != CallState.WITHDRAWN, c.called_for > 0
    at_risk = set(
        book.db.values(select(s.client).where(s.close_id == last.id, s.status == Status.AT_RISK))
    )
    wrong, kept, untimed = (
        list[MarginCall](),
        list[MarginCall](),
        _paid_at_unknown_times(book, last),
    )
    for call in book.db.find(MarginCall, *stands):
        margin = changes[call.day].get(call.client)
        if call.day == last.day and call.client in at_risk:
            (kept if call.client in untimed else wrong).append(call)
        elif margin and (margin.status is Status.AT_RISK or not margin.shortfall_rials):
            wrong.append(call)
        elif margin and call.day == last.day:
            kept.append(call)
    return wrong, kept


def _paid_at_unknown_times(book: Book, close: ClosedDay) -> set[str]:
    """Return the clients with money of that day that came after its close, and with no time."""
    if local_day(close.cutoff) > close.day:
        return set()
    c, a, i = tables.cash.c, tables.assertions.c, tables.imports.c
    since_close = select(i.id).where(i.at >= close.cutoff)
    origin = func.coalesce(c.origin_id, c.import_id)
    rows = c.day == close.day, c.at == at(close.day), c.amount > 0, origin.in_(since_close)
    payers = set(book.db.values(select(c.client).where(*rows)))
    # Nobody has adopted these. A later one that gives its time settles the matter.
    balances = a.day == close.day, a.is_closing, a.balance.is_not(None), a.source_id == a.import_id
    latest = dict(book.db.rows(select(a.client, a.at).where(*balances).order_by(a.id)))
    return payers | {
        client for client, instant in latest.items() if instant > close.cutoff + _A_MINUTE
    }


def _tell_of_corrections(book: Book, close: ClosedDay, changed: Mapping[str, Judgement]) -> None:
    """A call that is still short carries its own correction. Everybody else gets a notice."""
    short = {call.client for call in current_calls(book, tables.calls.c.shortfall > 0)}
    s = tables.statements.c
    unpaid = select(s.client, s.pending).where(s.close_id == close.id, s.pending.is_not(None))
    pending = dict(book.db.rows(unpaid))
    for client, margin in changed.items():
        if margin.status is not Status.UNPRICED and client not in short:
            values = {"day": close.day, "status": margin.status}
            message = with_figures("notice-correction", values, margin, pending.get(client, 0))
            notify(book, Kind.NEWS, client, message, topic=_CORRECTION)


def _close_again(book: Book, outdated: Sequence[ClosedDay]) -> list[ClosedDay]:
    """Expiry results are posted between the days, so that each day starts from the right ones."""
    book.db.update(tables.closes, tables.closes.c.day >= outdated[0].day, superseded=True)
    book.invalidate()
    results.post(book)
    base, restated = book.last_close, []
    old_before = before = market_of(book, base) if base else {}
    for old in outdated:
        old_market = market_of(book, old)
        market = closing_market(book, old.day, base, old.cutoff, restating=old_market)
        base = settle_day(book, old.day, base, old.cutoff, market)
        restated.append(base)
        results.post(book)
        told = new_terms(old_before, old_market)
        untold = {s: line for s, line in new_terms(before, market).items() if line != told.get(s)}
        for client, account in ledger.accounts_at(book, base) if untold else ():
            tell_of_terms(book, old.day, client, account.positions, untold)
        old_before, before = old_market, market
    return restated


def _drop_unsent_corrections(book: Book, called: Sequence[str]) -> None:
    """Drop corrections that wait out the night, which would follow a new call and deny it."""
    n = tables.notices.c
    for some in chunks(called):
        unsent = n.client.in_(some) & (n.topic == _CORRECTION) & (n.outcome == NoticeOutcome.QUEUED)
        book.db.update(tables.notices, unsent, outcome=NoticeOutcome.SUPERSEDED, due_at=None)


def _changes(book: Book, old: ClosedDay, new: ClosedDay) -> dict[str, Judgement]:
    """Return the accounts whose status, balance or shortfall the restatement changed."""
    s = tables.statements.c
    columns = select(
        s.client, s.balance + func.coalesce(s.pending, 0), s.required, s.minimum, s.status
    )

    def only_in(one: ClosedDay, other: ClosedDay) -> dict[str, Judgement]:
        query = columns.where(s.close_id == one.id).except_(columns.where(s.close_id == other.id))
        return {
            client: Judgement(balance, required, minimum, status)
            for client, balance, required, minimum, status in book.db.rows(query)
        }

    was, now = only_in(old, new), only_in(new, old)
    nothing = Judgement(0, 0, 0, Status.NORMAL)

    def gist(judgement: Judgement) -> tuple[object, ...]:
        return judgement.status, judgement.balance_rials, judgement.shortfall_rials

    return {
        client: now.get(client, nothing)
        for client in sorted(was.keys() | now.keys())
        if gist(was.get(client, nothing)) != gist(now.get(client, nothing))
    }
