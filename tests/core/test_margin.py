from dataclasses import replace
from fractions import Fraction

import pytest

from marginbot.core.account import Account, Status, judge
from marginbot.core.jalali import jalali
from marginbot.core.margin import future_margin, option_initial_margin, required_margin
from marginbot.core.money import share_of
from marginbot.core.rules import BUILT_IN, RuleBook
from tests.core.books import call, future, market_at, put


@pytest.mark.parametrize(("price", "margin"), [(19_999, 5_000_000), (20_000, 5_010_000)])
def test_an_exact_multiple_still_goes_up_a_step(price, margin):
    assert future_margin(future(), price) == margin


def test_with_no_step_margin_is_rounded_up_to_a_rial():
    assert future_margin(future(size=1, rules="future-1397"), 11) == 3


@pytest.mark.parametrize(
    ("option", "initial"),
    [
        pytest.param(call(18_000), 4_010_000, id="in the money: A of the underlying"),
        pytest.param(call(21_000), 3_010_000, id="less what a call is out of the money"),
        pytest.param(put(19_000), 3_010_000, id="less what a put is out of the money"),
        pytest.param(call(30_000), 3_010_000, id="a call's floor on the strike"),
        pytest.param(call(30_000, rules="option-1404"), 2_010_000, id="later on the underlying"),
        pytest.param(put(12_000, rules="option-1404"), 1_210_000, id="a put's floor on the strike"),
    ],
)
def test_a_short_options_initial_margin(option, initial):
    assert option_initial_margin(option, 20_000) == initial


def test_required_margin_adds_the_close_unrounded_even_below_intrinsic_value():
    assert required_margin(call(18_000), 1_234, 20_000) == 4_010_000 + 1_234_000


def test_a_long_option_needs_no_margin_even_with_no_price():
    judgement = judge(Account(0, {"C20000": 5}, {}), market_at(None, {call(20_000): None}))
    assert (judgement.required_rials, judgement.status) == (0, Status.NORMAL)


@pytest.mark.parametrize(("spot", "price"), [(None, 1_000), (20_000, None)])
def test_a_price_that_was_never_known_is_not_zero(spot, price):
    judgement = judge(Account(10**9, {"C20000": -1}, {}), market_at(spot, {call(20_000): price}))
    assert (judgement.status, judgement.unpriced) == (Status.UNPRICED, ("C20000",))
    assert judgement.excess_rials == 0


def test_the_minimum_takes_each_parts_own_ratio():
    market = market_at(20_000, {future(): 20_000, call(20_000): 1_000})
    assert judge(Account(0, {"F": 1, "C20000": -1}, {}), market)[1:3] == (10_020_000, 6_012_000)


def test_the_minimum_is_rounded_up_once():
    market = market_at(None, {future(s, size=1, rules="future-1397"): 5 for s in "ABCD"})
    assert judge(Account(0, dict.fromkeys("ABCD", 1), {}), market)[1:3] == (4, 3)


@pytest.mark.parametrize(("amount", "fee"), [(499, 0), (500, 1), (2_500, 3)])
def test_a_fee_is_rounded_to_the_nearest_rial_halves_up(amount, fee):
    assert share_of(amount, Fraction("0.001")) == fee


@pytest.mark.parametrize(
    ("expiry", "name"),
    [
        ((1401, 12, 29), "future-1397"),
        ((1402, 1, 1), "future-1402"),
        ((1397, 2, 25), "option-1395"),
        ((1397, 2, 26), "option-1402"),
        ((1404, 7, 30), "option-1402"),
        ((1404, 8, 1), "option-1404"),
    ],
)
def test_the_expiry_picks_the_default_rule_set(expiry, name):
    assert RuleBook().default_for(jalali(*expiry), is_future="future" in name).name == name


def test_a_brokers_set_is_a_default_only_from_its_own_day():
    day = jalali(1402, 1, 1)
    for default_from, name in ((None, "future-1402"), (day, "own")):
        own = replace(BUILT_IN["future-1402"], name="own", default_from=default_from)
        assert RuleBook({**BUILT_IN, "own": own}).default_for(day, is_future=True).name == name
