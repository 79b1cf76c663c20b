"""Which orders a client's trades filled. Trade files do not say."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import starmap
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.jalali import at, local_day
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.accounts.unexplained import Unexplained
from marginbot.desk.book import Book
from marginbot.desk.liquidation.instructions import BUY, SELL, Order


class Execution(NamedTuple):
    """A trade, or a change of position that only a snapshot shows."""

    client: str
    day: date
    at: datetime
    symbol: str
    quantity: int
    import_id: int


def in_snapshots(client: str, unexplained: Unexplained | None) -> list[Execution]:
    return [
        Execution(client, rest.snapshot.day, rest.snapshot.at, symbol, n, rest.snapshot.import_id)
        for rest in (unexplained.rests if unexplained else ())
        for symbol, n in rest.contracts.items()
    ]


def trades_on_order_days(book: Book, orders: Sequence[Order]) -> dict[str, list[Execution]]:
    """Return, by client, the trades of the days on which those orders were issued."""
    t, found = tables.trades, defaultdict(list)
    days = {local_day(instant) for instant in {order.issued_at for order in orders}}
    for some in chunks(list({order.client for order in orders})):
        where = t.c.day.in_(days), t.c.client.in_(some), t.c.at <= book.now
        origin = func.coalesce(t.c.origin_id, t.c.import_id)
        query = select(t.c.client, t.c.day, t.c.at, t.c.symbol, t.c.quantity, origin).where(*where)
        for trade in starmap(Execution, book.db.rows(query.order_by(t.c.at, t.c.id))):
            found[trade.client].append(trade)
    return found


def allocate(trades: Sequence[Execution], orders: Sequence[Order]) -> dict[int, int]:
    """Allocate the trades to the orders as their fills, the oldest order first.

    Return, by order id, the contracts that can have filled that order and no other.
    """
    sure = {order.id: 0 for order in orders}
    for order in orders:
        order.filled = 0
    for trade in trades:
        left = abs(trade.quantity)
        able = [o for o in orders if sure[o.id] < o.quantity and _could_fill(trade, o)]
        if len(able) == 1:
            sure[able[0].id] += left
        # A withdrawal can come too late, so what is left over fills withdrawn contracts.
        for was_withdrawn in (False, True):
            for order in able:
                room = order.quantity - order.filled if was_withdrawn else order.remaining
                order.filled += min(left, room)
                left -= min(left, room)
    return sure


def may_still_work(orders: Sequence[Order], sure: Mapping[int, int]) -> Iterator[tuple[Order, int]]:
    """Yield each order that looks finished, with the contracts of it that may still be working.

    A trade does not name its order. Where several orders are alike, the fills that were allocated
    to one may really have been another's.
    """
    alike = defaultdict(list)
    for order in orders:
        alike[order.symbol, order.side, local_day(order.issued_at)].append(order)
    for same in alike.values():
        if not any(order.remaining for order in same):
            unfilled = sum(order.quantity - order.filled for order in same)
            for order in same:
                live = min(unfilled, order.quantity - sure.get(order.id, 0)) - order.withdrawn
                if live > 0:
                    yield order, live


def _could_fill(trade: Execution, order: Order) -> bool:
    """A trade can fill an order of its symbol, side and day that was issued before it."""
    side, issued = BUY if trade.quantity > 0 else SELL, order.issued_at
    if (trade.symbol, side, trade.day) != (order.symbol, order.side, local_day(issued)):
        return False
    if trade.at > issued:
        return True
    # Where its time is missing or too coarse to tell, it must at least have been reported since.
    coarse = at(trade.day), issued.replace(second=0, microsecond=0), issued.replace(microsecond=0)
    return trade.at in coarse and trade.import_id > order.seen_import
