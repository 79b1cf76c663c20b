import json

import pytest

from marginbot.views.json_models import accounts, calls, doubts, orders, to_json
from tests.usual_book import FUTURE, SATURDAY, SUNDAY, M, usual_book
from tests.web.api.caller import calling

CODES = ["A", "B", "C/1", "D", "E"]


@pytest.fixture
async def five(tmp_path):
    """Five clients stand as A does in the usual book, and each has an order and a doubt."""
    files = {
        "clients": [f"{code},Client {code}," for code in CODES],
        "balances": [f"{SATURDAY},{code},{20 * M}" for code in CODES],
        "positions": [f"{SATURDAY},{code},{FUTURE},10" for code in CODES],
    }
    async with usual_book(tmp_path, files=files) as book, calling(book) as api:
        await book.refresh()
        for code in CODES:
            await api.refused(cash=[{"id": code, "date": SUNDAY, "client": code, "amount": "?"}])
        await book.reach("11:30")
        yield api


async def test_the_pages_hold_the_commands_entries(five):
    for path, command in {
        "calls": calls.calls,
        "orders": orders.orders,
        "doubts": doubts.doubts,
    }.items():
        pages = [await five.get(f"/{path}", limit=2)]
        for _ in range(2):
            pages.append(await five.get(f"/{path}", limit=2, after=pages[-1]["next"]))
        assert [len(page["items"]) for page in pages] == [2, 2, 1]
        assert pages[-1]["next"] is None
        whole = json.loads(to_json(await five.book.desk.read(command)))
        assert [item for page in pages for item in page["items"]] == whole
        assert await five.get(f"/{path}", limit=5) == {"items": whole, "next": None}


@pytest.mark.parametrize("path", ["/orders", "/doubts"])
async def test_an_entry_that_goes_makes_the_next_page_skip_nothing(five, path):
    first = await five.get(path, limit=2)
    corrected = {"id": "A", "date": SUNDAY, "time": "11:00", "client": "A", "amount": 31 * M}
    await five.post(cash=[corrected])
    rest = await five.get(path, after=first["next"])
    assert [item["client"] for item in first["items"] + rest["items"]] == CODES
    assert [item["client"] for item in (await five.get(path))["items"]] == CODES[1:]


async def test_an_account_is_an_entry_of_status(five):
    status = json.loads(to_json(await five.book.desk.read(accounts.accounts)))
    assert [await five.get(f"/accounts/{code}") for code in CODES] == status["accounts"]
    await five.get("/accounts/Z", 404)


async def test_an_empty_book_has_empty_lists(api):
    for path in ("/calls", "/orders", "/doubts"):
        assert await api.get(path) == {"items": [], "next": None}
        await api.get(path, 422, limit=501)
    assert await api.get("/events") == {"items": [], "next": 0}
