"""What can be withdrawn from an account."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.account import Judgement
from marginbot.core.after_expiry import DELIVERING
from marginbot.core.jalali import at
from marginbot.db import tables
from marginbot.desk.accounts.ledger import SettledAccount
from marginbot.desk.accounts.period import Pending
from marginbot.desk.book import Book
from marginbot.desk.expiry import unreported
from marginbot.desk.expiry.positions import expiring, expiring_positions


class _Reservation(NamedTuple):
    since: datetime
    rials: int


class Withdrawable:
    """Says what these clients, or any, can withdraw. It reads what they have in common once."""

    def __init__(self, book: Book, clients: Collection[str] | None = None) -> None:
        last, self._now = book.last_close, book.now
        self._gain_arrives_at = at(book.calendar.shift(last.day, 1)) if last else book.now
        self._reservations = _reservations(book, clients)

    def rials(
        self, settled: SettledAccount, margin: Judgement, instant: datetime | None = None
    ) -> int:
        """Return the excess, less the money that has not arrived and the cash that is reserved.

        An expiry's credit arrives on its day, and a futures gain on the next trading day. A request
        for delivery reserves its cash until its result. `instant` is by default now.
        """
        if not (free := margin.excess_rials):
            return 0
        instant = instant or self._now
        free -= max(0, settled.settlement.gain_rials)
        if settled.statement and instant < self._gain_arrives_at:
            free -= max(0, settled.statement.gain)
        if settled.pending:
            free -= _credit_to_come(settled.pending)
        for reservation in self._reservations.get(settled.client, ()):
            free -= reservation.rials * (reservation.since <= instant)
        return max(0, free)


def _credit_to_come(pending: Sequence[Pending]) -> int:
    """A credit pays for a debit only if it arrives no later."""
    by_time: Counter[datetime] = Counter()
    for each in pending:
        by_time[each.due_at] += each.rials
    running = accumulate((by_time[due_at] for due_at in sorted(by_time)), initial=0)
    return by_time.total() - min(running)


def _reservations(book: Book, clients: Collection[str] | None) -> dict[str, list[_Reservation]]:
    c, found = tables.choices.c, defaultdict(list)
    requested = c.ended_at.is_(None), c.method.in_(DELIVERING), c.symbol.in_(expiring(book))
    asking = set(book.db.values(select(c.client).where(*requested).distinct()))
    asking = asking if clients is None else asking.intersection(clients)
    for position in expiring_positions(book, sorted(asking)) if asking else ():
        for part, needs, choice in position.chosen:
            if choice and part.method in DELIVERING:
                found[position.client].append(_Reservation(choice.at, needs.cash_rials))
    for close, settled, rials in unreported.assignments(book, clients):
        found[settled.client].append(_Reservation(close.cutoff, rials))
    return found
