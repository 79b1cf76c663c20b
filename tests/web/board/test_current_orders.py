"""A day's orders are read as one run of calls, less the calls in it that do not count."""

import pytest

from marginbot.db import tables
from marginbot.views.browsing import Query
from marginbot.views.queues.orders import of_calls, symbol_slice
from tests.usual_book import FUTURE


@pytest.mark.parametrize("other", ["C008", "C004", "A"])
async def test_the_orders_of_another_call_are_left_out_wherever_it_stands(day, other):
    await day.book.reach("11:30")

    def clients(book):
        is_wanted = of_calls(book, tables.calls.c.client != other)
        return {order.client for order in book.db.find(tables.LiquidationOrder, is_wanted)}

    called = {"A", *(f"C{n:03}" for n in range(1, 9))}
    assert await day.book.desk.read(clients) == called - {other}


async def test_each_symbol_and_side_has_its_own_sum(day):
    await day.book.reach("11:30")
    moved = {"C001": ("AAA", "buy"), "C002": ("AAA", "sell"), "C003": ("ZZZ", "sell")}

    def move(book):
        for client, (symbol, side) in moved.items():
            book.db.update(
                tables.orders, tables.orders.c.client == client, symbol=symbol, side=side
            )

    await day.book.desk.write(move)
    lines = (await day.book.desk.read(symbol_slice, Query())).records
    assert [(line.symbol, line.side, line.remaining) for line in lines] == [
        (FUTURE, "sell", 42),
        *((symbol, side, 7) for symbol, side in moved.values()),
    ]
