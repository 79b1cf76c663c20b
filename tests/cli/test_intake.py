import asyncio
import csv
import json
import os

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from tests.broker import FUTURE
from tests.cli.terminal import Terminal, row_of

CASH = ["1402/10/06,13:59,ALI,904000"]


def test_the_exchanges_excel_gives_the_published_margins(terminal, market):
    terminal.ok(
        "import", market / "excel/1402-10-06.xlsx", market / "figures/contracts-1402-10.csv"
    )
    terminal.ok("close", "--date", "1402/10/06")
    ours = {series["symbol"]: series for series in terminal.json("margins")}
    text = (market / "figures/published-margins-1402-10-06.csv").read_text("utf-8-sig")
    published = list(csv.DictReader(text.splitlines()))
    missed = [r["symbol"] for r in published if ours[r["symbol"]]["required"] != int(r["required"])]
    assert (len(published), missed) == (133, ["ضهرم1217"])
    for row in published:
        if row["symbol"] not in missed:
            assert abs(ours[row["symbol"]]["minimum"] - int(row["minimum"])) <= 1


def test_the_seven_real_days_import_together(terminal, market):
    terminal.ok("import", *(market / "excel").iterdir(), now="1402/10/10 14:00")
    days = terminal.sql("SELECT count(*) FROM price GROUP BY day")
    assert len(days) == 7
    assert min(days) > (900,)


def test_every_snapshot_and_watch_imports_into_an_empty_book(tmp_path, market):
    paths = [*(market / "watch").iterdir(), *(market / "api").iterdir()]
    assert len(paths) == 8
    for path in paths:
        (folder := tmp_path / path.stem).mkdir()
        terminal = Terminal(folder, now="1405/08/13 14:00")
        assert path.name in terminal.ok("import", path)
        # The coefficients alone name a contract, and define none.
        if "instrument_option" not in path.name:
            assert terminal.sql("SELECT count(*) FROM contract") > [(0,)]


def test_one_bad_file_refuses_the_whole_import_and_names_each_fault(called):
    files = called.files(cash=CASH, trades=["1402/10/06,10:00,ALI,X,buy,three,y"])
    faults = called.refused("import", *files).splitlines()
    assert [fault.partition(":")[0] for fault in faults] == [
        "trades.csv, row 2, column quantity",
        "trades.csv, row 2, column price",
    ]
    assert "absent.csv" in called.refused("import", files[0], "absent.csv")
    assert "home" in called.refused("import", "home")
    assert "nonsense" in called.refused("import", files[0], "--kind", "nonsense")


def test_a_dry_run_reports_and_changes_nothing(called):
    before = called.dump()
    assert "1 new row" in called.take("--dry-run", cash=CASH)
    assert called.dump() == before


def test_a_file_imported_twice_counts_once(called):
    called.take(cash=CASH)
    called.take(cash=CASH)
    assert called.account("ALI")["shortfall"] == 11_000_000


def test_an_empty_file_needs_its_day_from_the_flag_or_its_name(called):
    assert "--date" in called.refused("import", *called.files(trades=[]))
    empty = [called.file(f"trades-1402-10-{day}.csv", "") for day in ("09", "10")]
    called.ok("import", *empty, "--kind", "trades")
    called.ok("import", "trades.csv", "--date", "1402/10/11")
    arrived = called.sql("SELECT day FROM arrival WHERE kind = 'trades' ORDER BY day")
    assert arrived[-3:] == [("2023-12-30",), ("2023-12-31",), ("2024-01-01",)]


def test_force_overrules_a_doubt_about_prices(called):
    called.settings["now"] = "1402/10/09 14:00"
    files = called.files(prices=[f"1402/10/09,{FUTURE},800"])
    assert "--force" in called.refused("import", *files)
    called.ok("import", *files, "--force")
    called.ok("close")
    assert called.json("margins")[0]["price"] == 800


def test_the_brokers_headings_are_read_from_the_data_folder(called):
    (called.home / "headings.toml").write_text('"Paid in" = "amount"\n')
    called.take(cash="date,time,client,Paid in\n" + CASH[0])
    assert called.account("ALI")["shortfall"] == 11_000_000


def test_a_typed_deposit_counts_at_once_and_not_again_in_the_cash_file(called):
    called.ok("deposit", "ALI", "۱۱,۹۰۴,۰۰۰")
    assert called.account("ALI")["balance"] == 38_400_000
    assert called.json("calls")[0]["state"] == "cured"
    called.settings["now"] = "1402/10/06 16:00"
    called.take(cash=["1402/10/06,15:00,ALI,11904000"])
    assert called.account("ALI")["balance"] == 38_400_000


def test_the_same_deposit_typed_twice_needs_force(called):
    called.ok("deposit", "ALI", "-1000")
    assert "--force" in called.refused("deposit", "ALI", "-1000")
    called.ok("deposit", "ALI", "-1000", "--force")
    assert called.account("ALI")["balance"] == 26_494_000


@pytest.mark.parametrize("amount", ["0", "1.5", "many", "9" * 30, "5000 تومان"])
def test_a_doubtful_amount_is_refused(called, amount):
    called.refused("deposit", "ALI", amount)


def test_an_import_is_reversed_once_and_leaves_a_trace(called):
    called.file("wrong.csv", "date,time,client,amount\n1402/10/06,14:00,ALI,904000")
    called.ok("import", "wrong.csv")
    [number] = [row.split()[0] for row in called.ok("imports").splitlines() if "wrong.csv" in row]
    called.ok("imports", "reverse", number)
    assert called.account("ALI")["shortfall"] == 11_904_000
    assert row_of(called.ok("imports"), number)[-2:] == ["cli:mina", "yes"]
    called.refused("imports", "reverse", number)
    called.refused("imports", "reverse", "999")
    called.ok("verify")


def test_differences_are_listed_and_adopted(called):
    called.take(balances=["1402/10/06,ALI,26500000"])
    assert row_of(called.ok("differences"), "ALI")[3:5] == ["26,496,000", "26,500,000"]
    assert "--all" in called.refused("differences", "adopt")
    called.refused("differences", "adopt", "SARA")
    called.ok("differences", "adopt", "ALI")
    assert called.account("ALI")["balance"] == 26_500_000
    assert "ALI" not in called.ok("differences")
    called.ok("verify")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_sees_progress_apart_from_the_result(called):
    screen, line = os.openpty()
    name = called.file("[red]cash.csv", "date,time,client,amount\n" + CASH[0])
    status, out, _ = called.spawn("import", name, stderr=line, more={"TERM": "xterm"})
    shown = os.read(screen, 2**16).decode()
    os.close(screen)
    os.close(line)
    assert status == 0
    assert "Reading [red]cash.csv" in shown
    assert "Reading" not in out


async def fetch(terminal, answers, *options, now):
    """From a site that gives these bodies or statuses in turn. Returns those left over."""
    left = list(answers)

    async def answer(_):
        given = left.pop(0)
        return web.Response(status=given) if isinstance(given, int) else web.Response(body=given)

    app = web.Application()
    app.router.add_get("/api/{rest:.*}", answer)
    async with TestServer(app) as site:
        settings = {"exchange_api": site.make_url("/"), "now": now}
        return await asyncio.to_thread(terminal.run, *options, **settings), left


def whole_market(close):
    row = {"lva": FUTURE, "lvc": "آتي سبد-1402/12/28", "insID": "IRO4SABD0001", "ztd": 8000}
    watch = [{**row, "pcl": close, "py": 8000, "qtj": 10}]
    return [json.dumps({"marketwatch": watch}).encode(), b'{"instrumentFtMarketWatch":[]}']


async def test_fetch_takes_the_recorded_closes_for_the_latest_session(terminal, market):
    body = (market / "watch/GetMarketWatch_1404-01-10.json").read_bytes()
    answers = [body, b'{"instrumentFtMarketWatch":[]}']
    result, _ = await fetch(terminal, answers, "fetch", now="1404/01/10 14:00")
    assert (result.status, result.err) == (0, "")
    [published] = [row["pcl"] for row in json.loads(body)["marketwatch"] if row["lva"] == "فولاد"]
    stored = terminal.sql("SELECT day, close FROM price WHERE symbol_key = 'فولاد'")
    assert stored == [("2025-03-30", published)]


async def test_before_the_open_the_site_still_shows_the_day_before(called):
    await fetch(called, whole_market(8100), "fetch", now="1402/10/10 08:00")
    assert called.sql("SELECT day FROM price WHERE close = 8100") == [("2023-12-30",)]


async def test_fetch_asks_nothing_during_a_session_and_reports_a_failing_site(called):
    before = called.dump()
    result, left = await fetch(called, [404], "fetch", now="1402/10/09 12:29")
    assert (result.status, left) == (1, [404])
    assert "12:30" in result.err
    result, _ = await fetch(called, [404], "fetch", now="1402/10/09 12:30")
    assert result.status == 1
    assert "404" in result.err
    assert called.dump() == before


async def test_tick_fetches_only_if_that_is_switched_on(called):
    _, left = await fetch(called, whole_market(8100), "tick", now="1402/10/09 13:30")
    assert len(left) == 2
    called.settings["fetch"] = "true"
    await fetch(called, whole_market(8100), "tick", now="1402/10/09 13:31")
    assert called.sql("SELECT day FROM price WHERE close = 8100") == [("2023-12-30",)]


def test_an_import_says_what_it_did_to_closed_days_and_calls(called):
    said = called.take(prices=[f"1402/10/06,{FUTURE},8400"])
    assert "restated from 1402/10/06" in said
    assert "from 11,904,000 to 0 rials" in said
