"""Closing days again after a late or corrected fact. The earlier statements stay on record."""

from collections.abc import Collection, Sequence
from datetime import datetime

from sqlalchemy import select

from marginbot.core.account import Judgement, Status
from marginbot.core.calls import CallState
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import closing_market, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls import review
from marginbot.desk.calls.status import current_calls
from marginbot.desk.calls.status_notices import figures, new_terms, tell_of_terms
from marginbot.desk.contact.notices import Kind, alert_desk, notify
from marginbot.desk.daily.closing import settle_day
from marginbot.desk.expiry import results

_CORRECTION = "correction"


def restate(book: Book, since: datetime, paid: Collection[str] = ()) -> list[ClosedDay]:
    """Restates every close whose cutoff is after `since`. `paid` had cash reported late."""
    outdated = book.closes(tables.closes.c.cutoff > since)[::-1]
    if not outdated:
        return []
    restated = _close_again(book, outdated)
    changes = {
        new.day: _changes(book, old, new) for old, new in zip(outdated, restated, strict=True)
    }
    latest = changes[restated[-1].day]
    stands = tables.calls.c.state != CallState.WITHDRAWN, tables.calls.c.called_for > 0
    wrong, kept = [], {}
    for call in book.db.find(tables.MarginCall, tables.calls.c.day >= outdated[0].day, *stands):
        judgement = changes[call.day].get(call.client)
        if judgement and (judgement.status is Status.AT_RISK or not judgement.shortfall_rials):
            wrong.append(call)
        elif judgement and call.day == restated[-1].day:
            kept[call.client] = call
            book.db.update(tables.calls, call.id, called_for=judgement.shortfall_rials)
    review.withdraw(book, wrong, as_cured=paid)

    called = {
        client: judgement
        for client, judgement in latest.items()
        if judgement.status is Status.MARGIN_CALL and client not in kept
    }
    _drop_unsent_corrections(book, list(called))
    review.open_calls(book, restated[-1], called, why="corrected")
    review.review_all(book, corrected=kept)
    # A call that is still short carries its own correction.
    short = {call.client for call in current_calls(book, tables.calls.c.shortfall > 0)}
    for client, judgement in latest.items():
        if judgement.status is not Status.UNPRICED and client not in short:
            day, status = restated[-1].day, judgement.status
            message = Message("notice-correction", day=day, status=status, **figures(judgement))
            notify(book, Kind.NEWS, client, message, topic=_CORRECTION)
    if latest or wrong:
        counts = {"changed": len(latest), "called": len(called), "withdrawn": len(wrong)}
        alert_desk(book, Message("desk-restated", day=outdated[0].day, **counts))
    return restated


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
    """One that is waiting out the night would follow the call, and deny it."""
    n = tables.notices.c
    for some in chunks(called):
        unsent = n.client.in_(some) & (n.topic == _CORRECTION) & (n.outcome == "queued")
        book.db.update(tables.notices, unsent, outcome="superseded", due_at=None)


def _changes(book: Book, old: ClosedDay, new: ClosedDay) -> dict[str, Judgement]:
    """The accounts whose status, balance or shortfall the restatement changed."""
    s = tables.statements.c
    columns = select(s.client, s.balance, s.required, s.minimum, s.status)

    def only_in(one: ClosedDay, other: ClosedDay) -> dict[str, Judgement]:
        query = columns.where(s.close_id == one.id).except_(columns.where(s.close_id == other.id))
        return {
            client: Judgement(balance, required, minimum, Status(status))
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
