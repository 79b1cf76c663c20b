"""The list of orders, by client or by symbol."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal
from urllib.parse import urlencode

from fastapi import Response

from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.doubts.register import title_of
from marginbot.desk.liquidation.holds import Hold, reasons
from marginbot.desk.liquidation.order import BUY, SELL
from marginbot.views.browsing import Query
from marginbot.views.listing import Cells
from marginbot.views.queues import orders
from marginbot.views.queues.calls import call_slice
from marginbot.views.queues.orders import OrderLine, SymbolLine
from marginbot.views.rows.calls import Progress
from marginbot.web.board.shell import Screen, Typed, page_router
from marginbot.web.board.tables import (
    Cell,
    Column,
    Filter,
    Table,
    client_cell,
    number_cell,
    show_table,
)

router = page_router()

Grouping = Literal["client", "symbol"]

_MOST_PAUSED = 5
_TONES = {Progress.FILLED: "good", Progress.WITHDRAWN: "quiet"}


def holds_cell(holds: Sequence[Hold]) -> Cell:
    """A hold that needs its own decision stands out from one that a bulk release overrules."""
    tone = "bad" if any(hold.needs_own_decision for hold in holds) else "warn"
    return Cell([title_of(reason) for reason in reasons(holds)] or None, tone=tone)


def _order_cells(line: OrderLine) -> Cells:
    order, progress = line.order, Message("term-order", progress=line.progress)
    return {
        "order": number_cell(order.id),
        "client": client_cell(order.client),
        "name": line.name,
        "side": Message(f"term-{order.side}"),
        "symbol": order.symbol,
        "quantity": Cell(order.quantity, tone="quiet"),
        "filled": Cell(order.filled or None, tone="quiet"),
        "remaining": line.remaining,
        "price-limit": order.price_limit,
        "state": Cell(progress, tone=_TONES.get(line.progress)),
        "holds": holds_cell(line.holds),
    }


def _symbol_cells(line: SymbolLine) -> Cells:
    own_orders = "/orders?" + urlencode({"symbol": line.symbol, "side": line.side})
    return {name.replace("_", "-"): value for name, value in line._asdict().items()} | {
        "symbol": Cell(line.symbol, own_orders),
        "side": Message(f"term-{line.side}"),
    }


_STATES = {state.value: Message("term-order", progress=state) for state in Progress}
_FILTERS = [
    Filter("state", Message("column-state"), {"live": Message("board-unfilled"), **_STATES}),
    Filter("side", Message("column-side"), {side: Message(f"term-{side}") for side in (BUY, SELL)}),
    Filter(
        "holds",
        Message("column-holds"),
        {name: Message(f"board-holds-{name}") for name in ("none", "any", "own")},
    ),
]
_CONTRACTS = [
    Column("quantity", is_figure=True),
    Column("filled", "board-column-filled", is_figure=True),
    Column("remaining", is_figure=True),
]
_BY_CLIENT = Table(
    "orders",
    Message("board-orders"),
    [
        *map(Column, ("order", "client", "name", "side", "symbol")),
        *_CONTRACTS,
        Column("price-limit", is_figure=True),
        Column("state"),
        Column("holds", sorts=False, wraps=True),
    ],
    orders.order_slice,
    _order_cells,
    _FILTERS,
    Message("board-no-orders"),
)
_BY_SYMBOL = Table(
    "orders-by-symbol",
    Message("board-orders"),
    [
        Column("symbol"),
        Column("side"),
        Column("clients", "board-clients", is_figure=True),
        Column("orders", is_figure=True),
        *_CONTRACTS,
        Column("waiting", "board-column-waiting", is_figure=True),
        Column("lowest-limit", "board-column-lowest-limit", is_figure=True),
        Column("highest-limit", "board-column-highest-limit", is_figure=True),
    ],
    orders.symbol_slice,
    _symbol_cells,
    _FILTERS,
    Message("board-no-orders"),
)
TABLES: dict[str, Table[Any]] = {"client": _BY_CLIENT, "symbol": _BY_SYMBOL}


def _totals(book: Book) -> dict[str, Any]:
    totals, first = orders.order_totals(book), Query(filters={"only": "paused"}, size=_MOST_PAUSED)
    return {"totals": totals, "paused": call_slice(book, first).records if totals.paused else []}


@router.get("/orders")
async def show_orders(screen: Screen, by: Grouping = "client", symbol: Typed = "") -> Response:
    # Holds are not stored, so a filter on them judges every order.
    table = replace(TABLES[by], is_heavy=bool(screen.request.query_params.get("holds")))
    return await show_table(
        screen,
        table,
        symbol,
        template="orders.html",
        also=_totals,
        by=by,
        symbol=symbol,
        posts_orders=screen.desk.policy.posts_orders,
    )
