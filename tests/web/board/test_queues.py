"""Deciding requests, phoning clients and dismissing doubts."""

import pytest

from marginbot.db import tables
from marginbot.desk.requests import asking, offers
from tests.usual_book import M

PNG, PDF = b"\x89PNG\r\n\x1a\n<script>", b"%PDF-1.7"


@pytest.fixture
async def claim(day):
    await day.book.desk.write(asking.claim_payment, "A", 31 * M)
    return await (await day.maryam.open("/requests")).click("Word of a payment")


async def test_a_confirmed_claim_cures_the_call_once(day, claim):
    done = await claim.click("Received: 31,000,000 rials")
    assert (done.url, done.rows, await day.book.owed()) == ("/requests", [], None)
    assert (await claim.click("Received: 31,000,000 rials")).status == 409
    assert await day.book.balance() == 51 * M
    assert (await day.maryam.open("/requests?state=accepted")).column("By") == ["maryam"]


async def test_another_amount_is_shown_in_both_units_before_it_is_entered(day, claim):
    asked = await claim.fill("Amount that the bank shows", "۱ میلیون تومان").click(
        "Another amount…"
    )
    assert "10,000,000 rials (1,000,000 tomans)" in asked.text
    assert await day.book.balance() == 20 * M
    await asked.click("Confirm")
    assert await day.book.balance() == 30 * M


@pytest.mark.parametrize("typed", ["soon", "-5", "0"])
async def test_an_amount_that_is_no_payment_is_refused(claim, typed):
    refused = await claim.fill("Amount that the bank shows", typed).click("Another amount…")
    assert refused.status == 422


async def test_a_claim_that_the_client_has_changed_is_not_decided(day, claim):
    await day.book.desk.write(asking.give_amount, "A", 3 * M)
    for button in ("Received: 31,000,000 rials", "Decline"):
        assert (await claim.click(button)).status == 409
    assert [row.state for row in await day.book.rows(tables.requests)] == ["open"]


@pytest.mark.parametrize(("is_another", "balance"), [(False, 25 * M), (True, 30 * M)])
async def test_money_that_the_book_has_is_entered_again_only_on_purpose(day, is_another, balance):
    await day.book.desk.write(asking.claim_payment, "A", 5 * M)
    before = await day.maryam.open("/requests/1")
    await day.book.type_in("11:05", "A", 5 * M)
    assert (await before.click("Received: 5,000,000 rials")).status == 409
    page = await day.maryam.open("/requests/1")
    if is_another:
        await (await page.click("Received: 5,000,000 rials")).click("It is another payment")
    else:
        await page.click("It is in the book already")
    assert await day.book.balance() == balance
    assert [row.state for row in await day.book.rows(tables.requests)] == ["accepted"]


async def test_a_declined_client_reads_the_reason(day, claim):
    await claim.fill("Reason, which the client reads", "<b>Not</b> in the bank").click("Decline")
    assert (await day.book.notices("A"))[-1].values["note"] == "<b>Not</b> in the bank"
    assert "<b>Not</b> in the bank" in (await day.maryam.open("/requests/1")).text


async def test_a_request_to_close_shows_its_trades_and_is_accepted(day):
    offer = await day.book.desk.read(offers.offer, "A")
    await day.book.desk.write(
        asking.ask, "A", tables.RequestKind.CLOSE, offer.digest(tables.RequestKind.CLOSE)
    )
    page = await day.maryam.open("/requests/1")
    assert "Sell 7 contracts" in page.text
    await page.click("Accept")
    assert [(client, n) for client, _, _, n in await day.book.unfilled()] == [("A", 7)]


async def test_a_receipt_cannot_run_and_belongs_to_its_request(day, claim):
    for content in (PNG, PDF):
        await day.book.desk.write(asking.give_receipt, "A", content)
    await day.book.desk.write(asking.claim_payment, "C001", 5)
    [picture] = (await day.maryam.open("/requests/1")).main.all("img")
    shown = await day.maryam.client.get(picture.attributes["src"])
    assert (shown.content_type, await shown.read()) == ("image/png", PNG)
    assert "sandbox" in shown.headers["Content-Security-Policy"]
    saved = await day.maryam.client.get("/requests/1/receipts/2")
    assert saved.headers["Content-Disposition"].startswith("attachment")
    assert (await day.maryam.open("/requests/2/receipts/1")).status == 404


def on_the_line(page):
    return [link.text for card in page.main.all("section") for link in card.all("a")]


async def test_two_officers_get_two_clients_and_one_click_brings_the_next(day):
    first = await (await day.maryam.open("/phone")).click("Next client")
    second = await (await (await day.colleague()).open("/phone")).click("Next client")
    assert (on_the_line(first), on_the_line(second)) == (["C008"], ["C007"])
    following = await first.fill("Note", "Pays by 11:20").click("Spoke")
    assert on_the_line(following) == ["C006"]
    assert (await day.book.call("C008")).acknowledged_at
    assert (await first.click("No answer")).status == 409
    assert on_the_line(await following.click("Stop")) == []
    calls = await day.maryam.open("/calls")
    assert "maryam, spoke | Pays by 11:20" in (await calls.click("Phone C008")).text


async def test_a_long_talk_keeps_its_card_until_a_colleague_takes_the_client(day):
    stale = await (await day.colleague()).open("/phone")
    await (await day.maryam.open("/phone")).click("Phone C003")
    assert (await stale.click("Phone C003")).status == 409
    await day.book.reach("11:10")
    assert on_the_line(await day.maryam.open("/phone")) == ["C003"]
    await stale.click("Phone C003")
    assert on_the_line(await day.maryam.open("/phone")) == []


async def test_a_doubt_is_dismissed_once_and_only_with_a_note(day, claim):
    doubts = await day.maryam.open("/doubts?holds=yes&q=A")
    [row] = doubts.rows
    page = await doubts.click(f"Dismiss doubt {row['No.']}")
    assert row["Remedy"] and row["Remedy"] in page.text
    assert (await page.fill("Note", " ").click("Dismiss")).status == 422
    assert (await page.fill("Note", "The bank has nothing").click("Dismiss")).rows == []
    assert (await page.click("Dismiss")).status == 409
    [doubt] = await day.book.rows(tables.doubts, tables.doubts.c.note.is_not(None))
    assert (doubt.dismissed_by, doubt.note) == ("web:maryam", "The bank has nothing")
