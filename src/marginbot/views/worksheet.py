"""The dealer's worksheet: what is left to execute, by symbol and side."""

from collections import defaultdict
from typing import NamedTuple

from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.calls.release import LiveOrder, live_orders
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.liquidation.holds import reasons
from marginbot.desk.liquidation.instructions import hold_lines
from marginbot.views.listing import Cells, Listing

_MOST_LINES = 40


class Line(NamedTuple):
    """The orders of one symbol, side and limit."""

    symbol: str
    side: str
    price_limit: int | None
    orders: list[LiveOrder]

    @property
    def contracts(self) -> int:
        return sum(each.order.remaining for each in self.orders)

    @property
    def held(self) -> int:
        return sum(each.order.remaining for each in self.orders if each.is_held)


def lines(book: Book) -> list[Line]:
    """Purchases come first, since a sale may have to wait for one."""
    groups = defaultdict(list)
    for live in live_orders(book):
        groups[live.order.side, live.order.symbol, live.order.price_limit or 0].append(live)
    return [
        Line(symbol, side, limit or None, orders)
        for (side, symbol, limit), orders in sorted(groups.items())
    ]


def listings(found: list[Line]) -> list[Listing]:
    orders = [live for line in found for live in line.orders]
    numbers = {live.order.uid: str(live.order.id) for live in orders}

    def order_cells(live: LiveOrder) -> Cells:
        order = live.order
        return {
            "symbol": order.symbol,
            "side": Message(f"term-{order.side}"),
            "price-limit": order.price_limit,
            "remaining": order.remaining,
            "client": order.client,
            "order": str(order.id),
            "after": " ".join(numbers[uid] for uid in order.after.split() if uid in numbers),
            "released": not order.awaits_release,
            "holds": hold_lines(reasons(live.holds)) if live.is_held else None,
        }

    return [Listing("worksheet", found, cells=_cells), Listing("orders", orders, cells=order_cells)]


def message(found: list[Line], file: str) -> Message:
    rows = [Message("list-worksheet-row", **_cells(line)) for line in found]
    return Message(
        "desk-worksheet",
        lines=first_lines(rows, _MOST_LINES) or [Message("list-empty")],
        contracts=sum(line.contracts for line in found),
        held=sum(line.held for line in found),
        file=file,
    )


def _cells(line: Line) -> Cells:
    return {
        "symbol": line.symbol,
        "side": Message(f"term-{line.side}"),
        "price-limit": line.price_limit,
        "remaining": line.contracts,
        "held": line.held,
        "orders": len(line.orders),
    }
