"""Prints each figure beside its baseline from the same run, as a Markdown table."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import chat, commands, history, margin, postgres, web
from benchmarks.measure import print_heading
from benchmarks.stages import Stages

PARTS = {
    "close": commands.close,
    "margin": lambda stages, runs: margin.margin(stages, runs, options.peers),
    "import": commands.imports,
    "orders": commands.orders,
    "status": commands.status,
    "chat": chat.status_during_a_close,
    "web": lambda stages, runs: web.web(stages, runs, options.keep),
    "postgres": postgres.postgres,
    "history": history.history,
    "delivery": chat.delivery,
    "tenfold": commands.tenfold,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--accounts", type=int, default=100_000)
parser.add_argument("--runs", type=int, default=3)
parser.add_argument("--peers", default=".venv/peers/bin/python", help="a Python with peers.txt")
parser.add_argument("--keep", type=Path, help="a folder in which `web` keeps its books for reuse")
parser.add_argument("only", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
options = parser.parse_args()

if unknown := set(options.only) - PARTS.keys():
    parser.error(f"no part {unknown.pop()}: choose from {', '.join(PARTS)}")
with tempfile.TemporaryDirectory(prefix="marginbot-bench-") as folder:
    stages = Stages(Path(folder), options.accounts)
    print_heading()
    for name in options.only or PARTS:
        PARTS[name](stages, options.runs)
