"""A day that is still open on the morning of an adjustment."""

from tests.desk.liquidation.books import HIGH_CALL, holding
from tests.usual_book import MONDAY, SHARE, SUNDAY, M, usual_book


async def test_a_trade_keeps_the_value_that_it_had_on_its_own_day(tmp_path):
    async with usual_book(tmp_path, files=holding({HIGH_CALL: -1})) as book:
        await book.send("11:00", trades=[f"{SUNDAY},10:00,A,{HIGH_CALL},sell,2,313"])
        await book.send(f"{MONDAY} 08:00", adjustments=[f"{MONDAY},{SHARE},,2,,,"])
        assert await book.balance() == 20 * M + 626_000 - 645
