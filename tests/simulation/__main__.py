"""Runs many seeds of the simulation in parallel, or replays one and prints its story."""

import argparse
import os
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from marginbot.desk.policy import BookSource
from tests.simulation.referee import CALLS, RATES
from tests.simulation.seeds import open_bench, run_seeds

_SEEDS_TO_A_TASK = 50


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def run_many(source, seeds, processes):
    started, counts, failures = time.monotonic(), Counter(), {}
    size = min(_SEEDS_TO_A_TASK, -(-len(seeds) // processes))
    tasks = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    with ProcessPoolExecutor(processes) as pool:
        for task, (exercised, failed) in zip(
            tasks, pool.map(partial(run_seeds, source), tasks), strict=True
        ):
            counts += exercised
            failures |= failed
            for seed, why in failed.items():
                print(f"Seed {seed} failed: {why}")
            print(f"{task.stop - seeds.start} of {len(seeds)} seeds run", flush=True)
    print(f"\nWhat the seeds that passed went through, from {source}:")
    for name, count in sorted(counts.items(), key=lambda item: item[0].lower()):
        print(f"{count:>9,}  {name}")
    print("\nFor each 1,000 calls:")
    for name in RATES:
        print(f"{1000 * counts[name] / max(1, counts[CALLS]):>9.1f}  {name}")
    seconds = time.monotonic() - started
    print(f"\n{len(seeds) - len(failures)} passed and {len(failures)} failed in {seconds:.0f} s.")
    if failures:
        print(f"To replay one: python -m tests.simulation --mode {source} --replay {min(failures)}")
    return 1 if failures else 0


def main():
    parser = argparse.ArgumentParser("python -m tests.simulation", description=__doc__)
    parser.add_argument("--seeds", type=positive, default=100, help="how many seeds to run")
    parser.add_argument("--first", type=int, default=1, help="the first of them")
    parser.add_argument("--processes", type=positive, default=os.cpu_count())
    parser.add_argument("--replay", type=int, metavar="SEED", help="print one seed's story")
    parser.add_argument("--mode", type=BookSource, choices=list(BookSource), help="default: both")
    options = parser.parse_args()
    sources = [options.mode] if options.mode else list(BookSource)
    if options.replay is None:
        seeds = range(options.first, options.first + options.seeds)
        return max(run_many(source, seeds, options.processes) for source in sources)
    with open_bench() as bench:
        for source in sources:
            bench.run(options.replay, source, tell=print)
            print(f"Seed {options.replay} passed, from {source}.")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
