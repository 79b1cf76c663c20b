"""A is called with 20m against 50.1m, and a minimum of 25.05m. Then he pays a part."""

import asyncio

import openpyxl
import pytest

from tests.bot.harness import open_bot, plain
from tests.cli.terminal import Terminal, row_of
from tests.expiry_book import PRICES, PUT_22, deliver, open_with
from tests.usual_book import NEXT_WEDNESDAY, SUNDAY, M, usual_book


@pytest.mark.parametrize(
    ("paid", "status", "words", "headline"),
    [
        (10 * M, "margin_call", "margin call", "🔴 The account has a margin call"),
        (30_099_999, "margin_call", "margin call", "🔴 The account has a margin call"),
        (30_100_000, "normal", "normal", "🟢 The account is normal"),
    ],
)
async def test_chat_terminal_and_workbook_give_one_status(
    tmp_path, paid, status, words, headline, platform
):
    terminal = Terminal(tmp_path, now=f"{SUNDAY} 09:30", language="en")
    async with usual_book(terminal.home) as book, open_bot(book, on=platform) as bot:
        await book.send("09:30", cash=[f"{SUNDAY},09:20,A,{paid}"])
        assert plain(await (await bot.client("A")).say("/status")).startswith(headline)
        assert headline in plain(await (await bot.officer()).say("/client A"))

    def in_the_terminal():
        assert terminal.account("A")["status"] == status
        assert f"Arash: {words}," in terminal.ok("status", "A")
        assert words in " ".join(row_of(terminal.ok("status"), "A "))
        assert terminal.ok("client", "A").startswith(headline)
        return terminal.ok("report").strip()

    sheet = openpyxl.load_workbook(await asyncio.to_thread(in_the_terminal))["Accounts"]
    assert {code: word for code, _, word, *_ in sheet.iter_rows(values_only=True)}["A"] == words


async def test_the_charts_caption_names_what_is_pending(broker, bot):
    await open_with(broker, 300 * M, {PUT_22: -10})
    await deliver(broker, PUT_22)
    await broker.close_with(NEXT_WEDNESDAY, PRICES)
    client = await bot.client("A")
    await client.say("/statement")
    caption = plain(await client.wait_for("the balance in the chart"))
    assert "Due from you for an expiry: 220,110,000 rials" in caption
