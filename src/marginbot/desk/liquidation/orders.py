"""Liquidation orders: issuing the least that covers a call, and withdrawing the rest."""

import uuid
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cached_property, partial

from sqlalchemy import select

from marginbot.core import liquidation
from marginbot.core.account import Account
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.covers import legs
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.core.unwinding import Prices
from marginbot.db import codec, tables
from marginbot.db.tables import ClientRequest, MarginCall, RequestKind, RequestState
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.accounts.unexplained import Unexplained
from marginbot.desk.book import Book
from marginbot.desk.doubts.feeds import trades_known_at
from marginbot.desk.liquidation import fills
from marginbot.desk.liquidation.cautions import Cautions
from marginbot.desk.liquidation.instructions import InstructionQueue
from marginbot.desk.liquidation.order import BUY, SELL, Order, orders_of
from marginbot.desk.liquidation.planner import Planner

_ORDER_IDS = uuid.UUID("5f0b1c52-6d0e-4f4b-9b57-3a1f2f6f7a10")


def order_line(symbol: str, side: str, quantity: int) -> Message:
    return Message("notice-order-line", symbol=symbol, side=side, quantity=quantity)


class CallOrders:
    """The orders of some calls while those are reviewed. Nothing is stored until `save`."""

    def __init__(self, book: Book, calls: Sequence[MarginCall]) -> None:
        self._book = book
        self._planner = Planner(book, [call.client for call in calls])
        self._cautions = Cautions(self._planner)
        self._orders = orders_of(book, [call.id for call in calls])
        self._trades = fills.trades_on_order_days(
            book, [o for some in self._orders.values() for o in some]
        )
        self._queue = InstructionQueue(book, calls, self._orders)
        self._left_owing: dict[int, int] = {}
        self._self_trading: set[int] = set()  # the calls whose clients trade beside their orders
        self._named: Counter[int] = Counter()  # by order: the fills that gave its id

    def match_fills(self, call: MarginCall, unexplained: Unexplained | None = None) -> bool:
        """Match the client's trades to the call's orders, and return whether any has a fill."""
        if not (orders := self._orders.get(call.id)):
            return False
        trades = *self._trades.get(call.client, ()), *fills.in_snapshots(call.client, unexplained)
        before = [order.filled for order in orders]
        out = {order.id for order in orders if order.out_since(self._book)}
        found = fills.allocate(sorted(trades, key=lambda trade: trade.at), orders, out)
        for fill in found:
            self._named[fill.order_id] += fill.contracts * fill.is_named
        if fills.has_own_trades(trades, orders, found):
            self._self_trading.add(call.id)
        for order, filled in zip(orders, before, strict=True):
            if order.filled != filled:
                self._queue.changed(order)
        if sum(order.filled for order in orders) > sum(before):
            fills.tell_client(self._book, call, found)
        return bool(found)

    def cover_shortfall(self, call: MarginCall, account: Account, market: Market) -> bool:
        """Bring the unfilled orders to what the shortfall needs, and return whether any changed."""
        self._left_owing[call.id] = 0
        if self._book.policy.is_parallel_run or self._is_paused(call):
            return self.withdraw_all(call)
        orders = self._orders[call.id]
        unfilled = _unfilled(orders)
        for order in orders:
            self._follow_market(order, account, orders)
        working = [order for order in orders if order.remaining and order.out_since(self._book)]
        prices = self._planner.prices(account, working)
        wanted = self._plan(call, account, market, prices)
        self._withdraw_beyond(orders, wanted, account)
        if call.id in self._self_trading and Counter(wanted) - _unfilled(orders):
            self._withdraw_presumed(orders)
        more = Counter(wanted) - _unfilled(orders) if orders else wanted
        cautions = self._cautions.about(call.client, account, market, wanted) if wanted else []
        call.holds = " ".join(cautions) or None
        for symbol, quantity in liquidation.in_safe_order(account, market, more):
            orders.append(self._new_order(call, account, market, symbol, quantity))
            self._queue.place(orders[-1])
        self._left_owing[call.id] = self._planner.left_owing(account, market, wanted, prices)
        is_changed = _unfilled(orders) != unfilled
        if self._left_owing[call.id] and (is_changed or call.state != CallState.LIQUIDATING):
            self._queue.report_debt(call, self._left_owing[call.id])
        return is_changed

    def recall(self, call: MarginCall) -> None:
        """Withdraw what has gone out. An order that has not can wait where it is."""
        for order in self._orders.get(call.id, ()):
            if order.remaining and order.out_since(self._book):
                self._withdraw_whole(order)

    def requested(self, call: MarginCall) -> Counter[str] | None:
        """Return the contracts that the client asked to have closed early, if the desk agreed."""
        return self._requested.get(call.id)

    def withdraw_all(self, call: MarginCall) -> bool:
        """Withdraw whatever may still be working, and return whether any of it was unfilled."""
        orders = self._orders.get(call.id, ())
        was_unfilled = any(order.remaining for order in orders)
        for order in orders:
            self._withdraw_whole(order)
        return was_unfilled

    def notice_for(self, call: MarginCall, shortfall: int) -> Message:
        if self._is_paused(call):
            return Message("notice-paused", shortfall=shortfall)
        totals: Counter[tuple[str, str]] = Counter()
        for order in self._orders[call.id]:
            totals[order.symbol, order.side] += order.remaining
        lines = [
            order_line(symbol, side, count) for (symbol, side), count in totals.items() if count
        ]
        key = "notice-liquidation" if lines else "notice-overdue"
        return Message(key, shortfall=shortfall, lines=lines, owing=self._left_owing[call.id])

    def save(self) -> None:
        self._queue.save()

    def _is_paused(self, call: MarginCall) -> bool:
        return call.paused_until is not None and self._book.now < call.paused_until

    def _follow_market(self, order: Order, account: Account, orders: Sequence[Order]) -> None:
        """Withdraw an order that cannot go on as it is. One that has not gone out is repriced."""
        held = account.positions.get(order.symbol, 0) * (1 if order.side == SELL else -1)
        if not order.remaining or held <= 0 or self._planner.was_adjusted_since(order):
            self._withdraw_whole(order)
        elif (out_since := order.out_since(self._book)) is None:
            terms = self._planner.terms(order.symbol, is_buy=order.side == BUY)
            if (order.planned_price, order.price_limit) != (terms.price, terms.limit):
                order.planned_price, order.price_limit = terms.price, terms.limit
                self._queue.changed(order)
        elif self._has_stalled(order, out_since, orders):
            order.stalled_at = order.stalled_at or self._book.now
            self._queue.changed(order)
            # It may also have reached a cap, or wait for an order that the client filled himself.
            if order.price_limit != self._limit_for(order) or order.withdrawn or order.after:
                self._withdraw_whole(order)

    def _has_stalled(self, order: Order, out_since: datetime, orders: Sequence[Order]) -> bool:
        """An order is known to have stalled only when a late enough file shows it unfilled."""
        if any(other.remaining and other.uid in order.after for other in orders):
            return False
        known_at = self._trades_known_at
        return known_at is not None and known_at - out_since >= self._book.policy.replace_after

    def _plan(
        self, call: MarginCall, account: Account, market: Market, prices: Prices
    ) -> dict[str, int]:
        """Plan around the symbols that did not trade at today's limit, if anything else can."""
        plan = partial(self._planner.plan, call.client, account, market, prices=prices)
        orders = self._orders[call.id]
        unfilled = _unfilled(orders)
        if (asked := self.requested(call)) and self._book.now < self._sessions.of(call).deadline:
            # Until the deadline the broker may close only what the client has agreed to.
            for order in orders:
                asked = asked - Counter({order.symbol: order.filled})
            return Counter(plan(unfilled, skip=account.positions.keys() - asked.keys())) & asked
        stalled = {o.symbol for o in orders if o.stalled_at and o.price_limit == self._limit_for(o)}
        if stalled:
            others = {symbol: n for symbol, n in unfilled.items() if symbol not in stalled}
            instead = plan(others, skip=stalled)
            if not self._planner.left_owing(account, market, instead, prices):
                return instead
            if instead:
                return plan(others, last=stalled)
        return plan(unfilled)

    def _withdraw_beyond(
        self, orders: Sequence[Order], wanted: Mapping[str, int], account: Account
    ) -> None:
        """Withdraw what the plan does not want, and whatever could then reverse a position.

        A trade that does not name its order may have been the client's own. The order would then
        still be working in full.
        """
        if not orders:
            return
        surplus, unsure = _unfilled(orders) - Counter(wanted), Counter[str]()
        for order in reversed(orders):
            count = min(surplus[order.symbol], order.remaining)
            surplus[order.symbol] -= count
            if count < order.remaining:
                self._queue.withdraw(order, count)
                unsure[order.symbol] += self._may_be_working(order) - order.remaining
            else:
                self._withdraw_whole(order)
        for order in orders:
            room = abs(account.positions.get(order.symbol, 0)) - wanted.get(order.symbol, 0)
            # Only what remains of an order is ever posted, if it has yet to be released.
            is_kept_back = order.awaits_release and self._book.policy.posts_orders
            could_reverse = unsure[order.symbol] > room and not is_kept_back
            # The order system would wait for ever for an order that will not be filled.
            is_orphan = any(
                other.uid in order.after and not other.remaining and other.filled < other.quantity
                for other in orders
            )
            if is_orphan or (could_reverse and self._may_be_working(order) > order.remaining):
                self._withdraw_whole(order)

    def _withdraw_presumed(self, orders: Sequence[Order]) -> None:
        """Nothing is added to an order whose seeming fills may be the client's own trades."""
        for order in orders:
            if order.out_since(self._book) and self._may_be_working(order) > order.remaining:
                self._withdraw_whole(order)

    def _may_be_working(self, order: Order) -> int:
        certain = order.withdrawn + order.unposted + self._named[order.id]
        return max(order.remaining, order.quantity - certain)

    def _withdraw_whole(self, order: Order) -> None:
        self._queue.withdraw(order, self._may_be_working(order))

    def _limit_for(self, order: Order) -> int:
        return self._planner.terms(order.symbol, is_buy=order.side == BUY).limit

    @cached_property
    def _requested(self) -> dict[int | None, Counter[str]]:
        r, calls = tables.requests.c, tables.calls.c
        accepted = r.kind == RequestKind.CLOSE, r.state == RequestState.ACCEPTED
        is_active = r.call_id.in_(select(calls.id).where(calls.state.in_(ACTIVE)))
        return {
            request.call_id: Counter(
                {symbol: count for symbol, _, count in codec.load_plain(request.terms or "[]")}
            )
            for request in self._book.db.find(ClientRequest, *accepted, is_active)
        }

    @cached_property
    def _sessions(self) -> CallSessions:
        return CallSessions(self._book)

    @cached_property
    def _trades_known_at(self) -> datetime | None:
        return trades_known_at(self._book)

    @cached_property
    def _last_import(self) -> int:
        return self._book.db.next_id(tables.imports) - 1

    def _new_order(
        self, call: MarginCall, account: Account, market: Market, symbol: str, quantity: int
    ) -> Order:
        earlier, terms = self._orders[call.id], self._planner.terms(symbol, is_buy=quantity > 0)
        # A long that covers a short is sold only once that short has been bought back.
        covered = {pair[0] for pair in account.covers if symbol in dict(legs(pair, market))}
        after = [o.uid for o in earlier if o.side == BUY and o.symbol in covered and o.remaining]
        # The same order gets the same id again after a restore, so the order system can tell.
        uid = uuid.uuid5(_ORDER_IDS, f"{call.day}/{call.id}/{call.client}/{len(earlier)}/{symbol}")
        return Order(
            id=self._queue.next_order_id(),
            uid=str(uid),
            call_id=call.id,
            client=call.client,
            symbol=symbol,
            side=BUY if quantity > 0 else SELL,
            quantity=abs(quantity),
            seen_import=self._last_import,
            after=" ".join(after) if quantity < 0 else "",
            issued_at=self._book.now,
            planned_price=terms.price,
            price_limit=terms.limit,
        )


def _unfilled(orders: Sequence[Order]) -> Counter[str]:
    found: Counter[str] = Counter()
    for order in orders:
        if order.remaining:
            found[order.symbol] += order.remaining
    return found
