"""What must hold of any history of futures trades."""

import asyncio
import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from marginbot.db import tables
from tests.broker import open_broker

DAYS = ("1402/10/04", "1402/10/05", "1402/10/06", "1402/10/09")
CLIENTS, SIZES = ("A", "B", "C"), {"جالف": 1_000, "جباء": 8_000}

prices = st.integers(7_500, 9_000)
closes = st.fixed_dictionaries({(day, symbol): prices for day in DAYS for symbol in SIZES})
deals = st.lists(
    st.tuples(
        st.sampled_from(DAYS),
        st.permutations(CLIENTS),
        st.sampled_from(list(SIZES)),
        st.integers(1, 40),
        prices,
    ),
    max_size=8,
)
few_times = settings(max_examples=15, deadline=None, derandomize=True)


def trade_rows(made):
    return [
        f"{day},10:{minute:02},{client},{symbol},{side},{quantity},{price}"
        for minute, (day, clients, symbol, quantity, price) in enumerate(made)
        for client, side in zip(clients, ("buy", "sell"), strict=False)
    ]


def price_rows(closing):
    return [f"{day},{symbol},{price}" for (day, symbol), price in closing.items()]


def after_history(closing, trades, then):
    """What `then` finds in a new book that has closed every day with those figures."""

    async def run():
        with tempfile.TemporaryDirectory() as home:
            async with open_broker(Path(home), now=f"{DAYS[0]} 08:00") as broker:
                await broker.take(
                    clients=[f"{client},{client}," for client in CLIENTS],
                    contracts=[f"{s},future,سبد,{size},,1402/12/28," for s, size in SIZES.items()],
                    cash=[f"{DAYS[0]},08:00,{client},200000000" for client in CLIENTS],
                )
                for day in DAYS:
                    today = [row for row in trades if row.startswith(day)]
                    await broker.close_with(day, {s: closing[day, s] for s in SIZES}, today)
                return await then(broker)

    return asyncio.run(run())


async def standing_statements(broker):
    days = {c.id: c.day for c in await broker.rows(tables.closes) if not c.superseded}
    rows = await broker.rows(tables.statements)
    return {(days[s.close_id], s.client): s for s in rows if s.close_id in days}


@few_times
@given(closes, deals)
def test_gains_and_losses_sum_to_zero_over_a_matched_book(closing, made):
    statements = after_history(closing, trade_rows(made), standing_statements)
    for day in {day for day, _ in statements}:
        assert sum(statements[day, client].gain for client in CLIENTS) == 0
    bought = sum(
        (1 if clients[0] == "A" else -1) * n * SIZES[symbol] * (closing[DAYS[-1], symbol] - price)
        for _, clients, symbol, n, price in made
        if "A" in clients[:2]
    )
    assert sum(s.gain for s in statements.values() if s.client == "A") == bought


@few_times
@given(closes, deals)
def test_importing_or_closing_twice_changes_nothing(closing, made):
    kept = tables.trades, tables.prices, tables.statements, tables.calls, tables.notices

    async def repeat(broker):
        before = [await broker.rows(stored) for stored in kept]
        await broker.take(prices=price_rows(closing), trades=trade_rows(made), day=DAYS[-1])
        for day in DAYS:
            await broker.close(day)
        assert [await broker.rows(stored) for stored in kept] == before

    after_history(closing, trade_rows(made), repeat)


@few_times
@given(closes, closes, deals, st.data())
def test_a_restated_history_is_the_one_that_correct_data_gives(right, wrong, made, data):
    trades = trade_rows(made)
    in_time = [row for row in trades if data.draw(st.booleans())]

    async def outcome(broker):
        statements = await standing_statements(broker)
        figures = {key: (s.balance, s.required, s.status) for key, s in statements.items()}
        calls = [await broker.call(client) for client in CLIENTS]
        return figures, [call and call.shortfall for call in calls]

    async def correct(broker):
        await broker.take(trades=trades, day=DAYS[-1])
        await broker.take(prices=price_rows(right))
        return await outcome(broker)

    assert after_history(wrong, in_time, correct) == after_history(right, trades, outcome)
