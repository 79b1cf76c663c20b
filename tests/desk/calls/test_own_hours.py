"""A future on a fund trades until 15:00, and the usual book's until 12:30."""

from tests.broker import moment
from tests.desk.liquidation.books import post
from tests.usual_book import CONTRACT, FUTURE, MONDAY, SATURDAY, SUNDAY, M, balances, usual_book

FUND = "جهرم1"
CONTRACTS = (
    "symbol,type,underlying,size,strike,expiry,rules,session_ends\n"
    f"{CONTRACT},\n{FUND},future,اهرم,1000,,1403/10/30,future-1402,15:00"
)


def closes(day, fund=20_000):
    return [f"{day},{FUTURE},20000", f"{day},{FUND},{fund}"]


async def test_deadlines_orders_and_the_close_follow_each_contracts_hours(tmp_path):
    async with usual_book(tmp_path, files={"balances": balances(SATURDAY, 60 * M)}) as book:
        await book.send("09:00", contracts=CONTRACTS)
        trades = [
            f"{SUNDAY},10:00,A,{FUTURE},sell,10,20000",
            f"{SUNDAY},10:00,A,{FUND},buy,10,20000",
        ]
        cash = [f"{SUNDAY},10:00,{client},-{40 * M}" for client in "AB"]
        await book.send("13:30", trades=trades, cash=cash, prices=closes(SUNDAY, 20_100))
        assert not await book.is_closed(SUNDAY)
        await book.send("15:10", trades=trades, prices=closes(SUNDAY))
        assert (await book.call("A")).deadline == moment(f"{MONDAY} 14:00")
        assert (await book.call("B")).deadline == moment(f"{MONDAY} 11:30")

        await book.phone("A")
        await book.send(f"{MONDAY} 11:30", trades=[])
        assert [client for client, *_ in await book.unfilled()] == ["B"]
        await book.reach("14:00")
        assert await book.orders() == ["A sell 7 released"]
        [placed] = await post(book)
        assert (placed["client"], placed["valid_until"]) == ("A", "2024-10-28T15:00:00+03:30")
