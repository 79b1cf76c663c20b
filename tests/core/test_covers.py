import pytest

from marginbot.core.account import Account, judge
from marginbot.core.covers import SHARES, pair_of, why_not_a_cover
from marginbot.core.jalali import jalali
from marginbot.core.settlement import settle
from tests.core.books import call, future, market_at, put

MARKET = market_at(
    25_000, {call(24_000): 2_000, call(26_000): 800, put(24_000): 500, put(26_000): 1_500}
)


def required(positions, covers, market=MARKET):
    return judge(Account(0, positions, covers), market).required_rials


def test_the_published_put_spread():
    assert required({"P26000": -301, "P24000": 301}, {("P26000", "P24000"): 301}) == 602_000_000


def test_the_published_strangle():
    terms = {"rules": "option-1404"}
    market = market_at(52_990, {put(42_000, **terms): 1_416, call(56_000, **terms): 5_508})
    positions = {"P42000": -300, "C56000": -300}
    assert required(positions, {("C56000", "P42000"): 300}, market) == 4_354_200_000


@pytest.mark.parametrize(
    ("short", "long", "margin"),
    [
        ("C26000", "C24000", 0),
        ("P24000", "P26000", 0),
        ("C24000", "C26000", 2_000_000),
        ("P26000", "P24000", 2_000_000),
    ],
)
def test_a_spread_needs_the_most_that_it_can_lose(short, long, margin):
    assert required({short: -1, long: 1}, {(short, long): 1}) == margin


def test_frozen_shares_cover_only_the_declared_calls():
    assert required({"C24000": -3}, {("C24000", SHARES): 2}) == 7_010_000


def test_positions_are_never_netted_without_a_declaration():
    assert required({"C26000": -1, "C24000": 1}, {}) == 4_810_000


def test_a_contract_covers_only_once():
    covers = {("C26000", "C24000"): 1, ("C26000", SHARES): 1}
    account = Account(0, {"C26000": -1, "C24000": 1}, {})
    standing = settle(account, MARKET, declared=list(covers.items())).account.covers
    assert standing == {("C26000", "C24000"): 1}


@pytest.mark.parametrize(
    ("short", "other", "reason"),
    [
        (future(), None, "error-cover-future"),
        (call(24_000), future(), "error-cover-future"),
        (put(24_000), None, "error-cover-shares-put"),
        (call(24_000), call(24_000), "error-cover-itself"),
        (call(24_000), call(26_000, underlying="V"), "error-cover-terms"),
        (call(24_000), call(26_000, size=1_350), "error-cover-terms"),
        (call(24_000), call(26_000, expiry=jalali(1403, 1, 15)), "error-cover-terms"),
        (call(24_000), put(26_000), "error-cover-strangle-strikes"),
        (put(26_000), call(24_000), "error-cover-strangle-strikes"),
    ],
)
def test_an_invalid_cover_is_refused_with_its_reason(short, other, reason):
    assert why_not_a_cover(short, other).key == reason


def test_a_straddle_is_one_cover_whichever_leg_is_named_first():
    for legs in ((call(24_000), put(24_000)), (put(24_000), call(24_000))):
        assert why_not_a_cover(*legs) is None
        assert pair_of(*legs) == ("C24000", "P24000")


@pytest.mark.parametrize(
    ("trades", "spreads", "by_shares"),
    [
        pytest.param([("C26000", 1)], 2, 2, id="bare contracts go first"),
        pytest.param([("C26000", 2)], 2, 1, id="then the cover declared last"),
        pytest.param([("C24000", -1)], 1, 2, id="either leg shrinks it"),
        pytest.param([("C24000", -2), ("C24000", 2)], None, 2, id="reopening does not restore it"),
        pytest.param([("C26000", 9)], None, None, id="nor does changing sides"),
    ],
)
def test_a_cover_shrinks_with_its_legs(trades, spreads, by_shares):
    spread, shares = ("C26000", "C24000"), ("C26000", SHARES)
    account = Account(0, {"C26000": -5, "C24000": 2}, {spread: 2, shares: 2})
    covers = settle(account, MARKET, [(*trade, 1_000, None) for trade in trades]).account.covers
    assert (covers.get(spread), covers.get(shares)) == (spreads, by_shares)
