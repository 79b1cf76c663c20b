"""Matching the deposits that the desk typed with the rows that confirm them.

A typed deposit is confirmed by one row or several, of its own day or the next trading day. One
that a client claimed may be as old as his claim. The matching is worked out afresh whenever a
client's cash changes, since a later row may fit better.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from sqlalchemy import func, select

from marginbot.core.jalali import at, local_day
from marginbot.db import tables
from marginbot.db.store import chunks, is_current
from marginbot.db.tables import Cash
from marginbot.desk.accounts.period import IS_TYPED, TRANSFER, TYPED
from marginbot.desk.book import Book
from marginbot.desk.intake.repeats import subsets

_cash = tables.cash.c
Pairing = tuple[Sequence[Cash], Sequence[Cash]]  # typed deposits, and the rows that confirm them


@dataclass(slots=True)
class Confirmed:
    clients: set[str] = field(default_factory=set)  # those with a deposit that is newly confirmed
    instants: list[datetime] = field(default_factory=list)  # from which the book has changed
    only_echoes: set[tuple[str, datetime]] = field(default_factory=set)  # new rows that add nothing


def confirm_typed(book: Book, clients: Collection[str], new_import: int | None = None) -> Confirmed:
    """Match those clients' typed deposits again. `new_import` has just added rows."""
    typed_by = select(_cash.client).where(IS_TYPED).distinct()
    payers = set(book.db.rows(typed_by, include_reversed=True))
    by_client, claimed_on = defaultdict(list), _claim_days(book) if payers else {}
    for some in chunks([client for client in clients if (client,) in payers]):
        where = _cash.client.in_(some), _cash.kind.in_((TYPED, TRANSFER)), is_current(tables.cash)
        first_day = min([_first_typed_day(book), *claimed_on.values()])
        for row in book.db.find(Cash, *where, _cash.day >= first_day, include_reversed=True):
            by_client[row.client].append(row)
    found = Confirmed()
    for rows in by_client.values():
        _store(book, rows, _pairings(book, rows, claimed_on), found, new_import)
    return found


def _first_typed_day(book: Book) -> date:
    [(day,)] = book.db.rows(select(func.min(_cash.day)).where(IS_TYPED), include_reversed=True)
    first: date = day
    return first


def _claim_days(book: Book) -> dict[int, date]:
    """Return, by a typed deposit's import, the day on which the client said that he had paid."""
    r = tables.requests.c
    claims = book.db.rows(select(r.deposit, r.at).where(r.deposit.is_not(None)))
    return {number: local_day(instant) for number, instant in claims}


def _pairings(book: Book, cash: list[Cash], claimed_on: Mapping[int, date]) -> list[Pairing]:
    """Pair equal amounts on one day first, then across two days, and then sums."""
    typed = [row for row in cash if row.kind == TYPED]
    rows = [row for row in cash if row.kind == TRANSFER]
    last_day = {deposit.id: book.calendar.shift(deposit.day, 1) for deposit in typed}
    found: list[Pairing] = []

    def may_confirm(deposit: Cash, row: Cash) -> bool:
        """The desk saw the rows that came before it typed, so none of those is this deposit."""
        is_later = (row.origin_id or row.import_id) > deposit.import_id
        return (
            is_later
            and claimed_on.get(deposit.import_id, deposit.day) <= row.day <= last_day[deposit.id]
            and row.amount * deposit.amount > 0
        )

    def pair(candidates: Iterator[Pairing]) -> None:
        for deposits, confirming in candidates:
            if sum(d.amount for d in deposits) == sum(row.amount for row in confirming):
                found.append((deposits, confirming))
                typed[:] = [d for d in typed if d.id not in {each.id for each in deposits}]
                rows[:] = [row for row in rows if row.id not in {each.id for each in confirming}]
                return

    for deposit in list(typed):
        pair(
            ([deposit], [row])
            for row in rows
            if may_confirm(deposit, row) and row.day == deposit.day
        )
    for deposit in list(typed):
        pair(([deposit], [row]) for row in rows if may_confirm(deposit, row))
    for deposit in list(typed):
        pair(
            ([deposit], parts) for parts in subsets([r for r in rows if may_confirm(deposit, r)], 2)
        )
    for row in list(rows):
        pair((parts, [row]) for parts in subsets([d for d in typed if may_confirm(d, row)], 2))
    return found


def _store(
    book: Book, cash: list[Cash], pairings: list[Pairing], found: Confirmed, new_import: int | None
) -> None:
    """The payment counts from the earlier time that is known for it."""
    echo_of, confirmed_at = dict[int, int](), dict[int, datetime]()
    for deposits, rows in pairings:
        booked_at = max(row.at for row in rows)
        is_timed = all(row.at != at(row.day) for row in rows)
        if is_timed and booked_at < min(deposit.at for deposit in deposits):
            echo_of |= {deposit.id: max(row.import_id for row in rows) for deposit in deposits}
        else:
            echo_of |= {row.id: deposits[0].import_id for row in rows}
        confirmed_at |= {deposit.id: booked_at for deposit in deposits}
    counting = {row.at for row in cash if row.import_id == new_import and row.id not in echo_of}
    changes = []
    for row in cash:
        echo, booked = echo_of.get(row.id), confirmed_at.get(row.id)
        if (echo, booked) == (row.echo_of, row.confirmed_at):
            continue
        changes.append({"id": row.id, "echo_of": echo, "confirmed_at": booked})
        if booked and not row.confirmed_at:
            found.clients.add(row.client)
        if row.import_id == new_import and row.at not in counting and not _is_asserted(book, row):
            found.only_echoes.add((row.client, row.at))
        elif (echo is None) != (row.echo_of is None):
            found.instants.append(row.at)
    book.db.update_all(tables.cash, changes)


def _is_asserted(book: Book, row: Cash) -> bool:
    """A snapshot that came after a confirming row is read anew, as one that holds the deposit."""
    a = tables.assertions.c
    return book.db.exists(
        tables.assertions, a.day >= row.day, a.client == row.client, a.at >= row.at
    )
