"""A called client's deposit that is later than the clock holds his order, if it may be real."""

from tests.usual_book import MONDAY, SUNDAY, usual_book

RELEASED = ["A sell 7 released"]


async def test_a_deposit_of_a_later_day_holds_the_order_until_it_is_reversed(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.refresh()
        await book.send("11:10", cash=[f"{MONDAY},09:00,{client},30100000" for client in "AB"])
        await book.reach("11:30")
        assert await book.doubts() == [("postdated-deposit", ["A"])]
        assert await book.orders() == ["A sell 7 held: postdated-deposit"]
        await book.reverse_last("cash")
        assert await book.orders() == RELEASED


async def test_a_deposit_ten_minutes_ahead_or_more_on_the_same_day_holds_nothing(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.send("11:25", cash=[f"{SUNDAY},11:35,A,30100000"])
        await book.reach("11:30")
        assert await book.orders() == RELEASED
