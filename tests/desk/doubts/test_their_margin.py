"""The back office's blocked margin is compared with ours, and wins if the broker chooses."""

import pytest

from marginbot.desk.policy import BookSource
from tests.usual_book import SATURDAY, M, positions, usual_book, with_column

DIFFERS = [("margin-difference", ["A"])]


def blocking(margin):
    return {
        "positions": with_column("positions", positions(SATURDAY), "margin", margin, 50_100_000)
    }


@pytest.mark.parametrize("source", BookSource)
@pytest.mark.parametrize(
    ("theirs", "doubts", "state"),
    [
        (50_100_000, [], "released"),
        (70 * M, DIFFERS, "released"),
        (45 * M, DIFFERS, "held: margin-difference"),
    ],
)
async def test_by_default_ours_stands_and_a_lower_one_of_theirs_holds(
    tmp_path, source, theirs, doubts, state
):
    async with usual_book(tmp_path, files=blocking(theirs), book_source=source) as book:
        assert (await book.owed(), await book.doubts()) == (30_100_000, doubts)
        await book.refresh()
        await book.reach("11:30")
        assert await book.orders() == [f"A sell 7 {state}"]


# With 20m, A can keep 2 contracts at 7m each, or 4 at 4.5m. At 4m each he is on his minimum.
@pytest.mark.parametrize("source", BookSource)
@pytest.mark.parametrize(
    ("theirs", "owed", "orders"),
    [
        (70 * M, 50 * M, ["A sell 8 released"]),
        (45 * M, 25 * M, ["A sell 6 released"]),
        (40 * M, None, []),
    ],
)
async def test_where_theirs_wins_it_sets_the_call_and_the_order(
    tmp_path, source, theirs, owed, orders
):
    chosen = {"book_source": source, "takes_their_margin": True}
    async with usual_book(tmp_path, files=blocking(theirs), **chosen) as book:
        assert ((await book.verdict("A")).required_rials, await book.owed()) == (theirs, owed)
        await book.refresh()
        await book.reach("11:30")
        assert await book.orders() == orders


async def test_where_theirs_wins_but_is_not_given_ours_calls_and_the_order_is_held(tmp_path):
    async with usual_book(tmp_path, takes_their_margin=True) as book:
        await book.refresh()
        await book.reach("11:30")
        assert await book.orders() == ["A sell 7 held: missing-margin"]
