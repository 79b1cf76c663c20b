"""Deciding clients' requests in the terminal."""

import asyncio
from pathlib import Path

import pytest

from marginbot.desk.requests import asking
from tests.broker import open_broker

RECEIPT = b"%PDF-1.4 a receipt"


@pytest.fixture
def claimed(called):
    async def claim():
        async with open_broker(called.home, now="1402/10/06 14:00") as broker:
            await broker.desk.write(asking.claim_payment, "ALI", 5_000_000)
            await broker.desk.write(asking.give_receipt, "ALI", RECEIPT)

    asyncio.run(claim())
    return called


def test_a_claim_is_listed_with_its_receipt_and_confirmed_for_the_banks_amount(claimed):
    [claim] = claimed.json("requests")
    assert (claim["amount"], claim["holds_until"]) == (5_000_000, "2023-12-30T12:00:00+03:30")
    assert "claims of payment: 1" in claimed.ok("summary")
    assert Path(claimed.ok("requests", "receipts", "1").split()[-1]).read_bytes() == RECEIPT
    assert "7,904,000" in claimed.ok("requests", "accept", "1", "--amount", "4,000,000")
    assert claimed.json("requests") == []
    assert [each["state"] for each in claimed.json("requests", "--all")] == ["accepted"]
    assert "has ended" in claimed.refused("requests", "decline", "1")


@pytest.mark.parametrize(("flag", "paid"), [("--recorded", 5_000_000), ("--force", 10_000_000)])
def test_a_payment_that_is_in_the_book_needs_a_word_on_which_it_is(claimed, flag, paid):
    claimed.ok("deposit", "ALI", "5000000")
    assert flag in claimed.refused("requests", "accept", "1")
    claimed.ok("requests", "accept", "1", flag)
    assert claimed.account("ALI")["balance"] == 26_496_000 + paid
