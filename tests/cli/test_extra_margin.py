"""The broker may ask more than the exchange. B has 60m, and his ten futures need 50.1m."""

import pytest

from tests.cli.terminal import row_of
from tests.usual_book import FUTURE, MONDAY, SATURDAY, SUNDAY, opening, prices


@pytest.fixture
def desk(terminal):
    terminal.settings["now"] = f"{SATURDAY} 13:30"
    terminal.take(**opening())
    terminal.ok("close")
    return terminal


def close(desk, day):
    desk.settings["now"] = f"{day} 13:30"
    desk.take("--date", day, prices=prices(day), trades=[])
    desk.ok("close")


def margins(desk):
    account = desk.account("B")
    return account["required"], account["minimum"], account["status"], account["withdrawable"]


def test_a_rise_waits_for_the_close_and_a_cut_does_not(desk):
    assert f"20% from the close of {SUNDAY}" in desk.ok("extra-margin", "B", "۲۰%")
    assert margins(desk) == (50_100_000, 25_050_000, "normal", 9_900_000)
    assert row_of(desk.ok("extra-margin"), "B") == ["B", "0", "20", SUNDAY]
    for command in ("client", "why"):
        assert f"From the close of {SUNDAY} the broker asks 20% more" in desk.ok(command, "B")

    close(desk, SUNDAY)
    assert margins(desk) == (60_120_000, 30_060_000, "at_risk", 0)
    assert desk.account("A")["required"] == 50_100_000
    assert "includes 20% that the broker asks" in desk.ok("client", "B")
    why = desk.ok("why", "B")
    assert "50,100,000 rials\n10 × 5,010,000" in why
    assert "extra margin of 20%: 10,020,000 rials\nIn all: 60,120,000 rials" in why

    assert "10% from now on" in desk.ok("extra-margin", "B", "10")
    assert margins(desk) == (55_110_000, 27_555_000, "normal", 4_890_000)
    desk.ok("extra-margin", "B", "0")
    assert margins(desk) == (50_100_000, 25_050_000, "normal", 9_900_000)
    assert "B" not in desk.ok("extra-margin").split()
    close(desk, MONDAY)
    desk.ok("verify")
    assert desk.sql("select count(*) from trail where action = 'extra-margin'") == [(3,)]


def test_what_if_and_stress_use_the_clients_own_margin(desk):
    desk.ok("extra-margin", "B", "10")
    close(desk, SUNDAY)
    bought = desk.ok("what-if", "B", "--buy", FUTURE)
    # One more needs 5,511,000 and a fee of 21,600, and his excess is 4,890,000.
    assert "Initial margin: 5,511,000 rials" in bought
    assert "it needs 642,600 rials (64,260 tomans) more" in bought
    # At 16,000 he has 20m left, and ten need 40.1m and a tenth more.
    assert "Required margin: 44,110,000 rials" in desk.ok("what-if", "B", "--move", "-20")
    assert row_of(desk.ok("stress", "--move", "-20"), "B")[-1] == "24,110,000"
    # At 19,324 he has 53,240,000, and ten need 48.4m and a tenth more: just that.
    assert "At risk at 19,323 rials" in desk.ok("triggers", "B")


def test_what_cannot_be_an_extra_margin_is_refused(desk):
    assert "from 0 to 400" in desk.refused("extra-margin", "B", "401")
    assert "already" in desk.refused("extra-margin", "B", "0")
    for arguments in (("B", "2.5"), ("B", "-5"), ("B", "much"), ("NOBODY", "5"), ("NOBODY",)):
        desk.refused("extra-margin", *arguments)
    desk.ok("extra-margin", "B", "400")
