"""The decision alone, with no book. Ten futures of 1,000 at 20,000 need 50,100,000 rials."""

from datetime import time, timedelta

import pytest

from marginbot.core.account import Account
from marginbot.core.calendar import Calendar
from marginbot.core.calls import CallState
from marginbot.core.contracts import Contract, ContractType
from marginbot.core.jalali import at, jalali
from marginbot.core.market import quote_at
from marginbot.core.rules import BUILT_IN
from marginbot.db.tables import MarginCall
from marginbot.desk.calls.decision import Evidence, Reason, decide

DAY = jalali(1403, 8, 6)
SESSION = Calendar().session(DAY)
FUTURE = Contract("F", ContractType.FUTURE, "U", 1_000, 0, DAY, BUILT_IN["future-1402"])
MARKET = {"F": quote_at(FUTURE, 20_000, None)}
CALLED = Account(20_000_000, {"F": 10}, {})


def decided(clock, balance=20_000_000, held=10, has_fills=False, **call):
    terms = {"state": CallState.OPEN, "shortfall": 30_100_000, "deadline": SESSION.deadline}
    evidence = Evidence(CALLED, Account(balance, {"F": held}, {}), has_fills, is_corrected=False)
    stored = MarginCall(**{"reminders": 0, **terms, **call})
    return decide(stored, evidence, MARKET, SESSION, at(DAY, time.fromisoformat(clock)))


@pytest.mark.parametrize(
    ("clock", "balance", "state"),
    [
        ("11:29", 50_099_999, "open"),
        ("11:29", 50_100_000, "cured"),
        ("11:30", 50_099_999, "liquidating"),
        ("12:29", 50_099_999, "liquidating"),
        ("12:30", 50_099_999, "unresolved"),
    ],
)
def test_the_state_follows_the_clock_until_required_margin_is_restored(clock, balance, state):
    assert decided(clock, balance).state == state


def test_a_call_that_fills_have_covered_is_liquidated_and_needs_no_more_reviews():
    decision = decided("11:40", held=3, has_fills=True, state=CallState.LIQUIDATING)
    assert (decision.state, decision.review_at) == (CallState.LIQUIDATED, None)


def test_an_open_call_is_sent_again_only_when_there_is_something_new():
    assert decided("08:44").reason is None
    assert decided("08:45").reason is Reason.FIRST_REMINDER
    assert decided("10:59", reminders=1).reason is None
    assert decided("11:00", reminders=1).reason is Reason.LAST_REMINDER
    assert decided("08:00", 20_000_001).reason is Reason.AMOUNT_CHANGED
    moved = SESSION.deadline - timedelta(days=1)
    assert decided("08:00", deadline=moved).reason is Reason.DEADLINE_MOVED


def test_a_cure_is_undone_by_a_lost_deposit_and_not_by_new_business():
    assert decided("10:00", state=CallState.CURED).is_reopened
    assert decided("10:00", 50_100_000, held=40, state=CallState.CURED) is None
