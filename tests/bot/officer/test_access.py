import io
import re

import openpyxl

from marginbot.db import tables
from tests.broker import DESK_USER
from tests.views.books import open_crowd


async def test_an_invite_links_a_chat_and_revoking_it_ends_that(bot, broker):
    await broker.call_ali()
    officer, ali = await bot.officer(), await bot.stranger()
    [code] = re.findall(r"Code: (\w+)", (await officer.say("/invite ALI")).text)
    await ali.say(f"/start {code}")
    await officer.say("/links")
    await officer.press("Revoke 1")
    assert "26,496,000" in (await ali.say("/status")).text
    await officer.press("Revoke it")
    assert "26,496,000" not in (await ali.say("/status")).text


async def invited(broker):
    return [n.client for n in await broker.rows(tables.notices, tables.notices.c.kind == "invite")]


async def test_invites_go_by_sms_to_the_unlinked_once(bot, broker):
    await open_crowd(broker, called=1)
    await bot.client("RISK")
    officer = await bot.officer()
    await officer.say("/invite")
    question = await officer.press("SMS to all")
    assert question.text.endswith(": 2")
    assert await invited(broker) == []
    tap = question.button("Send them").data
    for _ in range(2):
        await officer.press_data(tap, question)
    assert await invited(broker) == ["C01", "SAFE"]


async def test_one_unlinked_client_is_invited_by_sms_from_the_list(bot, broker):
    await broker.call_ali()
    officer = await bot.officer()
    await officer.say("/unlinked")
    await officer.press("SARA")
    await officer.press("by SMS")
    assert await invited(broker) == ["SARA"]


def rows_of(shown):
    sheet = openpyxl.load_workbook(io.BytesIO(shown.document[1])).worksheets[0]
    headings, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


async def test_a_record_proves_the_exact_text_its_acknowledgement_and_who_did_what(bot, broker):
    await broker.call_ali()
    ali, officer = await bot.client("ALI"), await bot.officer()
    await bot.deliver()
    call = await ali.wait_for("11,904,000")
    text = call.text
    await ali.press("I have seen", call)
    broker.set_clock("1402/10/09 09:00")
    await officer.say("/deposit ALI 5")
    await officer.press("Confirm")

    await officer.say("/record ALI")
    rows = rows_of(await officer.press("From the start"))
    assert text in [row["Text"] for row in rows if row["Event"] == "Delivered to a chat"]
    by = {row["Event"]: row["By"] for row in rows}
    assert by["Acknowledged by the client"] == f"{bot.platform}:{ali.id}"
    assert by["Payment entered by the desk"] == f"{bot.platform}:{DESK_USER}"

    later = await officer.say("/record ALI از ۱۴۰۲/۱۰/۰۷ تا ۱۴۰۲/۱۰/۰۹")
    assert later.document[0] == "record-ALI-1402-10-07-1402-10-09.xlsx"
    assert {row["Time"][:10] for row in rows_of(later)} == {"1402/10/09"}


async def test_the_report_comes_as_a_workbook(bot, broker):
    await broker.call_ali()
    shown = await (await bot.officer()).say("/report")
    assert shown.document[0] == "report-1402-10-06.xlsx"
    assert {"Item": "Their shortfall (rials)", "Value": 11_904_000} in rows_of(shown)
