"""The current margin calls, and their liquidation orders."""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import select

from marginbot.db import tables
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.directory import names
from marginbot.desk.book import Book
from marginbot.desk.calls.status import current_calls
from marginbot.desk.calls.steering import paused_calls
from marginbot.desk.doubts.feeds import last_update
from marginbot.desk.liquidation.holds import Holds, reasons
from marginbot.desk.liquidation.order import Order, orders_of


class CallRow(NamedTuple):
    name: str
    call: MarginCall


class Progress(StrEnum):
    WAITING = "waiting"
    POSTING = "posting"
    POSTED = "posted"
    BY_HAND = "by-hand"
    ENTERED = "entered"
    FILLED = "filled"
    WITHDRAWN = "withdrawn"


class OrderRow(NamedTuple):
    """`holds` are why an order that is not finished could not be released automatically."""

    order: Order
    call: MarginCall
    progress: Progress
    holds: list[str]


class OrderList(NamedTuple):
    """`updated_at` is when trades or cash last came in."""

    rows: list[OrderRow]
    updated_at: datetime | None
    paused: list[str]  # the clients whose liquidation the desk has paused


def call_rows(book: Book) -> list[CallRow]:
    """Return the current calls, largest shortfall first."""
    name = names(book)
    calls = sorted(current_calls(book), key=lambda call: (-call.shortfall, -call.called_for))
    return [CallRow(name[call.client], call) for call in calls]


def order_list(book: Book) -> OrderList:
    """Return the orders of the current calls, unfilled ones first."""
    calls = {call.id: call for call in current_calls(book)}
    orders_by_call = orders_of(book, list(calls))
    holds = Holds(book, list(calls.values()), orders_by_call)
    i = tables.instructions.c
    unaccepted = i.expires_at.is_not(None), i.posted_at.is_(None)
    next_try = dict(book.db.rows(select(i.order_id, i.due_at).where(*unaccepted)))
    rows = []
    for call_id, orders in orders_by_call.items():
        for order in orders:
            progress = _progress(order, book.policy.posts_orders, next_try)
            held = reasons(holds.on(calls[call_id], order)) if order.remaining else []
            rows.append(OrderRow(order, calls[call_id], progress, held))
    rows.sort(key=lambda row: not row.order.remaining)
    return OrderList(rows, last_update(book), [call.client for call in paused_calls(book)])


def _progress(
    order: Order, posts_orders: bool, next_try: Mapping[int, datetime | None]
) -> Progress:
    if not order.remaining:
        return Progress.WITHDRAWN if order.filled < order.quantity else Progress.FILLED
    if order.entered_at:
        return Progress.ENTERED
    if not posts_orders:
        return Progress.BY_HAND
    if not order.released_at:
        return Progress.WAITING
    if order.id not in next_try:
        return Progress.POSTED
    # With no next try, it began to fill before it was accepted and was handed back to the desk.
    return Progress.POSTING if next_try[order.id] else Progress.BY_HAND
