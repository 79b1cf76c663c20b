from pathlib import Path

import pytest

from tests.cli.terminal import Terminal
from tests.expiry_scene import CALL, FAR_CALL, PRICES, STOCK

PHYSICAL = "--method", "physical", "--quantity"


@pytest.fixture
def terminal(tmp_path):
    """On the day of the cash stage, after its close."""
    desk, day = Terminal(tmp_path, now="1402/10/12 14:00"), "1402/10/12"
    desk.take(
        clients=["ALI,علی رضایی,", "SARA,سارا کریمی,"],
        contracts=[
            f"{CALL},call,{STOCK},1000,2000,1402/10/13,",
            f"{FAR_CALL},call,{STOCK},1000,3000,1402/10/23,",
        ],
        balances=[f"{day},ALI,50000000", f"{day},SARA,50000000"],
        positions=[f"{day},ALI,{CALL},10", f"{day},SARA,{CALL},-10", f"{day},ALI,{FAR_CALL},1"],
        prices=[f"{day},{symbol},{PRICES[symbol]}" for symbol in (STOCK, CALL, FAR_CALL)],
    )
    desk.ok("close", "--date", day)
    return desk


def entry(client, method, quantity, default, cash, shares):
    return {
        "client": client,
        "symbol": CALL,
        "method": method,
        "quantity": quantity,
        "default": default,
        "cash_needed": cash,
        "shares_needed": shares,
    }


def test_a_request_is_listed_beside_what_silence_brings_until_it_is_withdrawn(terminal):
    assert "Receipt 1" in terminal.ok("expiry", "request", "ALI", CALL, *PHYSICAL, "۴")
    assert terminal.json("expiry", "list") == [
        entry("ALI", "physical", 4, False, 8_004_000, 0),
        entry("ALI", "lapse", 6, True, 0, 0),
        entry("SARA", "physical", 10, True, 110_000, 10_000),
    ]
    assert "8,004,000" in terminal.ok("expiry", "list")
    assert "3,000,000" in terminal.ok("expiry", "overview")
    terminal.ok("expiry", "withdraw", "ALI", CALL)
    assert terminal.json("expiry", "list")[0] == entry("ALI", "lapse", 10, True, 0, 0)


def test_the_maximum_and_the_consents_are_recorded_with_who_entered_them(terminal):
    ask = "expiry", "request", "ALI", CALL
    terminal.ok(*ask, "--method", "cash", "--quantity", "3", "--fraction")
    terminal.ok(*ask, *PHYSICAL, "max", "--out-of-the-money")
    assert terminal.sql(
        "SELECT method, quantity, fraction, out_of_the_money, actor FROM choice"
    ) == [
        ("cash", 3, 1, 0, "cli:mina"),
        ("physical", None, 0, 1, "cli:mina"),
    ]


def test_a_bad_request_names_its_cause_and_changes_nothing(terminal):
    ask = "expiry", "request", "ALI"
    assert "lapse" in terminal.refused(*ask, CALL, "--method", "lapse", "--quantity", "1")
    assert "some" in terminal.refused(*ask, CALL, *PHYSICAL, "some")
    assert "at least 1" in terminal.refused(*ask, CALL, *PHYSICAL, "0")
    assert "too early" in terminal.refused(*ask, FAR_CALL, *PHYSICAL, "1")
    assert "cut-off" in terminal.refused(*ask, CALL, *PHYSICAL, "1", now="1402/10/13 15:00")
    assert "no request" in terminal.refused("expiry", "withdraw", "ALI", CALL)
    assert "three or four" in terminal.refused("expiry", "preview", CALL, "--longs", "5")


def test_the_list_is_previewed_written_and_marked_as_sent(terminal):
    cash = "expiry", "request", "ALI", CALL, "--method", "cash", "--quantity"
    terminal.ok(*cash, "max")
    preview = terminal.ok("expiry", "preview", CALL, "--longs", "20,0,0", "--shorts", "8,0,12")
    assert ["ALI", "10", "4", "0", "6"] in [line.split() for line in preview.splitlines()]
    assert "not been made" in terminal.refused("expiry", "sent")
    path = Path(terminal.ok("expiry", "clearing").splitlines()[-1])
    assert path == terminal.home / "reports" / "expiry-1402-10-12.xlsx"
    assert path.exists()
    terminal.ok("expiry", "sent", "--date", "1402/10/12")
    assert "already gone" in terminal.refused(*cash, "1")
