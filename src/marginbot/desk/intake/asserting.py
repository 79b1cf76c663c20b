"""Making a snapshot set the accounts: always in a book that runs from snapshots, or on adoption."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, time
from typing import Any, NamedTuple

from sqlalchemy import Table, select

from marginbot.core.calls import CallState
from marginbot.core.covers import is_stated
from marginbot.core.jalali import at
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.accounts.unexplained import Snapshot
from marginbot.desk.book import Book
from marginbot.desk.calls import release
from marginbot.desk.contact.notices import alert_desk, first_lines
from marginbot.desk.doubts import register
from marginbot.desk.doubts.reconciliation import stated_margins
from marginbot.desk.doubts.register import Finding
from marginbot.desk.intake.run import ImportedFile, ImportRun

# With fewer positions than this, the loss of half of them says nothing about the file.
_FEWEST_TO_BE_PARTIAL = 5
_OMISSIONS = register.of_kind(DoubtKind.PARTIAL_SNAPSHOT, DoubtKind.VANISHED)


class Moment(NamedTuple):
    """The instant that a snapshot describes, and whether it holds its day's settlement."""

    day: date
    at: datetime
    is_closing: bool


def moment_of(run: ImportRun, day: date, as_of: datetime | None) -> Moment:
    """Without `as_of` a snapshot is of its day's end, but holds nothing later than its import."""
    book, came_at = run.book, run.came_at
    ends_at, close = book.calendar.session(day).ends_at, book.close_of(day)
    if day > book.today:
        instant = min(as_of or ends_at, at(day, time.max))
    else:
        instant = min(as_of or came_at, at(day, time.max), came_at)
    is_after_close = bool(
        as_of and close and instant >= close.cutoff and as_of <= at(day, time.max)
    )
    return Moment(
        day, instant, book.calendar.trades_on(day) and ends_at <= instant and not is_after_close
    )


def take(file: ImportedFile, reported: Table, moments: Sequence[Moment]) -> None:
    """Assert what the file has just reported, as far as the broker's settings say so."""
    book, c = file.run.book, reported.c
    if book.policy.runs_from_snapshots:
        own = c.import_id == file.store(), ~c.opens
        for moment in moments:
            if reported is tables.reported_balances:
                rows = book.db.rows(select(c.client, c.balance).where(*own, c.at == moment.at))
                snapshots = {client: Snapshot(file.store(), *moment, n, None) for client, n in rows}
            else:
                snapshots = _positions(file, moment, moments)
            store(file, list(snapshots.items()))
    if book.policy.takes_their_margin and reported is tables.reported_positions:
        _take_margins(file)


def may_restore(book: Book, moments: Collection[Moment]) -> bool:
    """Return whether clients are missing from a day's positions, and none newer than these came."""
    last = max(moments)
    are_missing = register.live_doubts(book, _OMISSIONS, tables.doubts.c.day == last.day)
    return bool(are_missing) and not _has_newer(book, last)


def _has_newer(book: Book, moment: Moment) -> bool:
    a = tables.assertions.c
    return book.db.exists(tables.assertions, a.positions.is_not(None), a.at > moment.at)


def store(file: ImportedFile, snapshots: Sequence[tuple[str, Snapshot]]) -> None:
    rows = [
        {
            "day": snapshot.day,
            "source_id": snapshot.import_id,
            "at": snapshot.at,
            "is_closing": snapshot.is_closing,
            "client": client,
            "balance": snapshot.balance,
            "positions": None if snapshot.positions is None else codec.dump(snapshot.positions),
        }
        for client, snapshot in snapshots
    ]
    _add(file, tables.assertions, rows)
    for day, instant, is_closing in {(s.day, s.at, s.is_closing) for _, s in snapshots}:
        file.run.counts_from(at(day) if is_closing else instant)


def _add(file: ImportedFile, facts: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        columns = {name: [row[name] for row in rows] for name in rows[0]}
        file.add(facts, columns, are_rows=False)


def _positions(
    file: ImportedFile, moment: Moment, moments: Sequence[Moment]
) -> dict[str, Snapshot]:
    """Return the positions listed for that instant and, with a day's last, those that are not.

    A client who is not listed holds nothing. But a second closing file corrects only the clients
    that it lists, and a session's file that a newer one has overtaken says nothing of who is gone.
    """
    book, p = file.run.book, tables.reported_positions
    own = p.c.import_id == file.store(), p.c.day == moment.day, ~p.c.opens
    rows = book.db.records(ledger.ReportedPosition, p, *own, p.c.at == moment.at)
    held = ledger.latest_positions(rows)
    is_last = moment == max(each for each in moments if each.day == moment.day)
    if is_last and (moment.is_closing or not _has_newer(book, moment)):
        same = p.c.import_id >= file.run.first_number
        if moment.is_closing:
            same |= p.c.is_closing.is_not(False) | p.c.opens
        listed = set(book.db.values(select(p.c.client).where(p.c.day == moment.day, same)))
        omitted = file.run.clients - listed
        if _may_take_omissions(file, moment, omitted):
            held |= {client: {} for client in sorted(omitted)}
    return {c: Snapshot(file.store(), *moment, None, positions) for c, positions in held.items()}


def _may_take_omissions(file: ImportedFile, moment: Moment, omitted: Collection[str]) -> bool:
    """A file that was cut short looks like clients who closed out, so the desk hears of them.

    If most of the book's positions are gone, the file is not believed about those.
    """
    book, market = file.run.book, market_now(file.run.book)
    ordered: Counter[tuple[str, str]] = Counter()
    for order in release.unfilled(book):
        ordered[order.client, order.symbol] += order.remaining
    total, gone, vanished = 0, 0, []
    for settled in ledger.accounts_now(book):
        held = settled.account.positions
        live = [s for s in held if s in market and market[s].contract.expiry > moment.day]
        total += len(live)
        is_ordered = all(abs(held[s]) <= ordered[settled.client, s] for s in live)
        if settled.client in omitted and not is_ordered:
            gone += len(live)
            vanished.append(settled.client)
    is_partial = gone >= _FEWEST_TO_BE_PARTIAL and 2 * gone > total and not file.run.force
    kind = DoubtKind.PARTIAL_SNAPSHOT if is_partial else DoubtKind.VANISHED
    found = Finding(kind, moment.day, file=file.name, holds_orders=is_partial).about(vanished)
    for doubt in register.live_doubts(book, _OMISSIONS, tables.doubts.c.day <= moment.day):
        # A client whom a close took for flat, and who is back, may have been spared a call.
        is_closed = not moment.is_closing and book.close_of(doubt.day or moment.day)
        back = [c for c in register.clients_of(doubt) or () if c not in omitted]
        # A second file that leaves a client out proves no more than the first, on the same day.
        # A call that ended only because of it stays before the desk for as long as he is missing.
        still = [code for code in register.clients_of(doubt) or () if code in omitted]
        missing = still if doubt.day == moment.day else _called(book, doubt, omitted)
        missing = missing if doubt.kind is DoubtKind.VANISHED else []
        register.narrow(book, doubt, [*(back if is_closed else []), *missing])
        if doubt.day and (doubt.day < moment.day or is_closed) and not doubt.dismissed_at:
            _restore_covers(file, moment, doubt.day, back)
    register.add(book, [found] if vanished else [])
    if not is_partial and (called := _called(book, found, omitted)):
        lines = first_lines([Message("term-item", text=client) for client in called])
        alert_desk(book, Message("doubt-called-vanished", file=file.name, lines=lines))
    if is_partial:
        file.warnings.append(Message("import-partial-snapshot", count=len(vanished)))
        file.is_held_back = True
    return not is_partial


def _called(book: Book, doubt: Doubt | Finding, omitted: Collection[str]) -> list[str]:
    """Return the doubt's clients who are still left out, and had a call due on its day."""
    c, called_on = tables.calls.c, book.calendar.shift(doubt.day or book.today, -1)
    stood = c.day == called_on, c.state != CallState.WITHDRAWN
    called = set(book.db.values(select(c.client).where(*stood)))
    return [code for code in register.clients_of(doubt) or () if code in omitted and code in called]


def _restore_covers(
    file: ImportedFile, moment: Moment, left_out_on: date, clients: Sequence[str]
) -> None:
    """Declare again the covers that ended only because a close took their client for flat."""
    book = file.run.book
    if not clients or (base := book.close_before(left_out_on)) is None:
        return
    had = ledger.statements_at(book, base, lambda table: table.c.client.in_(clients))
    when = {"day": moment.day, "at": moment.at if moment.day == left_out_on else at(moment.day)}
    rows = [
        {**when, "client": client, "symbol": short, "other": other, "quantity": count}
        for client, statement in had.items()
        for (short, other), count in statement.account.covers.items()
        if not is_stated(other)
    ]
    _add(file, tables.covers, rows)


def _take_margins(file: ImportedFile) -> None:
    """Only a closing margin overrules ours, since only a close makes a call."""
    book, p = file.run.book, tables.reported_positions.c
    own = p.import_id == file.store(), p.margin.is_not(None), p.is_closing | p.opens
    for day in book.db.values(select(p.day).where(*own).distinct()):
        stated = stated_margins(book, day)
        clients = book.db.values(select(p.client).where(*own, p.day == day).distinct())
        ends_at = book.calendar.session(day).ends_at
        when = {"day": day, "source_id": file.store(), "at": ends_at, "is_closing": True}
        rows = [{**when, "client": c, "margins": codec.dump(stated.get(c, {}))} for c in clients]
        _add(file, tables.assertions, rows)
        file.run.counts_from(at(day))
