import random
from dataclasses import replace
from fractions import Fraction

import pytest

from marginbot.core.account import Account, Status, judge
from marginbot.core.covers import SHARES
from marginbot.core.market import quote_at
from marginbot.core.outlook import moved, suggest_covers, triggers
from marginbot.core.settlement import settle
from tests.core import solver
from tests.core.books import call, future, market_at, put, random_book

MARKET = market_at(
    20_000,
    {
        future(): 21_000,
        future("G", underlying="وبملت"): 21_000,
        call(18_000): 2_500,
        call(20_000): 1_000,
        call(22_000): 400,
        call(30_000): 10,
        put(20_000): 900,
    },
)
BASKET = market_at(None, {future(size=8_000, rules="future-1397"): 10_000})


def status_at(account, market, spot, price):
    then = moved(market, Fraction(100 * (price - spot), spot))
    return judge(settle(account, then).account, then).status


def test_no_move_changes_nothing_and_books_no_gain():
    after_a_fall = {**MARKET, "F": replace(MARKET["F"], change_rials=-5_000)}
    assert moved(after_a_fall, Fraction(0)) == MARKET


def test_a_future_moves_in_proportion_and_its_gain_is_booked():
    then = moved(MARKET, Fraction(-10))
    assert (then["F"].spot, then["F"].price, then["F"].short_margin_rials) == (
        18_000,
        18_900,
        4_730_000,
    )
    assert settle(Account(0, {"F": 2}, {}), then).gain_rials == -4_200_000


@pytest.mark.parametrize(
    ("symbol", "percent", "price"),
    [("C18000", 10, 4_500), ("C18000", -20, 500), ("C22000", 5, 400), ("P20000", -10, 2_900)],
)
def test_an_option_keeps_its_time_value(symbol, percent, price):
    assert moved(MARKET, Fraction(percent))[symbol].price == price


def test_an_option_never_falls_below_one_rial():
    below_intrinsic = market_at(20_000, {call(18_000): 1_500})
    assert moved(below_intrinsic, Fraction(-10))["C18000"].price == 1


def test_only_the_named_underlying_moves_however_it_is_spelt():
    then = moved(MARKET, Fraction(10), "و بملت")
    assert (then["G"].price, then["F"]) == (23_100, MARKET["F"])


def test_a_published_margin_keeps_its_difference_from_ours():
    published = {
        "F": replace(MARKET["F"], short_margin_rials=6_260_000, computed_margin_rials=5_260_000)
    }
    then = moved(published, Fraction(-10))["F"]
    assert (then.short_margin_rials, then.computed_margin_rials) == (5_730_000, 4_730_000)


def test_a_price_that_was_never_known_stays_unknown():
    unknown = {"F": quote_at(future(), None, None)}
    assert moved(unknown, Fraction(5)) == unknown
    assert triggers(Account(0, {"F": 1}, {}), unknown) == []


def test_a_long_future_is_triggered_by_a_fall_in_its_own_price_when_no_other_is_known():
    # 24,000,000 + 8,000·(P − 10,000) is below 1,600·P under 8,750, and 1,120·P under 8,139.5.
    assert triggers(Account(24_000_000, {"F": 1}, {}), BASKET) == [
        ("U", 10_000, True, 8_749, 8_139)
    ]


def test_a_short_future_is_triggered_by_a_rise():
    # 24,000,000 − 8,000·(P − 10,000) is below 1,600·P over 10,833.3, and 1,120·P over 11,403.5.
    assert triggers(Account(24_000_000, {"F": -1}, {}), BASKET) == [
        ("U", 10_000, False, 10_834, 11_404)
    ]


def test_a_status_already_reached_or_out_of_range_has_no_price():
    assert triggers(Account(15_999_999, {"F": 1}, {}), BASKET) == [("U", 10_000, True, None, 9_302)]
    assert triggers(Account(11_199_999, {"F": 1}, {}), BASKET) == []
    assert triggers(Account(80_000_000, {"F": 1}, {}), BASKET) == []


def test_a_short_straddle_is_triggered_both_ways():
    account = Account(8_000_000, {"C20000": -1, "P20000": -1}, {("C20000", "P20000"): 1})
    assert [trigger.falling for trigger in triggers(account, MARKET)] == [True, False]


def test_other_underlyings_are_held_still_but_their_margin_counts():
    [alone] = triggers(Account(8_000_000, {"F": 1}, {}), MARKET)
    both = triggers(Account(8_000_000 + 5_260_000, {"F": 1, "G": -1}, {}), MARKET)
    assert [(trigger.underlying, trigger.falling) for trigger in both] == [
        ("U", True),
        ("وبملت", False),
    ]
    assert both[0].at_risk_price == alone.at_risk_price


def test_the_status_changes_at_a_trigger_and_at_no_price_tried_before_it():
    rng = random.Random(7)
    for _ in range(60):
        account, market = random_book(rng)
        account = account._replace(balance_rials=judge(account, market).required_rials * 5 // 4)
        for _, spot, falling, at_risk, in_call in triggers(account, market):
            back = 1 if falling else -1
            for price, reached in (
                (at_risk, {Status.AT_RISK, Status.MARGIN_CALL}),
                (in_call, {Status.MARGIN_CALL}),
            ):
                if price:
                    assert status_at(account, market, spot, price) in reached
                    before = range(price + back, spot, back)
                    for sooner in (*before[:30], *before[::199]):
                        assert status_at(account, market, spot, sooner) not in reached


def test_free_shares_cover_whole_contracts_and_the_dearest_call_first():
    account = Account(0, {"C18000": -2, "C22000": -2}, {})
    assert suggest_covers(account, MARKET, {"U": 3_999}) == [
        (("C18000", SHARES), 2, 13_020_000),
        (("C22000", SHARES), 1, 2_610_000),
    ]


def test_only_bare_contracts_are_suggested():
    account = Account(0, {"C20000": -5, "C18000": 4}, {("C20000", SHARES): 3})
    assert suggest_covers(account, MARKET, {}) == [(("C20000", "C18000"), 2, 10_020_000)]


def test_a_cover_that_would_raise_the_margin_is_not_suggested():
    assert suggest_covers(Account(0, {"C20000": -1, "C30000": 1}, {}), MARKET, {}) == []


def test_all_suggestions_can_be_declared_together_and_save_what_they_say():
    rng = random.Random(8)
    for _ in range(300):
        account, market = random_book(rng, (4, 9))
        suggestions = suggest_covers(account, market, {"U": 2_500})
        declared = [(pair, account.covers.get(pair, 0) + n) for pair, n, _ in suggestions]
        after = settle(account, market, declared=declared).account
        assert after.covers == {**account.covers, **dict(declared)}
        saved = judge(account, market).required_rials - judge(after, market).required_rials
        assert saved == sum(suggestion.saves_rials for suggestion in suggestions)


def test_the_published_butterflies_are_suggested():
    market = market_at(380, {call(360): 30, call(380): 15, call(400): 6})
    account = Account(0, {"C360": 627, "C380": -1_197, "C400": 570}, {})
    # A bare short needs 20% of 380,000, stepped up to 80,000, and its price of 15,000.
    assert suggest_covers(account, market, {}) == [
        (("C380", "C360+C400"), 1_140, 1_140 * 95_000),
        (("C380", "C360"), 57, 57 * 95_000),
    ]


@pytest.mark.parametrize(
    ("price", "suggested"),
    [
        (54, [(("C380", "C360+C400"), 2, 190_000)]),
        (56, [(("C340", "C360"), 1, 116_000), (("C380", "C400"), 1, 75_000)]),
    ],
)
def test_a_butterfly_gives_way_where_its_wings_save_more_in_spreads(price, suggested):
    # A bare short needs 80,000 and its price, and each of these spreads 20,000.
    market = market_at(380, {call(340): price, call(360): 30, call(380): 15, call(400): 6})
    account = Account(0, {"C340": -1, "C360": 1, "C380": -2, "C400": 1}, {})
    assert suggest_covers(account, market, {}) == suggested


def test_the_suggestions_save_as_much_as_an_integer_solver_can():
    rng = random.Random(9)
    for _ in range(60):
        account, market, *_ = solver.random_case(rng, 20)
        account, shares = account._replace(covers={}), rng.randrange(20_000)
        suggestions = suggest_covers(account, market, {"U": shares})
        covered = account._replace(covers={pair: count for pair, count, _ in suggestions})
        saved = judge(account, market).required_rials - judge(covered, market).required_rials
        assert saved == sum(suggestion.saves_rials for suggestion in suggestions)
        assert saved == solver.most_saved(account.positions, market, shares)
        assert (
            sum(n for (_, other), n in covered.covers.items() if other == SHARES) <= shares // 1_000
        )


def test_no_move_brings_back_the_margin_of_an_option_that_has_expired_worthless():
    market = {"C22000": replace(MARKET["C22000"], short_margin_rials=0)}
    assert moved(market, 20)["C22000"].short_margin_rials == 0
