import random
from dataclasses import replace

import pytest

from marginbot.core.account import Account, judge
from marginbot.core.covers import SHARES
from marginbot.core.liquidation import Leg, after_closing, in_safe_order, plan
from marginbot.core.market import Quote, quote_at
from marginbot.core.settlement import settle
from tests.core import brute_force, solver
from tests.core.books import call, future, market_at, put, random_book

# One contract of each needs, and saves when closed after its fee:
#   F       5,010,000   4,988,400        G       2,510,000   2,499,200
#   C20000  5,010,000   4,008,970 if short; 998,970 if long
#   C22000  2,610,000   2,209,588 if short; 399,588 if long
#   C18000  6,510,000   4,007,425 if short; 2,497,425 if long
MARKET = market_at(
    20_000,
    {
        future("F"): 20_000,
        future("G"): 10_000,
        call(18_000): 2_500,
        call(20_000): 1_000,
        call(22_000): 400,
        put(20_000): 900,
    },
)


def short_by(shortfall, positions, covers=None, market=MARKET):
    account = Account(0, positions, covers or {})
    return account._replace(balance_rials=judge(account, market).required_rials - shortfall)


def left_after(account, market, closing):
    """The shortfall once each order is filled and charged separately."""
    orders = in_safe_order(account, market, closing)
    fills = [(symbol, quantity, market[symbol].price, None) for symbol, quantity in orders]
    return judge(settle(account, market, fills).account, market).shortfall_rials


def test_nothing_is_closed_without_a_shortfall():
    assert plan(short_by(0, {"F": 5}), MARKET, ordered={"F": 2}) == {}


@pytest.mark.parametrize(("shortfall", "count"), [(1, 1), (4_988_400, 1), (4_988_401, 2)])
@pytest.mark.parametrize("side", [1, -1])
def test_the_plan_covers_its_own_fees(shortfall, count, side):
    assert plan(short_by(shortfall, {"F": 5 * side}), MARKET) == {"F": count}


def test_the_contracts_that_free_most_go_first():
    assert plan(short_by(12_000_000, {"G": 9, "F": 2}), MARKET) == {"F": 2, "G": 1}


def test_a_long_option_is_sold_for_its_premium():
    assert plan(short_by(4_994_850, {"C18000": 3}), MARKET) == {"C18000": 2}


def test_closing_does_not_book_the_days_gain_again():
    market = {"F": replace(MARKET["F"], change_rials=-700_000)}
    assert after_closing(Account(0, {"F": 5}, {}), market, {"F": 1}) == (-21_600, {"F": 4}, {})


def test_closing_more_than_is_held_opens_nothing():
    account = Account(0, {"F": -2}, {})
    assert in_safe_order(account, MARKET, {"F": 9, "G": 1}) == [Leg("F", 2)]
    assert after_closing(account, MARKET, {"F": 9, "G": 1}).positions == {}


def test_a_long_that_covers_a_short_is_sold_only_with_that_short():
    account = short_by(1_000_000, {"C20000": -3, "C18000": 3}, {("C20000", "C18000"): 3})
    closing = plan(account, MARKET)
    assert in_safe_order(account, MARKET, closing) == [Leg("C20000", 1), Leg("C18000", -1)]


def test_a_long_stays_while_the_short_that_it_covers_is_halted():
    account = short_by(1_000_000, {"C20000": -3, "C18000": 3}, {("C20000", "C18000"): 3})
    assert plan(account, MARKET, skip={"C20000"}) == {}


def test_a_long_stays_while_the_short_that_it_covers_has_no_known_margin():
    market = {**MARKET, "C20000": quote_at(call(20_000), None, 20_000)}
    account = Account(0, {"C20000": -3, "C22000": 3}, {("C20000", "C22000"): 3})
    assert plan(account, market) == {}


def test_a_call_covered_by_shares_is_not_bought_back():
    account = short_by(9_000_000, {"C20000": -5}, {("C20000", SHARES): 3})
    assert plan(account, MARKET) == {"C20000": 2}


def test_halted_and_unpriced_contracts_are_skipped():
    market = {**MARKET, "H": Quote(future("H"), None, None, 9_000_000)}
    account = short_by(4_000_000, {"F": 5, "G": 5, "H": 5}, market=market)
    assert plan(account, market, skip={"F"}) == {"G": 2}


def test_when_nothing_cures_everything_that_helps_is_closed():
    assert plan(short_by(10**9, {"F": 2, "C22000": 1}), MARKET) == {"F": 2, "C22000": 1}


@pytest.mark.parametrize(
    ("shortfall", "closing"),
    [(7_497_600, {"G": 3}), (7_497_601, {"F": 1, "G": 2}), (12_486_000, {"F": 1, "G": 3})],
)
def test_close_this_last_is_touched_only_as_far_as_the_rest_cannot_cure(shortfall, closing):
    assert plan(short_by(shortfall, {"F": 5, "G": 3}), MARKET, last={"F"}) == closing


@pytest.mark.parametrize(
    ("shortfall", "ordered", "total"),
    [
        pytest.param(9_000_000, {"G": 4}, {"G": 4}, id="kept though two of F would do"),
        pytest.param(14_000_000, {"G": 4}, {"G": 4, "F": 1}, id="added to"),
        pytest.param(4_000_000, {"G": 4}, {"G": 2}, id="cut to what is needed"),
        pytest.param(12_000_000, {"G": 9, "C20000": 1}, {"G": 5}, id="capped by what is held"),
    ],
)
def test_what_is_on_order_changes_no_more_than_it_must(shortfall, ordered, total):
    assert plan(short_by(shortfall, {"F": 5, "G": 5}), MARKET, ordered=ordered) == total


def test_an_order_for_a_contract_since_halted_is_replaced():
    account = short_by(4_000_000, {"F": 5, "G": 5})
    assert plan(account, MARKET, skip={"F"}, ordered={"F": 1}) == {"G": 2}


def test_an_order_that_would_now_bare_a_short_is_dropped():
    positions = {"C20000": -3, "C18000": 3, "F": 1}
    account = short_by(1_000_000, positions, {("C20000", "C18000"): 3})
    assert plan(account, MARKET, skip={"C20000"}, ordered={"C18000": 3}) == {"F": 1}


def test_no_order_is_above_the_limit_and_shorts_go_first():
    account = Account(0, {"C18000": 2_000, "C20000": -2_500}, {})
    assert in_safe_order(account, MARKET, {"C18000": 1_000, "C20000": 2_001}) == [
        ("C20000", 1_000),
        ("C20000", 1_000),
        ("C20000", 1),
        ("C18000", -1_000),
    ]


@pytest.mark.parametrize(("extra", "count"), [(0, 3_000), (1, 3_001)])
def test_the_cure_holds_with_a_fee_rounded_for_each_order(extra, count):
    # Three orders of 1,000 pay 10,804 each; one of 3,000 would pay a rial more.
    market = market_at(None, {future(size=1): 10_004})
    account = short_by(3 * (10_000_000 - 10_804) + extra, {"F": 5_000}, market=market)
    assert plan(account, market) == {"F": count}


def test_the_plan_cures_whenever_brute_force_can_and_almost_always_with_as_few_contracts():
    rng = random.Random(1402)
    curable = matched = 0
    for _ in range(3_000):
        account, market = random_book(rng)
        closing = plan(account, market)
        least, fewest = brute_force.best(account, market)
        assert brute_force.shortfall(account, market, closing) == least
        if not least:
            curable += 1
            matched += sum(closing.values()) == fewest
    print(f"{matched} of {curable} curable books matched the fewest contracts")
    assert curable > 1_500
    assert matched * 100 >= curable * 99


def test_on_large_linked_books_the_plan_cures_whenever_an_integer_solver_can():
    tally = solver.compare(range(30))
    assert tally["cured"] == tally["curable"] == 30
    assert tally["with a butterfly"] >= 10
    assert tally["our contracts"] * 100 <= tally["the solver's"] * 105


def test_a_wing_is_sold_only_with_both_shorts_of_its_butterfly():
    positions = {"C18000": 3, "C20000": -6, "C22000": 3}
    account = short_by(400_000, positions, {("C20000", "C18000+C22000"): 6})
    # Two shorts cost 2,002,060, and the lower wing brings 2,497,425.
    assert plan(account, MARKET) == {"C20000": 2, "C18000": 1}
    assert plan(account, MARKET, skip={"C20000"}) == {}
    unpriced = {**MARKET, "C20000": quote_at(call(20_000), None, 20_000)}
    assert plan(account, unpriced) == {}


def test_without_covers_the_plan_is_exactly_the_fewest():
    rng = random.Random(1403)
    for _ in range(500):
        account, market = random_book(rng)
        account = account._replace(covers={})
        closing = plan(account, market)
        outcome = brute_force.shortfall(account, market, closing), sum(closing.values())
        assert outcome == brute_force.best(account, market)


def test_skip_last_and_ordered_never_cost_a_cure():
    rng = random.Random(1404)
    for _ in range(1_000):
        account, market = random_book(rng)
        held = account.positions
        skip, last = ({s for s in held if rng.randrange(4) == 0} for _ in range(2))
        ordered = {s: rng.randint(1, abs(n)) for s, n in held.items() if rng.randrange(3) == 0}
        least = brute_force.best(account, market, skip)[0]
        fresh = plan(account, market, skip=skip, last=last)
        total = plan(account, market, skip=skip, last=last, ordered=ordered)
        for closing in (fresh, total):
            assert not skip & closing.keys()
            assert brute_force.shortfall(account, market, closing) == least
            assert plan(account, market, skip=skip, last=last, ordered=closing) == closing
        if not brute_force.best(account, market, skip | last)[0]:
            assert not last & fresh.keys()


@pytest.mark.parametrize(
    ("books", "positions", "most"),
    [(1_000, (2, 5), 4), (200, (2, 6), 100_000), (5, (60, 60), 2_000)],
)
def test_no_contract_can_be_dropped_while_still_curing(books, positions, most):
    rng = random.Random(most)
    for _ in range(books):
        account, market = random_book(rng, positions, most)
        closing = plan(account, market)
        left = left_after(account, market, closing)
        assert left == judge(after_closing(account, market, closing), market).shortfall_rials
        everything = {symbol: abs(n) for symbol, n in account.positions.items()}
        assert left <= left_after(account, market, everything)
        for symbol, count in closing.items():
            assert left_after(account, market, {**closing, symbol: count - 1}) > left
