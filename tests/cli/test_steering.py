"""Steering a liquidation from the terminal. ALI is to sell 1 contract, which closed at 8,000."""

import json
from pathlib import Path

import pytest


@pytest.fixture
def overdue(called):
    called.settings["now"] = "1402/10/09 11:31"
    called.ok("tick")
    return called


def live(terminal):
    listed = json.loads(terminal.ok("orders", "--json"))
    return [(o["quantity"], o["price_limit"], o["released"]) for o in listed]


def test_a_pause_withdraws_the_order_until_it_is_resumed(overdue):
    assert live(overdue) == [(1, 7_760, False)]
    overdue.ok("orders", "hold", "ALI", "--minutes", "20")
    assert live(overdue) == []
    assert "Paused: ALI" in overdue.ok("orders")
    overdue.ok("orders", "resume", "ALI")
    assert live(overdue) == [(1, 7_760, False)]
    overdue.refused("orders", "resume", "ALI")


def test_an_order_is_marked_as_entered_and_is_on_the_worksheet(overdue):
    overdue.ok("orders", "entered", "1")
    assert live(overdue) == [(1, 7_760, True)]
    assert Path(overdue.ok("orders", "worksheet").strip()).is_file()


def test_a_compensatory_market_keeps_the_day_open_until_it_ends(overdue):
    overdue.settings["now"] = "1402/10/09 13:01"
    overdue.ok("orders", "compensatory", "--until", "13:20")
    assert live(overdue) == [(1, 7_760, False)]
    assert "13:20" in overdue.refused("close", "--date", "1402/10/09")
