"""A typed deposit is provisional until the back office's rows or balances confirm it."""

import pytest

from marginbot.desk.policy import BookSource
from tests.usual_book import MONDAY, SUNDAY, TUESDAY, M, prices, snapshot, usual_book


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path) as opened:
        await opened.type_in("11:15", "A", 31 * M)
        yield opened


@pytest.mark.parametrize(
    "files",
    [
        [[f"{SUNDAY},11:10,A,{31 * M}"]],
        [[f"{SUNDAY},,A,{31 * M}"]],
        [[f"{MONDAY},03:45,A,{31 * M}"]],
        [[f"{SUNDAY},11:05,A,{20 * M}", f"{SUNDAY},11:10,A,{11 * M}"]],
        [[f"{SUNDAY},11:05,A,{20 * M}"], [f"{MONDAY},03:45,A,{11 * M}"]],
        [[f"{MONDAY},,A,{31 * M}"], [f"{MONDAY},03:45,A,{31 * M}"]],
    ],
    ids=["one-row", "untimed", "next-day", "two-rows", "two-days", "sent-again"],
)
async def test_the_rows_that_confirm_a_deposit_do_not_add_to_it(book, files):
    await book.end_day(SUNDAY)
    for rows in files:
        await book.send(f"{MONDAY} 08:00", cash=rows)
    assert (await book.balance(), await book.owed()) == (51 * M, None)
    await book.end_day(MONDAY)
    await book.end_day(TUESDAY)
    assert (await book.balance(), await book.doubts()) == (51 * M, [])


async def test_a_deposit_is_confirmed_once(book):
    await book.send("12:10", cash=[f"{SUNDAY},11:10,A,{31 * M}", f"{SUNDAY},12:00,A,{31 * M}"])
    assert await book.balance() == 82 * M


async def test_reversing_the_confirming_file_leaves_the_typed_deposit(book):
    await book.send("12:00", cash=[f"{SUNDAY},11:10,A,{31 * M}"])
    await book.reverse_last("cash")
    assert await book.balance() == 51 * M


async def test_reversing_the_typed_deposit_leaves_the_row_that_confirmed_it(book):
    await book.end_day(SUNDAY)
    await book.send(f"{MONDAY} 08:00", cash=[f"{MONDAY},03:45,A,{31 * M}"])
    await book.reverse_last("deposit")
    assert await book.balance() == 51 * M


async def test_a_row_of_another_amount_raises_a_doubt(book):
    await book.send("12:00", cash=[f"{SUNDAY},11:10,A,{30 * M}"])
    assert await book.doubts() == [("unconfirmed-deposit", ["A"])]


async def test_a_deposit_that_no_file_has_by_the_next_days_end_is_a_doubt(book):
    await book.end_day(SUNDAY, cash=[])
    await book.end_day(MONDAY, cash=[])
    assert await book.doubts() == []
    await book.reach(f"{TUESDAY} 08:00")
    assert await book.doubts() == [("unconfirmed-deposit", ["A"])]
    assert "no file confirms" in (await book.desk_heard("doubt-raised"))[-1]
    await book.send("09:00", cash=[f"{SUNDAY},11:10,A,{31 * M}"])
    assert (await book.balance(), await book.doubts()) == (51 * M, [])


@pytest.mark.parametrize("shown", [20 * M, 51 * M])
async def test_from_snapshots_a_typed_deposit_counts_once_shown_or_not(tmp_path, shown):
    async with usual_book(tmp_path, book_source=BookSource.SNAPSHOTS) as book:
        await book.type_in("11:15", "A", 31 * M)
        await book.send("11:20", **snapshot(SUNDAY, shown))
        await book.reach("11:30")
        assert (await book.balance(), await book.orders()) == (51 * M, [])
        await book.send("13:30", prices=prices(SUNDAY), **snapshot(SUNDAY, shown))
        assert (await book.balance(), await book.owed()) == (51 * M, None)
        for day in (MONDAY, TUESDAY):
            await book.send(f"{day} 13:30", prices=prices(day), **snapshot(day, 51 * M))
        assert await book.is_closed(TUESDAY)
        assert (await book.balance(), await book.doubts()) == (51 * M, [])


async def test_a_typed_deposit_that_no_snapshot_ever_shows_is_a_doubt(tmp_path):
    async with usual_book(tmp_path, book_source=BookSource.SNAPSHOTS) as book:
        await book.type_in("11:15", "A", 31 * M)
        for day in (SUNDAY, MONDAY, TUESDAY):
            await book.send(f"{day} 13:30", prices=prices(day), **snapshot(day))
        assert ("unconfirmed-deposit", ["A"]) in await book.doubts()
