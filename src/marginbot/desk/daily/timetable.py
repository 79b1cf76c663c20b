"""Which day closes next, when, and what it still waits for."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.jalali import at
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.accounts.hours import sessions_end, trading_end
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import alert_desk, first_lines
from marginbot.desk.doubts import register
from marginbot.desk.doubts.feeds import BALANCES, FILE_KINDS, POSITIONS, PRICES, TRADES, arrived
from marginbot.desk.doubts.register import Finding

_WARNINGS = (timedelta(), timedelta(hours=1), timedelta(hours=3), timedelta(hours=18))


class Wait(NamedTuple):
    """Why a day does not close by itself."""

    day: date
    missing: list[str]  # the kinds of file that have not come
    early: list[str]  # those that came only before the session ended
    refused: list[str]  # the names of refused files
    refused_until: datetime
    many_calls: Doubt | None

    @property
    def is_over(self) -> bool:
        return not (self.missing or self.early or self.refused or self.many_calls)


def next_day(book: Book) -> date | None:
    """Before the first close it is the earliest day that has its files, or else the likeliest."""
    if book.last_close:
        return book.calendar.shift(book.last_close.day, 1)
    a = tables.arrivals
    since = a.c.day >= (book.opening_day or date.min), a.c.kind == PRICES
    priced = book.db.values(select(a.c.day).where(*since).distinct().order_by(a.c.day))
    days: list[date] = [day for day in priced if book.calendar.trades_on(day)]
    opening = book.opening_day and book.calendar.on_or_after(book.opening_day)
    likeliest = days[-1] if days else opening
    return next((day for day in days if not missing(book, day)), likeliest)


def needed(book: Book, day: date) -> tuple[str, ...]:
    if day == book.opening_day:
        return (PRICES,)
    return (PRICES, BALANCES, POSITIONS) if book.policy.runs_from_snapshots else (PRICES, TRADES)


def missing(book: Book, day: date) -> list[str]:
    """Return the kinds of file that the day needs and has not had at all."""
    here = arrived(book, day)
    return [kind for kind in needed(book, day) if kind not in here]


def early(book: Book, day: date) -> list[str]:
    """Return the kinds of file that the day needs and had only before its session ended."""
    here, last_trade_at = arrived(book, day), trading_end(book, day)
    # A compensatory market's trades do not enter the settlement price.
    ends_at = {PRICES: sessions_end(book, day)}
    come = [kind for kind in needed(book, day) if kind in here]
    return [kind for kind in come if here[kind] < ends_at.get(kind, last_trade_at)]


def due_at(book: Book, day: date) -> datetime:
    return max(at(day, book.policy.close_time), trading_end(book, day))


def overdue_day(book: Book) -> date | None:
    day = next_day(book)
    return day if day and due_at(book, day) <= book.now else None


def wait_of(book: Book, day: date) -> Wait:
    """A refused file of the day delays it until a set hour. Then it counts as having come."""
    r, d = tables.refused_files.c, tables.doubts.c
    is_open = d.settled_at.is_(None), d.dismissed_at.is_(None), d.holds_orders
    query = select(r.name, r.kind, d.raised_at).join(tables.doubts).where(*is_open)
    refused = book.db.rows(query.where(r.first_day <= day, r.last_day >= day).order_by(r.id))
    until, ends_at = at(day, book.policy.latest_close_time), book.calendar.session(day).ends_at
    is_late = book.now >= until
    came = {kind for _, kind, refused_at in refused if is_late and refused_at >= ends_at}

    def awaited(kinds: list[str]) -> list[str]:
        return [FILE_KINDS[k] for k in kinds if k == PRICES or FILE_KINDS[k] not in came]

    return Wait(
        day=day,
        missing=awaited(missing(book, day)),
        early=awaited(early(book, day)),
        refused=[] if is_late else [name for name, _, _ in refused],
        refused_until=until,
        many_calls=next(
            iter(register.open_doubts(book, register.of_kind(DoubtKind.MANY_CALLS))), None
        ),
    )


def is_ready(book: Book) -> bool:
    day = overdue_day(book)
    return day is not None and wait_of(book, day).is_over


def lateness(book: Book) -> Wait | None:
    """Return what the close waits for, if one is overdue."""
    day = overdue_day(book)
    return wait if day and not (wait := wait_of(book, day)).is_over else None


def findings(book: Book) -> list[Finding]:
    """Find the files that the next close lacks, and those that the last was made without."""
    found = []
    if wait := lateness(book):
        lacking = Finding(DoubtKind.MISSING_FEED, wait.day, holds_orders=False)
        found += [lacking._replace(file=kind) for kind in (*wait.missing, *wait.early)]
    if last := book.last_close:
        came_at, session = arrived(book, last.day).get(TRADES), book.calendar.session(last.day)
        if (
            TRADES in needed(book, last.day)
            and came_at
            and session.opens_at <= came_at < session.ends_at
        ):
            found.append(Finding(DoubtKind.EARLY_TRADES, last.day, holds_orders=False))
    return found


def _warning_due(book: Book) -> tuple[str, Wait] | None:
    """The desk is told when the close falls due, when the reasons change, and a few times more."""
    if (wait := lateness(book)) is None:
        return None
    turn = sum(due_at(book, wait.day) + pause <= book.now for pause in _WARNINGS)
    reasons = wait.missing, wait.early, len(wait.refused), wait.many_calls and wait.many_calls.id
    name = f"late:{wait.day}:{turn}:{reasons}"
    return None if book.db.checkpoint(name) else (name, wait)


def is_warning_due(book: Book) -> bool:
    return _warning_due(book) is not None


def warn_of_lateness(book: Book) -> None:
    if due := _warning_due(book):
        name, wait = due
        book.is_first_time(name)
        # On the summary's topic, so that the close makes an unsent warning obsolete.
        alert_desk(book, wait_notice(wait), topic="summary")


def wait_notice(wait: Wait) -> Message:
    lines = [Message("doubt-wait-missing", kind=kind) for kind in wait.missing]
    lines += [
        Message("doubt-wait-early", kind=Message(f"import-kind-{kind}")) for kind in wait.early
    ]
    lines += [Message("doubt-wait-refused", file=f, until=wait.refused_until) for f in wait.refused]
    if many := wait.many_calls:
        lines.append(Message("doubt-wait-calls", count=many.ours, total=many.theirs))
    return Message("doubt-close-waits", day=wait.day, lines=first_lines(lines))
