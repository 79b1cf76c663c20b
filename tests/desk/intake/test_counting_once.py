"""The same trades or cash count once, in whatever shape they come again."""

from itertools import permutations

import pytest

from tests.usual_book import (
    AFTER_FILL,
    FUTURE,
    SATURDAY,
    SUNDAY,
    M,
    usual_book,
    with_column,
)


def sold(*parts):
    return [f"{SUNDAY},{time},A,{FUTURE},sell,{quantity},20000" for time, quantity in parts]


def paid(*parts):
    return [f"{SUNDAY},{time},A,{millions * M}" for time, millions in parts]


def shapes(kind, rows):
    return {
        "untimed": rows(("", 7)),
        "timed": rows(("11:35", 7)),
        "id": with_column(kind, rows(("", 7)), "id", "X1"),
        "split": rows(("11:35", 3), ("11:36", 4)),
        "split-with-ids": with_column(kind, rows(("11:35", 3), ("11:36", 4)), "id", "Y1", "Y2"),
    }


TRADES, CASH = shapes("trades", sold), shapes("cash", paid)
PAIRS = [
    *(pair for shape in list(CASH)[1:] for pair in permutations(("untimed", shape))),
    *permutations(("timed", "id")),
    *permutations(("split", "split-with-ids")),
]


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path) as opened:
        yield opened


@pytest.mark.parametrize(("first", "second"), PAIRS)
async def test_rows_sent_again_in_another_shape_count_once(book, first, second):
    for when, shape in (("11:40", first), ("17:00", second), ("17:10", first)):
        await book.send(when, trades=TRADES[shape], cash=CASH[shape])
        assert (await book.contracts(), await book.balance()) == (3, AFTER_FILL + 7 * M)


@pytest.mark.parametrize("shape", ["timed", "id"])
async def test_a_fill_counts_once_when_its_detail_comes_after_the_close(tmp_path, shape):
    async with usual_book(tmp_path) as book:
        await book.refresh()
        await book.reach("11:30")
        await book.send("11:40", trades=TRADES["untimed"])
        assert await book.orders() == []
        await book.end_day(SUNDAY)
        await book.send("19:00", trades=TRADES[shape])
        assert (await book.contracts(), await book.balance()) == (3, AFTER_FILL)
        assert (await book.owed(), await book.doubts()) == (None, [])


@pytest.mark.parametrize("shape", ["timed", "id", "split"])
async def test_reversing_the_detailed_import_brings_back_the_first(book, shape):
    await book.send("11:40", trades=TRADES["untimed"])
    await book.send("12:00", trades=TRADES[shape])
    await book.reverse_last("trades")
    assert await book.contracts() == 3
    await book.reverse_last("trades")
    assert (await book.contracts(), await book.balance()) == (10, 20 * M)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (paid(("09:00", 7)), paid(("10:00", 7))),
        (CASH["id"], with_column("cash", paid(("", 7)), "id", "X2")),
        (paid(("", 7)), paid(("09:00", 7), ("10:00", 7))),
    ],
    ids=["other-time", "other-id", "twice-with-times"],
)
async def test_rows_that_are_told_apart_both_count(book, first, second):
    await book.send("09:30", cash=first)
    await book.send("11:00", cash=second)
    assert (await book.balance(), await book.doubts()) == (34 * M, [])


async def test_one_untimed_row_and_then_two_may_be_two_payments_or_three(book):
    await book.send("09:30", cash=paid(("", 7)))
    await book.send("11:00", cash=paid(("", 7), ("", 7)))
    assert (await book.balance(), await book.doubts()) == (34 * M, [("possible-repeat", ["A"])])


async def test_an_untimed_deposit_in_two_files_counts_once_and_holds(book):
    await book.drop("09:30", cash=paid(("", 20)))
    await book.drop("11:00", cash=paid(("", 20)))
    await book.reach("11:30")
    assert await book.balance() == 40 * M
    assert await book.orders() == ["A sell 3 held: possible-repeat"]


@pytest.mark.parametrize(
    ("times", "balance", "orders"),
    [(["09:10"], 40 * M, ["A sell 3 released"]), (["09:10", "10:40"], 60 * M, [])],
)
async def test_times_settle_whether_a_deposit_was_a_repeat(book, times, balance, orders):
    await book.drop("09:30", cash=paid(("", 20)))
    await book.drop("11:00", cash=paid(("", 20)))
    await book.reach("11:30")
    await book.drop("11:40", cash=paid(*((time, 20) for time in times)))
    assert (await book.balance(), await book.orders()) == (balance, orders)
    assert await book.doubts() == []


async def test_a_sum_that_does_not_match_its_parts_raises_a_doubt(book):
    await book.send("10:00", cash=paid(("09:00", 3), ("09:30", 4)))
    await book.send("11:00", cash=paid(("", 9)))
    assert await book.doubts() == [("possible-repeat", ["A"])]


@pytest.mark.parametrize(("mean", "doubts"), [(20_001, []), (20_000, [("possible-repeat", ["A"])])])
async def test_a_sum_is_sure_only_at_the_nearest_rial_of_its_mean_price(book, mean, doubts):
    """One contract at 20,000 and four at 20,001 have a mean of 20,000.8."""
    await book.send("11:38", trades=sold(("11:37", 1)))
    await book.send("11:46", trades=[f"{SUNDAY},11:45,A,{FUTURE},sell,4,20001"])
    await book.send("12:00", trades=[f"{SUNDAY},11:37,A,{FUTURE},sell,5,{mean}"])
    assert (await book.contracts(), await book.doubts()) == (5, doubts)


@pytest.fixture
async def paid_some_time(tmp_path):
    async with usual_book(tmp_path, history=True) as book:
        await book.send("09:00", cash=[f"{SATURDAY},,A,{6 * M}"])
        yield book


async def test_an_untimed_payment_on_the_day_of_the_call_does_not_end_it(paid_some_time):
    book = paid_some_time
    assert await book.owed() == 24_100_000
    await book.reach("11:30")
    # 26m carries 5 contracts.
    assert await book.orders() == ["A sell 5 held: untimed-payment"]
    await book.dismiss("untimed-payment")
    assert await book.orders() == ["A sell 5 released"]


@pytest.mark.parametrize(("time", "owed"), [("13:29", None), ("13:30", 24_100_000)])
async def test_the_payments_time_decides_whether_there_was_a_call(paid_some_time, time, owed):
    book = paid_some_time
    await book.send("10:00", cash=[f"{SATURDAY},{time},A,{6 * M}"])
    assert (await book.balance(), await book.owed(), await book.doubts()) == (26 * M, owed, [])
