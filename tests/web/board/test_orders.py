"""Orders are acted on as they were shown, and no hold is overruled unseen."""

import pytest

from marginbot.db import codec, tables
from marginbot.desk.calls import selection
from marginbot.desk.requests import asking
from marginbot.views.browsing import Query
from marginbot.views.queues.orders import order_slice
from marginbot.views.rows.calls import order_list
from tests.desk.liquidation.books import post
from tests.usual_book import FUTURE, SUNDAY
from tests.web.board.browsing import open_day

OTHERS = [f"C{n:03}" for n in range(1, 9)]


@pytest.fixture
async def orders(day):
    await day.book.reach("11:30")
    return await day.maryam.open("/orders")


def box(page, client, verb="Select order"):
    names = (each.name for each in page.main.all("input"))
    [name] = (name for name in names if name.startswith(verb) and name.endswith(f" of {client}"))
    return name


def sale(client, contracts):
    return f"{SUNDAY},11:35,{client},{FUTURE},sell,{contracts},20000"


async def test_all_but_one_of_hundreds_are_released_in_four_clicks(tmp_path):
    async with open_day(tmp_path, clients=219) as day:
        await day.book.reach("11:30")
        orders = await (await day.maryam.open("/")).click("Orders awaiting release 220")
        assert "Rows: 220 · page 1 of 5" in orders.text
        asked = await orders.click("Release all that match…")
        assert "This overrules these holds" in asked.text
        done = await asked.tick("Leave out C177").click("Confirm")
        assert "Orders released: 219. Clients: 219. Orders left as they were: 1." in done.text
        assert done.column("Client") == ["C177"]
        assert len(await day.released()) == 219


async def test_a_hold_that_needs_its_own_decision_is_overruled_only_by_its_own_tick(day, orders):
    for client in ("C001", "C002"):
        await day.book.desk.write(asking.claim_payment, client, 5)
    asked = await orders.click("Release all…")
    await asked.tick(box(asked, "C002", "Overrule")).click("Confirm")
    assert sorted(await day.released()) == ["A", *OTHERS[1:]]
    [entry] = await day.book.rows(
        tables.trail, tables.trail.c.action == "order-release", tables.trail.c.client == "C002"
    )
    assert entry.actor == "web:maryam"
    assert "claimed-payment" in codec.load(entry.detail)["despite"]


@pytest.mark.parametrize("button", ["Release selected…", "Entered by hand…"])
async def test_selecting_a_held_order_does_not_overrule_it(day, orders, button):
    await day.book.desk.write(asking.claim_payment, "A", 5)
    refused = await (await orders.tick(box(orders, "A")).click(button)).click("Confirm")
    assert refused.status == 422
    assert (await day.maryam.open("/orders?holds=own")).column("Client") == ["A"]
    assert len((await day.maryam.open("/orders?state=waiting")).rows) == 9


@pytest.mark.parametrize("change", ["fill", "claim", "colleague"])
async def test_a_change_to_one_order_refuses_all_and_keeps_who_was_left_out(day, orders, change):
    asked = (await orders.click("Release all…")).tick("Leave out C003")
    if change == "fill":
        await day.book.send("11:36", trades=[sale("A", 2)])
    elif change == "claim":
        await day.book.desk.write(asking.claim_payment, "A", 5)
    else:
        own = await (await day.colleague()).open("/orders")
        await (await own.tick(box(own, "A")).click("Release selected…")).click("Confirm")
    again = await asked.click("Confirm")
    assert (again.status, await day.released()) == (409, ["A"] * (change == "colleague"))
    assert "these orders have changed" in again.text
    fate = "released" if change == "colleague" else "its quantity, price limit or holds"
    assert f"of A: {fate}" in again.text
    await again.click("Confirm")
    expected = {*OTHERS, "A"} - {"C003"} - ({"A"} if change == "claim" else set())
    assert set(await day.released()) == expected


async def test_a_change_to_a_client_who_is_left_out_refuses_nothing(day, orders):
    asked = await orders.click("Release all…")
    await day.book.desk.write(asking.claim_payment, "A", 5)
    await asked.tick("Leave out A").click("Confirm")
    assert sorted(await day.released()) == OTHERS


@pytest.mark.parametrize("button", ["Release selected…", "Entered by hand…", "Pause selected…"])
async def test_a_second_submit_is_refused(day, orders, button):
    asked = await orders.tick(box(orders, "A")).click(button)
    assert (await asked.click("Confirm")).status == 200
    trail = await day.book.rows(tables.trail)
    assert (await asked.click("Confirm")).status == 409
    assert await day.book.rows(tables.trail) == trail


async def test_an_order_entered_by_hand_is_never_posted(day, orders):
    await (await orders.tick(box(orders, "A")).click("Entered by hand…")).click("Confirm")
    await (await orders.click("Release all…")).click("Confirm")
    assert sorted(body["client"] for body in await post(day.book)) == OTHERS


async def test_a_pause_withdraws_the_order_and_can_be_ended_from_the_same_page(day, orders):
    asked = await orders.tick(box(orders, "A")).click("Pause selected…")
    paused = await asked.fill("Length of the pause", "0").click("Confirm")
    await day.book.reach("12:00")
    assert "A" not in [client for client, *_ in await day.book.unfilled()]
    await paused.click("Resume A")
    assert ("A", "sell", FUTURE, 7) in await day.book.unfilled()
    assert (await paused.click("Resume A")).status == 409


async def test_an_order_does_not_go_without_the_one_that_it_must_follow(day, orders):
    stored = {row.client: row for row in await day.book.rows(tables.orders)}
    later, first = stored["A"].id, stored["C001"].uid
    await day.book.desk.write(lambda book: book.db.update(tables.orders, later, after=first))
    refused = await (await orders.click("Release all…")).tick("Leave out C001").click("Confirm")
    assert (refused.status, await day.released()) == (409, [])
    assert f"Order {later} must follow" in refused.text


async def test_a_filter_narrows_what_all_means(day, orders):
    found = await day.maryam.open("/orders?q=arash")
    await (await found.click("Release all that match…")).click("Confirm")
    assert await day.released() == ["A"]


async def test_every_state_is_listed_and_summed_on_either_database(tmp_path, database_url):
    async with open_day(tmp_path / "home", database_url, clients=5) as day:
        await day.book.reach("11:30")
        page = await day.maryam.open("/orders")
        steps = {"A": "Release selected…", "C001": "Release selected…"}
        steps |= {"C002": "Entered by hand…", "C003": "Pause selected…"}
        for client, button in steps.items():
            own = await day.maryam.open("/orders")
            asked = await own.tick(box(page, client)).click(button)
            if client == "C003":
                asked.fill("Length of the pause", "20")
            await asked.click("Confirm")
            if client == "A":
                await post(day.book)
        day.book.set_clock("11:36")
        await day.book.take(day=SUNDAY, trades=[sale("C004", 7)])
        page = await day.maryam.open("/orders?sort=client")
        assert page.column("State") == [
            *("sent", "being sent", "entered by hand", "withdrawn", "filled", "awaiting release")
        ]
        listed = (await day.book.desk.read(order_slice, Query())).records
        in_chat = (await day.book.desk.read(order_list)).rows
        assert {r.order.id: r.progress for r in listed} == {r.order.id: r.progress for r in in_chat}
        assert (await day.maryam.open("/orders?holds=any")).column("Client") == ["C005"]
        summed = await (await day.maryam.open("/orders")).click("By symbol")
        [row] = summed.rows
        # Six orders for 7, less one that filled and one that was withdrawn. The limit is 3% under.
        wanted = {"Clients": "6", "Quantity": "42", "Filled": "7", "Remaining": "28"}
        wanted |= {"Not released or entered": "7", "Lowest limit (rials)": "19,400"}
        assert {name: row[name] for name in wanted} == wanted
        asked = await summed.tick(f"Select sell {FUTURE}").click("Release selected…")
        assert asked.column("Client") == ["C005"]
        await day.book.desk.write(asking.claim_payment, "C005", 5)
        for path in ("/calls", "/requests", "/phone", "/doubts", "/orders?by=symbol", "/clients"):
            for heading in (await day.maryam.open(path)).main.all("th"):
                for link in heading.all("a"):
                    address = path.partition("?")[0] + link.attributes["href"]
                    assert (await day.maryam.open(address)).rows, address
        assert "Claims of payment to check 1" in (await day.maryam.open("/")).text


async def test_a_long_selection_goes_in_rounds_with_the_held_orders_last(day, orders):
    await day.book.desk.write(asking.claim_payment, "A", 5)
    proposal = await day.book.desk.write(
        selection.propose, selection.Action.RELEASE, range(1, 10), most=3
    )
    assert [each.order.client for each in proposal.together] == OTHERS[:3]
    assert (proposal.apart, proposal.beyond) == ([], 6)


async def test_with_no_order_system_nothing_offers_a_release(tmp_path):
    async with open_day(tmp_path, posts_orders=False) as day:
        await day.book.reach("11:30")
        orders = await (await day.maryam.open("/")).click("Orders to enter by hand 1")
        assert "Release" not in orders.text
        assert (await day.maryam.post("/orders/release/preview", {"pick": "1"})).status == 409
        await (await orders.click("Entered by hand: all that match…")).click("Confirm")
        assert (await day.maryam.open("/orders")).column("State") == ["entered by hand"]
