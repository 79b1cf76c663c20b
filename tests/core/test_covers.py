from dataclasses import replace

import pytest

from marginbot.core.account import Account, judge
from marginbot.core.covers import (
    SHARES,
    butterfly_of,
    legs,
    pair_of,
    why_not_a_butterfly,
    why_not_a_cover,
)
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
    for named in ((call(24_000), put(24_000)), (put(24_000), call(24_000))):
        assert why_not_a_cover(*named) is None
        assert pair_of(*named) == ("C24000", "P24000")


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


LADDER = market_at(380, {call(360): 30, call(380): 15, call(400): 6})
PUBLISHED = {"C360": 627, "C380": -1_197, "C400": 570}
BUTTERFLY, SPREAD = ("C380", "C360+C400"), ("C380", "C360")


def test_the_published_butterflies_need_nothing_though_as_spreads_they_would():
    assert required(PUBLISHED, {BUTTERFLY: 1_140, SPREAD: 57}, LADDER) == 0
    assert required(PUBLISHED, {SPREAD: 627, ("C380", "C400"): 570}, LADDER) == 11_400_000


@pytest.mark.parametrize("option", [call, put])
def test_a_butterfly_is_one_cover_whichever_wing_is_named_first(option):
    low, body, high = option(360), option(380), option(400)
    assert why_not_a_butterfly(body, [high, low]) is None
    assert butterfly_of(body, [high, low]) == (body.symbol, f"{low.symbol}+{high.symbol}")


def test_a_butterfly_has_three_legs_and_a_symbol_with_a_plus_is_one():
    assert legs(BUTTERFLY, LADDER) == (("C380", -1), ("C360", 1), ("C400", 1))
    market = {**LADDER, "C360+C400": LADDER["C400"]}
    assert required({"C380": -1, "C360+C400": 1}, {BUTTERFLY: 1}, market) == 20_000


@pytest.mark.parametrize(
    ("wings", "reason"),
    [
        ([call(360), call(401)], "error-cover-butterfly"),
        ([call(400), call(420)], "error-cover-butterfly"),
        ([call(360), call(360)], "error-cover-butterfly"),
        ([put(360), call(400)], "error-cover-butterfly"),
        ([put(360), put(400)], "error-cover-butterfly"),
        ([call(360), call(400), put(360)], "error-cover-butterfly"),
        ([call(380), call(400)], "error-cover-itself"),
        ([call(360), call(400, size=1_350)], "error-cover-terms"),
    ],
)
def test_other_legs_are_no_butterfly(wings, reason):
    assert why_not_a_butterfly(call(380), wings).key == reason


@pytest.mark.parametrize(
    ("trades", "in_butterflies", "in_spreads"),
    [
        ([("C400", -1)], 1_138, 57),
        ([("C400", -570)], None, 57),
        ([("C360", -57)], 1_140, None),
        ([("C360", -58)], 1_138, None),
        ([("C380", 57)], 1_140, None),
        ([("C380", 58)], 1_138, None),
        ([("C380", 57), ("C380", 1)], 1_138, None),
        ([("C380", 59)], 1_138, None),
        ([("C380", 60)], 1_136, None),
    ],
)
def test_a_butterfly_shrinks_whole_with_any_leg(trades, in_butterflies, in_spreads):
    account = Account(0, PUBLISHED, {BUTTERFLY: 1_140, SPREAD: 57})
    covers = settle(account, LADDER, [(*trade, 10, None) for trade in trades]).account.covers
    assert (covers.get(BUTTERFLY), covers.get(SPREAD)) == (in_butterflies, in_spreads)


@pytest.mark.parametrize(
    ("expired", "other", "margin"),
    [
        (["C26000"], "P24000", 4_510_000),
        (["P24000"], "P24000", 4_810_000),
        (["C26000", "P24000"], "P24000", 0),
        ([], "P24000", 5_310_000),
        (["C26000"], "C28000", 0),
        ([], "C28000", 2_000_000),
    ],
)
def test_a_short_that_expired_out_of_the_money_adds_nothing_to_its_cover(expired, other, margin):
    market = {**MARKET, **market_at(25_000, {call(28_000): 100})}
    market |= {symbol: replace(market[symbol], short_margin_rials=0) for symbol in expired}
    positions = {"C26000": -1, other: -1 if other == "P24000" else 1}
    assert required(positions, {("C26000", other): 1}, market) == margin
