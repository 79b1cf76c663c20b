"""Two officers work the rehearsal's bad day in Chromium, from its claims to its expiry.

The counts are those that docs/rehearsal.md gives for the crowd. Each called client holds one
future, and so gets one order.
"""

import openpyxl
from playwright.async_api import expect

from tests.browser import click, rehearsal_process, visitors, write

CALLS, CLAIMS, DIFFERENCES, HOLDERS = 332, 6, 6, 12
SPARED = "C-1002"
# Sara pays, one claim is declined, and one client is spared.
STAYING = CLAIMS - 1 + DIFFERENCES + 1
RELEASED = CALLS - 1 - STAYING
_COUNT_CLICKS = "addEventListener('click', (event) => event.isTrusted && noteClick(), true)"


class Officer:
    """Works the board in a page or in a frame of one."""

    def __init__(self, board):
        self.board = board
        self.rows = board.locator("#list tbody tr")
        self.result = board.locator(".notice.good")

    async def open(self, name):
        await self.board.locator(".bar nav").get_by_role("link", name=name).click()
        await expect(self.board.locator(".bar [aria-current]")).to_have_text(name)

    async def press(self, label):
        await self.board.locator("main").get_by_role("button", name=label).first.click()

    async def choose(self, name, value):
        async with self.board.expect_navigation():
            await self.board.locator(f".filters [name={name}]").select_option(value)

    async def sees_rows(self, count):
        await expect(self.board.locator(".pager")).to_contain_text(f"Rows: {count} ")


async def test_two_officers_work_a_bad_day(tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    with rehearsal_process(temporary) as url:
        async with visitors(url, width=1920) as visit:
            page = await visit()
            leila, omid = Officer(page.frame("board")), Officer(await visit("board/omid"))
            await leila.open("Calls")
            await leila.choose("state", "active")
            await leila.sees_rows(CALLS)

            await share_the_phone_calls(leila, omid)
            await decide_claims(page, leila, omid)
            await jump(page, leila, "Call deadline")
            await release_all_but_one(page, leila)
            await see_the_fills(page, omid)
            await work_the_expiry(page, leila, omid, tmp_path)


async def jump(page, framed, stop):
    """A jump takes the board in the page back to Today."""
    async with framed.board.expect_navigation():
        await click(page, "#jumps", stop)


async def share_the_phone_calls(leila, omid):
    taken = []
    for officer in (leila, omid):
        await officer.open("Phone")
        await officer.press("Next client")
        taken.append(await officer.board.locator(".turn h2 a").inner_text())
    assert len(set(taken)) == 2
    await expect(omid.rows.filter(has_text=taken[0])).to_contain_text("leila")
    for officer in (leila, omid):
        await officer.press("Spoke")
        await expect(officer.result).to_be_visible()


async def decide_claims(page, leila, omid):
    """Sara's payment is found at the bank, and another client's is not."""
    await page.locator("#clients [value=SARA]").click()
    await expect(page.locator("#client h2")).to_have_text("سارا کریمی")
    await write(page, "#client", "/paid 24000000")

    await leila.open("Requests")
    await leila.choose("kind", "paid")
    await leila.sees_rows(CLAIMS + 1)
    await leila.rows.filter(has_text="SARA").locator("[data-column=kind] a").click()
    await leila.press("Received: 24,000,000 rials")
    await expect(leila.result).to_contain_text("SARA")
    await expect(page.locator("#client")).to_contain_text("Your shortfall is covered")
    await expect(page.locator("#clients [value=SARA]")).to_contain_text("normal")

    await omid.open("Requests")
    await omid.choose("kind", "paid")
    await omid.sees_rows(CLAIMS)
    await omid.rows.first.locator("[data-column=kind] a").click()
    await omid.board.get_by_label("Reason").fill("The bank shows no such payment")
    await omid.press("Decline")
    await expect(omid.result).to_be_visible()
    for state, officer in (("accepted", "leila"), ("declined", "omid")):
        await omid.open("Requests")
        await omid.choose("state", state)
        await omid.choose("kind", "paid")
        await expect(omid.rows.locator("[data-column=actor]")).to_have_text([officer])


async def release_all_but_one(page, leila):
    """The browser counts the clicks, from Today. Orders in doubt need decisions of their own."""
    clicks = []
    await page.expose_function("noteClick", lambda: clicks.append(1))
    await page.add_init_script(_COUNT_CLICKS)
    await leila.board.evaluate(_COUNT_CLICKS)
    await expect(leila.board.locator("h1")).to_have_text("Today")

    await leila.open("Orders")
    await leila.sees_rows(CALLS - 1)
    await leila.press("Release all")
    await leila.board.get_by_label(f"Leave out {SPARED}").check()
    await leila.press("Confirm")

    await expect(leila.result).to_contain_text(f"Orders released: {RELEASED}.")
    assert 0 < len(clicks) <= 5


async def see_the_fills(page, omid):
    """By the notice's example, one of Ali's three contracts is sold at 8,000."""
    await page.locator("#clients [value=ALI]").click()
    held = page.locator("#contracts tr", has_text="جسبد1201").locator("td").nth(2)
    await expect(held).to_have_text("2")
    await expect(page.locator("#client .received", has_text="Sold 1")).to_contain_text("8,000")

    await omid.open("Orders")
    await expect(omid.board.locator("#totals")).to_contain_text(f"Unfilled: {STAYING} ")
    await omid.choose("state", "filled")
    await omid.sees_rows(RELEASED)
    await omid.choose("state", "live")
    await expect(omid.rows.filter(has_text=SPARED)).to_have_count(1)


async def work_the_expiry(page, leila, omid, folder):
    """Omid records a silent holder's choice, and Leila sends the list that has it."""
    await omid.open("Expiry")
    await omid.choose("flag", "silent")
    silent = omid.rows.filter(has_text="طکارون1001")
    await expect(silent).to_have_count(HOLDERS // 2)
    holder = await silent.first.locator("[data-column=client]").inner_text()
    await silent.first.locator("a.button").click()
    await omid.board.locator("[name=method][value=physical]").check()
    await omid.press("Preview")
    await omid.press("Confirm")
    await expect(omid.result).to_contain_text(holder)
    await omid.open("Expiry")
    await omid.choose("flag", "silent")
    await expect(silent).to_have_count(HOLDERS // 2 - 1)

    await jump(page, leila, "Daily close")
    await leila.open("Expiry")
    await leila.press("Clearing list of 1402/10/09")
    async with page.expect_download() as started:
        await leila.press("Download")
    await (await started.value).save_as(saved := folder / "clearing.xlsx")
    rows = [row for sheet in openpyxl.load_workbook(saved) for row in sheet.values]
    assert sum("طکارون1001" in row for row in rows) == HOLDERS // 2 + 1
    assert any(holder in row for row in rows)
    await leila.press("Mark as sent")
    await leila.board.locator("form.panel button.primary").click()
    await expect(leila.result).to_contain_text("sent")

    await jump(page, leila, "Expiry: result")
    await omid.board.get_by_label("Find a client").fill(holder)
    await omid.board.get_by_label("Find a client").press("Enter")
    await expect(omid.board.locator("main")).to_contain_text("15,000 shares")
