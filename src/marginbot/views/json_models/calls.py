"""The JSON of `calls`. Amounts are in rials."""

from dataclasses import dataclass
from datetime import datetime

from marginbot.core.calls import COVERED, CallState
from marginbot.db import tables
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.status import current_calls
from marginbot.desk.liquidation.order import orders_of
from marginbot.views.json_models import Day
from marginbot.views.json_models.pages import Page, Paging


@dataclass(frozen=True)
class OrderModel:
    """An order that is not yet filled. `quantity` is what remains of it."""

    symbol: str
    side: str
    quantity: int


@dataclass(frozen=True)
class CallModel:
    client: str
    day: Day
    shortfall: int
    deadline: datetime
    state: CallState
    orders: list[OrderModel]


def calls(book: Book) -> list[CallModel]:
    """Return the calls of the last closed day, each with its shortfall as of now."""
    return _models(book, current_calls(book))


def page_of_calls(book: Book, paging: Paging) -> Page[CallModel]:
    """Return some of those calls, in the order in which they were made."""
    c, day = tables.calls.c, book.last_close and book.last_close.day
    ids, cursor = paging.ids(book, tables.calls, c.day == day, c.state != CallState.WITHDRAWN)
    return Page(_models(book, current_calls(book, c.id.in_(ids))), cursor)


def _models(book: Book, current: list[tables.MarginCall]) -> list[CallModel]:
    orders = orders_of(book, [call.id for call in current])
    uncovered = accounts_now(book, [call.client for call in current if call.state not in COVERED])
    market = market_now(book)
    shortfalls = {each.client: each.judge(market).shortfall_rials for each in uncovered}
    return [
        CallModel(
            client=call.client,
            day=call.day,
            shortfall=0 if call.state in COVERED else shortfalls[call.client],
            deadline=call.deadline,
            state=CallState(call.state),
            orders=[
                OrderModel(order.symbol, order.side, order.remaining)
                for order in orders[call.id]
                if order.remaining
            ],
        )
        for call in current
    ]
