"""Liquidation orders: issuing the least that covers a call, and withdrawing the rest."""

import uuid
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import starmap

from sqlalchemy import select

from marginbot.core import liquidation
from marginbot.core.account import Account, judge
from marginbot.core.market import Market
from marginbot.core.messages import Message, NotFound
from marginbot.core.names import key_of
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.markets import market_now, prices_on
from marginbot.desk.accounts.unexplained import Unexplained
from marginbot.desk.book import Book
from marginbot.desk.liquidation import fills
from marginbot.desk.liquidation.instructions import BUY, SELL, InstructionQueue, Order

_ORDER_IDS = uuid.UUID("5f0b1c52-6d0e-4f4b-9b57-3a1f2f6f7a10")


@dataclass(frozen=True)
class Planner:
    """Plans the closing of accounts in the session that follows the last close."""

    book: Book

    @cached_property
    def market(self) -> Market:
        return market_now(self.book)

    @cached_property
    def _untradeable(self) -> set[str]:
        """Return the expired and the halted. The session's own prices overrule the last close's."""
        book = self.book
        day = book.calendar.shift(book.last_close.day, 1) if book.last_close else book.today
        today = prices_on(book, day)
        return {
            symbol
            for symbol, quote in self.market.items()
            if (
                quote.contract.expiry < day
                and book.calendar.on_or_after(quote.contract.expiry) < day
            )
            or (today.get(key_of(symbol), quote) if today else quote).halted
        }

    @cached_property
    def _close_last(self) -> dict[str, list[str]]:
        c = tables.clients.c
        rows = self.book.db.rows(select(c.code, c.close_last).where(c.close_last.is_not(None)))
        return {code: codec.load_plain(symbols) for code, symbols in rows}

    def plan(
        self, client: str, account: Account, ordered: dict[str, int] | None = None
    ) -> dict[str, int]:
        last = self._close_last.get(client, ())
        return liquidation.plan(
            account, self.market, skip=self._untradeable, last=last, ordered=ordered
        )

    def left_owing(self, account: Account, closing: dict[str, int]) -> int:
        after = liquidation.after_closing(account, self.market, closing)
        return judge(after, self.market).shortfall_rials


def orders_of(book: Book, call_ids: Sequence[int]) -> dict[int, list[Order]]:
    found = defaultdict(list)
    for some in chunks(call_ids):
        columns = [tables.orders.c[field.name] for field in fields(Order)]
        query = select(*columns).where(tables.orders.c.call_id.in_(some))
        for order in starmap(Order, book.db.rows(query.order_by(tables.orders.c.id))):
            found[order.call_id].append(order)
    return found


def order_line(symbol: str, side: str, quantity: int) -> Message:
    return Message("notice-order-line", symbol=symbol, side=side, quantity=quantity)


class CallOrders:
    """The orders of some calls while those are reviewed. Nothing is stored until `save`."""

    def __init__(self, book: Book, calls: Sequence[MarginCall]) -> None:
        self._book = book
        self._planner = Planner(book)
        self._orders = orders_of(book, [call.id for call in calls])
        self._trades = fills.trades_on_order_days(
            book, [o for some in self._orders.values() for o in some]
        )
        self._queue = InstructionQueue(book, calls)
        self._left_owing: dict[int, int] = {}
        self._surely_filled: dict[int, int] = {}

    def match_fills(self, call: MarginCall, unexplained: Unexplained | None = None) -> bool:
        """Match the client's trades to the call's orders, and return whether any has a fill."""
        if not (orders := self._orders.get(call.id)):
            return False
        if shown := fills.in_snapshots(call.client, unexplained):
            trades = (*self._trades.get(call.client, ()), *shown)
            self._trades[call.client] = sorted(trades, key=lambda trade: trade.at)
        before = [order.filled for order in orders]
        self._surely_filled |= fills.allocate(self._trades.get(call.client, ()), orders)
        for order, filled in zip(orders, before, strict=True):
            if order.filled != filled:
                self._queue.changed(order)
        return any(order.filled for order in orders)

    @cached_property
    def _last_import(self) -> int:
        return self._book.db.next_id(tables.imports) - 1

    def cover_shortfall(self, call: MarginCall, account: Account) -> bool:
        """Bring the unfilled orders to what the shortfall needs, and return whether any changed."""
        if self._book.policy.is_parallel_run:
            self.withdraw_all(call)
            self._left_owing[call.id] = 0
            return False
        orders = self._orders[call.id]
        withdrawn = sum(order.withdrawn for order in orders)
        unfilled: Counter[str] = Counter()
        for order in orders:
            is_closing = (
                account.positions.get(order.symbol, 0) * (1 if order.side == SELL else -1) > 0
            )
            if is_closing:
                unfilled[order.symbol] += order.remaining
            else:
                self._queue.withdraw(order, order.remaining)
        wanted = self._planner.plan(call.client, account, +unfilled or None)
        self._left_owing[call.id] = self._planner.left_owing(account, wanted)

        surplus = unfilled - Counter(wanted) if unfilled else Counter()
        for order in reversed(orders):
            count = min(surplus[order.symbol], order.remaining)
            surplus[order.symbol] -= count
            self._queue.withdraw(order, count)
        more = Counter(wanted) - unfilled if unfilled else wanted
        for symbol, quantity in liquidation.in_safe_order(account, self._planner.market, more):
            orders.append(self._new_order(call, account, symbol, quantity))
            self._queue.place(orders[-1])
        self._withdraw_doubtful(call)
        if self._left_owing[call.id] and (more or not orders):
            self._queue.report_debt(call, self._left_owing[call.id])
        return bool(more) or sum(order.withdrawn for order in orders) > withdrawn

    def withdraw_all(self, call: MarginCall) -> None:
        for order in self._orders.get(call.id, ()):
            self._queue.withdraw(order, order.remaining)
        self._withdraw_doubtful(call)

    def _withdraw_doubtful(self, call: MarginCall) -> None:
        """Withdraw an order that may still be working because its fills were another's."""
        if call.client in self._trades:
            for order, count in fills.may_still_work(self._orders[call.id], self._surely_filled):
                self._queue.withdraw(order, count)

    def notice_for(self, call: MarginCall, shortfall: int) -> Message:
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

    def _new_order(self, call: MarginCall, account: Account, symbol: str, quantity: int) -> Order:
        earlier = self._orders[call.id]
        # A long that covers a short is sold only once that short has been bought back.
        covered = {short for short, other in account.covers if other == symbol}
        after = [o.uid for o in earlier if quantity < 0 and o.symbol in covered and o.remaining]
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
            after=" ".join(after),
            issued_at=self._book.now,
        )


def close_last(book: Book, client: str, symbols: Sequence[str]) -> list[str]:
    """Set the positions that a liquidation touches only if the others are not enough."""
    spellings = {key_of(symbol): symbol for symbol in market_now(book)}
    for symbol in symbols:
        if key_of(symbol) not in spellings:
            raise NotFound.because("error-unknown-symbol", symbol=symbol)
    chosen = sorted({spellings[key_of(symbol)] for symbol in symbols})
    row = book.client(client)
    book.db.update(tables.clients, row.id, close_last=codec.dump(chosen) if chosen else None)
    book.audit("close-last", row.code, symbols=chosen)
    return chosen
