"""Imports a true day in random shapes, and judges the book against it.

For more seeds than the test runs: `python -m tests.files.mixtures COUNT [FIRST]`.
"""

import asyncio
import sys
from collections import Counter
from enum import StrEnum
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from marginbot.core.messages import Refusal
from marginbot.core.names import key_of
from marginbot.db import codec
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.price_history import latest_closes
from marginbot.desk.doubts import register
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.texts import say
from tests.broker import open_broker, table
from tests.files.exports import BackOffice
from tests.files.true_day import CLIENTS, CONTRACTS, DEFINITIONS, STOCK, Account, TrueDay
from tests.inline_database import sqlite_inline
from tests.usual_book import SATURDAY, SUNDAY

OF_FILES = register.of_kind(DoubtKind.UNKNOWN_COLUMN, DoubtKind.FAILED_CHECK)


class Outcome(StrEnum):
    RIGHT = "right"
    NEEDLESS_DOUBT = "right, with a needless doubt"
    UNKNOWABLE = "wrong, with a doubt that names the unknown column or wording"
    UNIT_NOT_SHOWN = "wrong, with a doubt about volumes whose unit nothing shows"
    REFUSED = "refused with its cause"
    FAILED = "FAILED"


async def run(home, seeds):
    """Return how many seeds had each outcome, and what went wrong in each that failed."""
    outcomes, failures = Counter(), {}
    async with open_broker(home, now=f"{SUNDAY} 13:00") as broker:
        closes = [f"{SATURDAY},{each.symbol},{each.close}" for each in (STOCK, *CONTRACTS)]
        await broker.take(**DEFINITIONS, prices=closes)
        for seed in seeds:
            try:
                outcomes[await broker.desk.write(_try_seed, seed)] += 1
            except AssertionError as failure:
                outcomes[Outcome.FAILED] += 1
                failures[seed] = str(failure)
    return outcomes, failures


def _try_seed(book, seed):
    truth = TrueDay(Random(seed))
    office = BackOffice(truth)
    balances = table("balances", [f"{SATURDAY},{c},{n}" for c, n in truth.balances.items()])
    files = office.files | {"balances": balances.encode()}
    try:
        with book.attempt(keep=False):
            import_files(book, read_all(book.policy.home, [Upload(*f) for f in files.items()]))
            return _judge(book, truth, office)
    except Refusal as refusal:
        keys = {reason.values.get("problem", reason).key for reason in refusal.reasons}
        assert keys & office.causes, f"Refused for no true cause: {say(refusal.reasons[0])}"
        return Outcome.REFUSED


def _judge(book, truth, office):
    closes = {key_of(each.symbol): close for each, close in truth.closes.items()}
    stored = {key: price.close for key, price in latest_closes(book, closes, book.today).items()}
    assert stored == closes, f"The closes are {stored}, not {closes}"
    accounts = {client: ledger.account_now(book, client) for client in CLIENTS}
    ours = {client: Account(a.balance_rials, dict(a.positions)) for client, a in accounts.items()}
    true = truth.accounts()
    wrong = {client for client in CLIENTS if ours[client] != true[client]}
    doubts = register.open_doubts(book, OF_FILES)
    named, as_shares = set(), set()
    for doubt in doubts:
        [cause], held = codec.load(doubt.detail), register.clients_of(doubt) or CLIENTS
        assert doubt.holds_orders, f"A doubt holds no orders: {say(cause)}"
        if any(text in say(cause) for text in office.unknowable):
            named.update(held)
        elif office.hides_unit and cause.key == "import-like-shares":
            as_shares.update(held)
        elif not (wrong or any(text in say(cause) for text in office.unfamiliar)):
            raise AssertionError(f"A doubt about nothing new: {say(cause)}")
    if not wrong:
        return Outcome.NEEDLESS_DOUBT if doubts else Outcome.RIGHT
    quiet = {client: (ours[client], true[client]) for client in wrong - named - as_shares}
    assert not quiet, f"Wrong, and no doubt says why: {quiet}"
    return Outcome.UNKNOWABLE if wrong <= named else Outcome.UNIT_NOT_SHOWN


def main(count=1_000, first=0):
    with TemporaryDirectory() as folder, sqlite_inline():
        outcomes, failures = asyncio.run(run(Path(folder) / "home", range(first, first + count)))
    for seed, failure in failures.items():
        print(f"seed {seed}: {failure}")
    for outcome in Outcome:
        print(f"{outcomes[outcome] / count:6.1%} {outcomes[outcome]:5} {outcome}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
