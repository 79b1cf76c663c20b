"""A cover, an early closing or a phone call changes nothing until the desk accepts it."""

import pytest

from marginbot.core.messages import Outdated
from marginbot.db import tables
from marginbot.db.tables import RequestKind
from marginbot.desk.requests import asking, deciding
from marginbot.desk.requests.offers import offer
from tests.usual_book import (
    CALL,
    FUTURE,
    SATURDAY,
    SHARE,
    SUNDAY,
    M,
    balances,
    usual_book,
)

CLOSE, COVER = RequestKind.CLOSE, RequestKind.COVER
# A is short 10 calls at the money, each needing 4.01m and its price of 2m, and has the shares.
WRITER = {
    "contracts": [f"{CALL},call,{SHARE},1000,20000,1403/10/30,option-1402"],
    "prices": [f"{SATURDAY},{SHARE},20000", f"{SATURDAY},{CALL},2000"],
    "balances": balances(SATURDAY, 20 * M),
    "positions": [f"{SATURDAY},A,{CALL},-10"],
    "holdings": [f"{SATURDAY},A,{SHARE},10000,0"],
}


async def ask(book, when, kind):
    await book.reach(when)
    digest = (await book.desk.read(offer, "A")).digest(kind)
    return (await book.desk.write(asking.ask, "A", kind, digest)).id


async def test_positions_are_closed_early_only_once_the_desk_accepts(tmp_path):
    async with usual_book(tmp_path) as book:
        number = await ask(book, "09:30", CLOSE)
        await book.reach("09:40")
        assert await book.orders() == []
        await book.desk.write(deciding.accept, number)
        assert await book.orders() == ["A sell 7 released"]
        await book.send("09:50", trades=[f"{SUNDAY},09:45,A,{FUTURE},sell,7,20000"])
        told = await book.told("A")
        assert (told[-1], "notice-liquidation" in told) == ("notice-liquidated", False)


async def test_a_closing_that_is_accepted_overnight_waits_for_the_opening(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.desk.write(deciding.accept, await ask(book, f"{SATURDAY} 15:00", CLOSE))
        await book.reach("08:44")
        assert await book.orders() == []
        await book.reach("08:45")
        assert await book.orders() == ["A sell 7 released"]


async def test_no_more_than_he_agreed_to_is_closed_before_the_deadline(tmp_path):
    """Having lost 10m more, he needs 9 closed, and agreed to 7."""
    async with usual_book(tmp_path, releases_automatically=False) as book:
        await book.desk.write(deciding.accept, await ask(book, "09:30", CLOSE))
        await book.send("10:00", cash=[f"{SUNDAY},09:50,A,{-10 * M}"])
        assert await book.unfilled() == [("A", "sell", FUTURE, 7)]
        await book.reach("11:30")
        assert sum(count for *_, count in await book.unfilled()) == 9
        assert (await book.told("A"))[-1] == "notice-liquidation"


async def test_a_payment_ends_a_request_and_withdraws_an_early_order(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.desk.write(deciding.accept, await ask(book, "09:30", CLOSE))
        await book.send("10:00", cash=[f"{SUNDAY},09:50,A,{31 * M}"])
        assert await book.orders() == []


async def test_a_request_is_only_for_the_terms_that_were_shown(tmp_path):
    async with usual_book(tmp_path) as book:
        shown = (await book.desk.read(offer, "A")).digest(CLOSE)
        await book.send("09:00", cash=[f"{SUNDAY},08:50,A,{10 * M}"])
        with pytest.raises(Outdated):
            await book.desk.write(asking.ask, "A", CLOSE, shown)


async def test_a_closing_cannot_be_accepted_after_the_deadline_and_lapses_with_its_call(tmp_path):
    async with usual_book(tmp_path) as book:
        number = await ask(book, "11:00", CLOSE)
        await book.reach("11:30")
        with pytest.raises(Outdated):
            await book.desk.write(deciding.accept, number)
        await book.reach("12:30")
        assert [row.state for row in await book.rows(tables.requests)] == ["lapsed"]


@pytest.mark.parametrize("when", [f"{SATURDAY} 15:00", f"{SUNDAY} 09:30"])
async def test_an_accepted_cover_cures_the_call_and_restates_nothing(tmp_path, when):
    async with usual_book(tmp_path, files=WRITER) as book:
        number = await ask(book, when, COVER)
        assert await book.owed() == 40_100_000
        await book.desk.write(deciding.accept, number)
        await book.reach(f"{SUNDAY} 09:30")
        assert (await book.call("A")).state == "cured"
        assert len(await book.rows(tables.closes)) == 1


async def test_a_cover_whose_shares_have_gone_is_refused_and_stays_open(tmp_path):
    async with usual_book(tmp_path, files=WRITER) as book:
        number = await ask(book, "09:30", COVER)
        await book.send("09:40", holdings=[f"{SUNDAY},A,{SHARE},9000,0"])
        with pytest.raises(Outdated):
            await book.desk.write(deciding.accept, number)
        assert [row.state for row in await book.rows(tables.requests)] == ["open"]
