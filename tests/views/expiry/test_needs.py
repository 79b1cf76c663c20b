"""What to have ready, by the table in the exercise notice for Bahman 1395."""

import pytest

from marginbot.core import delivery
from marginbot.core.contracts import Contract, ContractType
from marginbot.core.expiry import Method, Part
from marginbot.core.jalali import jalali
from marginbot.core.market import quote_at
from marginbot.core.rules import BUILT_IN
from marginbot.texts import say
from marginbot.views.expiry import readiness
from tests.expiry_scene import CALL, FAR_CALL, FUTURE, PUT, STOCK, THREE_METHODS, TWO_STAGES

LONG, SHORT = True, False
FEE = 26_000  # 0.005 of 10 x 1,000 x 520


def quote(kind, strike, spot=2_500, rules=THREE_METHODS, price=520):
    terms = Contract(
        "X", ContractType(kind), "S", 1_000, strike, jalali(1402, 10, 13), BUILT_IN[rules]
    )
    return quote_at(terms, price, spot)


@pytest.mark.parametrize(
    ("kind", "strike", "is_long", "method", "cash", "shares"),
    [
        ("call", 2_000, LONG, "cash", FEE, 0),
        ("call", 2_000, LONG, "physical", 20_000_000 + FEE, 0),
        ("call", 2_000, LONG, "cash-then-physical", 20_000_000 + FEE, 0),
        ("put", 3_000, LONG, "cash", FEE, 0),
        ("put", 3_000, LONG, "physical", 150_000 + FEE, 10_000),
        ("put", 3_000, LONG, "cash-then-physical", 150_000 + FEE, 10_000),
        ("call", 2_000, SHORT, "physical", 100_000 + FEE, 10_000),
        ("call", 2_000, SHORT, "cash-then-physical", 5_000_000 + FEE, 10_000),
        ("call", 2_499, SHORT, "cash-then-physical", 124_950 + FEE, 10_000),
        ("put", 3_000, SHORT, "physical", 30_000_000 + FEE, 0),
        ("put", 3_000, SHORT, "cash-then-physical", 30_000_000 + FEE, 0),
        ("call", 2_000, LONG, "lapse", 0, 0),
    ],
)
def test_what_to_have_ready_covers_either_outcome(kind, strike, is_long, method, cash, shares):
    needs = delivery.needs(quote(kind, strike), is_long, Part(Method(method), 10))
    assert (needs.cash_rials, needs.shares) == (cash, shares)


@pytest.mark.parametrize(
    ("kind", "strike", "owed"), [("call", 2_000, 5_000_000), ("put", 3_200, 7_000_000)]
)
def test_a_short_settled_in_cash_pays_the_difference_and_the_fee(kind, strike, owed):
    assert sum(delivery.entries(quote(kind, strike), SHORT, cash=10).values()) == -owed - FEE


def test_under_two_stages_the_fee_is_on_the_strike():
    needs = delivery.needs(quote("call", 2_000, rules=TWO_STAGES), LONG, Part(Method.PHYSICAL, 10))
    assert (needs.cash_rials, needs.fee_rials) == (20_010_000, 10_000)


@pytest.mark.parametrize(
    ("is_long", "method", "cash", "shares"),
    [
        (LONG, "physical", 24_500_000, 0),
        (LONG, "cash", 24_500_000, 0),
        (SHORT, "physical", 122_500, 10_000),
        (SHORT, "cash", 500_000, 10_000),
    ],
)
def test_a_future_asked_in_cash_may_still_be_delivered(is_long, method, cash, shares):
    future = quote("future", 0, rules="future-1402", price=2_450)
    assert delivery.needs(future, is_long, Part(Method(method), 10))[:2] == (cash, shares)


async def flags(scene):
    rows = (await scene.desk.read(readiness.overview)).rows
    return {(row["client"], row["symbol"]): say(row["flag"]) for row in rows}


async def test_contracts_asked_for_in_both_stages_are_paid_for_once(scene):
    await scene.open(TWO_STAGES, {("ALI", CALL): 10}, balances={"ALI": 20_010_000})
    await scene.ask("ALI", CALL, "cash")
    assert "lack" not in await scene.ask("ALI", CALL, "physical")


async def test_one_balance_must_serve_all_of_a_clients_expiries(scene):
    held = {("ALI", CALL): 10, ("ALI", FUTURE): 10}
    await scene.open(TWO_STAGES, held, balances={"ALI": 30_000_000})
    receipt = await scene.ask("ALI", CALL, "physical")
    assert "other expiring positions: 24,500,000 rials" in receipt
    assert "You lack 14,510,000 rials" in receipt


async def test_blocked_shares_count_only_where_they_cover_the_expiring_calls(scene):
    await scene.open(
        TWO_STAGES,
        {("SARA", CALL): -4, ("SARA", FAR_CALL): -6, ("REZA", CALL): -10, ("MINA", CALL): -1},
        holdings=[f"1402/10/12,SARA,{STOCK},10000,10000", f"1402/10/12,REZA,{STOCK},10000,3000"],
        covers=[f"1402/10/12,SARA,{CALL},4,shares", f"1402/10/12,SARA,{FAR_CALL},6,shares"],
    )
    assert await flags(scene) == {
        ("SARA", CALL): "ready",
        ("SARA", FAR_CALL): "ready",
        ("REZA", CALL): "lacks 3,000 shares",
        ("MINA", CALL): "shares unknown",
    }


async def test_the_overview_leads_with_the_silent_and_totals_what_is_to_be_paid(scene):
    held = {("ALI", CALL): 10, ("MINA", CALL): 2, ("REZA", CALL): 3, ("SARA", PUT): -1}
    await scene.open(TWO_STAGES, held, balances={"SARA": 2_000_000})
    await scene.ask("ALI", CALL, "physical")
    assert list((await flags(scene)).items()) == [
        (("REZA", CALL), "in the money, no request"),
        (("MINA", CALL), "in the money, no request"),
        (("SARA", PUT), "lacks 1,001,500 rials"),
        (("ALI", CALL), "ready"),
    ]
    assert (await scene.desk.read(readiness.overview)).note.values == {
        "answered": 1,
        "silent": 2,
        "at_stake": 2_500_000,
        "unready": 1,
        "total": 20_010_000 + 3_001_500,
    }


async def test_an_account_at_risk_is_warned_but_may_exercise(scene):
    held = {("ALI", CALL): 1, ("ALI", FAR_CALL): -10}
    await scene.open(TWO_STAGES, held, balances={"ALI": 3_000_000})
    assert "below the required margin" in await scene.ask("ALI", CALL, "physical")
