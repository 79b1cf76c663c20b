"""A few seeds of the simulation, and proof that its checks can fail."""

from collections import Counter
from dataclasses import replace

import pytest

from marginbot.channels.delivery import sms, sms_queue
from marginbot.channels.sms import SmsStatus
from marginbot.db import schema, tables
from marginbot.db.database import Database
from marginbot.db.tables import DoubtKind
from marginbot.desk.book import INSTANT
from marginbot.desk.calls import decision
from marginbot.desk.daily import timetable
from marginbot.desk.doubts import feeds
from marginbot.desk.doubts.reconciliation import differences
from marginbot.desk.intake import confirming, corrections, counting, refusals, repeats
from marginbot.desk.intake.corrections import CORRECTION
from marginbot.desk.intake.run import ImportedFile, ImportRun
from marginbot.desk.liquidation import planner
from marginbot.desk.liquidation.holds import Holds
from marginbot.desk.liquidation.orders import CallOrders
from marginbot.desk.policy import BookSource
from tests.simulation.facts import minutes
from tests.simulation.harm import DOUBLES, REVERSES
from tests.simulation.referee import CALLS, Broken
from tests.simulation.run import Simulation
from tests.simulation.seeds import open_bench

MOVEMENTS = BookSource.MOVEMENTS
_MOST_SEEDS = 300


@pytest.fixture(scope="module")
def bench():
    with open_bench() as opened:
        yield opened


@pytest.mark.parametrize("source", BookSource)
def test_the_desk_keeps_its_promises_in_a_world_that_goes_wrong(bench, source):
    counts = sum((bench.run(seed, source) for seed in range(1, 5)), Counter())
    assert counts[CALLS] and counts["orders released"] and counts["crashes"]
    assert counts["clean days"] and counts["files with a bad row"]


async def test_it_keeps_them_on_postgresql_too(postgres_url, tmp_path):
    database = Database(postgres_url)
    try:
        await database.write(schema.upgrade)
        counts = await Simulation(4, MOVEMENTS, database, tmp_path).run()
    finally:
        await database.close()
    assert counts[CALLS] and counts["orders"] and counts["crashes"]


def test_a_replacement_waits_for_a_withdrawal_that_is_made_after_it(bench):
    assert bench.run(281, MOVEMENTS)["withdrawals of orders"]


def test_a_balance_that_rose_waits_for_its_positions(bench):
    assert bench.run(344, BookSource.SNAPSHOTS)[CALLS]


def test_a_seed_replays_the_same_story(bench):
    first, second = [], []
    bench.run(1, MOVEMENTS, first.append)
    bench.run(1, MOVEMENTS, second.append)
    assert first == second != []


def first_broken_promise(bench, monkeypatch, first):
    """Return the first promise that the fault breaks, in a seed that passes without it.

    `first` is a seed known to show the fault. If the world changes, the search goes on from it.
    """
    with pytest.raises(Broken) as broken:
        for seed in range(first, first + _MOST_SEEDS):
            bench.run(seed, MOVEMENTS)
    monkeypatch.undo()
    bench.run(seed, MOVEMENTS)
    return broken.value.promise


@pytest.mark.planted
def test_it_catches_a_refused_file_that_raises_no_doubt(bench, monkeypatch):
    monkeypatch.setattr(refusals, "record", lambda book, refused: None)
    assert first_broken_promise(bench, monkeypatch, 5) in (
        "no wrong order is released",
        "the book equals the truth",
    )


@pytest.mark.planted
def test_it_catches_a_day_closed_on_the_mornings_trades(bench, monkeypatch):
    monkeypatch.setattr(timetable, "early", lambda book, day: [])
    assert first_broken_promise(bench, monkeypatch, 35) == "a day closes only on its closing files"


@pytest.mark.planted
def test_it_catches_an_old_book_that_is_taken_for_fresh(bench, monkeypatch):
    monkeypatch.setattr(feeds, "findings", lambda book: [])
    assert first_broken_promise(bench, monkeypatch, 22) == "no wrong order is released"


@pytest.mark.planted
def test_it_catches_a_row_that_counts_again_when_resent_with_its_time(bench, monkeypatch):
    def compare_exactly(known, sent):
        found = repeats.Comparison(list(known), list(sent))
        repeats._match_identical(found)
        for row in [row for row in found.new if row.is_vague]:
            for old in found.absent:
                if old.is_vague and (old.amount, old.price) == (row.amount, row.price):
                    found.add([old], [row], is_certain=True)
                    break
        return replace(found, absent=[])

    monkeypatch.setattr(counting, "compare", compare_exactly)
    assert first_broken_promise(bench, monkeypatch, 3) == "the book equals the truth"


@pytest.mark.planted
def test_it_catches_a_typed_deposit_that_counts_twice_when_booked_next_day(bench, monkeypatch):
    pairings = confirming._pairings

    def on_one_day(*terms):
        found = pairings(*terms)
        return [
            (typed, rows) for typed, rows in found if len({r.day for r in (*typed, *rows)}) == 1
        ]

    monkeypatch.setattr(confirming, "_pairings", on_one_day)
    assert first_broken_promise(bench, monkeypatch, 11) == "the book equals the truth"


@pytest.mark.planted
def test_it_catches_an_adopted_difference_that_stays_fixed(bench, monkeypatch):
    def adopt_for_good(book):
        file, instants = ImportedFile(ImportRun(book), "reconciliation", "", CORRECTION), []
        listed = [d for d in differences(book) if d.kind is DoubtKind.DIFFERENCE]
        for d in [d for d in listed if d.symbol] or listed:
            instants.append(book.close_of(d.day).cutoff - INSTANT)
            row, change = {"day": d.day, "at": instants[-1], "client": d.client}, d.theirs - d.ours
            if d.symbol:
                file.add_rows(
                    tables.position_entries, [row | {"symbol": d.symbol, "quantity": change}]
                )
            else:
                file.add_rows(tables.cash, [row | {"kind": CORRECTION, "amount": change}])
        file.finish()
        corrections._follow(book, min(instants))

    monkeypatch.setattr(corrections, "adopt", adopt_for_good)
    assert first_broken_promise(bench, monkeypatch, 46) == "the book equals the truth"


@pytest.mark.planted
def test_it_catches_a_repeated_row_that_counts_twice(bench, monkeypatch):
    monkeypatch.setattr(counting, "compare", lambda known, sent: repeats.Comparison([], list(sent)))
    assert first_broken_promise(bench, monkeypatch, 1) == "the book equals the truth"


@pytest.mark.planted
def test_it_catches_a_lost_sms_that_is_taken_for_delivered(bench, monkeypatch):
    monkeypatch.setitem(sms._BY_STATUS, SmsStatus.FAILED, (sms_queue.SmsOutcome.DELIVERED, None))
    assert (
        first_broken_promise(bench, monkeypatch, 1) == "a call reaches its client or the phone list"
    )


@pytest.mark.planted
def test_it_catches_an_order_before_the_deadline(bench, monkeypatch):
    state_at = decision.state_at

    def hasty(now, session, **facts):
        return state_at(now + minutes(30) * (now < session.deadline), session, **facts)

    monkeypatch.setattr(decision, "state_at", hasty)
    assert first_broken_promise(bench, monkeypatch, 1) == "no order comes early"


@pytest.mark.planted
def test_it_catches_an_order_left_standing_after_a_cure(bench, monkeypatch):
    monkeypatch.setattr(CallOrders, "withdraw_all", lambda board, call: None)
    assert first_broken_promise(bench, monkeypatch, 19) in (
        "no order is for a cured account",
        "no order comes early",
    )


@pytest.mark.planted
def test_it_catches_a_presumed_fill_that_is_not_withdrawn(bench, monkeypatch):
    monkeypatch.setattr(CallOrders, "_may_be_working", lambda board, order: order.remaining)
    assert first_broken_promise(bench, monkeypatch, 6) in (
        REVERSES,
        "no order stands for more than is held",
        "no order is for a cured account",
    )


@pytest.mark.planted
def test_it_catches_a_replacement_that_does_not_wait(bench, monkeypatch):
    monkeypatch.setattr(Holds, "_may_be_doubled", lambda holds, order, old: False)
    assert first_broken_promise(bench, monkeypatch, 37) == DOUBLES


@pytest.mark.planted
def test_it_catches_an_order_in_a_halted_contract(bench, monkeypatch):
    monkeypatch.setattr(planner, "halted_now", lambda book: set())
    assert first_broken_promise(bench, monkeypatch, 7) == "no order goes to a halted contract"
