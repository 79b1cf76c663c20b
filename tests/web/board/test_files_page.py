from pathlib import Path

import pytest

from marginbot.db import codec, tables
from marginbot.desk.intake import deposits
from marginbot.desk.intake.dropped import FOLDER
from tests.broker import FUTURE, table
from tests.web.browsing import drop, sheets, visit

EXAMPLES = Path(__file__).parents[3] / "examples"
PAID = "cash.csv", table("cash", ["1402/10/09,09:00,ALI,11904000"])
ODD = "odd.csv", "Zeit,Uhr,Kunde,Betrag (toman)\n1402/10/09,09:00,ALI,1190400\n"
ONE = "Import this file"


@pytest.fixture
async def officer(site, broker):
    await broker.call_ali()
    await broker.reach("1402/10/09 09:30")
    return await site.officer()


async def doubts(broker, kind):
    d = tables.doubts.c
    return [
        row.file for row in await broker.rows(tables.doubts, d.kind == kind, d.settled_at.is_(None))
    ]


async def balance(broker):
    return (await broker.account("ALI")).balance_rials


def kept(broker):
    return list((broker.desk.policy.home / FOLDER).iterdir())


async def test_a_new_broker_goes_from_an_empty_book_to_the_first_calls(site, broker):
    broker.set_clock("1402/10/06 14:00")
    officer = await site.officer()
    assert "The book is not open yet" in (await visit(officer, "/files")).text
    folders = "book", "1402-10-04", "1402-10-05", "1402-10-06"
    preview = await drop(officer, *(f for each in folders for f in (EXAMPLES / each).glob("*.csv")))
    # The examples' README: ALI is called for 11,904,000 and SARA for 24,000,000.
    assert "35,904,000" in preview.text
    assert await broker.rows(tables.clients) == []

    page = await preview.press("Import these 12 files")
    assert set(page.column(5)) == {"web:maryam"}
    for day in ("04", "05", "06"):
        page = await (await page.press(f"Close 1402/10/{day}…")).press("Confirm")
    assert "Margin calls: 2, for 35,904,000 rials" in page.text
    assert (await broker.call("ALI")).called_for == 11_904_000
    assert kept(broker) == []


async def test_a_file_with_odd_headings_is_mapped_and_then_imported(officer, broker):
    page = await drop(officer, ODD)
    assert ONE not in page.buttons
    assert await doubts(broker, "refused-file") == ["odd.csv"]

    page = await (await page.press("Map odd.csv")).press("Next", answer="cash")
    page = await (await page.press("Next", answer="time")).press("Previous question")
    for heading, answer in [("Zeit", "date"), ("Uhr", "time"), ("Kunde", "client")]:
        assert f'Which column is "{heading}"' in page.text
        page = await page.press("Next", answer=answer)
    page = await (await page.press("Next", answer="amount")).press("Next", answer="tomans")
    assert "11,904,000" in page.text
    assert not (broker.desk.policy.home / "headings.toml").exists()

    await (await page.press("Save the answers")).press(ONE)
    assert await balance(broker) == 38_400_000
    assert await doubts(broker, "refused-file") == []
    [entry] = await broker.rows(tables.trail, tables.trail.c.action == "mapping")
    assert entry.actor == "web:maryam"


async def test_a_question_can_be_left_unanswered(officer):
    page = await (await drop(officer, ODD)).press("Map odd.csv")
    page = await (await page.press("Next", answer="cash")).press("Next", answer=" ")
    page = await page.press("Next", answer="time")
    assert 'Which column is "Kunde"' in page.text


async def test_a_waiting_file_is_a_doubt_and_belongs_to_its_user(officer, site, broker):
    page = await drop(officer, PAID)
    assert await doubts(broker, "unconfirmed-upload") == ["cash.csv"]
    assert "Review them" in (await visit(officer, "/files")).buttons
    assert "Review them" not in (await visit(await site.officer("omid"), "/files")).buttons
    assert len(kept(broker)) == 1

    await page.press("Discard")
    assert await doubts(broker, "unconfirmed-upload") == []
    assert kept(broker) == []
    assert (await page.press(ONE)).status == 409


async def test_a_file_with_no_day_is_given_one(officer, broker):
    broker.set_clock("1402/10/09 13:30")
    page = await drop(officer, ("prices.csv", f"symbol,close\n{FUTURE},8100\n"))
    assert ONE not in page.buttons
    assert (await page.press("Set the day", day="tomorrow")).status == 422
    await (await page.press("Set the day", day="۱۴۰۲/۱۰/۰۹")).press(ONE)
    [price] = await broker.rows(tables.prices, tables.prices.c.close == 8100)
    assert price.day == broker.desk.clock.now().date()


async def test_overruling_shows_the_objection_and_goes_on_the_record(officer, broker):
    broker.set_clock("1402/10/09 13:30")
    page = await drop(officer, ("p.csv", table("prices", [f"1402/10/09,{FUTURE},80000"])))
    assert ONE not in page.buttons
    page = await page.press("Overrule the check…")
    assert "recorded in your name" in page.text
    assert "80,000" in page.text.partition("What it would do")[0]
    await page.press(ONE)
    [entry] = await broker.rows(tables.trail, tables.trail.c.action == "overrule")
    assert (entry.actor, codec.load(entry.detail)["files"]) == ("web:maryam", ["p.csv"])


@pytest.mark.parametrize("change", ["another file", "the mappings", "the outcome"])
async def test_a_confirmation_is_refused_once_what_it_showed_has_changed(officer, broker, change):
    shown = await drop(officer, PAID)
    if change == "another file":
        await drop(officer, ("more.csv", table("cash", ["1402/10/09,09:10,SARA,5000"])))
    elif change == "the mappings":
        (broker.desk.policy.home / "headings.toml").write_text('"Kunde" = "client"\n')
    else:
        await broker.desk.write(deposits.enter, "ALI", 12_000_000)
    before = await balance(broker)
    assert (await shown.press(ONE)).status == 409
    assert await balance(broker) == before


async def test_an_unrelated_deposit_does_not_outdate_a_preview(officer, broker):
    shown = await drop(officer, PAID)
    await broker.desk.write(deposits.enter, "SARA", 5_000)
    assert (await shown.press(ONE)).status == 200
    assert (await shown.press(ONE)).status == 409
    assert await balance(broker) == 38_400_000


async def test_a_corrected_file_replaces_the_refused_one(officer, broker):
    page = await drop(officer, ("cash.csv", table("cash", ["1402/10/09,09:00,ALI,lots"])))
    assert "lots" in page.text
    await (await drop(officer, PAID)).press(ONE)
    assert await balance(broker) == 38_400_000


async def test_too_many_files_are_refused_together(officer, broker):
    page = await drop(officer, *((f"{n}.csv", PAID[1]) for n in range(13)))
    assert (page.status, "At most 12 files" in page.text) == (422, True)
    assert await broker.rows(tables.pending_files) == []


async def test_imports_are_searched_filtered_exported_and_reversed(officer, broker):
    name = "<i>paid<i>.csv"
    preview = await drop(officer, (name, PAID[1]))
    await preview.press(ONE)
    page = await visit(officer, "/files?q=paid")
    assert page.column(2) == [name]
    assert "i" not in page.tags | preview.tags

    question = await page.press(f"Reverse import {page.column(0)[0]}")
    assert await balance(broker) == 38_400_000
    await question.press("Confirm")
    assert await balance(broker) == 26_496_000
    assert (await visit(officer, "/files?state=reversed")).column(2) == [name]
    [[_, *rows]] = await sheets(await officer.get("/files?kind=cash&sort=rows&export=xlsx"))
    assert [row[2] for row in rows] == [name, "cash.csv"]


async def test_a_close_is_refused_if_its_calls_are_no_longer_those_shown(officer, broker):
    await broker.reach("1402/10/09 12:45")
    await broker.take(prices=[f"1402/10/09,{FUTURE},7900"], trades=[], day="1402/10/09")
    shown = await (await visit(officer, "/files")).press("Close 1402/10/09…")
    await broker.desk.write(deposits.enter, "ALI", 50_000_000)
    assert (await shown.press("Confirm")).status == 409
    assert len(await broker.rows(tables.closes)) == 2
