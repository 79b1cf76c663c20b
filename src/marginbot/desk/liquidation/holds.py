"""The one answer to whether an order may go by itself, or must wait for a person."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.calls import COVERED
from marginbot.db import tables
from marginbot.db.tables import DoubtKind, MarginCall
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.accounts.period import IS_TYPED
from marginbot.desk.book import Book
from marginbot.desk.doubts import feeds, register

UNDELIVERED, PARALLEL_RUN = "undelivered", "parallel-run"
_NOTICE_NEEDED = timedelta(hours=1)
_FEED_KINDS = (DoubtKind.OLD_FEED, DoubtKind.AGED_FEED)
# Release 1.0 had these holds, and releasing every order at once overrules them as it did then.
_OVERRULED_IN_BULK = (UNDELIVERED, DoubtKind.OLD_FEED, DoubtKind.DIFFERENCE)


class Hold(NamedTuple):
    """`reason` is a kind of doubt, or one of this module's. `doubt` is that doubt's number."""

    reason: str
    doubt: int | None = None

    @property
    def needs_own_decision(self) -> bool:
        """Whether the order must be released by its number, and not along with all the others."""
        return self.reason not in _OVERRULED_IN_BULK


def reasons(holds: Sequence[Hold]) -> list[str]:
    return list(dict.fromkeys(str(hold.reason) for hold in holds))


class Holds:
    """The holds on the orders of some calls, as they are now."""

    def __init__(self, book: Book, calls: Sequence[MarginCall]) -> None:
        self._book, self._clients = book, [call.client for call in calls]
        self._on_book = [Hold(PARALLEL_RUN)] * book.policy.is_parallel_run + _on_feeds(book)
        self._on_client: dict[str, list[Hold]] = defaultdict(list)
        on_symbol: dict[str, list[Hold]] = defaultdict(list)
        holding = tables.doubts.c.holds_orders, ~register.of_kind(*_FEED_KINDS)
        for doubt in register.open_doubts(book, *holding):
            hold, clients = Hold(doubt.kind, doubt.id), register.clients_of(doubt)
            for client in clients or ():
                self._on_client[client].append(hold)
            if clients is None:
                (on_symbol[doubt.symbol] if doubt.symbol else self._on_book).append(hold)
        if on_symbol:
            self._hold_holders(on_symbol)

    def on(self, call: MarginCall) -> list[Hold]:
        found = [*self._on_book, *self._on_client.get(call.client, ())]
        if Hold(DoubtKind.OLD_FEED) in found and call.client in self._typed_today:
            found.remove(Hold(DoubtKind.OLD_FEED))
        # A call that is covered is only now being reopened, and its client has yet to hear so.
        told_at = None if call.state in COVERED else call.delivered_at
        if told_at is None or told_at > call.deadline - _NOTICE_NEEDED:
            found.insert(0, Hold(UNDELIVERED))
        return found

    @cached_property
    def _typed_today(self) -> set[str]:
        """A typed deposit brings its own client's account up to date, and nobody else's."""
        c = tables.cash.c
        return set(
            self._book.db.values(select(c.client).where(IS_TYPED, c.day == self._book.today))
        )

    def _hold_holders(self, on_symbol: dict[str, list[Hold]]) -> None:
        """A doubtful price bears on whoever was margined on it at the close, or is now."""
        market = market_now(self._book)
        for settled in ledger.accounts_now(self._book, self._clients):
            held = (*settled.before.positions.items(), *settled.account.positions.items())
            margined = {
                s for s, n in held if s in on_symbol and (n < 0 or market[s].contract.is_future)
            }
            self._on_client[settled.client] += [h for s in sorted(margined) for h in on_symbol[s]]


def _on_feeds(book: Book) -> list[Hold]:
    """A feed grows old with the clock alone, so it is judged afresh and not as last stored."""
    stored = register.live_doubts(book, register.of_kind(*_FEED_KINDS))
    dismissed = {register.finding_of(doubt) for doubt in stored if doubt.dismissed_at}
    return [Hold(found.kind) for found in feeds.findings(book) if found not in dismissed]
