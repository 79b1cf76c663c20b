"""Holds the working tree against a checkout of a release, through the command alone.

`results` runs a generated book through seven real days on both, and lists every difference in the
statements, calls and orders. It needs the exchange's files, in the folder that
MARGINBOT_TEST_MARKET names. `close` times the close of a large book on both, in alternating runs.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path
from random import Random

from benchmarks.measure import MARGINBOT, cost_of, environment, medians, require
from benchmarks.stages import Stages
from tests.broker import HEADINGS
from tests.promises.comparing import lost_rows, released_part
from tests.simulation import test_real_days as real_days

WORKING_TREE = Path(__file__).parents[1]
_MOST_SHOWN = 20
_ORDER_COLUMNS = ("number", "action", "client", "symbol", "side", "quantity", "valid_until")
# Releasing orders needs these settings. Only `run` would post to the address.
_ORDER_SYSTEM = {"order_webhook": "http://orders.invalid", "order_secret": "unused"}
# One process runs all of a tree's commands, since starting one takes longer than most commands.
_TERMINAL = """
import contextlib, io, json, os, sys
from marginbot.cli.main import main
for line in sys.stdin:
    os.environ["MARGINBOT_NOW"], *arguments = json.loads(line)
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(arguments)
    print(json.dumps([status, out.getvalue(), err.getvalue()]), flush=True)
"""


def importing(tree):
    """The variables that make the command run this tree's code."""
    variables = {"PYTHONPATH": str(tree / "src")}
    probe = [sys.executable, "-c", "import marginbot; print(marginbot.__file__)"]
    found = subprocess.check_output(probe, env=os.environ | variables, text=True)
    require(Path(found.strip()).is_relative_to(tree / "src"), f"{tree} holds no marginbot")
    return variables


@contextmanager
def terminal(tree, home):
    with subprocess.Popen(
        [sys.executable, "-c", _TERMINAL],
        env=environment(home, None, **_ORDER_SYSTEM) | importing(tree),
        cwd=home.parent,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        yield process


class Pair:
    """Gives each command to the release and to the working tree, and notes where they differ."""

    def __init__(self, stack, trees, folder):
        self.now, self.differences, self.compared = None, [], Counter()
        self._folder, self._homes = folder, [folder / "release", folder / "working"]
        self._terminals = [*map(stack.enter_context, map(terminal, trees, self._homes))]

    def run(self, *arguments):
        """The release's output and the working tree's."""
        for process in self._terminals:
            print(json.dumps([self.now, *map(str, arguments)]), file=process.stdin, flush=True)
        answers = [json.loads(process.stdout.readline()) for process in self._terminals]
        for home, (status, _, err) in zip(self._homes, answers, strict=True):
            if status:
                self.print_differences()
                raise SystemExit(f"{self.now}, {home.name} tree: `{arguments[0]}` failed: {err}")
        return [out for _, out, _ in answers]

    def reach(self, now):
        self.now = now
        self.run("tick")

    def take(self, *files, **tables):
        for kind, rows in tables.items():
            text = "\n".join([HEADINGS[kind], *rows]) + "\n"
            (self._folder / f"{kind}.csv").write_text(text, encoding="utf-8")
        self.run("import", *files, *(f"{kind}.csv" for kind in tables))

    def compare_json(self, command):
        """Returns the release's entries."""
        released, found = map(json.loads, self.run(command, "--json"))
        if command == "status":
            released, found = released["accounts"], found["accounts"]
        self._compare(command, released, released_part(found, released))
        return released

    def compare_table(self, *arguments):
        released, found = (out.splitlines() for out in self.run(*arguments))
        self.compared[f"tables of `{arguments[0]}`"] += 1
        for row in lost_rows(found, released):
            self.differences.append(f"{self.now} {' '.join(arguments)}: no row has {row}")

    def compare_order_files(self):
        self._compare("order files", *map(_instructions, self._homes))

    def _compare(self, what, released, found):
        self.compared[f"entries of {what}"] += len(released)
        if len(found) != len(released):
            self.differences.append(f"{self.now} {what}: {len(released)} became {len(found)}")
        for old, new in zip(released, found, strict=False):
            if old != new:
                self.differences.append(f"{self.now} {what}: {_change(old, new)}")

    def print_differences(self):
        print(*self.differences[:_MOST_SHOWN], f"Differences: {len(self.differences):,}", sep="\n")


def _change(old, new):
    if isinstance(old, dict):
        keys = [key for key in old if key == "client" or old[key] != new.get(key)]
        old, new = ({key: entry.get(key) for key in keys} for entry in (old, new))
    return f"{old} became {new}"


def _instructions(home):
    """The rows of the order files, with an order's number in place of its random id."""
    files = sorted((home / "orders").glob("*.csv"))
    rows = [
        row for file in files for row in csv.DictReader(file.read_text("utf-8-sig").splitlines())
    ]
    number = {row["order"]: row["number"] for row in rows}
    return sorted(
        [*(row[column] for column in _ORDER_COLUMNS), [number[o] for o in row["after"].split()]]
        for row in rows
    )


def play_the_session(pair, model, day, dice):
    """Some called clients pay, in time or late, and most orders are filled, in whole or in part."""

    def pay(calls, share):
        for call in calls:
            if call["shortfall"] and dice.random() < share:
                amount = dice.choice((call["shortfall"], call["shortfall"] // 2 + 1))
                pair.run("deposit", call["client"], amount)
                model.deposit(call["client"], amount)

    pair.reach(f"{day} 09:00")
    pay(pair.compare_json("calls"), 0.3)
    pair.reach(f"{day} 11:30")
    calls = pair.compare_json("calls")
    if any(call["orders"] for call in calls):
        pair.run("orders", "release", "--all")
    pair.compare_table("orders")

    pair.now, fills = f"{day} 11:50", []
    for client, order in ((call["client"], order) for call in calls for order in call["orders"]):
        symbol, side, whole = order["symbol"], order["side"], order["quantity"]
        if quantity := dice.choice((0, whole // 2, whole, whole)):
            price = model.prices[symbol]
            model.trade(client, symbol, quantity if side == "buy" else -quantity, price)
            fills.append(f"{day},11:40,{client},{symbol},{side},{quantity},{price}")
    if fills:
        pair.take(trades=fills)
        pair.compared["fills"] += len(fills)
    pay(pair.compare_json("calls"), 0.2)
    pair.reach(f"{day} 12:31")
    pair.compare_table("orders")
    return {call["state"] for call in calls + pair.compare_json("calls")}


def results(trees, folder, options):
    market = os.environ.get("MARGINBOT_TEST_MARKET")
    if not market:
        raise SystemExit("MARGINBOT_TEST_MARKET does not name the folder of real exchange files")
    market, days = Path(market).resolve(), real_days.DAYS
    contracts = market / "figures" / "contracts-1402-10.csv"
    made = real_days.Generated(real_days.read_contracts(contracts), options.seed)
    dice, states = Random(options.seed), set()
    with ExitStack() as stack:
        pair = Pair(stack, trees, folder)
        pair.now = f"{days[0]} 08:00"
        pair.take(contracts, clients=[f"{client},{client}," for client in real_days.CLIENTS])
        for day in days:
            if day != days[0]:
                states |= play_the_session(pair, made.model, day, dice)
            excel = market / "excel" / f"{day.replace('/', '-')}.xlsx"
            make = made.opening if day == days[0] else made.business
            pair.now = f"{day} 13:35"
            pair.take(excel, **make(day, real_days.read_closes(excel)))
            pair.run("close", "--date", day)
            pair.compare_json("status")
            pair.compare_json("calls")
            if day in real_days.EXPIRIES:
                pair.reach(f"{day} 17:00")
                pair.take(results=made.results(day))
                pair.compare_json("status")
        for client in real_days.CLIENTS:
            pair.compare_table("statement", client, "--days", str(len(days)))
        pair.compare_order_files()
        pair.run("verify")
    print("Compared:", ", ".join(f"{count:,} {what}" for what, count in pair.compared.items()))
    pair.print_differences()
    require({"cured", "liquidating", "liquidated", "unresolved"} <= states, "too quiet a week")
    return not pair.differences


class StagesOf(Stages):
    """The same generated book, loaded and closed by one tree's code."""

    def __init__(self, tree, folder, accounts):
        super().__init__(folder, accounts)
        # A read-only checkout could not keep its bytecode, and would compile on every run.
        self._variables = importing(tree) | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}

    def run(self, home, now, *arguments, **settings):
        variables = environment(home, now, **settings) | self._variables
        return cost_of([MARGINBOT, *arguments], self.folder, variables)

    def json_of(self, home, now, command, **settings):
        variables = environment(home, now, **settings) | self._variables
        asked = [MARGINBOT, command, "--json"]
        return json.loads(subprocess.check_output(asked, env=variables, cwd=home))


def close(trees, folder, options):
    both = [StagesOf(tree, folder / str(n), options.accounts) for n, tree in enumerate(trees)]
    for stages in both:
        require(stages.closed, "no close")
    old, new = medians(options.runs, *(stages.close for stages in both))
    print(f"The close of {options.accounts:,} accounts, as the median of {options.runs} runs:")
    for name, cost in (("Release", old), ("Working tree", new)):
        print(f"{name}: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB")
    print(f"Ratio: {new.seconds / old.seconds:.2f}")
    return True


def main():
    parts = {"results": results, "close": close}
    parser = argparse.ArgumentParser("python -m benchmarks.against_release", description=__doc__)
    parser.add_argument("--release", type=Path, required=True, help="a checkout of the release")
    parser.add_argument("--tree", type=Path, default=WORKING_TREE, help="by default this one")
    parser.add_argument("--only", choices=parts, help="by default both")
    parser.add_argument("--seed", type=int, default=1, help="of the book for `results`")
    parser.add_argument("--accounts", type=int, default=100_000, help="for `close`")
    parser.add_argument("--runs", type=int, default=5, help="for `close`")
    options = parser.parse_args()
    trees, passed = [options.release.resolve(), options.tree.resolve()], []
    for name in [options.only] if options.only else parts:
        with tempfile.TemporaryDirectory(prefix="marginbot-bench-") as folder:
            passed.append(parts[name](trees, Path(folder), options))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
