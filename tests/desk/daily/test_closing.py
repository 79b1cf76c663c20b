"""Figures follow the example of notice 181/51529 of 1397/09/26: see `Broker.call_ali`."""

from dataclasses import replace
from fractions import Fraction

import pytest

from marginbot.core.messages import Refusal
from marginbot.core.rules import BUILT_IN, RuleBook
from marginbot.db import tables
from tests.broker import FUTURE, moment, open_broker, refusal_keys

CALL, PUT = "ضنمو100", "طنمو100"


async def statement(broker, client):
    return (await broker.rows(tables.statements, tables.statements.c.client == client))[-1]


async def open_with(broker, balance, day="1402/10/05"):
    """ALI holds 3 futures at 8,000: required 38,400,000, minimum 26,880,000."""
    broker.set_clock(f"{day} 13:30")
    await broker.take(
        clients=["ALI,علی,09121110001"],
        contracts=[f"{FUTURE},future,سبد,8000,,1403/03/28,future-1397"],
        balances=[f"{day},ALI,{balance}"],
        positions=[f"{day},ALI,{FUTURE},3"],
        prices=[f"{day},{FUTURE},8000"],
    )


async def test_both_days_of_the_example_are_stored(tmp_path, database_url):
    async with open_broker(tmp_path, database_url) as broker:
        await broker.call_ali()
        first, second = await broker.rows(tables.statements, tables.statements.c.client == "ALI")
    assert (first.gain, first.fees, first.cash) == (-4_920_000, 223_430, 41_599_430)
    assert (first.balance, first.required, first.minimum) == (36_456_000, 40_392_000, 28_274_400)
    assert (second.balance, second.required, second.minimum) == (26_496_000, 38_400_000, 26_880_000)
    assert (first.status, second.status) == ("at_risk", "margin_call")


@pytest.mark.parametrize(
    ("balance", "status", "told"),
    [
        (42_240_000, "normal", []),
        (42_239_999, "normal", ["notice-warning"]),
        (38_400_000, "normal", ["notice-warning"]),
        (38_399_999, "at_risk", ["notice-at-risk"]),
        (26_880_000, "at_risk", ["notice-at-risk"]),
        (26_879_999, "margin_call", ["notice-call"]),
    ],
)
async def test_each_threshold_is_exact_to_the_rial(broker, balance, status, told):
    await open_with(broker, balance)
    await broker.close()
    assert (await statement(broker, "ALI")).status == status
    assert await broker.told("ALI") == told


@pytest.mark.parametrize(
    ("day", "deadline"),
    [
        ("1402/10/05", "1402/10/06 11:30"),
        ("1402/10/06", "1402/10/09 11:30"),
        ("1402/12/28", "1403/01/05 11:30"),
    ],
)
async def test_the_deadline_is_an_hour_before_the_next_session_ends(broker, day, deadline):
    await open_with(broker, 1, day)
    await broker.close()
    assert (await broker.call("ALI")).deadline == moment(deadline)


async def test_a_warning_or_risk_is_told_once_and_recovery_is_announced(broker):
    await open_with(broker, 41_000_000)
    await broker.close()
    days = {"10/06": 7990, "10/09": 7800, "10/10": 7790, "10/11": 8500, "10/12": 8500}
    for day, price in days.items():
        await broker.close_with(f"1402/{day}", {FUTURE: price})
    assert await broker.told("ALI") == ["notice-warning", "notice-at-risk", "notice-recovered"]


async def test_a_premium_moves_cash_and_only_the_writer_needs_margin(broker):
    await broker.take(
        clients=["W,w,", "B,b,"], contracts=[f"{CALL},call,نمو,1000,9000,1402/12/23,"]
    )
    trades = [f"1402/10/05,10:00,W,{CALL},sell,10,800", f"1402/10/05,10:00,B,{CALL},buy,10,800"]
    await broker.close_with("1402/10/05", {CALL: 850, "نمو": 9500}, trades)
    writer, buyer = await statement(broker, "W"), await statement(broker, "B")
    assert (writer.balance, buyer.balance) == (8_000_000 - 8_240, -8_000_000 - 8_240)
    assert (writer.required, buyer.required) == (10 * (1_910_000 + 850_000), 0)


async def test_a_fee_in_the_file_wins(broker):
    await open_with(broker, 50_000_000)
    await broker.close()
    broker.set_clock("1402/10/06 11:00")
    await broker.take(
        trades=f"date,client,symbol,side,quantity,price,fee\n1402/10/06,ALI,{FUTURE},sell,1,8000,7"
    )
    assert (await broker.account("ALI")).balance_rials == 50_000_000 - 7


async def test_a_price_never_known_leaves_that_account_unpriced_and_closes_the_rest(broker):
    await open_with(broker, 1)
    await broker.take(
        clients=["W,w,"],
        contracts=[f"{PUT},put,نمو,1000,9000,1402/12/23,"],
        positions=[f"1402/10/05,W,{PUT},-4"],
    )
    await broker.close()
    assert (await statement(broker, "W")).status == "unpriced"
    assert await broker.call("W") is None
    assert await broker.call("ALI")
    assert "desk-unpriced" in await broker.told(None)


async def test_a_future_with_no_published_price_settles_at_the_mean_of_its_trades(broker):
    await open_with(broker, 90_000_000)
    await broker.close()
    trades = [
        f"1402/10/06,10:00,ALI,{FUTURE},buy,1,8100",
        f"1402/10/06,11:00,ALI,{FUTURE},buy,3,8200",
        f"1402/10/06,13:10,ALI,{FUTURE},sell,4,9000",  # the compensatory market
    ]
    await broker.close_with("1402/10/06", {"سبد": 8000}, trades)
    assert (await statement(broker, "ALI")).required == 3 * 8000 * 8175 // 5


async def test_a_published_margin_wins(broker):
    await open_with(broker, 90_000_000)
    await broker.take(
        prices=f"date,symbol,close,required_margin\n1402/10/05,{FUTURE},8000,13000000"
    )
    await broker.close()
    assert (await statement(broker, "ALI")).required == 39_000_000


@pytest.mark.parametrize(
    ("now", "day", "key"),
    [
        ("1402/10/10 14:00", "1402/10/10", "error-close-order"),
        ("1402/10/10 14:00", "1402/10/07", "error-not-trading-day"),
        ("1402/10/09 12:29", "1402/10/09", "error-session-not-ended"),
        ("1402/10/09 12:30", "1402/10/09", "error-no-prices"),
    ],
)
async def test_a_close_that_cannot_be_right_is_refused(broker, now, day, key):
    await broker.call_ali()
    broker.set_clock(now)
    with pytest.raises(Refusal) as refused:
        await broker.close(day)
    assert refusal_keys(refused) == [key]


async def test_the_day_closes_by_itself_once_it_is_time_and_both_files_have_come(broker):
    await open_with(broker, 90_000_000)
    await broker.close()
    broker.set_clock("1402/10/06 13:00")
    await broker.take(prices=[f"1402/10/06,{FUTURE},8100"])
    assert "lateness" not in await broker.reach("1402/10/06 13:29:59")
    assert "close" not in await broker.reach("1402/10/06 13:30")
    [late] = [m for m in await broker.notices(None) if m.key == "doubt-close-waits"]
    assert [line.values for line in late.values["lines"]] == [{"kind": "trades"}]
    await broker.take(trades=[], day="1402/10/06")
    assert "close" in await broker.reach("1402/10/06 13:31")


async def test_after_downtime_days_close_in_order_and_no_ended_session_gets_an_order(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/10 20:00")
    for day in ("1402/10/10", "1402/10/09"):
        await broker.take(prices=[f"{day},{FUTURE},7990"], trades=[], day=day)
    await broker.reach("1402/10/10 20:00")
    made = await broker.rows(tables.calls)
    assert [(call.state, call.is_repeat) for call in made] == [
        ("unresolved", False),
        ("unresolved", True),
        ("open", True),
    ]
    assert made[-1].deadline == moment("1402/10/11 11:30")
    assert await broker.rows(tables.orders) == []


async def test_a_row_later_than_the_clock_waits_for_its_time(broker):
    await broker.call_ali()
    await broker.take(cash=["1402/10/09,10:00,ALI,11904000"])
    await broker.reach("1402/10/09 09:59:59")
    assert (await broker.call("ALI")).state == "open"
    await broker.reach("1402/10/09 10:00")
    assert (await broker.call("ALI")).state == "cured"


async def test_a_capital_increase_changes_terms_tells_holders_and_causes_no_call(broker):
    await broker.take(
        clients=["W,w,"],
        contracts=[f"{CALL},call,نمو,1000,4000,1402/12/23,"],
        balances=["1402/10/05,W,1700000"],
        positions=[f"1402/10/05,W,{CALL},-1"],
        prices=[f"1402/10/05,{CALL},540", "1402/10/05,نمو,4320"],
    )
    await broker.close()
    broker.set_clock("1402/10/06 09:00")
    await broker.take(adjustments=["1402/10/06,نمو,,1.35,,,"])
    assert (await broker.verdict("W")).required_rials == 870_000 + 540_000
    await broker.close_with("1402/10/06", {CALL: 400, "نمو": 3200})
    assert (await statement(broker, "W")).required == 870_000 + 540_000
    [terms] = await broker.notices("W")
    new = terms.values["lines"][0].values
    assert (new["strike"], new["size"]) == (2_963, 1_350)


async def test_a_futures_announced_terms_show_as_no_loss(broker):
    await open_with(broker, 50_000_000)
    await broker.close()
    broker.set_clock("1402/10/06 09:00")
    with pytest.raises(Refusal) as refused:
        await broker.take(adjustments=["1402/10/06,سبد,,2,,,"])
    assert refusal_keys(refused) == ["error-future-unannounced"]
    await broker.take(adjustments=["1402/10/06,سبد,,2,,,", f"1402/10/06,{FUTURE},,,,16000,4000"])
    await broker.close_with("1402/10/06", {FUTURE: 4010})
    assert (await statement(broker, "ALI")).gain == 3 * 16_000 * 10


@pytest.mark.parametrize("priced_on", ["1402/10/06", "1402/10/07"])
async def test_a_book_opened_on_a_thursday_first_closes_on_saturday(broker, priced_on):
    broker.set_clock("1402/10/07 10:00")
    await broker.take(
        clients=["ALI,علی,09121110001"],
        contracts=[f"{FUTURE},future,سبد,8000,,1403/03/28,future-1397"],
        balances=["1402/10/07,ALI,50000000"],
        positions=[f"1402/10/07,ALI,{FUTURE},3"],
        prices=[f"{priced_on},{FUTURE},8000"],
    )
    assert await broker.reach("1402/10/07 14:00") == []
    await broker.close_with("1402/10/09", {FUTURE: 8100})
    assert (await statement(broker, "ALI")).balance == 50_000_000 + 3 * 8_000 * 100


async def test_a_new_rate_applies_from_the_next_close_even_with_no_new_price(broker):
    await open_with(broker, 90_000_000)
    await broker.close()
    doubled = replace(BUILT_IN["future-1397"], margin_rate=Fraction("0.4"))
    rule_book = RuleBook({**BUILT_IN, doubled.name: doubled})
    broker.desk.policy = replace(broker.desk.policy, rule_book=rule_book)
    assert (await broker.verdict("ALI")).required_rials == 38_400_000
    await broker.close_with("1402/10/06", {"دیگر": 100})
    assert (await statement(broker, "ALI")).required == 76_800_000
