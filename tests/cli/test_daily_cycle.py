import csv

from tests.broker import FUTURE
from tests.cli.terminal import row_of

ALI = {
    "client": "ALI",
    "balance": 26_496_000,
    "required": 38_400_000,
    "minimum": 26_880_000,
    "shortfall": 11_904_000,
    "status": "margin_call",
    "positions": [{"symbol": FUTURE, "quantity": 3}],
    "pending": 0,
    "withdrawable": 0,
}
CALL = {
    "client": "ALI",
    "day": "1402/10/06",
    "shortfall": 11_904_000,
    "deadline": "2023-12-30T11:30:00+03:30",
    "state": "open",
    "orders": [],
}
ONE_SOLD = [{"symbol": FUTURE, "side": "sell", "quantity": 1}]


def test_a_call_runs_to_its_liquidation_on_either_database(terminal, database_url):
    terminal.settings["database_url"] = database_url
    terminal.call_ali()
    assert terminal.json("status", "ALI") == {"day": "1402/10/06", "accounts": [ALI]}
    assert terminal.json("calls") == [CALL]

    terminal.ok("tick", now="1402/10/09 11:29")
    assert terminal.json("calls", now="1402/10/09 11:29") == [CALL]
    terminal.settings["now"] = "1402/10/09 11:30"
    terminal.ok("tick")
    assert terminal.json("calls") == [CALL | {"state": "liquidating", "orders": ONE_SOLD}]
    [order_file] = (terminal.home / "orders").iterdir()
    [order] = csv.DictReader(order_file.read_text("utf-8-sig").splitlines())
    assert (order["client"], order["side"], order["quantity"]) == ("ALI", "sell", "1")

    terminal.settings["now"] = "1402/10/09 11:45"
    terminal.take(trades=[f"1402/10/09,11:40,ALI,{FUTURE},sell,1,8000"])
    assert terminal.json("calls") == [CALL | {"state": "liquidated", "shortfall": 0}]
    assert "sound" in terminal.ok("verify")


def test_an_empty_book_has_empty_answers(terminal):
    assert terminal.json("status") == {"day": None, "accounts": []}
    assert terminal.json("calls") == terminal.json("margins") == []
    for command in ("status", "calls", "margins", "summary", "orders", "doubts", "tick", "verify"):
        assert terminal.ok(command).strip()


def test_status_lists_every_client_with_shorts_negative(called):
    ali, sara = called.json("status")["accounts"]
    assert ali == ALI
    assert (sara["status"], sara["shortfall"]) == ("normal", 0)
    assert sara["positions"] == [{"symbol": FUTURE, "quantity": -3}]


def test_margins_are_those_of_one_short_contract(called):
    terms = {"symbol": FUTURE, "type": "future", "underlying": "سبد", "size": 8000, "strike": None}
    margin = {"price": 8000, "initial": 12_800_000, "required": 12_800_000, "minimum": 8_960_000}
    assert called.json("margins") == [terms | margin]
    assert row_of(called.ok("margins"), FUTURE)[-3:] == ["12,800,000", "12,800,000", "8,960,000"]


def test_margins_leave_out_what_has_no_price_and_what_has_expired(terminal):
    terminal.take(
        contracts=[
            "PRICED,call,U,1000,2000,1402/12/23,",
            "UNPRICED,call,U,1000,3000,1402/12/23,",
            "EXPIRING,call,U,1000,2000,1402/10/05,",
        ],
        prices=[f"1402/10/0{d},{s},2000" for d in (5, 6) for s in ("U", "PRICED", "EXPIRING")],
    )
    terminal.ok("close", "--date", "1402/10/05")
    assert [series["symbol"] for series in terminal.json("margins")] == ["EXPIRING", "PRICED"]
    terminal.ok("close")
    assert [series["symbol"] for series in terminal.json("margins")] == ["PRICED"]


def test_a_calls_shortfall_is_as_of_now_even_before_any_tick(called):
    called.take(cash=["1402/10/09,09:00,ALI,904000"])
    assert called.json("calls", now="1402/10/09 08:59") == [CALL]
    assert called.json("calls", now="1402/10/09 09:00") == [CALL | {"shortfall": 11_000_000}]


def test_a_withdrawn_call_is_not_listed(called):
    called.take(prices=[f"1402/10/06,{FUTURE},8400"])
    assert called.json("calls") == []


def test_closing_again_changes_nothing(called):
    before = called.dump()
    assert "closed already" in called.ok("close", "--date", "۱۴۰۲/۱۰/۰۶")
    assert called.dump() == before


def test_a_close_is_refused_out_of_order_early_or_without_prices(called):
    assert "1402/10/09" in called.refused("close", "--date", "1402/10/10", now="1402/10/10 14:00")
    assert "12:30" in called.refused("close", "--date", "1402/10/09", now="1402/10/09 12:00")
    assert "prices" in called.refused("close", now="1402/10/09 14:00")
    assert "1404/12/30" in called.refused("close", "--date", "1404/12/30")


def test_tick_takes_a_deposit_in_the_inbox_before_it_looks_at_the_deadline(called):
    (called.home / "inbox" / "cash.csv").write_text(
        "date,time,client,amount\n1402/10/09,11:00,ALI,11904000\n"
    )
    assert "cash.csv" in called.ok("tick", now="1402/10/09 11:31")
    assert [call["state"] for call in called.json("calls", now="1402/10/09 11:32")] == ["cured"]
    assert not list((called.home / "orders").iterdir())


def test_tick_closes_a_day_whose_files_are_in_and_makes_the_daily_backup(called):
    called.settings["now"] = "1402/10/09 13:00"
    called.take("--date", "1402/10/09", prices=[f"1402/10/09,{FUTURE},8100"], trades=[])
    called.ok("tick", now="1402/10/09 13:29")
    assert called.json("status")["day"] == "1402/10/06"
    assert "close" in called.ok("tick", now="1402/10/09 13:30")
    assert called.json("status", now="1402/10/09 13:31")["day"] == "1402/10/09"
    assert len(list((called.home / "backups").glob("*-daily.db"))) == 1


def test_the_calendar_moves_a_deadline(called):
    def deadline():
        return called.json("calls")[0]["deadline"]

    called.ok("calendar", "close", "1402/10/09")
    assert deadline() == "2023-12-31T11:30:00+03:30"
    called.ok("calendar", "open", "1402/10/07", "--opens", "9:00", "--ends", "11:00")
    assert deadline() == "2023-12-28T10:00:00+03:30"
    listed = called.ok("calendar", "--days", "4")
    assert row_of(listed, "Thursday") == [
        "Thursday",
        "1402/10/07",
        "09:00",
        "10:00",
        "11:00",
        "yes",
    ]
    assert row_of(listed, "Saturday") == ["Saturday", "1402/10/09", "yes"]
    assert "25:00" in called.refused("calendar", "open", "1402/10/09", "--ends", "25:00")
    assert "1402/10/06" in called.refused("calendar", "close", "1402/10/05")


def test_orders_are_released_by_name_or_all_but_never_by_omission(called):
    called.settings |= {
        "now": "1402/10/09 11:30",
        "order_webhook": called.settings["sms_api"],
        "order_secret": "s3cret",
    }
    called.ok("tick")
    assert row_of(called.ok("orders"), "1")[:5] == ["1", "ALI", "sell", FUTURE, "1"]
    assert "--all" in called.refused("orders", "release")
    assert "--all" in called.refused("orders", "release", "1", "--all")
    assert "Order 2" in called.refused("orders", "release", "1", "2")
    assert "Released 1 order" in called.ok("orders", "release", "1")
    assert "No order" in called.ok("orders", "release", "--all")
    assert called.sql("SELECT actor FROM trail WHERE action = 'order-release'") == [("cli:mina",)]
