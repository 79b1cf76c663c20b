"""Margin over as many positions as the book has accounts, against other libraries."""

import functools
import json
import random
import subprocess
from pathlib import Path
from time import perf_counter

from benchmarks import book
from benchmarks.measure import Cost, medians, report, require
from marginbot.core.account import Account, judge
from marginbot.core.contracts import Contract, ContractType
from marginbot.core.jalali import parse_day
from marginbot.core.market import quote_at
from marginbot.core.rules import BUILT_IN
from tests.model import Books

PEERS = {"futures": "NautilusTrader", "options": "tse-option"}


def margin(stages, runs, peers_python):
    for kind, peer in PEERS.items():
        ours, theirs = _compare(kind, stages.accounts, 3 * runs, peers_python)
        speeds = (stages.accounts / cost.seconds / 1_000 for cost in (ours, theirs))
        report(f"Margin of {kind}, against {peer}", *speeds, "thousand/s", at_least=3)


def _compare(kind, count, runs, peers_python):
    dice = random.Random(1402)
    listed = [c for c in book.contracts() if (c.type == "future") == (kind == "futures")]
    prices = book.closes(dice, {c.underlying: dice.randint(10_000, 15_000) for c in listed})
    accounts = [
        Account(0, {c.symbol: -dice.randint(1, 60) for c in dice.sample(listed, 5)}, {})
        for _ in range(count // 5)
    ]
    positions = [pair for account in accounts for pair in account.positions.items()]
    model = Books(listed)
    model.close(prices)
    each = functools.cache(lambda symbol: model.required(model.contracts[symbol]))
    expected = sum(-quantity * each(symbol) for symbol, quantity in positions)

    rules, expiry = BUILT_IN[f"{kind[:-1]}-1402"], parse_day(book.EXPIRY)
    contracts = [
        Contract(c.symbol, ContractType(c.type), c.underlying, c.size, c.strike or 0, expiry, rules)
        for c in listed
    ]

    def ours():
        """Timed with the pricing of every contract, and with minimum margin and status."""
        start = perf_counter()
        market = {c.symbol: quote_at(c, prices[c.symbol], prices[c.underlying]) for c in contracts}
        verdicts = [judge(account, market) for account in accounts]
        seconds = perf_counter() - start
        require(
            sum(v.required_rials for v in verdicts) == expected, "margins differ from the model"
        )
        return Cost(seconds)

    terms = {
        c.symbol: {
            **{"type": c.type, "size": c.size, "strike": c.strike},
            **{"price": prices[c.symbol], "spot": prices[c.underlying]},
        }
        for c in listed
    }

    def theirs():
        command = [peers_python, Path(__file__).with_name("peers.py"), kind]
        answer = subprocess.check_output(command, input=json.dumps([terms, positions]), text=True)
        seconds, total = json.loads(answer)
        # They round in other steps, so they only come near.
        require(abs(total / expected - 1) < 0.05, f"{PEERS[kind]} worked out something else")
        return Cost(seconds)

    return medians(runs, ours, theirs)
