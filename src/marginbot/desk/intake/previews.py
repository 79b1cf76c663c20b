"""What a change would do. Each function here makes the change, and so belongs in a dry run."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple, TypeVar

from marginbot.core.account import Status
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.messages import Conflict, Outdated, Refusal
from marginbot.db import codec, tables
from marginbot.db.tables import Doubt
from marginbot.desk.accounts.hours import trading_end
from marginbot.desk.book import Book
from marginbot.desk.calls import release
from marginbot.desk.calls.status import current_calls
from marginbot.desk.daily import closing, timetable
from marginbot.desk.doubts import feeds
from marginbot.desk.doubts.reconciliation import differences
from marginbot.desk.intake import corrections
from marginbot.desk.intake.confirmations import new_ticket

T = TypeVar("T")


class Workload(NamedTuple):
    calls: int
    shortfall: int
    orders: int


class ComingCalls(NamedTuple):
    """The calls that closing a day would make, with the files that it has so far."""

    day: date
    calls: int
    shortfall: int


class Effects(NamedTuple):
    """What a change does that clients or the order system will notice."""

    restated_from: date | None
    before: Workload
    after: Workload
    clients_told: int
    closes: date | None  # the day that now has its files, and so closes by itself
    coming: ComingCalls | None = None


class Preview(NamedTuple):
    """`ticket` goes into the button that confirms it."""

    effects: Effects
    ticket: str


class AdoptionPreview(NamedTuple):
    """`digest` names the differences that were shown."""

    preview: Preview
    differences: int
    clients: int
    digest: str


class ClosePreview(NamedTuple):
    preview: Preview
    day: date
    lacks_trades: bool


def with_effects(book: Book, job: Callable[..., T], *args: Any) -> tuple[T, Effects]:
    """Run a job, and return its result with its effects."""
    before, last_id = _workload(book), book.db.next_id(tables.closes) - 1
    closed_until = book.last_close.day if book.last_close else date.min
    was_ready = timetable.is_ready(book)
    result = job(book, *args)
    restated = book.closes(tables.closes.c.id > last_id, tables.closes.c.day <= closed_until)
    told = set() if book.policy.is_parallel_run else {each["client"] for each in book.new_notices}
    effects = Effects(
        restated_from=restated[-1].day if restated else None,
        before=before,
        after=_workload(book),
        clients_told=len(told - {None}),
        closes=timetable.next_day(book) if not was_ready and timetable.is_ready(book) else None,
    )
    return result, effects._replace(coming=_coming_calls(book)) if book.is_dry_run else effects


def _coming_calls(book: Book) -> ComingCalls | None:
    """Close every day that has ended and has its prices. The dry run undoes it."""
    found = None
    with suppress(Refusal):
        while day := timetable.next_day(book):
            closed, _ = closing.close(book, day)
            found = ComingCalls(day, closed.totals[Status.MARGIN_CALL], closed.totals["shortfall"])
    return found


def _workload(book: Book) -> Workload:
    active = current_calls(book, tables.calls.c.state.in_([*ACTIVE, CallState.UNRESOLVED]))
    return Workload(len(active), sum(c.shortfall for c in active), len(release.unfilled(book)))


def preview(book: Book, job: Callable[..., object], *args: Any) -> Preview:
    _, effects = with_effects(book, job, *args)
    return Preview(effects, new_ticket(book))


def preview_adoption(book: Book, client: str | None) -> AdoptionPreview:
    clients = [client] if client else None
    listed = differences(book, clients)
    shown = preview(book, corrections.adopt, clients)
    return AdoptionPreview(shown, len(listed), len({d.client for d in listed}), _digest(listed))


def confirm_adoption(book: Book, client: str | None, digest: str) -> corrections.Adoption:
    """Adopt the differences, provided that they are still the ones that were shown."""
    clients = [client] if client else None
    if _digest(differences(book, clients)) != digest:
        raise Outdated.because("error-stale-button")
    return corrections.adopt(book, clients)


def _digest(listed: list[Doubt]) -> str:
    rows = [(d.day, d.client, d.symbol, d.ours, d.theirs) for d in listed]
    return hashlib.blake2s(codec.dump(rows).encode(), digest_size=6).hexdigest()


def preview_close(book: Book) -> ClosePreview:
    day, last = timetable.next_day(book), book.last_close
    if day is None:
        raise Conflict.because("error-nothing-to-close")
    if last and book.now < (ends_at := trading_end(book, day)):
        raise Conflict.because("officer-close-early", closed=last.day, ends_at=ends_at)
    lacks_trades = feeds.TRADES in (*timetable.missing(book, day), *timetable.early(book, day))
    return ClosePreview(preview(book, closing.close, day), day, lacks_trades)
