"""Timing commands, and printing a figure beside its baseline."""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

MARGINBOT = str(Path(sys.executable).with_name("marginbot"))
# A child's peak memory starts from its parent's, so a small go-between starts the command.
_GO_BETWEEN = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
seconds = time.perf_counter() - start
print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024]))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float = 0


def environment(home, now, **settings):
    """None of the caller's own settings: a benchmark must not find a live book."""
    plain = {name: text for name, text in os.environ.items() if not name.startswith("MARGINBOT_")}
    # An installed marginbot has its bytecode, as the baseline's libraries do.
    plain.pop("PYTHONDONTWRITEBYTECODE", None)
    own = {"home": home, "now": now, **settings}
    return plain | {f"MARGINBOT_{name.upper()}": str(v) for name, v in own.items() if v}


def cost_of(command, folder, env=None):
    launch = [sys.executable, "-c", _GO_BETWEEN, *map(str, command)]
    done = subprocess.run(launch, env=env, cwd=folder, stdout=subprocess.PIPE, check=True)
    return Cost(*json.loads(done.stdout))


def medians(runs, *works):
    """Each work's median `Cost`. They take turns, so that a slow spell falls on all alike."""
    rounds = [[work() for work in works] for _ in range(runs)]
    return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def print_heading():
    print("| Work | Figure | Baseline | Ratio | Target | |\n|---|---|---|---|---|---|", flush=True)


def report(work, figure, baseline=None, unit="s", *, at_most=None, at_least=None):
    ratio = figure / baseline if baseline else None
    target = verdict = ""
    if at_most or at_least:
        is_met = ratio <= at_most if at_most else ratio >= at_least
        target = f"at most {at_most}x" if at_most else f"at least {at_least}x"
        verdict = "met" if is_met else "missed"
    amounts = [f"{n:,.{2 if n < 100 else 0}f} {unit}" if n else "" for n in (figure, baseline)]
    cells = work, *amounts, f"{ratio:.2f}x" if ratio else "", target, verdict
    print(f"| {' | '.join(cells)} |", flush=True)


def require(holds, what):
    if not holds:
        raise SystemExit(f"Wrong result: {what}")
