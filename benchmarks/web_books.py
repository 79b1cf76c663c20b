"""The books on which the board is timed: the usual one, carried past the deadline of its calls."""

import csv
import shutil
from pathlib import Path
from typing import NamedTuple

from benchmarks import book
from benchmarks.stages import EVENING, Stages
from marginbot.db.tables import RequestKind
from marginbot.desk.requests import asking
from tests.broker import open_broker

MORNING, DEADLINE = f"{book.NEXT_DAY} 11:00", f"{book.NEXT_DAY} 11:30"
LAST_HOUR, AFTERNOON = f"{book.NEXT_DAY} 11:31", f"{book.NEXT_DAY} 14:00"
EXPIRING_SHARE, EXPIRY = "سهم0", "1402/10/11"


class WebBooks(NamedTuple):
    """In `last_hour` every call has its orders. `afternoon` lacks only the trades, to close."""

    accounts: int
    last_hour: Path
    afternoon: Path


async def web_books(folder: Path, accounts: int, **settings) -> WebBooks:
    """Build the books, unless an earlier run has left them in the folder."""
    done, work = folder / f"web-{accounts}", folder / f"web-{accounts}-unfinished"
    if not done.exists():
        shutil.rmtree(work, ignore_errors=True)
        await _build(Stages(work, accounts), settings)
        work.rename(done)
    return WebBooks(accounts, done / "last-hour", done / "afternoon")


async def _build(stages, settings):
    """Half of the called clients ask to be phoned, and the others trade, which raises doubts."""
    contracts, prices, trades = stages.files("contracts", "prices", "trades")
    terms = _read(contracts)
    for row in terms:
        if row["underlying"] == EXPIRING_SHARE and row["type"] != "future":
            row["expiry"] = EXPIRY
    _write(contracts, terms)
    home = stages.ready.rename(stages.folder / "afternoon")
    stages.run(home, EVENING, "close")
    stages.check(home)

    called = [book.client_code(n) for n in range(stages.accounts) if book.is_called(n)]
    closes = [
        row | {"date": book.NEXT_DAY, "close": int(row["close"]) + 1} for row in _read(prices)
    ]
    future = next(row for row in closes if row["symbol"] == terms[0]["symbol"])
    purchase = {"date": book.NEXT_DAY, "time": "10:00", "symbol": future["symbol"], "side": "buy"}
    purchase |= {"quantity": 1, "price": future["close"]}
    _write(trades, [{"id": f"M{code}", "client": code, **purchase} for code in called[::2]])
    stages.run(home, MORNING, "import", trades, **settings)

    def ask_for_calls(desk_book):
        for code in called[1::2]:
            asking.ask(desk_book, code, RequestKind.CALL_BACK)

    async with open_broker(home, now=MORNING) as broker:
        await broker.desk.write(ask_for_calls)
    for now in (MORNING, DEADLINE):
        stages.run(home, now, "tick", **settings)
    stages.copy(home, "last-hour")

    _write(prices, closes)
    stages.run(home, AFTERNOON, "import", prices, **settings)
    stages.run(home, AFTERNOON, "tick", **settings)


def _read(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def _write(path, rows):
    with path.open("w", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
