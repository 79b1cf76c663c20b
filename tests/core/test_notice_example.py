"""The worked example of notice 181/51529 of 1397/09/26, carried on into a call."""

from datetime import timedelta

import pytest

from marginbot.core.account import EMPTY, Account, Status, judge
from marginbot.core.jalali import jalali
from marginbot.core.liquidation import after_closing, plan
from marginbot.core.margin import future_margin
from marginbot.core.pricing import Price, closing_quote
from marginbot.core.settlement import settle
from tests.core.books import future

DAY = jalali(1397, 10, 1)
NEXT_DAY = DAY + timedelta(days=1)
BASKET = future(size=8_000, rules="future-1397", expiry=DAY + timedelta(days=84))
FIRST = {"F": closing_quote(BASKET, DAY, Price(DAY, 8_415), None)}
SECOND = {"F": closing_quote(BASKET, NEXT_DAY, Price(NEXT_DAY, 8_000), None, FIRST["F"])}
BOUGHT = settle(EMPTY, FIRST, [("F", 3, 8_620, None)], cash_rials=41_599_430)


def test_the_index_gives_the_theoretical_price():
    quote = closing_quote(BASKET, DAY, None, Price(DAY, 8_232))
    assert (quote.price, 3 * quote.value_rials) == (8_620, 206_880_000)


def test_initial_margin_is_taken_at_the_orders_price():
    assert 3 * future_margin(BASKET, 8_620) == 41_376_000


def test_the_purchase_pays_its_fee_and_loses_the_fall_to_the_settlement_price():
    assert (BOUGHT.fee_rials, BOUGHT.gain_rials) == (223_430, -4_920_000)


def test_the_first_close_leaves_the_buyer_at_risk():
    assert judge(BOUGHT.account, FIRST)[:4] == (36_456_000, 40_392_000, 28_274_400, Status.AT_RISK)


def test_the_second_close_is_a_call_that_selling_one_contract_cures():
    account = settle(BOUGHT.account, SECOND).account
    judgement = judge(account, SECOND)
    assert judgement[:4] == (26_496_000, 38_400_000, 26_880_000, Status.MARGIN_CALL)
    assert judgement.shortfall_rials == 11_904_000
    assert plan(account, SECOND) == {"F": 1}
    assert judge(after_closing(account, SECOND, {"F": 1}), SECOND).status is Status.NORMAL


@pytest.mark.parametrize(
    ("balance", "status", "shortfall", "excess"),
    [
        (40_392_001, Status.NORMAL, 0, 1),
        (40_392_000, Status.NORMAL, 0, 0),
        (40_391_999, Status.AT_RISK, 1, 0),
        (28_274_400, Status.AT_RISK, 12_117_600, 0),
        (28_274_399, Status.MARGIN_CALL, 12_117_601, 0),
    ],
)
def test_a_balance_exactly_on_a_boundary_has_the_better_status(balance, status, shortfall, excess):
    judgement = judge(Account(balance, {"F": 3}, {}), FIRST)
    assert judgement.status is status
    assert (judgement.shortfall_rials, judgement.excess_rials) == (shortfall, excess)
