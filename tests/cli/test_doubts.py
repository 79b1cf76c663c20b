"""Doubts, holds and their settings, as a broker's script meets them on the usual book."""

import json
from pathlib import Path

import openpyxl
import pytest

from tests.broker import table
from tests.usual_book import (
    FUTURE,
    SATURDAY,
    SUNDAY,
    M,
    balances,
    opening,
    order_file_rows,
    positions,
    prices,
    snapshot,
    with_column,
)


@pytest.fixture
def desk(terminal, closed_port):
    """Orders are released by hand. No command here posts them."""
    webhook = f"http://127.0.0.1:{closed_port}/orders"
    terminal.settings |= {"order_webhook": webhook, "order_secret": "a secret for the tests"}
    terminal.settings |= {"now": f"{SATURDAY} 13:30", "language": "en"}
    yield terminal
    terminal.ok("verify")


def open_book(desk, told=("A",), **files):
    desk.take(**opening(**files))
    desk.ok("close")
    for client in told:
        desk.ok("unreached", "phoned", client)


def at(desk, time):
    desk.settings["now"] = f"{SUNDAY} {time}"
    return desk


def drop(desk, **tables_by_kind):
    for kind, rows in tables_by_kind.items():
        (desk.home / "inbox" / f"{kind}.csv").write_text(table(kind, rows), encoding="utf-8")
    return desk.run("tick")


def orders(desk):
    return {o["client"]: (o["released"], o["holds"]) for o in desk.json("orders")}


def cells(path):
    sheets = openpyxl.load_workbook(path.strip()).worksheets
    return [row for sheet in sheets for row in sheet.iter_rows(values_only=True)]


@pytest.fixture
def held(desk):
    """Both are called. A refused file holds A's order, and B was never told."""
    open_book(desk, balances=balances(SATURDAY, b=20 * M))
    drop(at(desk, "11:00"), trades=[], cash=[f"{SUNDAY},09:20,A,lots"])
    at(desk, "11:30").ok("tick")
    return desk


def test_holds_show_wherever_the_order_does(held):
    assert held.json("orders")[0] == {
        "number": 1,
        "client": "A",
        "symbol": FUTURE,
        "side": "sell",
        "quantity": 7,
        "price_limit": 19_400,
        "released": False,
        "holds": ["refused-file"],
    }
    assert [row["holds"] for row in order_file_rows(held.home)] == ["refused-file", "undelivered"]
    assert "refused" in held.ok("orders")
    [doubt] = held.json("doubts")
    promised = {"kind": "refused-file", "client": "A", "symbol": None, "holds_orders": True}
    assert doubt.items() >= promised.items()
    listed = held.ok("doubts")
    assert "cash.csv" in listed
    assert "Correct the file" in listed


def test_releasing_all_names_and_leaves_a_doubted_order_which_its_number_releases(held):
    status, _, err = held.run("orders", "release", "--all")
    assert status == 0
    assert "a file was refused" in err
    assert orders(held) == {"A": (False, ["refused-file"]), "B": (True, ["undelivered"])}
    held.ok("orders", "release", 1)
    assert orders(held)["A"] == (True, ["refused-file"])
    *_, (detail,) = held.sql("SELECT detail FROM trail WHERE action = 'order-release' ORDER BY id")
    assert "refused-file" in detail


def test_holds_are_asked_again_at_release(desk):
    open_book(desk)
    at(desk, "11:00").take("--date", SUNDAY, cash=[])
    at(desk, "11:30").ok("tick")
    assert orders(desk) == {"A": (False, [])}
    drop(at(desk, "11:35"), cash=[f"{SUNDAY},09:20,A,lots"])
    desk.run("orders", "release", "--all")
    assert orders(desk) == {"A": (False, ["refused-file"])}


def test_a_dismissal_needs_a_note_frees_the_order_and_is_on_record(held):
    held.settings["order_release"] = "automatic"
    [doubt] = held.json("doubts")
    held.refused("doubts", "dismiss", doubt["id"])
    held.refused("doubts", "dismiss", doubt["id"], "--note", " ")
    held.refused("doubts", "dismiss", doubt["id"] + 99, "--note", "No such doubt")
    held.ok("doubts", "dismiss", doubt["id"], "--note", "The bank has nothing from him")
    assert held.json("doubts") == []
    assert orders(held) == {"A": (True, []), "B": (False, ["undelivered"])}
    [(actor, detail)] = held.sql("SELECT actor, detail FROM trail WHERE action = 'doubt-dismissed'")
    assert "mina" in actor
    assert json.loads(detail)["note"] == "The bank has nothing from him"
    assert "already" in held.refused("doubts", "dismiss", doubt["id"], "--note", "Again")


def test_fresh_minutes_sets_the_greatest_age(desk):
    open_book(desk)
    at(desk, "11:00").take("--date", SUNDAY, cash=[], trades=[])
    at(desk, "11:30").ok("tick")
    for minutes, holds in ((31, []), (29, ["aged-feed"])):
        [order] = desk.json("orders", fresh_minutes=minutes)
        assert order["holds"] == holds


def test_the_close_waits_for_approval_above_the_set_number_of_calls(desk):
    desk.take(**opening())
    desk.run("tick", close_approval_calls=0)
    assert [doubt["kind"] for doubt in desk.json("doubts")] == ["many-calls"]
    assert desk.sql("SELECT count(*) FROM margin_call") == [(0,)]
    desk.ok("close", close_approval_calls=0)
    assert desk.sql("SELECT called_for FROM margin_call") == [(30_100_000,)]


def test_the_first_imports_preview_gives_the_calls_of_the_close_to_come(desk):
    desk.settings["now"] = f"{SATURDAY} 12:52"
    desk.take(clients=opening()["clients"])
    before = desk.dump()
    preview = desk.take("--dry-run", **opening(balances=balances(SATURDAY, b=10 * M)))
    assert "2 margin calls, for 70,200,000 rials" in preview
    assert "do not change" not in preview
    assert desk.dump() == before


def test_replace_makes_the_file_the_whole_of_its_day_until_it_is_reversed(desk):
    open_book(desk)
    at(desk, "10:00").take(cash=[f"{SATURDAY},15:00,A,1", f"{SUNDAY},09:00,A,20", f"{SUNDAY},,B,7"])
    at(desk, "11:00").take("--replace", cash=[f"{SUNDAY},09:30,A,300"])
    assert [desk.account(client)["balance"] for client in "AB"] == [20 * M + 301, 60 * M]
    [(number,)] = desk.sql("SELECT max(import_id) FROM cash")
    desk.ok("imports", "reverse", number)
    assert [desk.account(client)["balance"] for client in "AB"] == [20 * M + 21, 60 * M + 7]
    assert "--replace" in desk.refused("import", "--replace", *desk.files(prices=prices(SUNDAY)))


def test_replace_says_that_an_untimed_deposit_was_made_twice(desk):
    open_book(desk)
    row = f"{SUNDAY},,A,{20 * M}"
    for time in ("09:30", "11:00"):
        at(desk, time).take(cash=[row])
    assert [doubt["kind"] for doubt in desk.json("doubts")] == ["possible-repeat"]
    desk.take("--replace", cash=[row, row])
    assert (desk.account("A")["balance"], desk.json("doubts")) == (60 * M, [])


def test_snapshots_and_their_margin_run_the_desk_when_so_set(desk):
    desk.settings |= {"book_source": "snapshots", "margin_source": "back-office"}

    def blocked(day):
        return with_column("positions", positions(day), "margin", 70 * M)

    open_book(desk, positions=blocked(SATURDAY))
    files = snapshot(SUNDAY, 15 * M) | {"positions": blocked(SUNDAY)}
    drop(at(desk, "13:30"), prices=prices(SUNDAY), **files)
    account = desk.account("A")
    assert (account["balance"], account["required"]) == (15 * M, 70 * M)
    why = desk.ok("why", "A")
    assert "as the back office blocks it: 70,000,000" in why
    assert "55,000,000" in why


def test_the_report_of_a_parallel_run_lists_only_who_differs(desk):
    desk.settings["parallel_run"] = "true"
    open_book(desk, told=())
    at(desk, "13:30").take("--date", SUNDAY, prices=prices(SUNDAY), trades=[])
    desk.ok("close")
    desk.take(**snapshot(SUNDAY, 51 * M))
    path = desk.ok("differences", "report")
    assert Path(path.strip()).parent == desk.home / "reports"
    [differing] = [row for row in cells(path) if 51 * M in row]
    assert {"A", 20 * M} <= set(differing)
    assert not [row for row in cells(path) if "B" in row]
