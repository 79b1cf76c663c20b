"""Covers follow the shares.

A and B are each short 100 calls at 20,000, priced 1,510 with the share at 20,000, and covered by
100,000 shares. Each has 10m. A bare call needs 4,010,000 and its price of 1,510,000.
"""

import pytest

from marginbot.db import tables
from marginbot.desk.intake import corrections
from marginbot.texts import say
from tests.usual_book import CALL, MONDAY, SATURDAY, SHARE, SUNDAY, TUESDAY, M, balances, usual_book

BARE = 5_520_000
OTHER_CALL = "ضفلا2"


def closes(day):
    return [f"{day},{SHARE},20000", f"{day},{CALL},1510", f"{day},{OTHER_CALL},1510"]


def holds(day, shares, client="A", symbol=SHARE):
    return [f"{day},{client},{symbol},{shares},0"]


def covered(day, count, symbol=CALL):
    return [f"{day},A,{symbol},{count},shares"]


def files(expiry="1403/10/30"):
    return {
        "contracts": [
            f"{s},call,{SHARE},1000,20000,{expiry},option-1402" for s in (CALL, OTHER_CALL)
        ],
        "prices": closes(SATURDAY),
        "balances": balances(SATURDAY, 10 * M, 10 * M),
        "positions": [f"{SATURDAY},{client},{CALL},-100" for client in "AB"],
        "holdings": holds(SATURDAY, 100_000) + holds(SATURDAY, 100_000, "B"),
        "covers": [f"{SATURDAY},{client},{CALL},100,shares" for client in "AB"],
    }


@pytest.fixture
async def book(tmp_path, database_url):
    async with usual_book(tmp_path / "home", database_url, files=files()) as opened:
        yield opened


async def required(book, client="A"):
    return (await book.verdict(client)).required_rials


async def heard(book, client="A"):
    found = [message for message in await book.notices(client) if message.key == "notice-shares"]
    assert all(say(message, "fa") for message in found)
    return [say(message) for message in found]


async def reverse(book, kind, place):
    imports = await book.rows(tables.imports, tables.imports.c.kind == kind)
    await book.desk.write(corrections.reverse, imports[place].id)


async def test_shares_that_are_gone_uncover_their_calls_and_both_sides_are_told(book):
    await book.send("10:00", holdings=holds(SUNDAY, 0))
    assert (await required(book), await required(book, "B")) == (552 * M, 0)
    [to_client], [to_desk] = await heard(book), await book.desk_heard("desk-shares")
    assert "0 covered by shares, instead of 100" in to_client
    assert "0 covered, instead of 100" in to_desk
    assert await heard(book, "B") == []
    await book.end_day(SUNDAY, prices=closes(SUNDAY))
    assert await book.owed() == 542 * M


@pytest.mark.parametrize(
    ("shares", "bare"), [(200_000, 0), (100_000, 0), (99_999, 1), (40_500, 60)]
)
async def test_only_whole_contracts_stay_covered(book, shares, bare):
    await book.send("10:00", holdings=[f"{SUNDAY},A,{SHARE},{shares},{shares}"])
    assert await required(book) == bare * BARE
    assert len(await heard(book)) == bool(bare)


async def test_the_cover_that_was_declared_last_goes_first(book):
    sale = [f"{SUNDAY},09:30,A,{OTHER_CALL},sell,10,1510"]
    await book.send(
        "10:00",
        trades=sale,
        holdings=holds(SUNDAY, 110_000),
        covers=covered(SUNDAY, 10, OTHER_CALL),
    )
    await book.send("11:00", holdings=holds(SUNDAY, 104_000))
    assert (await book.account("A")).covers == {(CALL, "shares"): 100, (OTHER_CALL, "shares"): 4}


async def test_a_client_who_is_listed_without_that_share_keeps_his_cover_and_is_named(book):
    report = await book.send("10:00", holdings=holds(SUNDAY, 5, symbol="خودرو"))
    assert await required(book) == 0
    assert "their covers stand (1): A." in report
    assert await book.doubts() == [("unlisted-shares", ["A"])]
    await book.reverse_last("holdings")
    assert await book.doubts() == []
    await book.send(f"{MONDAY} 09:00", holdings=holds(MONDAY, 5, symbol="خودرو"))
    assert ("unlisted-shares", ["A"]) in await book.doubts()
    assert "their covers stand" not in await book.send("11:00", holdings=holds(MONDAY, 100_000))
    assert ("unlisted-shares", ["A"]) not in await book.doubts()


async def test_reversing_the_file_restores_the_cover_and_withdraws_the_call(book):
    await book.send("10:00", holdings=holds(SUNDAY, 0))
    await book.end_day(SUNDAY, prices=closes(SUNDAY))
    await book.reverse_last("holdings")
    assert (await required(book), await book.owed()) == (0, None)
    assert "100 covered by shares, instead of 0" in (await heard(book))[-1]


async def test_a_late_file_restates_its_day(book):
    await book.end_day(SUNDAY, prices=closes(SUNDAY))
    await book.send(f"{MONDAY} 09:00", holdings=holds(SUNDAY, 0))
    assert await book.owed() == 542 * M


async def test_a_second_file_corrects_its_day_but_shares_that_return_later_must_be_declared(book):
    await book.send("10:00", holdings=holds(SUNDAY, 0))
    await book.send("10:30", holdings=holds(SUNDAY, 60_000))
    assert await required(book) == 40 * BARE
    await book.send(f"{MONDAY} 09:00", holdings=holds(MONDAY, 100_000))
    assert await required(book) == 40 * BARE
    await book.send("09:30", covers=covered(MONDAY, 100))
    assert await required(book) == 0


async def test_a_later_file_still_limits_what_a_reversal_gives_back(book):
    await book.send("10:00", holdings=holds(SUNDAY, 0))
    await book.send(f"{MONDAY} 09:00", holdings=holds(MONDAY, 70_000))
    await reverse(book, "holdings", -2)
    assert await required(book) == 30 * BARE
    await reverse(book, "holdings", -1)
    assert await required(book) == 0


async def test_files_out_of_order_leave_what_they_would_in_order(book):
    await book.send(f"{MONDAY} 09:00", holdings=holds(MONDAY, 70_000))
    await book.send("10:00", holdings=holds(SUNDAY, 20_000))
    assert await required(book) == 80 * BARE


async def test_what_holdings_left_of_a_cover_ends_with_its_declaration(book):
    await book.send("10:00", holdings=holds(SUNDAY, 40_000))
    await book.reverse_last("covers")
    assert await required(book) == 100 * BARE


@pytest.mark.parametrize("count", [40, 10, 0])
async def test_a_declaration_that_follows_stands_and_outlasts_the_reversal(book, count):
    await book.send("10:00", holdings=holds(SUNDAY, 40_000))
    await book.send("11:00", covers=covered(SUNDAY, count))
    assert await required(book) == (100 - count) * BARE
    await book.reverse_last("holdings")
    assert await required(book) == (100 - count) * BARE


@pytest.mark.parametrize(("expiry", "count"), [(MONDAY, 100), (TUESDAY, None)])
async def test_shares_that_leave_after_the_expiry_uncover_nothing(tmp_path, expiry, count):
    async with usual_book(tmp_path / "home", files=files(expiry)) as book:
        await book.send(f"{TUESDAY} 09:00", holdings=holds(TUESDAY, 0))
        assert (await book.account("A")).covers.get((CALL, "shares")) == count
