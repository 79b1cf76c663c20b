"""What can happen in the simulated market, and the books that follow from a set of such facts."""

from datetime import date, datetime, time, timedelta, timezone
from enum import StrEnum
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import jdatetime

from tests.model import RULES, Books, Contract

TEHRAN = timezone(timedelta(hours=3, minutes=30))
# Wednesday 1402/09/29. No official holiday falls in the month after it.
OPENING_DAY = date(2023, 12, 20)
DEADLINE, SESSION_END, CLOSE = "11:30", "12:30", "13:30"
CLIENTS, PRICES, ADJUSTMENTS, RESULTS = "clients", "prices", "adjustments", "results"
TRADES, CASH, BALANCES, POSITIONS = "trades", "cash", "balances", "positions"
MOVEMENT_KINDS, SNAPSHOT_KINDS = (TRADES, CASH), (BALANCES, POSITIONS)
NEWCOMER = "N1"
SHARE, EXPIRY = "نمو", "1402/12/23"
CONTRACTS = {
    symbol: Contract(symbol, kind, SHARE, size, strike, EXPIRY, RULES[rules])
    for symbol, kind, size, strike, rules in (
        ("جسبد", "future", 8000, None, "future-1397"),
        ("جنمو", "future", 1000, None, "future-1402"),
        ("ضنمو10", "call", 1000, 10_000, "option-1402"),
        ("ضنمو11", "call", 1000, 11_000, "option-1402"),
        ("طنمو9", "put", 1000, 9000, "option-1402"),
    )
}
# It expires on the first trading day, and only some worlds list it.
EXPIRING = Contract("ضنمو2", "call", SHARE, 1000, 9800, "1402/10/02", RULES["option-1402"])
BANDS = {"جنمو": Fraction("0.1")}
# The truth stays in the opening's terms. A capital increase doubles each size and halves each
# strike and price, which changes no amount, so only files and orders show it. Prices are even.
SPLIT = 2


def even(price):
    return max(2, 2 * round(price / 2))


def side_of(order):
    return 1 if order["side"] == "buy" else -1


def on(day, clock="00:00"):
    return datetime.combine(day, time.fromisoformat(clock), TEHRAN)


def minutes(count):
    return timedelta(seconds=round(60 * count))


@cache
def jalali(day):
    return jdatetime.date.fromgregorian(date=day).strftime("%Y/%m/%d")


def next_trading_day(day, closures):
    """Saturday to Wednesday."""
    day += timedelta(days=1)
    return next_trading_day(day, closures) if day.weekday() in (3, 4) or day in closures else day


class Quote(NamedTuple):
    """A side of 0 is empty, and one of `None` is not given."""

    price: int
    bid: int | None = None
    ask: int | None = None
    halted_by: str | None = None

    def best(self, side):
        return self.ask if side > 0 else self.bid


class Settled(NamedTuple):
    """How many contracts of an expired position were settled each way."""

    cash: int = 0
    physical: int = 0


class Movement(NamedTuple):
    """A trade, or without a symbol a deposit or withdrawal.

    It happens `at` one time, and the back office's ledger dates it `booked_at`. A fill has its
    `order`. An expiry's result is `settled`: it closes the position at no price, and its `fee`
    is what the client owes for it.
    """

    at: datetime
    number: int
    booked_at: datetime
    client: str
    amount: int
    symbol: str | None = None
    price: int = 0
    fee: int = 0
    order: str | None = None
    settled: Settled | None = None

    @property
    def kind(self):
        return RESULTS if self.settled else TRADES if self.symbol else CASH

    def book(self, books):
        if self.symbol:
            books.trade(self.client, self.symbol, self.amount, self.price, self.fee)
        else:
            books.deposit(self.client, self.amount)


class Opening(NamedTuple):
    prices: dict
    balances: dict
    positions: list  # Client, symbol and quantity.
    covers: list  # Client, short, quantity and the other leg.

    def books(self):
        books = Books((*CONTRACTS.values(), EXPIRING))
        books.close(self.prices)
        for client, balance in self.balances.items():
            books.deposit(client, balance)
        for position in self.positions:
            books.hold(*position)
        for cover in self.covers:
            books.cover(*cover)
        return books


class Flaw(StrEnum):
    BAD_ROW = "with a bad row"
    GARBAGE = "of garbage"
    PARTIAL = "that leave a client out"
    CLASHING = "that wait undated beside a different one"
    WRONG_PRICES = "of wrong prices"


class Export(NamedTuple):
    """One file. The desk sees only `name` and `content`, and the rest is for the referee.

    `movements` are those that it lists, or that a snapshot's figures hold, and `clients` those
    whom it names. For a broken file, both are as it was meant to be.
    """

    name: str
    content: bytes
    kind: str
    day: date
    made_at: datetime
    movements: frozenset = frozenset()
    clients: frozenset = frozenset()
    flaw: Flaw | None = None
    has_as_of: bool = False
    quotes: dict | None = None

    @property
    def is_readable(self):
        return self.flaw not in (Flaw.BAD_ROW, Flaw.GARBAGE, Flaw.CLASHING)

    @property
    def is_closing(self):
        return self.made_at >= on(self.day, SESSION_END)
