import pytest

from marginbot.db import tables
from tests.expiry_scene import CALL, FAR_CALL, STOCK, THREE_METHODS, Scene
from tests.web.browsing import sheets, visit

CHOOSE = f"Enter a choice for ALI in {CALL}"


@pytest.fixture
async def scene(broker):
    scene = Scene(broker)
    held = {("ALI", CALL): 4, ("SARA", CALL): 10, ("REZA", CALL): -14, ("MINA", FAR_CALL): 1}
    await scene.open(THREE_METHODS, held)
    scene.set_clock("1402/10/13 09:30")
    return scene


async def test_the_most_at_stake_comes_first_with_its_phone(site, scene):
    officer = await site.officer()
    page = await visit(officer, "/expiry")
    # The call is 500 rials in the money, on 1,000 shares a contract.
    assert [(row[0], row[2], row[7]) for row in page.rows[:2]] == [
        ("SARA", "09121110001", "5,000,000"),
        ("ALI", "09121110000", "2,000,000"),
    ]
    assert (await visit(officer, "/expiry?flag=silent&sort=client")).column(0) == ["ALI", "SARA"]
    [[_, *rows]] = await sheets(await officer.get("/expiry?q=mina&export=xlsx"))
    assert [row[3] for row in rows] == [FAR_CALL]


async def test_todays_come_before_a_later_day_with_more_at_stake(site, broker):
    broker.set_clock("1402/10/12 13:30")
    await broker.take(
        clients=["ALI,Ali,", "SARA,Sara,"],
        contracts=[
            f"{CALL},call,{STOCK},1000,2000,1402/10/13,{THREE_METHODS}",
            f"{FAR_CALL},call,{STOCK},1000,2000,1402/10/16,{THREE_METHODS}",
        ],
        balances=["1402/10/12,ALI,1000", "1402/10/12,SARA,1000"],
        positions=[f"1402/10/12,ALI,{CALL},1", f"1402/10/12,SARA,{FAR_CALL},9"],
        prices=[
            f"1402/10/12,{each}" for each in (f"{STOCK},2500", f"{CALL},520", f"{FAR_CALL},520")
        ],
    )
    await broker.close("1402/10/12")
    broker.set_clock("1402/10/13 09:30")
    officer = await site.officer()
    assert (await visit(officer, "/expiry")).column(0) == ["ALI", "SARA"]
    assert (await visit(officer, "/expiry?when=today")).column(0) == ["ALI"]


async def test_a_choice_is_previewed_recorded_and_withdrawn(site, scene):
    officer = await site.officer()
    form = await (await visit(officer, "/expiry")).press(CHOOSE)
    assert (await form.press("Preview", method="cash", quantity="5")).status == 422
    shown = await form.press("Preview", method="cash", quantity="۳", is_split="true")
    assert await scene.outcomes("ALI") == ["(lapse 4)"]

    assert "is recorded" in (await shown.press("Confirm")).text
    assert await scene.outcomes("ALI") == ["cash 3", "physical 1"]
    assert (await visit(officer, "/expiry?flag=silent")).column(0) == ["SARA"]
    assert {row.actor for row in await scene.broker.rows(tables.choices)} == {"web:maryam"}

    form = await (await visit(officer, "/expiry")).press(CHOOSE)
    await (await form.press("Withdraw the choice…")).press("Confirm")
    assert await scene.outcomes("ALI") == ["(lapse 4)"]


async def test_a_choice_does_not_overwrite_one_that_the_client_made_meanwhile(site, scene):
    form = await (await visit(await site.officer(), "/expiry")).press(CHOOSE)
    shown = await form.press("Preview", method="cash")
    await scene.ask("ALI", CALL, "physical")
    assert (await shown.press("Confirm")).status == 409
    assert await scene.outcomes("ALI") == ["physical 4"]


async def test_the_clearing_list_is_marked_as_sent_only_as_it_was_shown(site, scene):
    await scene.ask("ALI", CALL, "physical")
    page = await visit(await site.officer(), "/expiry")
    old = await page.press("Clearing list of 1402/10/13")
    question = await old.press("Mark as sent…")
    await scene.ask("SARA", CALL, "cash")
    new = await page.press("Clearing list of 1402/10/13")
    assert (await old.press("Download the list")).status == 409
    assert (await question.press("Confirm")).status == 409

    [[_, *rows]] = await sheets(await new.send("Download the list"))
    assert [{"ALI", "SARA"}.intersection(row) for row in rows] == [{"ALI"}, {"SARA"}]
    await (await new.press("Mark as sent…")).press("Confirm")
    page = await visit(page.user, "/expiry")
    assert "1402/10/13: sent on" in page.text
    assert CHOOSE not in [each.name for each in page.controls]


async def test_a_read_only_user_sees_no_action(site, scene):
    reader = await site.officer(read_only=True)
    page = await visit(reader, "/expiry")
    assert (len(page.rows), page.buttons, "Enter a choice" in page.text) == (4, [], False)
    form = await visit(reader, f"/expiry/choice?client=ALI&symbol={CALL}")
    assert (form.status, form.buttons) == (200, [])
