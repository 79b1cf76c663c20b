"""The JSON of `orders`."""

from dataclasses import dataclass

from sqlalchemy import select

from marginbot.core.calls import CallState
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.calls.release import live_orders
from marginbot.desk.calls.status import current_calls
from marginbot.desk.liquidation.holds import Hold, Holds, reasons
from marginbot.desk.liquidation.order import Order, orders_of
from marginbot.views.json_models.pages import Page, Paging
from marginbot.views.queues.orders import of_calls


@dataclass(frozen=True)
class LiveOrderModel:
    """`quantity` is what is left to execute, and `holds` why it could not go automatically."""

    number: int
    client: str
    symbol: str
    side: str
    quantity: int
    price_limit: int | None
    released: bool
    holds: list[str]


def orders(book: Book) -> list[LiveOrderModel]:
    return [_model(order, holds) for order, holds in live_orders(book)]


def page_of_orders(book: Book, paging: Paging) -> Page[LiveOrderModel]:
    """Return some of those orders by number, and judge the holds of these alone."""
    c, o, day = tables.calls.c, tables.orders.c, book.last_close and book.last_close.day
    is_liquidating = (c.day == day) & (c.state == CallState.LIQUIDATING)
    is_live = of_calls(book, is_liquidating), o.quantity > o.filled + o.withdrawn
    ids, cursor = paging.ids(book, tables.orders, *is_live)
    calls = current_calls(book, c.id.in_(select(o.call_id).where(o.id.in_(ids))))
    by_call = orders_of(book, [call.id for call in calls])
    holds = Holds(book, calls, by_call)
    found = {order.id: (call, order) for call in calls for order in by_call[call.id]}
    shown = (found[number] for number in ids)
    return Page([_model(order, holds.on(call, order)) for call, order in shown], cursor)


def _model(order: Order, holds: list[Hold]) -> LiveOrderModel:
    return LiveOrderModel(
        number=order.id,
        client=order.client,
        symbol=order.symbol,
        side=order.side,
        quantity=order.remaining,
        price_limit=order.price_limit,
        released=not order.awaits_release,
        holds=reasons(holds),
    )
