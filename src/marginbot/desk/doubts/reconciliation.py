"""Comparing the back office's latest balances, positions and margins with the book.

A difference is the rest that a snapshot would leave unexplained if it were adopted.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import Table, func, select

from marginbot.core.account import Account, judge
from marginbot.core.covers import is_stated
from marginbot.core.jalali import at
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.accounts.unexplained import Rest, Snapshot
from marginbot.desk.book import INSTANT, Book
from marginbot.desk.doubts import register
from marginbot.desk.doubts.register import Finding

DIFFERENCES = (DoubtKind.DIFFERENCE, DoubtKind.SESSION_DIFFERENCE)
_MARGIN_KINDS = (DoubtKind.MARGIN_DIFFERENCE, DoubtKind.MISSING_MARGIN)
COMPARED = "reconciled"
# Our margin may exceed theirs by so many hundredths before it holds an order.
_MARGIN_TOLERANCE_PERCENT = 1
_MOST_DAYS = 30
_BY_IMPORT, _BY_TIME = attrgetter("import_id"), attrgetter("at", "import_id")
_BALANCES, _POSITIONS = tables.reported_balances, tables.reported_positions


class _Export(NamedTuple):
    """The rows of one import that describe one instant."""

    import_id: int
    day: date
    at: datetime
    is_closing: bool
    rows: tuple[Condition, ...]


def differences(book: Book, clients: Sequence[str] | None = None) -> list[Doubt]:
    whose = [] if clients is None else [tables.doubts.c.client.in_(clients)]
    return register.open_doubts(book, register.of_kind(*DIFFERENCES), *whose)


def reconcile(book: Book) -> None:
    """Bring the differences up to date, if anything that they rest on has changed."""
    exports = {table: _latest_exports(book, table) for table in (_BALANCES, _POSITIONS)}
    stamp = _stamp(book, [export for own in exports.values() for export in own])
    if book.db.checkpoint(COMPARED) == stamp:
        return
    book.db.set_checkpoint(COMPARED, stamp)
    closed = tables.doubts.c.day <= (book.last_close.day if book.last_close else date.min)
    register.sync(book, register.of_kind(*_MARGIN_KINDS) & closed, _margins(book))
    found = []
    if not book.policy.runs_from_snapshots:
        snapshots = latest_snapshots(book)
        found = list(_differences(book, snapshots))
        _settle_repeats(book, snapshots, found)
    register.sync(book, register.of_kind(*DIFFERENCES), found)


def latest_snapshots(book: Book) -> dict[str, list[Snapshot]]:
    """Return each client's latest reported balance and latest reported positions."""
    balances, b = {}, _BALANCES.c
    for import_id, day, instant, is_closing, rows in _latest_exports(book, _BALANCES):
        for client, balance in book.db.rows(select(b.client, b.balance).where(*rows)):
            balances[client] = Snapshot(import_id, day, instant, is_closing, balance, None)
    positions: dict[str, Snapshot] = {}
    exports = _latest_exports(book, _POSITIONS)
    everybody = book.db.values(select(tables.clients.c.code)) if exports else ()
    for place, (import_id, day, instant, is_closing, rows) in enumerate(exports):
        held = ledger.latest_positions(book.db.records(ledger.ReportedPosition, _POSITIONS, *rows))
        # Positions are complete, but a second closing file corrects only the clients that it lists.
        for client in held if place and is_closing else everybody:
            positions[client] = Snapshot(
                import_id, day, instant, is_closing, None, held.get(client, {})
            )
    found = defaultdict(list)
    for client, snapshot in (*positions.items(), *balances.items()):
        found[client].append(snapshot)
    return found


def _latest_exports(book: Book, reported: Table) -> list[_Export]:
    """Return the closing exports of the latest closed day that has any, and all that came since."""
    last, a, c = book.last_close, tables.arrivals.c, reported.c
    if last is None:
        return []
    arrived = select(a.day).where(a.kind == reported.name, a.day <= book.today).distinct()
    found: list[_Export] = []
    for day in book.db.values(arrived.order_by(a.day.desc()).limit(_MOST_DAYS)):
        query = select(c.import_id, c.at, c.is_closing).where(c.day == day, ~c.opens).distinct()
        for import_id, instant, is_closing in book.db.rows(query):
            when = c.at.is_(None) if instant is None else c.at == instant
            rows = c.day == day, c.import_id == import_id, when, ~c.opens
            export = _Export(
                import_id, day, instant or at(day, time.max), is_closing is not False, rows
            )
            if not export.is_closing or book.close_of(day):
                found.append(export)
        if closing := [export for export in found if export.is_closing]:
            since = book.calendar.session(day).ends_at
            later = [e for e in found if not e.is_closing and e.at >= since]
            return sorted(closing, key=_BY_IMPORT) + sorted(later, key=_BY_TIME)
    return sorted(found, key=_BY_TIME)


def _stamp(book: Book, exports: Sequence[_Export]) -> str:
    """Name all that the comparison rests on, so that it is not repeated for nothing."""
    first = min((export.day for export in exports), default=book.today)
    until = max((export.at for export in exports), default=at(first))
    facts = [
        book.db.rows(
            select(func.count(t.c.id), func.max(t.c.id)).where(t.c.day >= first, t.c.at <= until)
        )
        for t in (tables.trades, tables.cash, tables.position_entries, tables.assertions)
    ]
    closes = [
        close.id for close in book.closes(tables.closes.c.day >= first) or book.closes(limit=1)
    ]
    return repr(([e.import_id for e in exports], closes, facts, book.policy.book_source.value))


def _differences(book: Book, snapshots: dict[str, list[Snapshot]]) -> Iterator[Finding]:
    """Try each snapshot on the period that holds it, which is a closed day or the open one."""
    periods: dict[date | None, dict[str, list[Snapshot]]] = defaultdict(lambda: defaultdict(list))
    closes = {close.day: close for close in book.closes(limit=_MOST_DAYS * 2)[::-1]}
    for client, own in snapshots.items():
        for snapshot in own:
            later = (day for day, close in closes.items() if snapshot.at < close.cutoff)
            periods[snapshot.day if snapshot.is_closing else next(later, None)][client].append(
                snapshot
            )
    e = tables.position_entries.c
    for day, trials in periods.items():
        if day and (close := book.close_of(day)):
            accounts = ledger.replay(book, close, trials=trials)
        else:
            now = book.now + INSTANT
            accounts = ledger.settle_accounts(
                book, book.last_close, market_now(book), now, trials=trials
            )
        # The back office may or may not have taken out what expired that day.
        settling = set(book.db.values(select(e.symbol).where(e.settles == day))) if day else set()
        for settled in accounts:
            for rest in settled.unexplained.rests if settled.unexplained else ():
                if any(rest.snapshot is trial for trial in trials.get(settled.client, ())):
                    yield from _findings(settled.client, rest, settling)


def _findings(client: str, rest: Rest, settling: set[str]) -> Iterator[Finding]:
    snapshot = rest.snapshot
    kind = DoubtKind.DIFFERENCE if snapshot.is_closing else DoubtKind.SESSION_DIFFERENCE
    found = Finding(kind, snapshot.day, client)
    if snapshot.balance is not None and rest.rials not in (0, -rest.traded_rials):
        # A delivery that they have booked early is no reason to distrust the account.
        holds = rest.rials != rest.early_rials
        yield found._replace(
            ours=snapshot.balance - rest.rials, theirs=snapshot.balance, holds_orders=holds
        )
    for symbol in sorted(rest.contracts.keys() - settling):
        theirs = (snapshot.positions or {}).get(symbol, 0)
        yield found._replace(symbol=symbol, ours=theirs - rest.contracts[symbol], theirs=theirs)


def _settle_repeats(book: Book, snapshots: dict[str, list[Snapshot]], found: list[Finding]) -> None:
    """A later snapshot that agrees with the book shows that its rows were counted rightly."""
    differing = {finding.client for finding in found}
    settled = [
        doubt
        for doubt in register.live_doubts(book, register.of_kind(DoubtKind.POSSIBLE_REPEAT))
        if doubt.client not in differing
        if any(
            (snapshot.balance if doubt.symbol is None else snapshot.positions) is not None
            and snapshot.at >= min(doubt.raised_at, at(doubt.day or book.today, time.max))
            for snapshot in snapshots.get(doubt.client or "", ())
        )
    ]
    register.settle(book, settled)


def stated_margins(book: Book, day: date) -> dict[str, dict[str, int]]:
    """Return the margins in each client's latest closing positions of that day, by symbol."""
    p, found, import_of = _POSITIONS.c, dict[str, dict[str, int]](), dict[str, int]()
    closing = p.day == day, p.is_closing.is_not(False) | p.opens, p.margin.is_not(None)
    query = select(p.client, p.symbol, p.margin, p.import_id).where(*closing).order_by(p.id)
    for client, symbol, margin, import_id in book.db.rows(query):
        if import_of.get(client) != import_id:
            import_of[client], found[client] = import_id, {}
        found[client][symbol] = found[client].get(symbol, 0) + margin
    return found


def _margins(book: Book) -> Iterator[Finding]:
    """Compare the margins that the back office blocked at the last close with ours."""
    last, they_win = book.last_close, book.policy.takes_their_margin
    stated = stated_margins(book, last.day) if last else {}
    if last is None or not (stated or they_win):
        return
    market, unstated = market_of(book, last), []
    for client, account in ledger.accounts_at(book, last):
        given = stated.get(client, {})
        needing = {s for s, n in account.positions.items() if n < 0 or market[s].contract.is_future}
        unstated += [client] * bool(needing - given.keys())
        # A long option stays in, since it may cover a short.
        compared = {s: n for s, n in account.positions.items() if s in given or s not in needing}
        covers = {(s, other): n for (s, other), n in account.covers.items() if not is_stated(other)}
        ours, theirs = (
            judge(Account(0, compared, covers), market).required_rials,
            sum(given.values()),
        )
        if given and ours != theirs:
            is_lower = 100 * (ours - theirs) > _MARGIN_TOLERANCE_PERCENT * ours
            # Where theirs wins, it may rest on a hedge that an order would sell unawares.
            holds = is_lower and (not they_win or bool(account.positions.keys() - needing))
            yield Finding(
                DoubtKind.MARGIN_DIFFERENCE,
                last.day,
                client,
                ours=ours,
                theirs=theirs,
                holds_orders=holds,
            )
    if they_win and unstated:
        yield Finding(DoubtKind.MISSING_MARGIN, last.day).about(unstated)
