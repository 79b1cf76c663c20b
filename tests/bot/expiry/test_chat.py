"""The real bot over HTTP."""

import io

import openpyxl

from marginbot.bot.buttons import tag
from marginbot.bot.expiry.steps import Confirm, View
from marginbot.db import tables
from tests.broker import DESK_USER
from tests.expiry_scene import CALL, FAR_CALL, FUTURE, PUT, STOCK, THREE_METHODS, TWO_STAGES

PAIR = {("ALI", CALL): 10, ("SARA", CALL): -10}


async def tap(user, *labels):
    """Each button must be on the answer to the one before."""
    shown = None
    for label in labels:
        shown = await user.press(label, shown)
    return shown


async def remind(scene, bot, when):
    await bot.deliver()
    await scene.reach(when)
    await bot.deliver()


async def send_list(desk):
    file = await desk.say("/clearing")
    assert "marked as sent" in (await tap(desk, "Mark as sent", "Yes")).text
    return list(openpyxl.load_workbook(io.BytesIO(file.document[1])).active.values)[1:]


async def test_three_methods_from_reminder_to_result(scene, bot):
    await scene.open(THREE_METHODS, PAIR, day="1402/10/05")
    ali, sara, desk = await bot.client("ALI"), await bot.client("SARA"), await bot.officer()
    await remind(scene, bot, "1402/10/06 08:45")
    assert "you lose 5,000,000 rials" in ali.received[-1].text

    offered = await ali.press("Expiry")
    assert offered.labels == [
        "Cash only: all 10",
        "Cash, then physical: all 10",
        "Physical only: all 10",
        "Part cash, part physical",
    ]
    assert "lapse and you get nothing" in (await ali.press("Cash only")).text
    assert "Receipt 1" in (await ali.press("Confirm")).text
    assert "Cash only: all 10" not in (await sara.press("Expiry")).labels

    await scene.close_through("1402/10/13")
    scene.set_clock("1402/10/13 14:59:59")
    await tap(ali, "Change", "Part cash")
    preview = (await ali.say("۴")).text
    assert "replaces receipt 1" in preview
    assert "Cash to have ready: 12,026,000 rials" in preview
    assert "Receipt 2, 3" in (await ali.press("Confirm")).text
    await sara.press("Cash, then physical")
    scene.set_clock("1402/10/13 15:00")
    assert "The cut-off was" in (await sara.press("Confirm")).text
    assert "The cut-off was" in (await ali.press("Withdraw")).text
    assert not (await ali.say("/expiry")).labels

    assert [row[4:] for row in await send_list(desk)] == [
        (0, 4, "صرفاً نقدی", 0),
        (0, 6, "صرفاً فیزیکی", 6),
    ]
    await scene.take(results=[f"1402/10/13,ALI,{CALL},4,6,0", f"1402/10/13,SARA,{CALL},0,10,0"])
    await bot.deliver()
    result = ali.received[-1].text
    assert (
        "10,026,000 rials (1,002,600 tomans) will be taken from your account on 1402/10/17"
        in result
    )
    assert f"receive 6,000 shares of {STOCK} on 1402/10/16" in result
    assert "None of your positions" in (await ali.say("/expiry")).text


async def two_stages(scene, bot, eve, cash_day, last_day, cash_paid, paid):
    await scene.open(TWO_STAGES, PAIR, day=eve, expires=last_day)
    ali, sara, desk = await bot.client("ALI"), await bot.client("SARA"), await bot.officer()
    await remind(scene, bot, f"{cash_day} 08:45")
    assert f"{cash_day} at 15:00" in sara.received[-1].text
    await scene.close_through(cash_day)

    scene.set_clock(f"{cash_day} 14:59:59")
    assert (await sara.press("Expiry")).labels == ["Cash: all 10"]
    await tap(ali, "Expiry", "Cash: all")
    receipt = await tap(ali, "Maximum", "fraction", "Confirm")
    assert "the maximum (now 10), a fraction of a contract accepted" in receipt.text
    await sara.press("Cash: all")
    scene.set_clock(f"{cash_day} 15:00")
    assert "The cut-off was" in (await sara.press("Confirm")).text
    assert [row[3:] for row in await send_list(desk)] == [(0, 10, 10, "بله", "بله")]
    await scene.take(results=[f"{cash_day},ALI,{CALL},4,0,0"])
    await bot.deliver()
    total = "1,996,000 rials (199,600 tomans)"
    assert f"{total} will be paid into your account on {cash_paid}" in ali.received[-1].text

    await remind(scene, bot, f"{last_day} 08:45")
    assert "you lose 3,000,000 rials" in ali.received[-1].text
    await scene.close_through(last_day)
    scene.set_clock(f"{last_day} 14:59:59")
    assert (await ali.press("Expiry")).labels == ["Physical: all 6"]
    await tap(ali, "Physical", "Confirm")
    await ali.press("Withdraw")
    scene.set_clock(f"{last_day} 15:00")
    assert "The cut-off was" in (await ali.press("Yes")).text
    assert [row[3:5] for row in await send_list(desk)] == [(6, 6)]
    await scene.take(results=[f"{last_day},ALI,{CALL},0,6,0", f"{last_day},SARA,{CALL},0,10,0"])
    await bot.deliver()
    total = "19,890,000 rials (1,989,000 tomans)"
    assert f"{total} will be paid into your account on {paid}" in sara.received[-1].text
    scene.set_clock(f"{paid} 00:00")
    assert await scene.gain("ALI") == 1_996_000 - 12_006_000


async def test_two_stages_across_a_weekend(scene, bot):
    await two_stages(
        scene, bot, "1402/10/12", "1402/10/13", "1402/10/16", "1402/10/17", "1402/10/18"
    )


async def test_two_stages_across_the_holiday_of_22_bahman(scene, bot):
    await two_stages(
        scene, bot, "1402/11/18", "1402/11/21", "1402/11/23", "1402/11/24", "1402/11/25"
    )


async def test_futures_from_reminder_to_result(scene, bot):
    held = {("ALI", FUTURE): 10, ("SARA", FUTURE): -10}
    await scene.open(TWO_STAGES, held, holdings=[f"1402/10/12,SARA,{STOCK},9000,2000"])
    ali, sara, desk = await bot.client("ALI"), await bot.client("SARA"), await bot.officer()
    await remind(scene, bot, "1402/10/13 08:45")
    assert "will be settled in cash, or physically" in ali.received[-1].text
    assert "You lack 3,000 shares" in sara.received[-1].text
    await scene.close_through("1402/10/13")

    scene.set_clock("1402/10/13 14:59:59")
    await tap(ali, "Expiry", "Physical", "Type a quantity")
    assert "fee" not in (await ali.say("7")).text
    await ali.press("Confirm")
    await tap(sara, "Expiry", "Physical")
    scene.set_clock("1402/10/13 15:00")
    assert "The cut-off was" in (await sara.press("Confirm")).text
    assert [row[3:] for row in await send_list(desk)] == [(0, 10, 3, 7), (10, 0, 10, 0)]

    await scene.take(results=[f"1402/10/13,ALI,{FUTURE},0,7,-3", f"1402/10/13,SARA,{FUTURE},0,7,3"])
    await bot.deliver()
    assert "Default penalty: 7,350 rials to you" in ali.received[-1].text
    assert "Default penalty: 7,350 rials from you" in sara.received[-1].text
    assert await scene.positions("ALI") == await scene.positions("SARA") == {}


async def test_four_taps_from_a_reminder_exercise_one_of_several_positions(scene, bot):
    await scene.open(TWO_STAGES, {("ALI", CALL): 10, ("ALI", PUT): 2})
    ali = await bot.client("ALI", language="fa")
    await remind(scene, bot, "1402/10/13 08:45")
    receipt = await tap(ali, "سررسید", PUT, "فیزیکی", "تأیید")
    assert receipt.text.startswith("درخواست شما ثبت شد")
    assert await scene.outcomes("ALI") == ["(lapse 10)", "physical 2"]


async def test_exercise_out_of_the_money_takes_a_consent_of_its_own(scene, bot):
    await scene.open(TWO_STAGES, {("ALI", FAR_CALL): 3})
    ali = await bot.client("ALI")
    assert (await ali.say("/expiry")).labels == ["Physical: all 3"]
    assert (await ali.press("Physical")).labels == ["Yes, exercise even so", "Back"]
    assert "even at or out of the money" in (await tap(ali, "Yes", "Confirm")).text


async def test_a_typed_quantity_is_asked_for_again_and_survives_a_restart(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    ali = await bot.client("ALI")
    await ali.say("/expiry")
    await tap(ali, "Physical only", "Type a quantity")
    for wrong in ("11", "0", "-2", "2.5", "all of them", "9" * 40):
        assert "Type it again" in (await ali.say(wrong)).text
    await bot.restart()
    assert "silence costs you 1,500,000 rials" in (await ali.say(" ٧ ")).text
    await bot.restart()
    await ali.press("Confirm")
    assert await scene.outcomes("ALI") == ["physical 7", "(lapse 3)"]


async def test_double_taps_and_stale_buttons_change_nothing(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    ali = await bot.client("ALI")
    await ali.say("/expiry")
    draft = await ali.press("Cash only")
    cash = draft.button("Confirm").data
    await ali.press_data(cash, draft)
    await ali.press_data(cash, draft)
    assert sum("Receipt" in shown.text for shown in ali.received) == 1

    withdraw = (await ali.press("Withdraw")).button("Yes").data
    assert "silence costs you" in (await ali.press_data(withdraw)).text
    await tap(ali, "new request", "Physical only", "Confirm")
    for stale in (cash, withdraw):
        assert "out of date" in (await ali.press_data(stale)).text

    await tap(ali, "Change", "Cash, then physical")
    await scene.take(trades=[f"1402/10/12,13:30,ALI,{CALL},buy,1,520"])
    assert "out of date" in (await ali.press("Confirm")).text
    assert await scene.outcomes("ALI") == ["physical 10", "(lapse 1)"]
    assert len(await scene.broker.rows(tables.choices)) == 2


async def test_another_persons_press_shows_and_changes_nothing(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    ali = await bot.client("ALI")
    await ali.say("/expiry")
    buttons = [b.data for row in (await ali.press("Cash only")).buttons for b in row]
    for other in (await bot.client("SARA"), await bot.stranger()):
        for data in buttons:
            await other.press_data(data)
        for command in ("/expiries", "/request ALI", "/clearing", f"/matching {CALL}"):
            await other.say(command)
        assert not [shown for shown in other.received if CALL in shown.text or shown.document]
    assert not await scene.broker.rows(tables.choices)


async def test_a_chat_with_two_accounts_is_told_whose_position_it_is(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    family = await bot.client("ALI", "SARA", "MINA")
    await family.say("/expiry")
    assert [shown.text[-6:].strip(" ()") for shown in family.received] == ["ALI", "SARA"]


async def test_many_positions_come_in_pages_with_the_most_at_stake_first(scene, bot):
    await scene.open(TWO_STAGES, PAIR)
    strikes = range(1_000, 2_400, 100)
    await scene.take(
        contracts=[f"ضفلا{k},call,{STOCK},1000,{k},1402/10/13," for k in strikes],
        trades=[f"1402/10/12,13:30,MINA,ضفلا{k},buy,1,1" for k in strikes],
    )
    mina, desk = await bot.client("MINA"), await bot.officer()
    assert (await mina.say("/expiry")).labels == [*(f"ضفلا{k}" for k in strikes[:12]), "Next"]
    assert (await mina.press("Next")).labels == ["ضفلا2200", "ضفلا2300", "Next"]
    await desk.say("/expiries")
    assert "SARA" in (await tap(desk, "Next", "Next")).text


async def test_the_desk_records_a_phoned_request_under_its_own_name(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    ali, desk = await bot.client("ALI"), await bot.officer()
    assert "Silent with money at stake: 1" in (await desk.say("/expiry")).text
    await desk.press("Phoned-in")
    assert "Type it again" in (await desk.say("NOBODY")).text
    await desk.say("ALI")
    assert "(ALI)" in (await tap(desk, "Physical only", "Confirm")).text
    [choice] = await scene.broker.rows(tables.choices)
    assert choice.actor == f"{bot.platform}:{DESK_USER}"
    await bot.deliver()
    assert any("Your broker has recorded your request" in shown.text for shown in ali.received)
    assert "no position near expiry" in (await desk.say("/request MINA")).text
    missing = View(account=2**70, symbol=tag(CALL)).pack()
    assert "out of date" in (await desk.press_data(missing)).text


async def test_the_button_under_an_older_list_cannot_mark_a_newer_one(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    scene.set_clock("1402/10/13 14:00")
    desk = await bot.officer()
    older = await desk.say("/clearing")
    await scene.ask("ALI", CALL, "cash")
    await desk.say("/clearing")
    await desk.press("Mark as sent", older)
    assert "has changed since" in (await desk.press("Yes")).text
    assert len(await send_list(desk)) == 1
    assert not (await desk.say("/clearing ۱۴۰۲/۱۰/۱۳")).labels


async def test_the_desk_previews_the_matching(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    await scene.ask("ALI", CALL, "cash", 7)
    desk = await bot.officer()
    await desk.say("/matching")
    assert "In cash: 0; physical: 0; unsettled: 10" in (await desk.say(CALL)).text
    await desk.press("totals")
    assert "Type it again" in (await desk.say("70, 20, 10")).text
    preview = (await desk.say("70, 20, 10\n0, 60, 40")).text
    assert "only a preview" in preview
    assert "In cash: 6; physical: 0; unsettled: 4" in preview


async def test_a_long_preview_comes_as_a_file(scene, bot):
    await scene.open(THREE_METHODS, PAIR)
    codes = [f"C{number}" for number in range(20)]
    await scene.take(
        clients=[f"{code},{code}," for code in codes],
        trades=[f"1402/10/12,13:30,{code},{CALL},buy,1,520" for code in codes],
    )
    file = await (await bot.officer()).say(f"/matching {CALL}")
    assert "only a preview" in file.text
    assert openpyxl.load_workbook(io.BytesIO(file.document[1])).active.max_row == 23


def test_the_longest_button_fits_telegrams_limit():
    longest = Confirm(
        account=9_999_999,
        symbol=tag(CALL),
        method="cash-then-physical",
        quantity=99_999_999,
        version=999_999,
    )
    assert len(longest.pack().encode()) <= 64
