"""A refused file holds the orders that it could change, and delays its day's close for a while."""

import pytest

from marginbot.db import tables
from tests.usual_book import (
    CLIENTS,
    FILL,
    FUTURE,
    MONDAY,
    SATURDAY,
    SHARE,
    SUNDAY,
    M,
    balances,
    order_file_rows,
    prices,
    usual_book,
)

PAID, BAD = f"{SUNDAY},09:20,A,30100000", f"{SUNDAY},09:30,B,lots"
HELD, RELEASED = ["A sell 7 held: refused-file"], ["A sell 7 released"]
OF_NEW_CLIENT = f"{SUNDAY},12:00,NEW,{FUTURE},buy,1,20000"


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path) as opened:
        await opened.refresh()
        yield opened


async def test_a_clean_day_needs_no_person(book):
    await book.reach("11:29")
    assert (await book.owed(), await book.orders()) == (30_100_000, [])
    await book.reach("11:30")
    assert await book.orders() == RELEASED
    assert [row["holds"] for row in order_file_rows(book.home)] == [""]
    await book.drop("13:00", trades=[FILL], prices=prices(SUNDAY))
    await book.reach("13:29")
    assert not await book.is_closed(SUNDAY)
    await book.reach("13:30")
    assert await book.is_closed(SUNDAY)
    assert await book.rows(tables.doubts) == []


async def test_a_client_who_paid_in_a_refused_file_is_not_sold(tmp_path, database_url):
    async with usual_book(tmp_path / "home", database_url) as book:
        await book.refresh()
        await book.drop("11:20", cash=[PAID, BAD])
        await book.reach("11:30")
        assert await book.orders() == HELD
        assert [row["holds"] for row in order_file_rows(book.home)] == ["refused-file"]
        [message] = await book.desk_heard("desk-orders")
        assert "Held: a file was refused" in message

        await book.drop("11:40", cash=[PAID, f"{SUNDAY},09:30,B,5"])
        assert (await book.orders(), await book.doubts()) == ([], [])
        assert (await book.call("A")).state == "cured"
        assert not any(order.released_at for order in await book.rows(tables.orders))


@pytest.mark.parametrize(
    ("files", "orders"),
    [
        ({"cash": [BAD]}, RELEASED),
        ({"cash": [f"{SUNDAY},09:30,A,lots"]}, HELD),
        ({"cash": [f"{SUNDAY},09:30,,30100000"]}, HELD),
        ({"cash": [f"{SUNDAY},09:30,A1,30100000"]}, HELD),
        ({"cash": [f"{SUNDAY},09:30,NEW,30100000"]}, RELEASED),
        ({"cash": "nothing,that\nis,known\n"}, HELD),
        ({"trades": [f"{SUNDAY},10:00,A,{FUTURE},sell,seven,20000"]}, HELD),
        ({"trades": [f"{SUNDAY},10:00,B,{FUTURE},sell,seven,20000"]}, RELEASED),
    ],
    ids=["other", "own", "no-code", "mistyped", "new", "unreadable", "own-trade", "other-trade"],
)
async def test_a_refusal_holds_whoever_its_rows_may_concern(book, files, orders):
    await book.drop("11:20", **files)
    await book.reach("11:30")
    assert [kind for kind, _ in await book.doubts()] == ["refused-file"]
    assert await book.orders() == orders


async def test_another_file_that_lacks_the_refused_rows_settles_nothing(book):
    await book.drop("11:20", cash=[PAID, BAD])
    await book.drop("11:25", cash=[f"{SUNDAY},11:22,B,700"])
    await book.reach("11:30")
    assert await book.orders() == HELD


async def test_the_order_goes_by_itself_once_the_corrected_file_leaves_the_shortfall(book):
    await book.drop("11:20", cash=[f"{SUNDAY},09:20,A,1000", BAD])
    await book.reach("11:30")
    assert await book.orders() == HELD
    await book.drop("11:40", cash=[f"{SUNDAY},09:20,A,1000", f"{SUNDAY},09:30,B,5"])
    assert await book.orders() == RELEASED
    assert len(await book.desk_heard("doubt-orders-freed")) == 1


@pytest.mark.parametrize(("when", "orders"), [("12:29", RELEASED), ("12:30", [])])
async def test_a_dismissal_frees_the_order_only_while_the_session_lasts(book, when, orders):
    await book.drop("11:20", cash=[PAID, BAD])
    await book.reach("11:30")
    book.set_clock(when)
    await book.dismiss("refused-file")
    await book.reach(when)
    assert await book.orders() == orders
    assert [bool(order.released_at) for order in await book.rows(tables.orders)] == [bool(orders)]


async def test_the_close_waits_for_trades_that_lack_a_client_and_takes_them_when_he_comes(book):
    await book.reach("11:30")
    await book.drop("13:31", prices=prices(SUNDAY), trades=[FILL, OF_NEW_CLIENT])
    assert not await book.is_closed(SUNDAY)
    assert "trades.csv was refused" in (await book.desk_heard("doubt-close-waits"))[-1]

    await book.drop("13:40", clients=["D,Dara,"])
    assert not await book.is_closed(SUNDAY)
    await book.drop("14:00", clients=[*CLIENTS, "NEW,Cyrus,"])
    assert await book.is_closed(SUNDAY)
    assert (await book.contracts("A"), await book.contracts("NEW")) == (3, 1)
    assert (await book.owed(), await book.doubts()) == (None, [])


async def test_a_file_that_lacks_a_contract_is_taken_when_it_comes(book):
    await book.drop("11:10", trades=[f"{SUNDAY},10:00,B,جفلا2,buy,1,20000"])
    assert await book.doubts() == [("refused-file", ["B"])]
    await book.send("11:15", contracts=[f"جفلا2,future,{SHARE},1000,,1403/12/20,future-1402"])
    assert (await book.account("B")).positions == {FUTURE: 10, "جفلا2": 1}
    assert "refused-file" not in dict(await book.doubts())


async def test_at_six_the_day_closes_without_the_file_and_the_affected_orders_are_held(tmp_path):
    both_short = {"balances": balances(SATURDAY, b=20 * M)}
    async with usual_book(tmp_path, files=both_short) as book:
        await book.drop("13:31", prices=prices(SUNDAY), trades=[FILL, OF_NEW_CLIENT])
        await book.reach("17:59")
        assert not await book.is_closed(SUNDAY)
        await book.reach("18:00")
        assert await book.is_closed(SUNDAY)
        await book.phone("A")
        await book.phone("B")
        await book.send(f"{MONDAY} 11:00", cash=[], trades=[])
        await book.reach("11:30")
        assert await book.orders() == [*HELD, "B sell 7 released"]


async def test_a_refused_cash_file_delays_the_close_but_not_a_persons(book):
    await book.drop("13:00", cash=[PAID, BAD])
    await book.send("13:30", prices=prices(SUNDAY), trades=[])
    assert not await book.is_closed(SUNDAY)
    await book.close()
    assert await book.is_closed(SUNDAY)


@pytest.mark.parametrize(
    ("rows", "closes"),
    [
        ([f"{SATURDAY},14:00,B,5", f"{SATURDAY},15:00,B,lots"], True),
        ([f"{SATURDAY},15:00,B,lots"], True),
        ([f"{SATURDAY},14:00,B,5", BAD], False),
    ],
    ids=["yesterdays", "yesterdays-faulty-row-alone", "todays-faulty-row"],
)
async def test_only_a_refused_file_with_a_row_of_the_day_delays_its_close(book, rows, closes):
    await book.drop("13:00", cash=rows)
    await book.send("13:30", prices=prices(SUNDAY), trades=[])
    assert await book.is_closed(SUNDAY) is closes


@pytest.mark.parametrize("faulty", [f"{SUNDAY},9.75,A,30100000", f"{SUNDAY},09:20,A,lots"])
async def test_another_row_of_the_client_does_not_make_good_his_refused_one(book, faulty):
    await book.drop("11:10", cash=[faulty])
    await book.drop("11:20", cash=[f"{SUNDAY},11:15,A,-1000"])
    await book.reach("11:30")
    assert await book.orders() == HELD
    await book.drop("11:31", cash=[PAID])
    assert await book.doubts() == [("excess-withdrawal", ["A"])]
