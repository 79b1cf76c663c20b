from marginbot.core.jalali import TEHRAN, format_day, parse_day
from marginbot.db import tables
from marginbot.desk.daily import calendar
from marginbot.desk.expiry import clearing
from tests.expiry_scene import CALL, FAR_CALL, FUTURE, STOCK, THREE_METHODS, TWO_STAGES

PAIR = {("ALI", CALL): 10, ("SARA", CALL): -10}
SHARES = [f"1402/10/05,SARA,{STOCK},10000,0"]
REMINDER = "notice-expiry"


async def reminded(scene, client):
    n = tables.notices.c
    rows = await scene.broker.rows(tables.notices, n.client == client, n.topic.like("expiry:%"))
    local = [row.at.astimezone(TEHRAN) for row in rows]
    return [f"{format_day(at.date())[5:]} {at:%H:%M}" for at in local]


async def live_through(scene, *days):
    for day in days:
        for time in ("08:44:59", "08:45", "13:00"):
            await scene.reach(f"1402/10/{day} {time}")
        await scene.close_through(f"1402/10/{day}")
        for time in ("13:30", "14:30", "15:00"):
            await scene.reach(f"1402/10/{day} {time}")


async def test_everybody_hears_before_each_cutoff_and_a_silent_long_far_more_often(scene):
    await scene.open(TWO_STAGES, PAIR, day="1402/10/05", holdings=SHARES)
    await live_through(scene, "06", "09", "10", "11", "12", "13")
    assert await reminded(scene, "SARA") == ["10/06 08:45", "10/12 08:45", "10/13 08:45"]
    assert await reminded(scene, "ALI") == [
        *(f"10/{day} 08:45" for day in ("06", "09", "10", "11")),
        *(f"10/{day} {t}" for day in (12, 13) for t in ("08:45", "13:00", "13:30", "14:30")),
    ]
    first = (await scene.told("ALI", REMINDER))[0]
    assert "5,000,000 rials" in first.splitlines()[0]
    assert "In the money by 500 rials" in first
    assert "10 contracts will lapse" in first
    assert "10,000 of فولاد" in (await scene.told("SARA", REMINDER))[0]


async def test_an_answer_ends_the_insisting_and_the_sms_and_phone_call_behind_it(scene):
    await scene.open(THREE_METHODS, PAIR)
    await scene.reach("1402/10/13 08:45")
    urgent = tables.notices, tables.notices.c.kind == "expiry-at-stake"
    assert [bool(n.sms_due_at and n.phone_due_at) for n in await scene.broker.rows(*urgent)] == [
        True
    ]
    await scene.ask("ALI", CALL, "physical")
    await live_through(scene, "13")
    [notice] = await scene.broker.rows(*urgent)
    assert (notice.due_at, notice.sms_due_at, notice.phone_due_at) == (None, None, None)
    assert await reminded(scene, "ALI") == ["10/13 08:45"]


async def test_downtime_brings_one_reminder_and_none_after_the_cutoff(scene):
    await scene.open(THREE_METHODS, PAIR, day="1402/10/05")
    await scene.reach("1402/10/12 10:00")
    await scene.reach("1402/10/12 10:01")
    await scene.reach("1402/10/13 15:00")
    assert await reminded(scene, "ALI") == await reminded(scene, "SARA") == ["10/12 10:00"]


async def test_the_last_close_alerts_a_long_now_in_the_money_and_a_short_who_is_not_ready(scene):
    await scene.open(THREE_METHODS, {("ALI", FAR_CALL): 10, ("SARA", FAR_CALL): -10})
    await scene.reach("1402/10/13 08:45")
    await scene.reach("1402/10/13 13:00")
    await scene.close_through("1402/10/13", {STOCK: 3_010})
    await scene.reach("1402/10/13 13:30")
    for client in ("ALI", "SARA"):
        assert await reminded(scene, client) == ["10/13 08:45", "10/13 13:30"]
    assert "100,000 rials" in (await scene.told("ALI", REMINDER))[-1]


async def test_a_short_opened_on_the_last_day_is_told_too(scene):
    await scene.open(THREE_METHODS, PAIR)
    await scene.reach("1402/10/13 08:45")
    await scene.take(trades=[f"1402/10/13,10:00,REZA,{FAR_CALL},sell,1,10"])
    await scene.reach("1402/10/13 13:00")
    assert await reminded(scene, "REZA") == ["10/13 13:00"]


async def test_the_desk_is_warned_until_the_list_is_sent(scene):
    await scene.open(THREE_METHODS, PAIR)
    for time, warnings in (("12:59:59", 0), ("13:00", 1), ("14:30", 2)):
        await scene.reach(f"1402/10/13 {time}")
        assert len(await scene.told(None, "desk-expiry-unsent")) == warnings
    await scene.desk.write(clearing.write_list)
    await scene.desk.write(clearing.mark_sent)
    await scene.reach("1402/10/13 15:00")
    assert len(await scene.told(None, "desk-expiry-unsent")) == 2


async def test_until_results_come_shorts_stay_margined_and_the_desk_is_reminded(scene):
    await scene.open(THREE_METHODS, PAIR)
    await live_through(scene, "13", "16", "17")
    assert len(await scene.told(None, "desk-results-missing")) == 2
    # 20% of 2,500 x 1,000, a step of 10,000 and the price of 520,000, for each of ten.
    assert (await scene.broker.verdict("SARA")).required_rials == 10_300_000
    await scene.take(results=[f"1402/10/13,SARA,{CALL},0,10,0"])
    await scene.reach("1402/10/18 08:45")
    assert len(await scene.told(None, "desk-results-missing")) == 2
    assert (await scene.broker.verdict("SARA")).required_rials == 0


async def test_cash_that_was_only_offered_is_at_stake_again_on_expiry_day(scene):
    await scene.open(TWO_STAGES, PAIR)
    await scene.ask("ALI", CALL, "cash")
    await scene.reach("1402/10/13 08:45")
    [reminder] = await scene.told("ALI", REMINDER)
    assert "You offered 10 contracts in the cash stage" in reminder
    assert "5,000,000 rials" in reminder
    [alert] = await scene.told(None, "expiry-cash-results-missing")
    assert CALL in alert


async def test_a_long_is_warned_when_a_halted_underlying_reopens_on_expiry_day(scene):
    await scene.open(THREE_METHODS, PAIR | {("ALI", FUTURE): 1}, day="1402/10/11")
    await scene.close_through("1402/10/12", halted=True)
    await scene.reach("1402/10/13 08:45")
    await scene.close_through("1402/10/13")
    await scene.reach("1402/10/13 13:30")
    halted, reopened = await scene.told("ALI", REMINDER)
    assert "If it reopens" in halted
    assert "cash settlement is at the last settlement price" in halted
    assert halted.count("5,000,000") == halted.count("you receive 5,000,000 rials") == 1
    assert "silence costs you 5,000,000 rials" in reopened


async def test_a_cutoff_that_moves_is_announced_again(scene):
    await scene.open(THREE_METHODS, PAIR)
    await scene.reach("1402/10/12 14:00")
    await scene.desk.write(calendar.close_day, parse_day("1402/10/13"))
    await scene.reach("1402/10/12 14:01")
    assert "Saturday 1402/10/16 at 15:00" in (await scene.told("SARA", REMINDER))[-1]
