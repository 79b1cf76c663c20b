"""When the back office's files last came, and whether that is recent enough to liquidate on."""

from datetime import date, datetime, timedelta

from sqlalchemy import func, select

from marginbot.core.calls import CallState
from marginbot.core.jalali import at
from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.book import INSTANT, Book
from marginbot.desk.doubts.register import Finding

# The kinds of arrival. The values are stored.
PRICES, TRADES, CASH = "prices", "trades", "cash"
BALANCES, POSITIONS = tables.reported_balances.name, tables.reported_positions.name
FILE_KINDS = {
    PRICES: "prices",
    TRADES: "trades",
    CASH: "cash",
    BALANCES: "balances",
    POSITIONS: "positions",
}
# An old book becomes a doubt this long before the deadline, while there is time to refresh it.
_LEAD = timedelta(minutes=30)


def arrived(book: Book, day: date) -> dict[str, datetime]:
    """Return, by kind, the latest time that a file for that day describes."""
    a, imports = tables.arrivals.c, tables.imports
    latest = func.max(func.coalesce(a.as_of, imports.c.at))
    return dict(
        book.db.rows(select(a.kind, latest).join(imports).where(a.day == day).group_by(a.kind))
    )


def last_updates(book: Book) -> dict[str, datetime | None]:
    """Return when each of the two feeds that move the book was last brought up to date."""
    today = arrived(book, book.today)
    if book.policy.runs_from_snapshots:
        before = arrived(book, book.last_close.day) if book.last_close else {}
        # Yesterday's snapshot is no fresher for having been imported today.
        return {
            kind: today.get(kind)
            or (min(before[kind], at(book.today) - INSTANT) if kind in before else None)
            for kind in (BALANCES, POSITIONS)
        }
    i = tables.imports.c
    latest = select(i.kind, func.max(i.at)).where(
        i.kind.in_((TRADES, CASH)), i.reversed_at.is_(None)
    )
    imported = dict(book.db.rows(latest.group_by(i.kind)))
    # Under a greatest age, a file of an earlier day's rows says nothing of this morning.
    return {
        kind: (today if book.policy.fresh_within else imported).get(kind) for kind in (TRADES, CASH)
    }


def trades_known_at(book: Book) -> datetime | None:
    """Return the latest time up to which a file has shown today's trades, or their positions."""
    return arrived(book, book.today).get(POSITIONS if book.policy.runs_from_snapshots else TRADES)


def last_update(book: Book) -> datetime | None:
    return max(filter(None, last_updates(book).values()), default=None)


def findings(book: Book) -> list[Finding]:
    """Find the feeds that are too old, from shortly before a deadline until its session ends."""
    last, c = book.last_close, tables.calls.c
    if last is None:
        return []
    stands = c.day == last.day, c.state != CallState.WITHDRAWN
    one_of_each = select(func.min(c.id)).where(*stands).group_by(c.session_ends)
    calls = book.db.find(tables.MarginCall, c.id.in_(one_of_each.correlate(None)))
    sessions = map(CallSessions(book).of, calls)
    if not any(each.deadline - _LEAD <= book.now < each.ends_at for each in sessions):
        return []
    updates, most = last_updates(book), book.policy.fresh_within
    if most:
        return [
            Finding(DoubtKind.AGED_FEED, book.today, file=FILE_KINDS[kind])
            for kind, updated_at in updates.items()
            if updated_at is None or book.now - updated_at > most
        ]
    is_fresh = any(updated_at and updated_at >= at(book.today) for updated_at in updates.values())
    return [] if is_fresh else [Finding(DoubtKind.OLD_FEED, book.today)]
