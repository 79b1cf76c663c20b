"""Doubts about single accounts between closes: typed deposits, and what snapshots leave unclear."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import chain

from sqlalchemy import func, select

from marginbot.core.account import Status
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market
from marginbot.db import tables
from marginbot.db.store import active
from marginbot.db.tables import Cash, DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.accounts.period import IS_TYPED, TRANSFER
from marginbot.desk.accounts.unexplained import ONE_EXPORT, Rest, Unexplained
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.doubts import feeds, register
from marginbot.desk.doubts.register import Finding

_cash, _calls = tables.cash.c, tables.calls.c
_LIVE_PERCENT = 10
# A row that is less than this ahead when it comes has happened, by a clock that is fast.
_CLOCK_SKEW = timedelta(minutes=10)
_KINDS = (
    DoubtKind.UNTIMED_PAYMENT,
    DoubtKind.POSTDATED_DEPOSIT,
    DoubtKind.UNCLEAR_SNAPSHOT,
    DoubtKind.UNPAIRED_SNAPSHOT,
)


def check_accounts(book: Book) -> None:
    register.sync(book, register.of_kind(DoubtKind.UNCONFIRMED_DEPOSIT), _unconfirmed(book))
    if last := book.last_close:
        also_at_close = register.of_kind(DoubtKind.LEFT_OUT, DoubtKind.MARGIN_DIFFERENCE)
        since_close = also_at_close & (tables.doubts.c.day > last.day)
        found = [*_untimed_payments(book, last), *_of_snapshots(book, last)]
        found += [*_lower_margins(book, last), *_postdated_deposits(book, last)]
        register.sync(book, register.of_kind(*_KINDS) | since_close, found)
        register.add(book, list(_adopted_and_booked_later(book, last)))


def _unconfirmed(book: Book) -> Iterator[Finding]:
    """Find the typed entries that nothing has confirmed in time, or that a row may be part of.

    A deposit that counts wrongly can only make an order smaller, so by itself it holds none.
    """
    unbooked = _cash.id.not_in(select(tables.bookings.c.cash_id))
    waiting = book.db.find(Cash, IS_TYPED, _cash.confirmed_at.is_(None), unbooked)
    shown = {
        cash_id
        for settled in ledger.accounts_now(book, sorted({typed.client for typed in waiting}))
        for cash_id in (settled.unexplained.booked if settled.unexplained else ())
    }
    for typed in (typed for typed in waiting if typed.id not in shown):
        alike = _rows_since(book, typed)
        last_day, last = book.calendar.shift(typed.day, 1), book.last_close
        has_lapsed = book.policy.runs_from_snapshots and last and last.day >= last_day
        if alike or has_lapsed or book.today > last_day:
            yield Finding(
                DoubtKind.UNCONFIRMED_DEPOSIT,
                typed.day,
                typed.client,
                file=f"#{typed.import_id}",
                ours=typed.amount,
                theirs=alike,
                holds_orders=typed.amount < 0 or bool(alike),
            )


def _rows_since(book: Book, typed: Cash) -> int | None:
    """Sum the client's rows of the same sign and about that day, which came after it was typed."""
    near = _cash.day.between(book.calendar.shift(typed.day, -1), book.calendar.shift(typed.day, 1))
    is_later = func.coalesce(_cash.origin_id, _cash.import_id) > typed.import_id
    same_sign = _cash.amount > 0 if typed.amount > 0 else _cash.amount < 0
    where = near, _cash.client == typed.client, _cash.kind == TRANSFER, is_later, same_sign
    total = book.db.value(select(func.sum(_cash.amount)).where(*where))
    return int(total) if total else None


def _untimed_payments(book: Book, last: ClosedDay) -> Iterator[Finding]:
    """A call outlives a close that shows no call only if a payment may have come after it."""
    s = tables.statements.c
    same = (s.close_id == last.id) & (s.client == _calls.client)
    query = select(_calls.client).join(tables.statements, same).where(s.status == Status.AT_RISK)
    for client in book.db.values(query.where(_calls.day == last.day, _calls.state.in_(ACTIVE))):
        yield Finding(DoubtKind.UNTIMED_PAYMENT, last.day, client)


def _postdated_deposits(book: Book, last: ClosedDay) -> Iterator[Finding]:
    """Find the called clients' deposits that do not count yet, but have probably been made."""
    stands = _calls.day == last.day, _calls.state != CallState.WITHDRAWN
    called = _cash.client.in_(select(_calls.client).where(*stands))
    waiting = _cash.day >= book.today, _cash.at > book.now, _cash.kind == TRANSFER, _cash.amount > 0
    for row in book.db.find(Cash, *waiting, called):
        imported = select(tables.imports.c.at).where(tables.imports.c.id == row.import_id)
        if row.day > book.today or row.at - book.db.value(imported) < _CLOCK_SKEW:
            found = Finding(DoubtKind.POSTDATED_DEPOSIT, row.day, row.client, ours=row.amount)
            yield found._replace(file=f"#{row.import_id}")


def _of_snapshots(book: Book, last: ClosedDay) -> Iterator[Finding]:
    """Check the called accounts, which are the ones that can get an order before the next close."""
    if not book.db.exists(tables.assertions, tables.assertions.c.day >= last.day):
        return
    stands = _calls.day == last.day, _calls.state != CallState.WITHDRAWN
    called = book.db.values(select(_calls.client).where(*stands).distinct())
    # Under a greatest age, a client's own balance must be as fresh as the file that omits him.
    came_at, most = feeds.arrived(book, book.today).get(feeds.BALANCES), book.policy.fresh_within
    since = max(at(book.today), came_at - most) if came_at and most else at(book.today)
    from_snapshots, market, left_out = book.policy.runs_from_snapshots, market_now(book), []
    for settled in ledger.accounts_now(book, called):
        found = settled.unexplained or Unexplained()
        if found.is_guessed or found.is_contradicted:
            yield Finding(DoubtKind.UNCLEAR_SNAPSHOT, book.today, settled.client)
        if from_snapshots and _is_unpaired(found.rests, market, last):
            yield Finding(DoubtKind.UNPAIRED_SNAPSHOT, book.today, settled.client)
        shown = [r.snapshot.at for r in found.rests if r.snapshot.balance is not None]
        left_out += [settled.client] * all(instant < since for instant in shown)
    session = book.calendar.session_after(last.day)
    is_today = session.ends_at > book.now and local_day(session.ends_at) == book.today
    if from_snapshots and left_out and is_today and came_at:
        yield Finding(DoubtKind.LEFT_OUT, book.today).about(left_out)


def _lower_margins(book: Book, last: ClosedDay) -> Iterator[Finding]:
    """Find the called accounts on which the back office has blocked much less during the session.

    It may work at live prices, so a small difference says nothing unless it would end the call.
    """
    p, unmet = tables.reported_positions.c, (_calls.day == last.day, _calls.state.in_(ACTIVE))
    rows = p.day == book.today, p.day > last.day, p.margin.is_not(None), ~p.opens
    called = p.client.in_(select(_calls.client).where(*unmet))
    totals = select(p.client, func.sum(p.margin)).where(*rows, called)
    stated = dict(
        book.db.rows(totals.group_by(p.client, p.at, p.import_id).order_by(p.at, p.import_id))
    )
    market = market_now(book)
    for settled in ledger.accounts_now(book, list(stated)):
        margin, theirs = settled.judge(market), int(stated[settled.client])
        ours, is_covered = margin.required_rials, theirs <= margin.balance_rials
        if theirs < ours and (is_covered or 100 * (ours - theirs) > _LIVE_PERCENT * ours):
            yield Finding(
                DoubtKind.MARGIN_DIFFERENCE, book.today, settled.client, ours=ours, theirs=theirs
            )


def _adopted_and_booked_later(book: Book, last: ClosedDay) -> Iterator[Finding]:
    """Find a row that is dated after an adopted balance, and equals what that left unexplained."""
    a = tables.assertions.c
    adopted = select(a.client).where(a.day >= last.day, a.source_id != a.import_id)
    where = _cash.day >= last.day, _cash.kind == TRANSFER, _cash.client.in_(active(adopted))
    rows = book.db.find(Cash, *where)
    clients = sorted({row.client for row in rows})
    periods = ledger.replay(book, last, clients), ledger.accounts_now(book, clients)
    rests = {
        (settled.client, rest.rials): rest.snapshot.at
        for settled in (chain(*periods) if rows else ())
        for rest in (settled.unexplained.rests if settled.unexplained else ())
    }
    for row in rows:
        adopted_at = rests.get((row.client, row.amount))
        if adopted_at and adopted_at < row.at and book.is_first_time(f"adopted-repeat:{row.id}"):
            where_from = f"#{row.import_id}"
            yield Finding(
                DoubtKind.POSSIBLE_REPEAT, row.day, row.client, file=where_from, ours=row.amount
            )


def _is_unpaired(rests: list[Rest], market: Market, last: ClosedDay) -> bool:
    """An option's trade moves a premium, which looks like a loss until its position is seen too.

    After the closed day a rise is as unclear, since the client may have paid in full and traded.
    """
    balances = [rest for rest in rests if rest.snapshot.balance is not None]
    positions = [rest for rest in rests if rest.snapshot.positions is not None]

    def is_after_all(rest: Rest, others: list[Rest]) -> bool:
        return all(rest.snapshot.at - other.snapshot.at > ONE_EXPORT for other in others)

    moved = [r for r in balances if r.rials < 0 or (r.rials and r.snapshot.day > last.day)]
    return any(is_after_all(rest, positions) for rest in moved) or any(
        is_after_all(rest, balances)
        and not all(market[s].contract.is_future for s in rest.contracts)
        for rest in positions
    )
