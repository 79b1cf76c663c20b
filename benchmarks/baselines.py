"""The least that plain `sqlite3` and `csv` need for as much data. Start-up is not counted."""

import csv
import sqlite3
from contextlib import closing, contextmanager
from time import perf_counter

from benchmarks.measure import Cost


@contextmanager
def _new_database(folder):
    for old in folder.glob("baseline.db*"):
        old.unlink()
    with closing(sqlite3.connect(folder / "baseline.db")) as database:
        database.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL")
        yield database


def read_and_insert(folder, accounts):
    """Reads five rows of five integers an account, and inserts six, in one durable transaction."""
    with _new_database(folder) as database:
        for table in ("old", "new"):
            database.execute(f"CREATE TABLE {table} (a INT, b INT, c INT, d INT, e INT)")
        rows = ((n, n // 5, n % 1_100, n % 60, 7 * n) for n in range(5 * accounts))
        with database:
            database.executemany("INSERT INTO old VALUES (?, ?, ?, ?, ?)", rows)
        start = perf_counter()
        with database:
            database.execute("BEGIN IMMEDIATE")
            found = database.execute("SELECT * FROM old").fetchall()
            database.executemany("INSERT INTO new VALUES (?, ?, ?, ?, ?)", found + found[:accounts])
        return Cost(perf_counter() - start)


def load_csv(folder, path):
    with _new_database(folder) as database, path.open(encoding="utf-8", newline="") as file:
        start = perf_counter()
        rows = csv.reader(file)
        headings = next(rows)
        database.execute(f"CREATE TABLE loaded ({', '.join(headings)})")
        with database:
            marks = ", ".join("?" * len(headings))
            database.executemany(f"INSERT INTO loaded VALUES ({marks})", rows)
        return Cost(perf_counter() - start)
