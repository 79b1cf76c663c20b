"""Which orders a client's trades filled. Most trade files do not say."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from datetime import date, datetime
from fractions import Fraction
from itertools import product, starmap
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.jalali import at, local_day
from marginbot.core.messages import Message
from marginbot.core.money import share_of
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.accounts.unexplained import Unexplained
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, first_lines, notify
from marginbot.desk.liquidation.order import BUY, SELL, Order


class Execution(NamedTuple):
    """A trade, or a change of position that only a snapshot shows."""

    client: str
    day: date
    at: datetime
    symbol: str
    quantity: int
    import_id: int
    price: int | None = None
    fee: int | None = None
    order_ref: str | None = None


class Fill(NamedTuple):
    """Some contracts of a trade that count towards an order. `is_named` if it gave that id."""

    order_id: int
    trade: Execution
    contracts: int
    is_named: bool


class _Lot(NamedTuple):
    symbol: str
    side: str
    price: int | None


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
        query = query.add_columns(t.c.price, t.c.fee, t.c.order_ref)
        for trade in starmap(Execution, book.db.rows(query.order_by(t.c.at, t.c.id))):
            found[trade.client].append(trade)
    return found


def allocate(
    trades: Sequence[Execution], orders: Sequence[Order], out: Container[int]
) -> list[Fill]:
    """Set each order's fills. A trade that names an order fills that one or none.

    Any other fills the oldest order that it can, and first those that are `out` in the market. A
    withdrawal can come too late, so what is left over fills withdrawn contracts.
    """
    found = []
    for order in orders:
        order.filled = 0
    for trade in sorted(trades, key=lambda trade: not trade.order_ref):
        left, ref = abs(trade.quantity), trade.order_ref and trade.order_ref.lower()
        alike = [order for order in orders if _is_alike(trade, order)]
        if ref:
            able = [order for order in alike if ref in (order.uid, str(order.id))]
        else:
            able = [order for order in alike if _is_later(trade, order)]
        for is_out, was_withdrawn in product((True, False), (False, True)):
            for order in (order for order in able if (order.id in out) is is_out):
                room = order.quantity - order.filled if was_withdrawn else order.remaining
                if count := min(left, room):
                    order.filled, left = order.filled + count, left - count
                    found.append(Fill(order.id, trade, count, is_named=bool(ref)))
    return found


def has_own_trades(
    trades: Sequence[Execution], orders: Sequence[Order], found: Sequence[Fill]
) -> bool:
    """Return whether the client has traded more since his first order than the orders explain."""
    since = [
        t for t in trades if t.day == local_day(orders[0].issued_at) and _is_later(t, orders[0])
    ]
    return sum(abs(trade.quantity) for trade in since) > sum(fill.contracts for fill in found)


def tell_client(book: Book, call: MarginCall, found: Sequence[Fill]) -> None:
    """Tell the client all that has been closed under this call. A snapshot gives no price."""
    market, contracts, fees = market_now(book), Counter[_Lot](), Counter[_Lot]()
    for _, trade, count, _ in found:
        lot = _Lot(trade.symbol, BUY if trade.quantity > 0 else SELL, trade.price)
        contracts[lot] += count
        contract = market[trade.symbol].contract
        if trade.fee is None:
            value = count * contract.size * (trade.price or 0)
            fees[lot] += share_of(value, contract.rules.trading_fee)
        else:
            fees[lot] += share_of(trade.fee, Fraction(count, abs(trade.quantity)))
    lines = [
        Message(
            "notice-fill-line",
            symbol=lot.symbol,
            side=lot.side,
            quantity=count,
            price=lot.price,
            fee=fees[lot],
        )
        for lot, count in contracts.items()
    ]
    message = Message("notice-filled", day=call.day, lines=first_lines(lines))
    notify(book, Kind.FILL, call.client, message, topic=f"fills:{call.id}")


def _is_alike(trade: Execution, order: Order) -> bool:
    side = BUY if trade.quantity > 0 else SELL
    return (trade.symbol, side, trade.day) == (order.symbol, order.side, local_day(order.issued_at))


def _is_later(trade: Execution, order: Order) -> bool:
    """Where a trade's time is missing or too coarse to tell, it must have been reported since."""
    issued = order.issued_at
    coarse = at(trade.day), issued.replace(second=0, microsecond=0), issued.replace(microsecond=0)
    return trade.at > issued or (trade.at in coarse and trade.import_id > order.seen_import)
