import pytest

from marginbot.db import tables
from marginbot.desk.calls import steering
from tests.web.browsing import sheets, visit

DEPOSIT = "Record a deposit…"


@pytest.fixture
async def officer(site, broker):
    await broker.call_ali()
    await broker.reach("1402/10/09 09:30")
    return await site.officer()


async def test_the_page_has_the_notices_figures_and_a_dot_for_each_close(officer):
    page = await visit(officer, "/clients/ALI")
    assert "Balance (rials) 26,496,000 Required (rials) 38,400,000" in page.text
    assert "Shortfall (rials) 11,904,000" in page.text
    assert page.html.count("<circle") == 2
    assert "Margin call made" in page.column(3)
    assert (await visit(officer, "/clients/NOBODY")).status == 404


async def test_a_deposit_is_previewed_and_entered_once(officer, broker):
    page = await visit(officer, "/clients/ALI")
    assert (await page.press(DEPOSIT, amount="much")).status == 422
    shown = await page.press(DEPOSIT, amount="۱,۱۹۰,۴۰۰ تومان")
    rival = await page.press(DEPOSIT, amount="11904000")
    assert (await broker.account("ALI")).balance_rials == 26_496_000

    page = await shown.press("Confirm")
    assert ["web:maryam", "Payment entered by the desk"] in [row[2:4] for row in page.rows]
    assert [(await each.press("Confirm")).status for each in (shown, rival)] == [409, 409]
    assert (await broker.account("ALI")).balance_rials == 38_400_000


async def test_a_pause_withdraws_the_orders_until_it_is_ended(officer, site, broker):
    await broker.reach("1402/10/09 11:30")
    assert await broker.unfilled()
    page = await (await visit(officer, "/clients/ALI")).press("Pause liquidation", minutes="15")
    assert "11:45" in page.text
    assert await broker.unfilled() == []
    persian = await visit(await site.officer(language="fa"), "/clients/ALI")
    assert any("سمت: فروش · تعداد: ۱" in detail for detail in persian.column(5))
    assert "Pause liquidation" in (await page.press("Resume liquidation")).buttons
    assert "Pause liquidation" not in (await visit(officer, "/clients/SARA")).buttons


async def test_an_invite_is_shown_once(officer, broker):
    page = await (await visit(officer, "/clients/ALI")).press("Make an invite")
    code = page.text.partition("Code: ")[2].split()[0]
    assert len(await broker.rows(tables.invites)) == 1
    assert code not in (await visit(officer, "/clients/ALI")).html


async def test_the_record_is_in_order_and_can_be_narrowed(officer):
    await (await visit(officer, "/clients/ALI")).press("Make an invite")
    events = (await visit(officer, "/clients/ALI")).column(3)
    assert events[0] == "Invite made"
    assert (await visit(officer, "/clients/ALI?sort=at")).column(3) == events[::-1]
    assert (await visit(officer, "/clients/ALI?topic=calls")).column(3) == ["Margin call made"]
    assert (await visit(officer, "/clients/ALI?q=maryam")).column(3) == ["Invite made"]
    [[_, *rows]] = await sheets(await officer.get("/clients/ALI?export=xlsx"))
    assert [row[3] for row in rows] == events


@pytest.mark.parametrize(
    ("asked", "clients"),
    [
        ("", ["ALI", "SARA"]),
        ("q=کریمی", ["SARA"]),
        ("q=09121110001", ["ALI"]),
        ("q=0912-111-0001", ["ALI"]),
        ("q=0912111000", ["ALI", "SARA"]),
        ("q=sa ra", ["SARA"]),
        ("q=sr", []),
        ("q=s_ra", []),
        ("sort=-balance", ["SARA", "ALI"]),
        ("sort=shortfall", ["SARA", "ALI"]),
        ("closed=margin_call", ["ALI"]),
        ("closed=margin_call&sort=balance", ["ALI"]),
        ("chat=linked", []),
    ],
)
async def test_clients_are_searched_filtered_and_sorted(officer, asked, clients):
    assert (await visit(officer, f"/clients?{asked}")).column(0) == clients


async def test_a_new_clients_name_and_code_stay_text(site, broker):
    await broker.take(clients=["A/1#,<img src=x>,"])
    page = await (await visit(await site.officer(), "/clients")).press("A/1#")
    assert (page.status, "img" in page.tags) == (200, False)
    assert "<img src=x>" in page.text


async def test_a_read_only_user_sees_no_action(officer, site):
    reader = await site.officer("auditor", read_only=True)
    for address in ("/clients/ALI", "/files"):
        assert (await visit(officer, address)).buttons
        page = await visit(reader, address)
        assert (page.buttons, bool(page.rows)) == ([], True)


async def test_a_stale_page_neither_ends_nor_shortens_a_colleagues_pause(officer, broker):
    unpaused = await visit(officer, "/clients/ALI")
    paused = await unpaused.press("Pause liquidation", minutes="15")
    await broker.desk.write(steering.pause, "ALI")
    assert (await paused.press("Resume liquidation")).status == 409
    assert (await unpaused.press("Pause liquidation", minutes="5")).status == 409
    await broker.reach("1402/10/09 11:30")
    assert await broker.unfilled() == []
    page = await (await visit(officer, "/clients/ALI")).press("Resume liquidation")
    assert "Any order that is due is issued at once" in page.text
    assert await broker.unfilled()
    page = await (await page.press("Pause liquidation", minutes="5")).press("Resume liquidation")
    assert "A new order waits" in page.text


async def test_a_withdrawal_is_refused_if_the_account_has_changed_since_its_preview(
    officer, broker
):
    page = await visit(officer, "/clients/ALI")
    stale, other = [await page.press(DEPOSIT, amount=amount) for amount in ("-1000", "-2000")]
    assert "Record a withdrawal" in stale.text
    assert 'data-came-from="/clients/ALI"' in stale.html
    await other.press("Confirm")
    refused = await stale.press("Confirm")
    assert (refused.status, "26,493,000" in refused.text) == (409, True)
    assert (await broker.account("ALI")).balance_rials == 26_494_000
