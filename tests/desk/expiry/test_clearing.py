import hashlib
from datetime import time

import openpyxl
import pytest

from marginbot.core.allocation import RequestTotals
from marginbot.core.jalali import at, parse_day
from marginbot.db import tables
from marginbot.desk.daily import calendar
from marginbot.desk.expiry import choices, clearing
from marginbot.texts import say
from marginbot.views.expiry import matching
from tests.expiry_scene import CALL, FAR_CALL, FUTURE, NAMES, STOCK, THREE_METHODS, TWO_STAGES

PAIR = {("ALI", CALL): 10, ("SARA", CALL): -10}
ALI, SARA, REZA = ((NAMES[code], code) for code in ("ALI", "SARA", "REZA"))
YES, NO = "بله", "خیر"


async def sheets(scene, day=None):
    made = await scene.desk.write(clearing.write_list, day and parse_day(day))
    return [list(sheet.values) for sheet in openpyxl.load_workbook(made.path)]


async def test_three_methods_are_listed_in_the_notices_columns(scene):
    await scene.open(THREE_METHODS, PAIR | {("REZA", CALL): 7, ("MINA", CALL): -7})
    await scene.ask("ALI", CALL, "cash", 4)
    await scene.ask("ALI", CALL, "physical", 6)
    await scene.ask("REZA", CALL, "physical", 5)
    await scene.ask("SARA", CALL, "cash-then-physical")
    [[headings, *rows]] = await sheets(scene)
    assert "، ".join(headings) == (
        "نماد، نام، کد بورسی، کد مشتری، "
        "موقعیت باز فروش، موقعیت باز خرید، نوع اعمال، مقدار اعمال فیزیکی"
    )
    assert rows == [
        (CALL, *ALI, "ALI", 0, 4, "صرفاً نقدی", 0),
        (CALL, *ALI, "ALI", 0, 6, "صرفاً فیزیکی", 6),
        (CALL, *REZA, "REZA", 0, 7, "صرفاً فیزیکی", 5),
        (CALL, *SARA, "SARA", 10, 0, "اول نقدی بعد فیزیکی", 10),
    ]


async def test_each_stage_has_its_own_list_and_every_future_is_on_one(scene):
    held = PAIR | {("REZA", FAR_CALL): 2, ("REZA", FUTURE): 5, ("SARA", FUTURE): -5}
    await scene.open(TWO_STAGES, held)
    await scene.ask("ALI", CALL, "cash", 4, fraction=True)
    await scene.ask("ALI", CALL, "physical")
    await scene.ask("SARA", CALL, "cash")
    await scene.ask("REZA", FAR_CALL, "physical", 1, out_of_the_money=True)
    await scene.ask("REZA", FUTURE, "physical", 2)
    [cash_stage] = await sheets(scene)
    assert cash_stage[1:] == [(CALL, *ALI, 0, 10, 4, NO, YES), (CALL, *SARA, 10, 0, 10, YES, NO)]
    futures, physical_stage = await sheets(scene, "1402/10/13")
    assert futures[1:] == [(FUTURE, *REZA, 0, 5, 3, 2), (FUTURE, *SARA, 5, 0, 5, 0)]
    assert physical_stage[1:] == [(CALL, *ALI, 10, 10, YES, NO), (FAR_CALL, *REZA, 2, 1, NO, YES)]


async def test_only_the_list_that_stands_can_be_marked_and_only_from_its_day(scene, refused):
    await scene.open(THREE_METHODS, PAIR)
    await sheets(scene)
    with refused("only from that day"):
        await scene.desk.write(clearing.mark_sent)
    scene.set_clock("1402/10/13 14:00")
    await scene.ask("ALI", CALL, "cash")
    with refused("has changed since"):
        await scene.desk.write(clearing.mark_sent)
    with refused("No open position"):
        await sheets(scene, "1402/10/11")


async def test_a_list_once_sent_is_frozen_for_good(scene, refused):
    await scene.open(THREE_METHODS, PAIR)
    await scene.ask("ALI", CALL, "physical")
    scene.set_clock("1402/10/13 11:00")
    sent = await sheets(scene)
    await scene.desk.write(clearing.mark_sent)
    with refused("already gone"):
        await scene.ask("SARA", CALL, "cash-then-physical")
    with refused("already gone"):
        await scene.desk.write(choices.withdraw, "ALI", CALL)
    with refused("done already"):
        await scene.desk.write(clearing.mark_sent)

    await scene.take(trades=[f"1402/10/13,10:00,ALI,{CALL},buy,2,520"])
    assert await scene.outcomes("ALI") == ["physical 10", "(lapse 2)"]
    await scene.take(trades=[f"1402/10/13,10:30,ALI,{CALL},sell,5,520"])
    assert await scene.outcomes("ALI") == ["physical 7"]
    await scene.close_through("1402/10/13")
    await scene.take(results=[f"1402/10/13,ALI,{CALL},0,7,0"])
    assert await sheets(scene, "1402/10/13") == sent


async def test_a_request_left_off_the_sent_list_does_not_come_back_with_the_price(scene):
    await scene.open(THREE_METHODS, PAIR, day="1402/10/11")
    await scene.ask("ALI", CALL, "cash")
    await scene.close_through("1402/10/12", {STOCK: 1_990})
    scene.set_clock("1402/10/13 11:00")
    assert [len(sheet) for sheet in await sheets(scene)] == [1]
    await scene.desk.write(clearing.mark_sent)
    await scene.close_through("1402/10/13", {STOCK: 2_050})
    assert await scene.outcomes("ALI") == ["(lapse 10)"]


async def test_sending_the_cash_stage_leaves_the_physical_one_open(scene):
    await scene.open(TWO_STAGES, PAIR)
    await scene.ask("ALI", CALL, "cash", 4)
    await sheets(scene)
    await scene.desk.write(clearing.mark_sent)
    await scene.ask("ALI", CALL, "physical", 6)
    await scene.desk.write(choices.withdraw, "ALI", CALL)
    assert await scene.outcomes("ALI") == ["cash 4", "(lapse 6)"]


async def previewed(scene, *totals):
    listing = await scene.desk.read(matching.preview, CALL, *totals)
    assert "preview" in say(listing.note)
    return {r["client"]: (r["in-cash"], r["physical"], r["unsettled"]) for r in listing.rows}


@pytest.mark.parametrize(
    ("asked", "long", "short"),
    [((50, 30, 20), (60, 40, 0), (60, 40, 0)), ((70, 20, 10), (60, 30, 10), (60, 30, 10))],
)
async def test_the_notices_examples_previewed_from_the_brokers_own_book(scene, asked, long, short):
    await scene.open(THREE_METHODS, {("ALI", CALL): 100, ("SARA", CALL): -100})
    for method, quantity in zip(("cash", "cash-then-physical", "physical"), asked, strict=True):
        await scene.ask("ALI", CALL, method, quantity)
    await scene.ask("SARA", CALL, "cash-then-physical", 60)
    assert await previewed(scene) == {"ALI": long, "SARA": short}


async def test_the_markets_totals_give_our_clients_their_share(scene, refused):
    await scene.open(THREE_METHODS, {("ALI", CALL): 7, ("SARA", CALL): -8})
    await scene.ask("ALI", CALL, "cash")
    longs, shorts = matching.read_totals("۷۰، ۲۰، ۱۰"), matching.read_totals("0,60,40")
    assert await previewed(scene, longs, shorts) == {"ALI": (6, 0, 1), "SARA": (0, 6, 2)}
    with refused("our clients alone hold 8"):
        await previewed(scene, longs, RequestTotals(0, 3, 4))
    with refused("both"):
        await previewed(scene, longs)


async def test_the_preview_of_a_halted_underlying_is_all_cash(scene):
    await scene.open(THREE_METHODS, PAIR)
    await scene.close_through("1402/10/13", halted=True)
    assert await previewed(scene) == {"ALI": (10, 0, 0), "SARA": (10, 0, 0)}


async def test_a_cash_stage_closed_at_short_notice_is_held_on_expiry_day(scene):
    await scene.open(TWO_STAGES, PAIR, day="1402/10/11")
    await scene.ask("ALI", CALL, "cash")
    scene.set_clock("1402/10/12 08:00")
    await scene.desk.write(calendar.close_day, parse_day("1402/10/12"))
    await scene.reach("1402/10/13 08:45")
    assert "you lose 5,000,000 rials" in (await scene.told("ALI", "notice-expiry"))[-1]

    await scene.ask("SARA", CALL, "cash", 4)
    await scene.ask("ALI", CALL, "physical")
    cash, physical = await sheets(scene)
    assert cash[1:] == [(CALL, *ALI, 0, 10, 10, YES, NO), (CALL, *SARA, 10, 0, 4, NO, NO)]
    assert physical[1:] == [(CALL, *ALI, 10, 10, YES, NO)]

    await scene.close_through("1402/10/13")
    await scene.take(results=[f"1402/10/13,{client},{CALL},4,6,0" for client in ("ALI", "SARA")])
    scene.set_clock("1402/10/17 00:00")
    assert await scene.gain("ALI") == 4 * 1_000 * 500 - 6 * 1_000 * 2_000 - 10_000


@pytest.mark.parametrize(
    ("rules", "day", "released"),
    [
        (
            THREE_METHODS,
            "1402/10/13",
            '{"futures":[["جفلا1","علی رضایی","ALI",0,5,5,0]],'
            '"three-methods":[["ضفلا1","علی رضایی","ALI","ALI",0,4,'
            '{"$message":["clearing-method-name",{"method":"cash"}]},0],'
            '["ضفلا1","علی رضایی","ALI","ALI",0,6,'
            '{"$message":["clearing-method-name",{"method":"physical"}]},6]]}',
        ),
        (
            TWO_STAGES,
            "1402/10/12",
            '{"cash-stage":[["ضفلا1","علی رضایی","ALI",0,10,4,false,false]]}',
        ),
        (
            TWO_STAGES,
            "1402/10/13",
            '{"futures":[["جفلا1","علی رضایی","ALI",0,5,5,0]],'
            '"physical-stage":[["ضفلا1","علی رضایی","ALI",10,6,false,false]]}',
        ),
    ],
    ids=["three-methods", "cash-stage", "physical-stage"],
)
async def test_a_list_that_the_release_wrote_can_be_marked_by_its_digest(
    scene, rules, day, released
):
    await scene.open(rules, PAIR | {("ALI", FUTURE): 5})
    await scene.ask("ALI", CALL, "cash", 4)
    await scene.ask("ALI", CALL, "physical", 6)
    scene.set_clock(f"{day} 14:00")
    digest = hashlib.sha256(released.encode()).hexdigest()
    await scene.desk.write(clearing.mark_sent, parse_day(day), digest)
    assert [row.sheets for row in await scene.broker.rows(tables.clearing_lists)] == [released]


async def test_a_written_list_says_what_may_still_change_it_until_it_is_sent(scene):
    await scene.open(THREE_METHODS, PAIR | {("REZA", CALL): 7})
    await scene.ask("ALI", CALL, "physical")
    scene.set_clock("1402/10/13 11:00")
    written = await scene.desk.write(clearing.write_list)
    day = parse_day("1402/10/13")
    assert written.row_count == 1
    assert written.pending == clearing.Pending(
        at(day, time(15)), silent_count=1, is_day_closed=False
    )
    assert await scene.desk.write(clearing.mark_sent) == clearing.SentList(day, written.digest)
    again = await scene.desk.write(clearing.write_list)
    assert again.is_sent
    assert again.digest == written.digest
