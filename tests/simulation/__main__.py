"""Runs many seeds of the simulation in parallel, or replays one and prints its story."""

import argparse
import os
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.simulation.seeds import open_bench, run_seeds

_SEEDS_TO_A_TASK = 20


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def run_many(seeds, processes):
    started, counts, failures = time.monotonic(), Counter(), {}
    size = min(_SEEDS_TO_A_TASK, -(-len(seeds) // processes))
    tasks = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    with ProcessPoolExecutor(processes) as pool:
        for task, (exercised, failed) in zip(tasks, pool.map(run_seeds, tasks), strict=True):
            counts += exercised
            failures |= failed
            for seed, why in failed.items():
                print(f"Seed {seed} failed: {why}")
            print(f"{task.stop - seeds.start} of {len(seeds)} seeds run", flush=True)
    print("\nWhat the seeds that passed went through:")
    for name, count in sorted(counts.items(), key=lambda item: item[0].lower()):
        print(f"{count:>9,}  {name}")
    seconds = time.monotonic() - started
    print(f"\n{len(seeds) - len(failures)} passed and {len(failures)} failed in {seconds:.0f} s.")
    if failures:
        print(f"To replay one: python -m tests.simulation --replay {min(failures)}")
    return 1 if failures else 0


def main():
    parser = argparse.ArgumentParser("python -m tests.simulation", description=__doc__)
    parser.add_argument("--seeds", type=positive, default=100, help="how many seeds to run")
    parser.add_argument("--first", type=int, default=1, help="the first of them")
    parser.add_argument("--processes", type=positive, default=os.cpu_count())
    parser.add_argument("--replay", type=int, metavar="SEED", help="print one seed's story")
    options = parser.parse_args()
    if options.replay is None:
        return run_many(range(options.first, options.first + options.seeds), options.processes)
    with open_bench() as bench:
        bench.run(options.replay, tell=print)
    print(f"Seed {options.replay} passed.")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
