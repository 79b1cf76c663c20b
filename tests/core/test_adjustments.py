import csv
from fractions import Fraction

import pytest

from marginbot.core.account import Account, judge
from marginbot.core.contracts import Adjustment, adjusted, is_on_strike_grid
from marginbot.core.jalali import jalali
from marginbot.core.market import carried, quote_at
from marginbot.core.pricing import Price, closing_quote
from marginbot.core.settlement import settle
from tests.core.books import call, future, put

DAY = jalali(1402, 10, 6)
# The dividend and ratio were fitted to the published terms, not taken from announcements.
EXPLAINED = {
    "حریل": (0, "1.0638"),
    "ذوب": (0, "9.4253"),
    "شتران": (0, "1.41816"),
    "شپنا": (0, "1.63437"),
    "فرابورس": (50, "1.25714"),
    "فولاد": (0, "1.35"),
    "وبملت": (0, "2.0113"),
}
UNEXPLAINED = "حآفرین"


def rows_of(market, name):
    with (market / "figures" / name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def misses(market, underlying, dividend, ratio):
    """The strikes, before the change, whose published terms we do not reproduce."""
    missed = set()
    for row in rows_of(market, "adjusted-contracts.csv"):
        if row["underlying"] == underlying:
            before = call(int(row["strike_before"]), size=int(row["size_before"]))
            after = adjusted(before, Adjustment(DAY, dividend, Fraction(ratio)))
            if (after.strike, after.size) != (int(row["strike_after"]), int(row["size_after"])):
                missed.add(before.strike)
    return missed


@pytest.mark.parametrize(
    ("dividend", "ratio", "terms"),
    [(None, "1.35", (2_963, 1_350)), (300, "1", (3_700, 1_000)), (300, "2", (1_850, 2_000))],
)
def test_the_dividend_comes_off_the_strike_before_the_ratio_divides_it(dividend, ratio, terms):
    after = adjusted(call(4_000), Adjustment(DAY, dividend, Fraction(ratio)))
    assert (after.strike, after.size) == terms


def test_a_future_takes_announced_values_only():
    assert adjusted(future(), Adjustment(DAY, 300, Fraction(2))) == future()
    assert adjusted(future(), Adjustment(DAY, size=1_350)).size == 1_350


@pytest.mark.parametrize("underlying", EXPLAINED)
def test_one_ratio_and_dividend_give_every_published_term(market, underlying):
    assert misses(market, underlying, *EXPLAINED[underlying]) == set()


def test_one_underlying_misses_by_a_single_strike(market):
    underlyings = {row["underlying"] for row in rows_of(market, "adjusted-contracts.csv")}
    assert underlyings == {*EXPLAINED, UNEXPLAINED}
    # 2,368 became 1,851, which needs a ratio over 1.27896; 1,768 became 1,383: under 1.27884.
    assert misses(market, UNEXPLAINED, 0, "1.27883") == {2_368}


@pytest.mark.parametrize(
    ("contract", "price", "change"),
    [
        (call(4_000), 777, Adjustment(DAY, ratio=Fraction("1.35"))),
        (call(4_000), 1, Adjustment(DAY, ratio=Fraction("9.4253"))),
        (put(4_000), 333, Adjustment(DAY, dividend=500)),
        (put(5_000), 901, Adjustment(DAY, 50, Fraction("1.25714"))),
        (future(), 4_500, Adjustment(DAY, size=1_350, price=3_333)),
        (future(), 4_500, Adjustment(DAY, price=4_000)),
    ],
)
@pytest.mark.parametrize("quantity", [7, -7])
def test_an_adjustment_alone_shows_no_loss_and_no_higher_margin(contract, price, change, quantity):
    before, terms = quote_at(contract, price, 4_300), adjusted(contract, change)
    previous = carried(before, terms, change.price)
    unmoved = Price(DAY, change.price)
    after = {contract.symbol: closing_quote(terms, DAY, unmoved, None, previous)}
    account = Account(0, {contract.symbol: quantity}, {})
    assert settle(account, after).account == account
    required = judge(account, {contract.symbol: before}).required_rials
    assert judge(account, after).required_rials <= required


@pytest.mark.parametrize(
    ("start", "end", "spacing"),
    [
        (100, 2_000, 100),
        (2_000, 3_000, 200),
        (3_000, 4_000, 250),
        (4_000, 8_000, 500),
        (8_000, 16_000, 1_000),
        (16_000, 30_000, 2_000),
        (30_000, 50_000, 4_000),
        (50_000, 80_000, 6_000),
        (80_000, 160_000, 10_000),
        (160_000, 300_000, 20_000),
    ],
)
def test_the_strike_grid_is_the_notices(start, end, spacing):
    on_grid = [strike for strike in range(start, end + 1, 10) if is_on_strike_grid(strike)]
    assert on_grid == list(range(start, end + 1, spacing))


def test_real_strikes_lie_on_the_grid_until_they_are_adjusted(market):
    rows = rows_of(market, "adjusted-contracts.csv")
    rows = [row for row in rows if row["underlying"] in ("ذوب", "شتران", "شپنا", "فولاد", "وبملت")]
    assert len(rows) == 110
    assert all(is_on_strike_grid(int(row["strike_before"])) for row in rows)
    assert not any(is_on_strike_grid(int(row["strike_after"])) for row in rows)
