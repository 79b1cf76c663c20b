"""An adopted difference is an unexplained rest, which shrinks as its explanation arrives."""

import pytest

from marginbot.desk.accounts.period import CORRECTION
from tests.usual_book import (
    CALL,
    CONTRACT,
    FUTURE,
    MONDAY,
    NEXT_SATURDAY,
    NEXT_WEDNESDAY,
    SATURDAY,
    SHARE,
    SUNDAY,
    TUESDAY,
    M,
    balances,
    positions,
    prices,
    usual_book,
)


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path, history=True) as opened:
        yield opened


@pytest.mark.parametrize("day", [SATURDAY, SUNDAY])
async def test_the_deposit_that_explains_a_balance_is_not_added(tmp_path, database_url, day):
    async with usual_book(tmp_path / "home", database_url, history=True) as book:
        await book.send("10:00", balances=balances(day, 24 * M))
        await book.adopt()
        assert await book.balance() == 24 * M
        await book.send("10:30", cash=[f"{day},09:30,A,{4 * M}"])
        assert (await book.balance(), await book.owed()) == (24 * M, 26_100_000)
        assert await book.doubts() == []


async def test_the_rest_shrinks_by_parts_and_grows_back_when_one_is_reversed(book):
    await book.send("09:00", balances=balances(SATURDAY, 24 * M))
    await book.adopt()
    for time, millions in (("09:30", 1), ("10:30", 3)):
        await book.send(time, cash=[f"{SATURDAY},{time},A,{millions * M}"])
        assert await book.balance() == 24 * M
    await book.reverse_last("cash")
    assert await book.balance() == 24 * M


@pytest.mark.parametrize(("time", "balance"), [("09:59", 24 * M), ("10:01", 28 * M)])
async def test_only_a_row_from_before_the_snapshot_explains_it(book, time, balance):
    await book.send("10:00", balances=balances(SUNDAY, 24 * M))
    await book.adopt()
    await book.send("10:30", cash=[f"{SUNDAY},{time},A,{4 * M}"])
    assert await book.balance() == balance


@pytest.mark.parametrize("explained", [0, 1, 4])
async def test_reversing_an_adoption_leaves_what_the_rows_give(book, explained):
    await book.send("09:00", balances=balances(SATURDAY, 24 * M))
    await book.adopt()
    if explained:
        await book.send("10:00", cash=[f"{SATURDAY},09:30,A,{explained * M}"])
    await book.reverse_last(CORRECTION)
    assert await book.balance() == (20 + explained) * M
    assert await book.doubts() == [("difference", ["A"])] * (explained != 4)


@pytest.mark.parametrize("parts", [[8], [5, 3]])
async def test_the_purchase_that_explains_a_position_is_not_added(tmp_path, parts):
    async with usual_book(tmp_path, files={"positions": positions(SATURDAY, b=2)}) as book:
        await book.end_day(SUNDAY)
        await book.send("15:00", positions=positions(SUNDAY))
        await book.adopt()
        for hour, quantity in enumerate(parts, 10):
            bought = f"{SUNDAY},{hour}:00,B,{FUTURE},buy,{quantity},20000"
            await book.send("16:00", trades=[bought])
            assert await book.contracts("B") == 10
        await book.end_day(MONDAY)
        assert (await book.contracts("B"), await book.balance("B")) == (10, 60 * M - 172_800)


async def test_a_delivery_that_the_back_office_booked_early_is_paid_once(tmp_path):
    """B pays 18m for one call's shares, with a fee of 0.0005 of that, two days after expiry."""
    option = [f"{SHARE},20000", f"{CALL},2000"]
    files = {
        "contracts": [CONTRACT, f"{CALL},call,{SHARE},1000,18000,{TUESDAY},option-1402"],
        "positions": [*positions(SATURDAY), f"{SATURDAY},B,{CALL},1"],
        "prices": [*prices(SATURDAY), *(f"{SATURDAY},{row}" for row in option)],
    }
    left = 60 * M - 18_009_000
    async with usual_book(tmp_path, files=files) as book:
        for day in (SUNDAY, MONDAY, TUESDAY):
            await book.end_day(day, prices=[*prices(day), *(f"{day},{row}" for row in option)])
        await book.send("17:00", results=[f"{TUESDAY},B,{CALL},0,1,0"])
        await book.end_day(NEXT_WEDNESDAY, balances=balances(NEXT_WEDNESDAY, b=left))
        await book.adopt()
        assert await book.balance("B") == left
        await book.reach(f"{NEXT_SATURDAY} 09:00")
        assert await book.balance("B") == left
        await book.end_day(NEXT_SATURDAY, balances=balances(NEXT_SATURDAY, b=left))
        assert (await book.balance("B"), await book.doubts()) == (left, [])
