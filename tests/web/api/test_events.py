import re
from pathlib import Path

import pytest

from marginbot.core.expiry import Method, Request
from marginbot.db import tables
from marginbot.desk.daily import extra_margin
from marginbot.desk.expiry import choices
from marginbot.views.json_models.events import DETAILS
from tests.usual_book import CLIENTS, FILL, FUTURE, SATURDAY, SUNDAY, M, prices, usual_book
from tests.web.api.caller import calling


def status(client, was, now, shortfall=0):
    return "status", client, {"status": now, "was": was, "shortfall": shortfall}


async def test_a_call_is_followed_from_its_close_to_its_fill(usual):
    await usual.book.refresh()
    await usual.book.reach("11:30")
    await usual.book.send("11:40", trades=[FILL])
    # The limit is 3% below the close. A fill that names no order may be the client's own trade, so
    # the order is withdrawn all the same.
    placed = {"order": 1, "symbol": FUTURE, "side": "sell", "quantity": 7, "price_limit": 19_400}
    assert await usual.events() == [
        ("close", None, {"day": SATURDAY}),
        (
            "call",
            "A",
            {"call": 1, "shortfall": 30_100_000, "deadline": "2024-10-27T11:30:00+03:30"},
        ),
        status("A", "normal", "margin_call", 30_100_000),
        ("call-state", "A", {"call": 1, "state": "liquidating", "shortfall": 30_100_000}),
        ("order-place", "A", placed),
        ("call-state", "A", {"call": 1, "state": "liquidated", "shortfall": 0}),
        ("order-withdraw", "A", {"order": 1, "symbol": FUTURE, "side": "sell", "quantity": 7}),
        status("A", "margin_call", "normal"),
    ]


async def test_the_cursor_gives_each_event_once_and_rests_while_nothing_is_new(usual):
    whole, after = await usual.get("/events"), 0
    for event in whole["items"]:
        page = await usual.get("/events", after=after, limit=1)
        assert page["items"] == [event]
        after = page["next"]
    await usual.book.refresh()
    assert await usual.get("/events", after=after) == {"items": [], "next": whole["next"]}
    assert after <= (await usual.get("/events", after=10_000))["next"] < 10_000


async def test_a_status_that_changes_with_no_call_is_told_once(usual):
    after = await usual.cursor()
    await usual.book.send("09:20", cash=[f"{SUNDAY},09:15,B,{-10 * M}"])
    await usual.book.reverse_last()
    await usual.book.send("09:30", cash=[f"{SUNDAY},10:00,B,{-11 * M}"])
    fall, rise = status("B", "normal", "at_risk", 100_000), status("B", "at_risk", "normal")
    assert await usual.events(after) == [fall, rise]
    await usual.book.reach("10:00")
    await usual.book.end_day(SUNDAY)
    own = [event for event in await usual.events(after) if "B" in event]
    assert own == [fall, rise, status("B", "normal", "at_risk", 1_100_000)]


async def test_a_cut_in_extra_margin_is_a_change_of_status(usual):
    await usual.book.desk.write(extra_margin.set_extra_margin, "B", 20)
    await usual.book.end_day(SUNDAY)
    await usual.book.desk.write(extra_margin.set_extra_margin, "B", 0)
    own = [event for event in await usual.events() if "B" in event]
    assert own == [status("B", "normal", "at_risk", 120_000), status("B", "at_risk", "normal")]


async def test_a_restated_day_adds_events_and_changes_none(tmp_path):
    async with usual_book(tmp_path, history=True) as book, calling(book) as api:
        before, after = await api.events(), await api.cursor()
        # At 21,000 A keeps his 30m, against 52.6m required and a minimum of 26.3m.
        await book.send("08:00", prices=prices(SATURDAY, 21_000))
        added = [
            ("close", None, {"day": SATURDAY}),
            ("call-state", "A", {"call": 1, "state": "withdrawn", "shortfall": 0}),
            status("A", "margin_call", "at_risk", 22_600_000),
        ]
        assert await api.events(after) == added
        assert await api.events() == before + added


async def test_a_choice_and_its_withdrawal_are_events(tmp_path):
    files = {"contracts": [f"{FUTURE},future,فولاد,1000,,1403/08/08,future-1402"]}
    async with usual_book(tmp_path, files=files) as book, calling(book) as api:
        after = await api.cursor()
        await book.desk.write(choices.choose, "B", FUTURE, Request(Method.PHYSICAL, 2))
        await book.desk.write(choices.withdraw, "B", FUTURE)
        chosen = {"receipt": 1, "symbol": FUTURE, "method": "physical", "quantity": 2}
        assert await api.events(after) == [
            ("choice", "B", chosen | {"out_of_the_money": False, "fraction": False}),
            ("choice-withdrawn", "B", {"receipts": [1], "symbol": FUTURE}),
        ]


def test_the_manual_lists_every_event_with_its_data():
    manual = (Path(__file__).parents[3] / "docs" / "api.md").read_text(encoding="utf-8")
    rows = re.findall(
        r"^\| `([a-z-]+)` \| (`.*?) \|", manual.partition("| `data` | When |")[2], re.M
    )
    assert {kind: tuple(re.findall(r"\w+", data)) for kind, data in rows} == DETAILS


@pytest.mark.parametrize(("count", "at_once"), [(1_000, 1_000), (1_001, 0)])
async def test_an_evenings_large_import_leaves_its_statuses_to_the_close(tmp_path, count, at_once):
    codes = [f"C{number}" for number in range(count)]
    files = {"clients": [*CLIENTS, *(f"{code},Client," for code in codes)]}
    async with usual_book(tmp_path, files=files) as book:

        async def told():
            t = tables.trail.c
            return len(await book.rows(tables.trail, t.action == "status", t.client.in_(codes)))

        await book.reach("13:00")
        await book.send("13:00", cash=[f"{SUNDAY},12:00,{code},-1" for code in codes])
        assert await told() == at_once
        await book.end_day(SUNDAY)
        assert await told() == count
