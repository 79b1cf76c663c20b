"""Whole commands, start-up included: the close, an import, the deadline and one status."""

import csv
import sys
from functools import cache, partial

from benchmarks import baselines, book
from benchmarks.measure import cost_of, medians, report, require
from benchmarks.stages import EVENING, EVENING_BEFORE, Stages

DEADLINE = f"{book.NEXT_DAY} 11:30"


def close(stages, runs):
    require(stages.closed, "no close")
    plain = partial(baselines.read_and_insert, stages.folder, stages.accounts)
    ours, baseline = medians(runs, stages.close, plain)
    report("`close` on SQLite", ours.seconds, baseline.seconds, at_most=3)
    report("`close` on SQLite, memory", ours.megabytes, 600, "MB", at_most=1)


@cache
def many_trades(stages):
    """Five trades an account, in one file."""
    [day], [path] = stages.files("trades"), stages.files("many-trades")
    headings, *rows = day.read_text("utf-8").splitlines()
    lines = [headings, *(f"{copy}{row}" for row in rows for copy in "ABCDE")]
    path.write_text("\n".join(lines) + "\n", "utf-8")
    return path


def imports(stages, runs):
    empty = stages.folder / "empty"
    stages.run(empty, EVENING_BEFORE, "import", *stages.files("clients", "contracts"))
    for kind, path in (("positions", *stages.files("positions")), ("trades", many_trades(stages))):
        ours, baseline = medians(
            runs,
            lambda path=path: stages.run(stages.copy(empty), EVENING, "import", path),
            partial(baselines.load_csv, stages.folder, path),
        )
        work = f"`import` of {5 * stages.accounts:,} {kind}"
        report(work, ours.seconds, baseline.seconds, at_most=5)


def orders(stages, runs):
    reminded = stages.copy(stages.closed, "reminded")
    stages.run(reminded, f"{book.NEXT_DAY} 11:00", "tick")

    def at_the_deadline():
        home = stages.copy(reminded)
        cost = stages.run(home, DEADLINE, "tick")
        [filed] = (home / "orders").iterdir()
        clients = {
            row["client"] for row in csv.DictReader(filed.read_text("utf-8-sig").splitlines())
        }
        require(len(clients) == stages.accounts // 10, "some call has no order")
        return cost

    ours, baseline = medians(runs, at_the_deadline, stages.close)
    work = f"Orders for {stages.accounts // 10:,} calls, against the close"
    report(work, ours.seconds, baseline.seconds, at_most=1)


def status(stages, runs):
    ours, baseline = medians(
        3 * runs,
        partial(stages.run, stages.closed, EVENING, "status", book.client_code(10)),
        partial(cost_of, [sys.executable, "-c", "import sqlmodel"], stages.folder),
    )
    report("`status CLIENT`", ours.seconds, baseline.seconds, at_most=2)


def tenfold(stages, runs):
    large = Stages(stages.folder / "tenfold", 10 * stages.accounts)
    require(large.closed, "no close")
    ours, usual = medians(runs, large.close, stages.close)
    report("`close` of ten times the book", ours.seconds, usual.seconds, at_most=12)
    report("The same, memory", ours.megabytes, usual.megabytes, "MB", at_most=3)
