"""A few seeds of the simulation, and proof that its checks can fail."""

from collections import Counter

import pytest

from marginbot.channels.delivery import sms, sms_queue
from marginbot.channels.sms import SmsStatus
from marginbot.db import schema
from marginbot.db.database import Database
from marginbot.desk.calls import decision
from marginbot.desk.intake import movements
from marginbot.desk.liquidation.orders import CallOrders
from tests.simulation.facts import minutes
from tests.simulation.referee import Broken
from tests.simulation.run import Simulation
from tests.simulation.seeds import open_bench


@pytest.fixture(scope="module")
def bench():
    with open_bench() as opened:
        yield opened


def test_the_desk_keeps_its_promises_through_two_weeks_of_trouble(bench):
    counts = sum(map(bench.run, range(1, 5)), Counter())
    assert counts["margin calls"] and counts["orders"] and counts["crashes"]


async def test_it_keeps_them_on_postgresql_too(postgres_url, tmp_path):
    (tmp_path / "orders").mkdir()
    database = Database(postgres_url)
    try:
        await database.write(schema.upgrade)
        counts = await Simulation(5, database, tmp_path).run()
    finally:
        await database.close()
    assert counts["margin calls"] and counts["orders"] and counts["crashes"]


def test_a_seed_replays_the_same_story(bench):
    first, second = [], []
    bench.run(6, first.append)
    bench.run(6, second.append)
    assert first == second != []


def first_broken_promise(bench, first=1):
    with pytest.raises(Broken) as broken:
        for seed in (*range(first, 30), *range(1, first)):
            bench.run(seed)
    return broken.value.promise


def test_it_catches_a_repeated_row_that_counts_twice(bench, monkeypatch):
    monkeypatch.setattr(movements, "_unseen", lambda batch, facts, rows, *_: rows)
    assert first_broken_promise(bench) == "balances agree"


def test_it_catches_a_lost_sms_that_is_taken_for_delivered(bench, monkeypatch):
    monkeypatch.setitem(sms._BY_STATUS, SmsStatus.FAILED, (sms_queue.SmsOutcome.DELIVERED, None))
    assert first_broken_promise(bench) == "a call reaches its client or the phone list"


def test_it_catches_an_order_before_the_deadline(bench, monkeypatch):
    state_at = decision.state_at

    def hasty(now, session, **facts):
        return state_at(now + minutes(30) * (now < session.deadline), session, **facts)

    monkeypatch.setattr(decision, "state_at", hasty)
    assert first_broken_promise(bench) == "no order comes early"


def test_it_catches_an_order_left_standing_after_a_cure(bench, monkeypatch):
    monkeypatch.setattr(CallOrders, "withdraw_all", lambda board, call: None)
    assert first_broken_promise(bench, first=25) in (
        "no order is for a cured account",
        "no order comes early",
    )
