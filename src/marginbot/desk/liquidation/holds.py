"""The one answer to whether an order may go by itself, or must wait for a person."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.calls import COVERED
from marginbot.db import tables
from marginbot.db.tables import DoubtKind, Instruction, MarginCall
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.accounts.period import IS_TYPED
from marginbot.desk.book import Book
from marginbot.desk.doubts import feeds, register
from marginbot.desk.liquidation.order import Order


class Caution(StrEnum):
    """The reasons to hold an order that are not doubts. The values are stored, and are in JSON."""

    UNDELIVERED = "undelivered"
    PARALLEL_RUN = "parallel-run"
    UNCONFIRMED_WITHDRAWAL = "unconfirmed-withdrawal"
    EXPIRED_POSITION = "expired-position"
    COVER_WOULD_CURE = "cover-would-cure"
    POOR_BID = "poor-bid"
    SELLS_HEDGE = "sells-hedge"


_NOTICE_NEEDED = timedelta(hours=1)
# A file that comes sooner than this after a withdrawal was probably exported before it.
_EXPORT_LAG = timedelta(seconds=30)
_FEED_KINDS = (DoubtKind.OLD_FEED, DoubtKind.AGED_FEED)
# Release 1.0 had these holds, and releasing every order at once overrules them as it did then.
_OVERRULED_IN_BULK = (Caution.UNDELIVERED, DoubtKind.OLD_FEED, DoubtKind.DIFFERENCE)


class Hold(NamedTuple):
    """`reason` is a kind of doubt, or a `Caution`. `doubt` is that doubt's number."""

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

    def __init__(
        self, book: Book, calls: Sequence[MarginCall], orders: Mapping[int, Sequence[Order]]
    ) -> None:
        self._orders, self._sessions = orders, CallSessions(book)
        self._book, self._clients = book, [call.client for call in calls]
        self._on_book = [Hold(Caution.PARALLEL_RUN)] * book.policy.is_parallel_run + _on_feeds(book)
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

    def on(self, call: MarginCall, order: Order) -> list[Hold]:
        found = [*self._on_book, *self._on_client.get(call.client, ())]
        if Hold(DoubtKind.OLD_FEED) in found and call.client in self._typed_today:
            found.remove(Hold(DoubtKind.OLD_FEED))
        if not self._was_told_in_time(call):
            found.insert(0, Hold(Caution.UNDELIVERED))
        if any(self._may_be_doubled(order, old) for old in self._orders.get(call.id, ())):
            found.append(Hold(Caution.UNCONFIRMED_WITHDRAWAL))
        return found + [Hold(reason) for reason in (call.holds or "").split()]

    def _was_told_in_time(self, call: MarginCall) -> bool:
        """A client has yet to hear of a call that is being reopened, or brought forward."""
        deadline = self._sessions.of(call).deadline
        if call.state in COVERED or deadline < call.deadline or call.delivered_at is None:
            return False
        return call.delivered_at <= deadline - _NOTICE_NEEDED

    def _may_be_doubled(self, order: Order, old: Order) -> bool:
        """Contracts that were withdrawn may have traded, until a later file shows otherwise.

        That holds for an order that looks filled too, since the fills may be the client's own.
        """
        if old is order or old.withdrawn_at is None:
            return False
        if old.withdrawn_at > order.issued_at and not order.awaits_release:
            return False
        if not old.out_since(self._book):
            return False
        if old.entered_at or (self._book.policy.posts_orders and not old.released_at):
            return True  # Only the dealer who entered it knows whether it has been cancelled.
        stopped_at, known_at = self._stopped_at(old), self._trades_known_at
        return not (stopped_at and known_at and known_at - stopped_at >= _EXPORT_LAG)

    def _stopped_at(self, old: Order) -> datetime | None:
        """Return when a withdrawn order stopped working, if it has."""
        own = self._book.db.find(Instruction, tables.instructions.c.order_id == old.id)
        placing = next((each for each in own if each.expires_at), None)
        if placing is None or placing.expires_at is None:
            return old.withdrawn_at
        if old.filled and placing.tries and not placing.posted_at:
            return None  # A dealer may have taken it over while the order system was down.
        accepted = [each.posted_at for each in own if each is not placing]
        stopped_at = old.withdrawn_at
        if placing.posted_at or placing.tries:
            is_accepted = accepted and all(accepted)
            stopped_at = max(filter(None, [*accepted, stopped_at])) if is_accepted else None
        return min(stopped_at or placing.expires_at, placing.expires_at)

    @cached_property
    def _trades_known_at(self) -> datetime | None:
        return feeds.trades_known_at(self._book)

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
