"""ALI is called for 11,904,000 rials by 1402/10/09 11:30: see `Broker.call_ali`."""

from dataclasses import replace

import pytest

from marginbot.core.calendar import Hours
from marginbot.core.jalali import parse_day, parse_time
from marginbot.core.messages import Refusal
from marginbot.core.rules import RuleBook
from marginbot.db import tables
from marginbot.desk.daily import calendar
from marginbot.desk.intake import corrections, deposits
from tests.broker import FUTURE, moment, refusal_keys

SATURDAY = parse_day("1402/10/09")


@pytest.fixture(autouse=True)
async def called(broker):
    await broker.call_ali()


async def reasons(broker):
    return [m.values["why"] for m in await broker.notices("ALI") if m.key == "notice-call"]


@pytest.mark.parametrize(
    ("amount", "state", "shortfall"),
    [(384_000, "open", 11_520_000), (11_903_999, "open", 1), (11_904_000, "cured", 0)],
)
async def test_only_the_required_margin_ends_a_call(broker, amount, state, shortfall):
    broker.set_clock("1402/10/09 10:00")
    await broker.take(cash=[f"1402/10/09,09:30,ALI,{amount}"])
    call = await broker.call("ALI")
    assert (call.state, call.shortfall) == (state, shortfall)


async def test_the_clients_own_sale_cures_the_call(broker):
    broker.set_clock("1402/10/09 10:00")
    await broker.take(trades=[f"1402/10/09,09:30,ALI,{FUTURE},sell,1,8000"])
    await broker.reach("1402/10/09 11:30")
    assert (await broker.call("ALI")).state == "cured"
    assert (await broker.told("ALI"))[-1] == "notice-cured"
    assert await broker.unfilled() == []


async def test_reminders_go_at_the_open_and_half_an_hour_before_with_the_amount_then(broker):
    await broker.reach("1402/10/09 08:44:59")
    assert await reasons(broker) == ["new"]
    await broker.reach("1402/10/09 08:45")
    await broker.desk.write(deposits.enter, "ALI", 904_000)
    await broker.reach("1402/10/09 10:59:59")
    assert await reasons(broker) == ["new", "opening", "paid"]
    await broker.reach("1402/10/09 11:00")
    await broker.reach("1402/10/09 11:01")
    assert (await reasons(broker))[3:] == ["last"]
    assert (await broker.notices("ALI"))[-1].values["shortfall"] == 11_000_000


async def test_a_call_still_short_is_escalated_three_times_and_then_left_unresolved(broker):
    async def alarms_at(time):
        await broker.reach(f"1402/10/09 {time}")
        return [k for k in await broker.told(None) if k in ("desk-escalation", "desk-unresolved")]

    assert await alarms_at("11:59:59") == []
    assert await alarms_at("12:00") == ["desk-escalation"]
    assert await alarms_at("12:19:59") == ["desk-escalation"]
    assert await alarms_at("12:20") == ["desk-escalation"] * 2
    assert (await alarms_at("12:30"))[2:] == ["desk-unresolved"]
    assert (await broker.call("ALI")).state == "unresolved"
    assert await broker.unfilled() == []


async def test_a_fill_reported_after_the_session_still_ends_the_call(broker):
    await broker.reach("1402/10/09 11:30")
    await broker.reach("1402/10/09 12:45")
    await broker.take(trades=[f"1402/10/09,12:10,ALI,{FUTURE},sell,1,8000"])
    assert (await broker.call("ALI")).state == "liquidated"


async def test_a_closure_at_short_notice_moves_the_deadline_and_withdraws_the_order(broker):
    await broker.reach("1402/10/09 11:35")
    await broker.desk.write(calendar.close_day, SATURDAY)
    call = await broker.call("ALI")
    assert (call.state, call.deadline) == ("open", moment("1402/10/10 11:30"))
    assert (await reasons(broker))[-1] == "moved"
    assert await broker.unfilled() == []
    await broker.reach("1402/10/10 11:30")
    assert await broker.unfilled() == [("ALI", "sell", FUTURE, 1)]


async def test_a_short_day_brings_the_deadline_forward(broker):
    await broker.desk.write(calendar.open_day, SATURDAY, parse_time("09:00"), parse_time("11:00"))
    assert (await broker.call("ALI")).deadline == moment("1402/10/09 10:00")


async def test_a_closed_day_cannot_be_taken_off_the_calendar(broker):
    with pytest.raises(Refusal) as refused:
        await broker.desk.write(calendar.close_day, parse_day("1402/10/06"))
    assert refusal_keys(refused) == ["error-calendar-past"]


async def test_reversing_the_deposit_that_cured_a_call_reopens_it(broker):
    broker.set_clock("1402/10/09 10:00")
    entered = await broker.desk.write(deposits.enter, "ALI", 11_904_000)
    await broker.desk.write(corrections.reverse, entered.number)
    call = await broker.call("ALI")
    assert (call.state, call.shortfall) == ("open", 11_904_000)
    assert (await reasons(broker))[-1] == "reopened"


@pytest.mark.parametrize("cash", [(), ("08:00,ALI,11904000", "10:00,ALI,-11904000")])
async def test_a_close_with_no_tick_before_it_still_ends_the_last_days_call(broker, cash):
    broker.set_clock("1402/10/09 09:00")
    day = {"prices": [f"1402/10/09,{FUTURE},8000"], "trades": [], "day": "1402/10/09"}
    await broker.take(cash=[f"1402/10/09,{row}" for row in cash], **day)
    assert (await broker.call("ALI")).state == ("cured" if cash else "open")
    broker.set_clock("1402/10/09 13:30")
    await broker.close()
    assert [call.state for call in await broker.rows(tables.calls)] == ["unresolved", "open"]
    assert (await reasons(broker))[-1] == "repeat"


async def test_a_cured_client_is_not_told_of_recovery_a_second_time(broker):
    broker.set_clock("1402/10/09 10:00")
    await broker.desk.write(deposits.enter, "ALI", 50_000_000)
    await broker.close_with("1402/10/09", {FUTURE: 8000})
    assert (await broker.told("ALI"))[-1] == "notice-cured"


@pytest.mark.parametrize(("is_reversed", "state"), [(False, "cured"), (True, "liquidating")])
async def test_new_business_after_a_real_cure_waits_for_the_close(broker, is_reversed, state):
    broker.set_clock("1402/10/09 09:00")
    entered = await broker.desk.write(deposits.enter, "ALI", 11_904_000)
    await broker.reach("1402/10/09 12:00")
    await broker.take(trades=[f"1402/10/09,11:55,ALI,{FUTURE},buy,2,8000"])
    if is_reversed:
        await broker.desk.write(corrections.reverse, entered.number)
    assert (await broker.verdict("ALI")).status == "margin_call"
    assert (await broker.call("ALI")).state == state
    assert bool(await broker.unfilled()) is is_reversed


async def test_a_contract_with_no_price_does_not_keep_a_paid_call_open(broker):
    broker.set_clock("1402/10/09 10:00")
    await broker.take(
        contracts=["جنو,future,نو,1000,,1402/12/28,future-1397"],
        trades=["1402/10/09,09:50,ALI,جنو,buy,1,1000"],
        cash=["1402/10/09,09:00,ALI,90000000"],
    )
    await broker.reach("1402/10/09 11:30")
    assert (await broker.told("ALI"))[-1] == "notice-cured"
    assert (await broker.told(None)).count("desk-unpriced") == 1


async def test_new_usual_hours_move_an_open_deadline_at_once(broker):
    await broker.reach("1402/10/09 09:00")
    shorter = RuleBook(hours=Hours(ends=parse_time("11:00")))
    broker.desk.policy = replace(broker.desk.policy, rule_book=shorter)
    await broker.reach("1402/10/09 09:01")
    assert (await reasons(broker))[-1] == "moved"
    await broker.reach("1402/10/09 10:00")
    assert await broker.unfilled() == [("ALI", "sell", FUTURE, 1)]
