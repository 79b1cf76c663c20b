"""The orders of the current calls, one by one or summed by symbol."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, ColumnElement, Select, bindparam, case, cast, false, func, select

from marginbot.db import tables
from marginbot.db.store import Condition, chunks
from marginbot.db.tables import LiquidationOrder
from marginbot.desk.book import Book
from marginbot.desk.calls import release
from marginbot.desk.doubts.feeds import last_update
from marginbot.desk.liquidation.holds import Hold
from marginbot.desk.liquidation.order import BUY, SELL
from marginbot.views.browsing import Query, Slice, by_id, from_database, from_memory
from marginbot.views.queues.calls import is_current, is_paused
from marginbot.views.queues.clients import CLIENT_SORTS, people, with_clients
from marginbot.views.rows.calls import Progress

_orders, _calls = tables.orders.c, tables.calls.c
_instructions = tables.instructions.c
_UNFILLED = _orders.quantity - _orders.filled - _orders.withdrawn
_IS_LIVE = _UNFILLED > 0
_REMAINING = case((_IS_LIVE, _UNFILLED), else_=0)
_IS_WAITING = _IS_LIVE & _orders.released_at.is_(None) & _orders.entered_at.is_(None)


class OrderLine(NamedTuple):
    """`holds` leaves out those that a person has overruled."""

    order: LiquidationOrder
    name: str
    remaining: int
    progress: Progress
    holds: list[Hold]


class SymbolLine(NamedTuple):
    """The orders on one side of one symbol. The last four figures count contracts."""

    symbol: str
    side: str
    clients: int
    orders: int
    lowest_limit: int | None
    highest_limit: int | None
    quantity: int
    filled: int
    remaining: int
    waiting: int


class OrderTotals(NamedTuple):
    """`waiting` orders have been neither released nor entered, and `paused` counts clients."""

    live: int
    waiting: int
    paused: int
    updated_at: datetime | None


def order_totals(book: Book) -> OrderTotals:
    counts = select(func.count(), func.count(case((_IS_WAITING, 1))))
    own = counts.select_from(tables.orders).where(of_calls(book, is_current(book)), _IS_LIVE)
    [(live, waiting)] = book.db.rows(own)
    paused = book.db.count(tables.calls, is_current(book), is_paused(book))
    return OrderTotals(live, waiting, paused, last_update(book))


def order_slice(book: Book, query: Query, symbol: str | None = None) -> Slice[OrderLine]:
    progress = _progress(book)
    sorts = CLIENT_SORTS | {
        "order": _orders.id,
        "side": _orders.side,
        "symbol": _orders.symbol,
        "quantity": _orders.quantity,
        "filled": _orders.filled,
        "remaining": _REMAINING,
        "price-limit": _orders.price_limit,
        "state": progress,
    }
    usual = [~_IS_LIVE, _orders.client, _orders.id]
    found = from_database(book, _matching(book, query, symbol, _orders.id), query, sorts, usual)
    numbers = [number for (number,) in found.records]
    orders = by_id(book, LiquidationOrder, numbers)
    holds = _holds(book, {order.call_id for order in orders})
    clients = people(book, {order.client for order in orders})
    standing = select(_orders.id, _REMAINING, progress)
    states = {
        number: (remaining, Progress(state))
        for some in chunks(numbers)
        for number, remaining, state in book.db.rows(standing.where(_orders.id.in_(some)))
    }
    return found.holding(
        OrderLine(order, clients[order.client].name, *states[order.id], holds.get(order.id, []))
        for order in orders
    )


def symbol_slice(book: Book, query: Query, symbol: str | None = None) -> Slice[SymbolLine]:
    sums: dict[str, ColumnElement[Any]] = {
        "clients": func.count(_orders.client.distinct()),
        "orders": func.count(),
        "lowest-limit": func.min(_orders.price_limit),
        "highest-limit": func.max(_orders.price_limit),
        "quantity": func.sum(_orders.quantity),
        "filled": func.sum(_orders.filled),
        "remaining": func.sum(_REMAINING),
        "waiting": func.sum(case((_IS_WAITING, _UNFILLED), else_=0)),
    }
    keys = {"symbol": _orders.symbol, "side": _orders.side}
    # PostgreSQL sums whole numbers as decimals.
    figures = (cast(figure, BigInteger) for figure in sums.values())
    rows = _matching(book, query, symbol, *keys.values(), *figures).group_by(*keys.values())
    # True of every order. It has the index read group by group, so that nothing is sorted.
    rows = rows.where(_orders.symbol.in_(_ordered_symbols()), _orders.side.in_((BUY, SELL)))
    usual = [sums["remaining"].desc(), *keys.values()]
    lines = map(SymbolLine._make, book.db.rows(rows.order_by(*usual)))
    # Symbols are few, and counting them apart would sum every order a second time.
    sorts = {name.replace("_", "-"): attrgetter(name) for name in SymbolLine._fields}
    return from_memory(lines, replace(query, search=""), sorts, lambda _: ())


@cache
def _ordered_symbols() -> Select[str]:
    """Select the symbols that have ever had an order, by stepping from each to the next."""
    own = tables.orders.alias().c
    least = select(func.min(own.symbol).label("symbol"))
    found = least.cte("ordered_symbol", recursive=True)
    following = least.where(own.symbol > found.c.symbol).correlate(found).scalar_subquery()
    steps = found.union_all(select(following).where(found.c.symbol.is_not(None)))
    return select(steps.c.symbol)


def live_numbers(
    book: Book, query: Query, symbol: str | None, groups: Sequence[str] | None = None
) -> list[int]:
    """Return the unfilled orders of every page, or only those in `groups`, as `sell:SYMBOL`."""
    rows = _matching(book, query, symbol, _orders.id).where(_IS_LIVE)
    if groups is not None:
        rows = rows.where((_orders.side + ":" + _orders.symbol).in_(groups))
    return list(book.db.values(rows))


def _matching(
    book: Book, query: Query, symbol: str | None, *columns: ColumnElement[Any]
) -> Select[*tuple[Any, ...]]:
    where: list[Condition] = [of_calls(book, is_current(book))]
    if symbol:
        where.append(_orders.symbol == symbol)
    if side := query.filters.get("side"):
        where.append(_orders.side == side)
    if state := query.filters.get("state"):
        where.append(_IS_LIVE if state == "live" else _progress(book) == state)
    if wanted := query.filters.get("holds"):
        held = [each.order.id for each in release.live_orders(book) if _has(each, wanted)]
        # Written into the statement, the numbers do not count towards its limit of parameters.
        where.append(_orders.id.in_(bindparam("held", held, expanding=True, literal_execute=True)))
    rows = select(*columns).select_from(tables.orders).where(*where)
    return with_clients(rows, _orders.client, query, _orders.symbol)


def of_calls(book: Book, is_wanted: Condition) -> Condition:
    """Select those calls' orders. One run of numbers reads faster than a search for each call."""
    [(first, last)] = book.db.rows(
        select(func.min(_calls.id), func.max(_calls.id)).where(is_wanted)
    )
    if first is None:
        return false()
    others = select(_calls.id).where(_calls.id.between(first, last), ~is_wanted)
    return _orders.call_id.between(first, last) & _orders.call_id.not_in(others)


def _has(live: release.LiveOrder, holds: str) -> bool:
    if holds == "none":
        return not live.is_held
    return live.is_held and (holds == "any" or live.needs_own_decision)


def _progress(book: Book) -> ColumnElement[str]:
    """Work out `Progress` in the database, so that a list can be filtered and sorted by it."""
    unaccepted = select(_instructions.id).where(
        _instructions.order_id == _orders.id,
        _instructions.expires_at.is_not(None),
        _instructions.posted_at.is_(None),
    )
    steps: list[tuple[Condition, Progress]] = [
        (~_IS_LIVE & (_orders.filled < _orders.quantity), Progress.WITHDRAWN),
        (~_IS_LIVE, Progress.FILLED),
        (_orders.entered_at.is_not(None), Progress.ENTERED),
    ]
    if book.policy.posts_orders:
        steps += [
            (_orders.released_at.is_(None), Progress.WAITING),
            (~unaccepted.exists(), Progress.POSTED),
            (unaccepted.where(_instructions.due_at.is_not(None)).exists(), Progress.POSTING),
        ]
    return case(*((when, then.value) for when, then in steps), else_=Progress.BY_HAND.value)


def _holds(book: Book, calls: Collection[int]) -> dict[int, list[Hold]]:
    return {
        live.order.id: live.holds
        for some in chunks(list(calls))
        for live in release.live_orders(book, _calls.id.in_(some))
        if live.is_held
    }
