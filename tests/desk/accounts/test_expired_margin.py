"""Between its expiry and its result, a short option is margined only if it ended in the money."""

import pytest

from tests.usual_book import (
    CALL,
    CONTRACT,
    FUTURE,
    MONDAY,
    SATURDAY,
    SHARE,
    SUNDAY,
    TUESDAY,
    M,
    usual_book,
)

FUTURES_NEED = 10 * 4_760_000


def prices(day, share, halted=""):
    rows = [f"{day},{FUTURE},19000,,", f"{day},{CALL},1,,2411000"]
    rows += [f"{day},{SHARE},{share},{halted},"] * bool(share or halted)
    return "\n".join(["date,symbol,close,halted,required_margin", *rows])


def files(expiry=SUNDAY):
    """A has 105m and 10 futures, and is short 50 calls at 24,000."""
    return {
        "contracts": [CONTRACT, f"{CALL},call,{SHARE},1000,24000,{expiry},option-1402"],
        "prices": prices(SATURDAY, 19_000),
        "balances": [f"{SATURDAY},A,{105 * M}"],
        "positions": [f"{SATURDAY},A,{FUTURE},10", f"{SATURDAY},A,{CALL},-50"],
    }


async def required(book):
    return (await book.verdict("A")).required_rials


@pytest.mark.parametrize(("share", "halted"), [(19_000, ""), (24_000, ""), ("", "yes")])
async def test_a_short_that_expired_out_of_the_money_never_needs_margin(tmp_path, share, halted):
    async with usual_book(tmp_path, files=files()) as book:
        assert await required(book) == FUTURES_NEED + 50 * 2_411_000
        await book.end_day(SUNDAY, prices=prices(SUNDAY, share, halted))
        assert (await required(book), await book.call("A")) == (FUTURES_NEED, None)
        for day in (MONDAY, TUESDAY):
            await book.end_day(day, prices=prices(day, 26_000))
            assert (await required(book), await book.call("A")) == (FUTURES_NEED, None)


@pytest.mark.parametrize("share", [24_001, ""])
async def test_a_short_in_the_money_or_with_no_final_price_stays_margined(tmp_path, share):
    async with usual_book(tmp_path, files=files()) as book:
        await book.end_day(SUNDAY, prices=prices(SUNDAY, share))
        await book.end_day(MONDAY, prices=prices(MONDAY, 19_000))
        assert await required(book) == FUTURES_NEED + 50 * 2_411_000


async def test_the_last_days_close_of_the_underlying_may_come_late(tmp_path):
    async with usual_book(tmp_path, files=files()) as book:
        await book.end_day(SUNDAY, prices=prices(SUNDAY, ""))
        await book.end_day(MONDAY, prices=prices(MONDAY, 26_000))
        await book.take(prices=[f"{SUNDAY},{SHARE},23000"])
        assert (await required(book), await book.owed()) == (FUTURES_NEED, None)


async def test_a_book_that_opens_after_the_expiry_goes_by_that_days_close(tmp_path):
    opening = files("1403/08/02")
    opening["prices"] = prices(SATURDAY, 25_000) + f"\n1403/08/02,{SHARE},23900,,"
    async with usual_book(tmp_path, files=opening) as book:
        assert await required(book) == FUTURES_NEED
