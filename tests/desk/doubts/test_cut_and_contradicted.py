"""Files that are cut short, and figures that a later file contradicts."""

import os
import time
from datetime import timedelta

import pytest

from marginbot.desk.policy import BookSource
from tests.broker import table
from tests.usual_book import (
    MONDAY,
    SUNDAY,
    M,
    balances,
    positions,
    prices,
    snapshot,
    usual_book,
    with_column,
)

SNAPSHOTS = {"book_source": BookSource.SNAPSHOTS}


async def test_a_file_that_breaks_off_in_a_row_holds_everybody(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.refresh()
        await book.drop("11:20", cash=[f"{SUNDAY},09:00,B,1000", f"{SUNDAY},09:4"])
        await book.reach("11:30")
        assert await book.orders() == ["A sell 7 held: refused-file"]


@pytest.mark.parametrize(
    ("paid_at", "state"), [("11:25", "held: refused-file"), ("09:00", "released")]
)
async def test_an_unreadable_file_is_made_good_only_by_one_that_reaches_back(
    tmp_path, paid_at, state
):
    async with usual_book(tmp_path) as book:
        book.set_clock("11:20")
        (book.home / "inbox" / "cash-0011.csv").write_text("ORA-03113")
        await book.drop("11:20")
        await book.send("11:30", cash=[f"{SUNDAY},{paid_at},B,1000"])
        assert await book.orders() == [f"A sell 7 {state}"]


async def test_a_file_that_is_tried_again_is_no_fresher_than_when_it_came(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.drop("1403/08/05 15:00", cash=["1403/08/05,14:00,NEW,1000"])
        await book.send("09:00", clients=["NEW,Nima,09121110003"])
        await book.reach("11:30")
        assert (await book.balance("NEW"), await book.orders()) == (
            1000,
            ["A sell 7 held: old-feed"],
        )


@pytest.mark.parametrize(
    ("margin", "state"), [(18 * M, "held: margin-difference"), (49 * M, "released")]
)
async def test_a_much_lower_margin_in_the_morning_holds_the_order(tmp_path, margin, state):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        stated = with_column("positions", positions(SUNDAY), "margin", margin, 50_100_000)
        await book.send("11:00", balances=balances(SUNDAY), positions=stated)
        await book.reach("11:30")
        assert await book.orders() == [f"A sell 7 {state}"]


@pytest.mark.parametrize("when", ["11:00", "11:40"])
async def test_a_called_client_who_is_left_out_stays_in_doubt_until_he_is_back(tmp_path, when):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        await book.send(when, **snapshot(SUNDAY, contracts=0))
        assert await book.desk_heard("doubt-called-vanished")
        await book.send("13:30", prices=prices(SUNDAY), **snapshot(SUNDAY, contracts=0))
        assert await book.doubts() == [("vanished", ["A"])]
        await book.send("13:40", **snapshot(SUNDAY))
        assert (await book.doubts(), await book.owed()) == ([], 30_100_000)


async def test_a_typed_deposit_that_the_next_close_still_lacks_is_dropped_with_a_doubt(tmp_path):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        await book.type_in("09:00", "A", 31 * M)
        for day in (SUNDAY, MONDAY):
            await book.send(f"{day} 13:30", prices=prices(day), **snapshot(day))
        assert (await book.owed(), await book.doubts()) == (
            30_100_000,
            [("unconfirmed-deposit", ["A"])],
        )


async def test_a_row_dated_after_an_adopted_balance_that_it_explains_is_a_doubt(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.end_day(SUNDAY, balances=balances(SUNDAY, 51 * M))
        await book.adopt()
        await book.send(f"{MONDAY} 09:00", cash=[f"{MONDAY},03:45,A,{31 * M}"])
        assert await book.doubts() == [("possible-repeat", ["A"])]


@pytest.mark.parametrize(
    ("again_at", "doubts"), [("09:02", [("possible-repeat", ["A"])]), ("09:06", [])]
)
async def test_the_same_amount_with_an_id_and_nearly_the_same_time_is_a_doubt(
    tmp_path, again_at, doubts
):
    async with usual_book(tmp_path) as book:
        await book.send("09:30", cash=[f"{SUNDAY},09:00,A,{16 * M}"])
        await book.send(
            "10:00", cash=with_column("cash", [f"{SUNDAY},{again_at},A,{16 * M}"], "id", "T1")
        )
        assert await book.doubts() == doubts


async def test_a_row_that_may_be_part_of_a_typed_deposit_holds_the_order(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.type_in("09:00", "A", 16 * M)
        await book.send("11:30", cash=[f"{SUNDAY},09:05,A,{6 * M}"])
        assert await book.orders() == ["A sell 2 held: unconfirmed-deposit"]


async def test_a_second_file_that_leaves_a_client_out_does_not_end_the_doubt(tmp_path):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        for when in ("10:00", "10:30"):
            await book.send(
                when, positions=with_column("positions", positions(SUNDAY, b=0), "as_of", when)
            )
            assert await book.doubts() == [("vanished", ["B"])]


@pytest.mark.parametrize(("held_by_b", "is_restored"), [(10, True), (9, False)])
async def test_the_mornings_file_again_completes_a_closing_one_only_if_it_holds_all_of_it(
    tmp_path, held_by_b, is_restored
):
    async with usual_book(tmp_path) as book:
        await book.send("11:00", positions=positions(SUNDAY))
        await book.end_day(SUNDAY, positions=positions(SUNDAY, a=0, b=held_by_b))
        assert ("difference", ["A"]) in await book.doubts()
        await book.send("14:00", positions=positions(SUNDAY))
        assert (("difference", ["A"]) not in await book.doubts()) == is_restored


async def test_a_late_older_file_does_not_account_for_a_client_whom_a_newer_one_lacks(tmp_path):
    def as_of(when, rows):
        return with_column("positions", rows, "as_of", when)

    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        await book.send("11:10", positions=as_of("11:10", positions(SUNDAY, b=0)))
        await book.send("11:15", positions=as_of("10:00", positions(SUNDAY)))
        assert ("vanished", ["B"]) in await book.doubts()
        await book.send("11:20", positions=as_of("11:20", positions(SUNDAY)))
        assert ("vanished", ["B"]) not in await book.doubts()


@pytest.mark.parametrize("is_paid_later", [True, False])
async def test_of_two_untimed_snapshots_the_later_counts_and_their_difference_is_in_doubt(
    tmp_path, is_paid_later
):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        book.set_clock("11:20")
        paid = table("balances", balances(SUNDAY, 51 * M))
        (other := book.home / "inbox" / "balances-2.csv").write_text(paid)
        os.utime(other, (written_at := time.time() + (1 if is_paid_later else -1), written_at))
        await book.drop("11:20", **snapshot(SUNDAY))
        assert ("refused-file", ["A"]) in await book.doubts()
        assert await book.balance() == (51 * M if is_paid_later else 20 * M)
        await book.send("11:25", **snapshot(SUNDAY, 52 * M))
        assert (await book.doubts(), await book.owed()) == ([], None)


async def test_two_alike_files_that_waited_together_may_be_two_payments(tmp_path):
    async with usual_book(tmp_path) as book:
        book.set_clock("11:20")
        half = [f"{SUNDAY},,A,{16 * M}"]
        (book.home / "inbox" / "cash-2.csv").write_text(table("cash", half))
        await book.drop("11:20", cash=half)
        await book.reach("11:30")
        assert (await book.balance(), await book.doubts()) == (36 * M, [("possible-repeat", ["A"])])


async def test_a_late_file_that_takes_back_a_cure_holds_the_order_until_another_agrees(tmp_path):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        await book.send("09:55", **snapshot(SUNDAY, 51 * M))
        await book.send("10:00", balances=balances(SUNDAY, b=61 * M), positions=positions(SUNDAY))
        await book.phone("A")
        await book.reach("11:30")
        assert await book.orders() == ["A sell 7 held: reverted-snapshot"]
        await book.send("11:35", balances=balances(SUNDAY, b=62 * M))
        assert await book.orders() == ["A sell 7 released"]


async def test_an_older_file_that_comes_again_undoes_nothing_but_is_a_doubt(tmp_path):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        for when, balance in (("09:00", 20 * M), ("10:00", 51 * M), ("11:00", 20 * M)):
            await book.send(when, **snapshot(SUNDAY, balance))
        assert (await book.owed(), await book.doubts()) == (None, [("reverted-snapshot", ["A"])])


async def test_closing_positions_that_equal_an_earlier_mornings_close_the_day(tmp_path):
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        await book.send("09:30", **snapshot(SUNDAY))
        await book.send("10:30", **snapshot(SUNDAY, contracts=3))
        await book.send("14:00", prices=prices(SUNDAY), **snapshot(SUNDAY))
        assert await book.is_closed(SUNDAY)
        assert (await book.owed(), await book.doubts()) == (
            30_100_000,
            [("reverted-snapshot", ["A"])],
        )


@pytest.mark.parametrize(
    ("listed_at", "state"), [("10:19", "held: left-out"), ("10:20", "released")]
)
async def test_under_a_greatest_age_the_clients_own_balance_must_be_fresh(
    tmp_path, listed_at, state
):
    async with usual_book(tmp_path, fresh_within=timedelta(hours=1), **SNAPSHOTS) as book:
        await book.send(listed_at, **snapshot(SUNDAY))
        await book.send("11:20", **snapshot(SUNDAY, balance=None))
        await book.reach("11:30")
        assert await book.orders() == [f"A sell 7 {state}"]


async def test_balances_that_are_tried_again_do_not_swallow_a_payment_that_came_meanwhile(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.end_day(SUNDAY)
        await book.drop("13:40", balances=[*balances(SUNDAY), f"{SUNDAY},NEW,0"])
        await book.send("15:00", cash=[f"{SUNDAY},,B,{5 * M}"])
        await book.send("16:00", clients=["NEW,Nima,09121110003"])
        assert (await book.balance("B"), await book.doubts()) == (65 * M, [])
