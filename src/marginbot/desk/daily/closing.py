"""The daily close: one transaction that settles every account, opens calls and queues notices."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from itertools import islice

from marginbot.core.account import EMPTY, Judgement, Status
from marginbot.core.jalali import at
from marginbot.core.market import Market
from marginbot.core.messages import Conflict, Message
from marginbot.db import codec, tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.assertions import keep_bookings
from marginbot.desk.accounts.hours import trading_end
from marginbot.desk.accounts.markets import closing_market
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls import lifecycle, review
from marginbot.desk.calls.status_notices import StatusNotices, tell_of_unpriced
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.daily import timetable, upkeep
from marginbot.desk.doubts import feeds, register
from marginbot.desk.doubts.close_checks import CloseChecks
from marginbot.desk.doubts.register import Finding
from marginbot.desk.expiry import results

_STATEMENT = (
    "close_id", "client", "balance", "required", "minimum", "status",
    "gain", "premium", "fees", "cash", "positions", "covers", "pending",
)  # fmt: skip
_MANY_CALLS = register.of_kind(DoubtKind.MANY_CALLS)


class _TooManyCalls(Exception):
    """Undoes a close that must wait for approval."""


def close(book: Book, day: date | None = None) -> tuple[ClosedDay, bool]:
    """Close a day, by default the next that has ended. Return its close and whether it is new."""
    last, due = book.last_close, timetable.next_day(book)
    if day is None:
        has_ended = due is not None and trading_end(book, due) <= book.now
        day = due if has_ended or last is None else last.day
    if day is None:
        raise Conflict.because("error-nothing-to-close")
    if done := book.close_of(day):
        return done, False
    _check(book, day, due)
    _audit_what_is_awaited(book, day)

    # The last day's calls end first, if no tick has ended them.
    if upkeep.is_due(book):
        review.review_all(book)
    else:
        review.review_due(book)
    # Whole minutes, so that a deposit timed in the minute of the close belongs to the next one.
    cutoff = min(book.minute, at(day + timedelta(days=1)))
    cutoff = max(cutoff, book.opened_at or cutoff)
    market = closing_market(book, day, last, cutoff)
    notices = StatusNotices(book, day, last, market)
    closed = settle_day(book, day, last, cutoff, market, notices.consider)
    lifecycle.open_calls(book, closed, notices.called, delay=notices.delay)
    tell_of_unpriced(book, day, notices.unpriced)
    notify(book, Kind.DESK_SUMMARY, None, Message("desk-summary"), delay=notices.delay)

    count_calls_afresh(book)
    results.post(book)
    upkeep.recompute_after_change(book, None if _has_later_facts(book, closed) else ())
    return closed, True


def close_if_ready(book: Book) -> None:
    """Close the day that is due, unless it makes so many calls that a person must approve it."""
    day, most = timetable.overdue_day(book), book.policy.most_unapproved_calls
    if day is None or not timetable.is_ready(book):
        return
    # One that is live here has been dismissed, which approves the close.
    if most is None or register.live_doubts(book, _MANY_CALLS):
        close(book, day)
        return
    try:
        with book.attempt():
            closed, _ = close(book, day)
            if closed.totals[Status.MARGIN_CALL] > most:
                raise _TooManyCalls
    except _TooManyCalls:
        calls, total = closed.totals[Status.MARGIN_CALL], closed.totals["shortfall"]
        doubt = Finding(DoubtKind.MANY_CALLS, day, ours=calls, theirs=total, holds_orders=False)
        register.add(book, [doubt])


def count_calls_afresh(book: Book) -> None:
    """End a wait for approval, since the calls that it counted may have changed."""
    register.sync(book, _MANY_CALLS, [])


def _check(book: Book, day: date, due: date | None) -> None:
    if not book.calendar.trades_on(day):
        raise Conflict.because("error-not-trading-day", day=day)
    if book.last_close and day != due:
        raise Conflict.because("error-close-order", day=day, due=due)
    if book.opening_day and day < book.opening_day:
        raise Conflict.because("error-before-opening", day=day, opening=book.opening_day)
    if book.now < (ends_at := trading_end(book, day)):
        raise Conflict.because("error-session-not-ended", ends_at=ends_at)
    if feeds.PRICES in timetable.missing(book, day):
        raise Conflict.because("error-no-prices", day=day)


def _audit_what_is_awaited(book: Book, day: date) -> None:
    """Closing a day that would not close by itself overrules what it waits for."""
    wait = timetable.wait_of(book, day)
    if not wait.is_over:
        files = {"missing": wait.missing, "early": wait.early, "refused": wait.refused}
        unapproved = wait.many_calls and wait.many_calls.ours
        book.audit("close-overrule", day=day, **files, unapproved_calls=unapproved)


def settle_day(
    book: Book,
    day: date,
    base: ClosedDay | None,
    cutoff: datetime,
    market: Market,
    consider: Callable[[ledger.SettledAccount, Judgement], None] | None = None,
) -> ClosedDay:
    """Write every account's statement. `consider` sees each account as it is judged."""
    close_id = book.db.insert(
        tables.closes,
        day=day,
        cutoff=cutoff,
        closed_at=book.now,
        superseded=False,
        totals="{}",
        held="[]",
        market=codec.dump_market(market),
    )
    held, booked, checks = set[str](), list[int](), CloseChecks(book, day, market)
    totals = Counter(dict.fromkeys((*Status, "balance", "required", "shortfall", "pending"), 0))

    def statements() -> Iterator[tuple[object, ...]]:
        for entry in ledger.settle_accounts(book, base, market, cutoff, closing_day=day):
            client, before, settlement, old, unexplained, unpaid, _, _ = entry
            account, gain, premium, fees, cash = settlement
            if unexplained:
                booked.extend(unexplained.booked)
            if old is None and account == EMPTY and not (gain or premium or fees or cash or unpaid):
                continue
            counted, required, minimum, status, _ = judgement = entry.judge(market)
            balance = account.balance_rials
            checks.see(entry)
            if consider:
                consider(entry, judgement)
            if status is Status.MARGIN_CALL:
                totals["shortfall"] += required - counted
            held.update(account.positions)
            is_same = old and account.positions is before.positions
            positions = old.positions if old and is_same else codec.dump(account.positions)
            covers = codec.dump_covers(account.covers) if account.covers else None
            yield (
                close_id, client, balance, required, minimum, str(status),
                gain, premium, fees, cash, positions, covers, counted - balance or None,
            )  # fmt: skip

    rows = statements()
    while some := list(islice(rows, ledger.ACCOUNTS_AT_ONCE)):
        columns = dict(zip(_STATEMENT, zip(*some, strict=True), strict=True))
        book.db.insert_columns(tables.statements, columns)
        totals.update(columns["status"])
        totals.update(balance=sum(columns["balance"]), required=sum(columns["required"]))
        totals.update(pending=sum(filter(None, columns["pending"])))

    book.db.update(
        tables.closes, close_id, totals=codec.dump(totals), held=codec.dump(sorted(held))
    )
    keep_bookings(book, day, booked)
    checks.store(close_id)
    book.audit("close", day=day, close=close_id, totals=totals)
    book.invalidate()
    return ClosedDay(close_id, day, cutoff, book.now, dict(totals))


def _has_later_facts(book: Book, closed: ClosedDay) -> bool:
    """Whether anything since the cutoff might already have cured a call."""
    for facts in (
        tables.trades,
        tables.cash,
        tables.position_entries,
        tables.covers,
        tables.assertions,
    ):
        c = facts.c
        since = c.day >= closed.day, c.at >= closed.cutoff, c.at <= book.now
        if book.db.exists(facts, *since):
            return True
    return False
