from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marginbot.core.allocation import RequestTotals, allocate, match, pro_rata
from marginbot.core.rules import Procedure

repeatable = settings(derandomize=True, deadline=None, database=None)
counts = st.integers(0, 60)
interests = st.builds(RequestTotals, counts, counts, counts, counts)
procedures = st.sampled_from(Procedure)
long_books = st.dictionaries(st.integers(0, 9), interests, max_size=6)
short_books = st.dictionaries(st.integers(10, 19), interests, max_size=6)


def total(book):
    return RequestTotals(*(sum(own[field] for own in book.values()) for field in range(4)))


@pytest.mark.parametrize(
    ("longs", "outcome"), [((50, 30, 20), (60, 40, 0, 0)), ((70, 20, 10), (60, 30, 10, 10))]
)
def test_the_notices_two_matching_examples(longs, outcome):
    shorts = RequestTotals(either=60, physical=40)
    assert match(Procedure.THREE_METHODS, RequestTotals(*longs), shorts) == outcome


@pytest.mark.parametrize("procedure", [Procedure.THREE_METHODS, Procedure.TWO_STAGES])
def test_a_silent_long_option_lapses_and_a_silent_short_delivers(procedure):
    longs = RequestTotals(cash=3, physical=5, silent=2)
    assert match(procedure, longs, RequestTotals(silent=10)) == (0, 5, 5, 5)


def test_a_cash_stage_gives_cash_only_longs_no_priority():
    longs, shorts = (
        {"A": RequestTotals(cash=10), "B": RequestTotals(either=10)},
        {"S": RequestTotals(10, 0, 0, 10)},
    )
    assert allocate(Procedure.TWO_STAGES, longs, shorts) == {
        "A": (5, 0, 5),
        "B": (5, 5, 0),
        "S": (10, 5, 5),
    }
    assert allocate(Procedure.THREE_METHODS, longs, shorts) == {
        "A": (10, 0, 0),
        "B": (0, 10, 0),
        "S": (10, 10, 0),
    }


def test_silent_futures_are_cash_and_unmatched_cash_becomes_physical():
    longs, shorts = RequestTotals(cash=2, silent=8), RequestTotals(silent=4, physical=6)
    assert match(Procedure.FUTURES, longs, shorts) == (4, 6, 0, 0)


def test_the_markets_totals_give_a_holder_a_share_of_the_markets_outcome():
    longs, shorts = (
        {"A": RequestTotals(cash=7), "B": RequestTotals(either=4)},
        {"S": RequestTotals(physical=8)},
    )
    whole_market = RequestTotals(70, 20, 10), RequestTotals(either=60, physical=40)
    assert allocate(Procedure.THREE_METHODS, longs, shorts, *whole_market) == {
        "A": (6, 0, 1),
        "B": (0, 4, 0),
        "S": (0, 6, 2),
    }


def test_contracts_cannot_be_shared_among_no_claims():
    with pytest.raises(ValueError, match="cannot share"):
        pro_rata(1, {"A": 0})


@repeatable
@given(st.dictionaries(st.text(max_size=3), st.integers(0, 10**6)), st.data())
def test_shares_add_up_and_stay_within_one_contract_whatever_the_order(claims, data):
    claimed = sum(claims.values())
    to_share = data.draw(st.integers(0, claimed))
    shares = pro_rata(to_share, claims)
    assert sum(shares.values()) == to_share
    for key, claim in claims.items():
        assert abs(shares[key] - Fraction(to_share * claim, claimed or 1)) < 1
    assert pro_rata(to_share, dict(reversed(claims.items()))) == shares


@repeatable
@given(procedures, long_books, short_books)
def test_allocation_conserves_contracts_on_both_sides(procedure, longs, shorts):
    cash, physical, lapsed, unassigned = match(procedure, total(longs), total(shorts))
    allocations = allocate(procedure, longs, shorts)
    for book, unsettled in ((longs, lapsed), (shorts, unassigned)):
        sums = [sum(allocations[key][field] for key in book) for field in range(3)]
        assert sums == [cash, physical, unsettled]
        for key, own in book.items():
            assert sum(allocations[key]) == sum(own)
            assert min(allocations[key]) >= 0


@repeatable
@given(procedures, long_books, short_books, interests, interests)
def test_no_one_is_given_what_they_did_not_ask_for(procedure, longs, shorts, all_long, all_short):
    allocations = allocate(procedure, longs, shorts, all_long, all_short)
    assert allocations.keys() == longs.keys() | shorts.keys()
    for key, own in (longs | shorts).items():
        assert allocations[key].cash <= sum(own) - own.physical
        if procedure is not Procedure.FUTURES:
            assert allocations[key].cash <= own.cash + own.either
            assert key in shorts or allocations[key].physical <= own.either + own.physical
