"""A second, simple set of books, written from the exchange's rules, sharing no marginbot code.

It keeps no daily entries. A future is booked as if paid for in full and valued at the last close,
which is what its daily gains and losses add up to. Days are Jalali text, such as `1402/10/06`.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, exp, floor
from typing import NamedTuple

SHARES = "shares"
DELIVERY_TAX = Fraction("0.005")


class Rules(NamedTuple):
    rate: Fraction  # Of a future's value, or an option's A.
    minimum: Fraction
    fee: Fraction
    step: int | None = 10_000
    b: Fraction = Fraction("0.1")
    floors_calls_on_underlying: bool = False


_OPTION = Rules(Fraction("0.2"), Fraction("0.7"), Fraction("0.00103"))
RULES = {
    "future-1397": Rules(Fraction("0.2"), Fraction("0.7"), Fraction("0.00108"), step=None),
    "future-1402": Rules(Fraction("0.25"), Fraction("0.5"), Fraction("0.00108")),
    "option-1402": _OPTION,
    "option-1404": _OPTION._replace(floors_calls_on_underlying=True),
}


class Contract(NamedTuple):
    symbol: str
    type: str  # future, call or put
    underlying: str
    size: int
    strike: int | None
    expiry: str
    rules: Rules


class Figures(NamedTuple):
    balance: int | None
    required: int | None
    minimum: int | None
    status: str


UNPRICED = Figures(None, None, None, "unpriced")


@dataclass
class Account:
    paid_in: int = 0
    positions: dict = field(default_factory=dict)  # Symbol: contracts, negative when short.
    covers: dict = field(default_factory=dict)  # (short, other leg or SHARES): pairs, oldest first.


def nearest(amount):
    return floor(amount + Fraction(1, 2))


def step(amount, rules):
    return (floor(amount / rules.step) + 1) * rules.step if rules.step else ceil(amount)


class Books:
    """Tell it what happened, in order, and ask for `figures(client)` at any point."""

    def __init__(self, contracts):
        self.contracts = {contract.symbol: contract for contract in contracts}
        self.prices = {}
        self.lapsed = set()
        self.accounts = defaultdict(Account)

    def close(self, prices):
        """A symbol that is left out keeps its last close."""
        self.prices.update(prices)

    def end_trading(self, day):
        """An option that expires that day at or out of the money needs no more margin."""
        for contract in self.contracts.values():
            if contract.type != "future" and contract.expiry == day:
                above = self.prices.get(contract.underlying, contract.strike) - contract.strike
                if above <= 0 if contract.type == "call" else above >= 0:
                    self.lapsed.add(contract.symbol)

    def theoretical(self, symbol, share_close, years_left):
        """The estimate for a `future-1402` with no price, trade or quote, inside the day's band."""
        price, last = nearest(share_close * exp(0.23 * years_left)), self.prices[symbol]
        return min(max(price, ceil(last * Fraction("0.9"))), floor(last * Fraction("1.1")))

    def deposit(self, client, amount):
        """A withdrawal is negative. An opening balance is a deposit."""
        self.accounts[client].paid_in += amount

    def hold(self, client, symbol, quantity):
        """An opening position, already settled at the last close."""
        is_future = self.contracts[symbol].type == "future"
        self.trade(client, symbol, quantity, self.prices[symbol] if is_future else 0, fee=0)

    def trade(self, client, symbol, quantity, price, fee=None):
        """A sale has a negative quantity."""
        account, contract = self.accounts[client], self.contracts[symbol]
        value = quantity * contract.size * price
        account.paid_in -= value + (
            nearest(abs(value) * contract.rules.fee) if fee is None else fee
        )
        account.positions[symbol] = account.positions.get(symbol, 0) + quantity
        if not account.positions[symbol]:
            del account.positions[symbol]
        self._shrink_covers(account)

    def cover(self, client, short, quantity, other):
        """Declares `quantity` pairs of a short with `other`, which is a symbol or SHARES."""
        self.accounts[client].covers[short, other] = quantity
        self._shrink_covers(self.accounts[client])

    def expire(self, client, symbol, cash=0, physical=0, defaulted=0):
        """Takes an `option-1402` position off the book, given the contracts settled each way.

        Returns what the client is owed for it, which the caller deposits when it is due.
        `defaulted` is positive for whoever did not deliver, and negative for the other side.
        """
        contract, held = self.contracts[symbol], self.accounts[client].positions[symbol]
        self.trade(client, symbol, -held, 0)
        side = 1 if held > 0 else -1
        shares_in = side if contract.type == "call" else -side
        at_strike = contract.size * contract.strike
        difference = contract.size * (self.prices[contract.underlying] - contract.strike)

        owed = shares_in * ((cash + abs(defaulted)) * difference - physical * at_strike)
        owed -= nearest(Fraction("0.0005") * (cash + physical + abs(defaulted)) * at_strike)
        if shares_in < 0:
            owed -= nearest(DELIVERY_TAX * physical * at_strike)
        penalty = nearest(Fraction("0.01") * abs(defaulted) * at_strike)
        return owed - penalty if defaulted > 0 else owed + penalty

    def figures(self, client):
        account = self.accounts[client]
        if any(symbol not in self.prices for symbol in self._prices_needed(account)):
            return UNPRICED
        balance = account.paid_in + sum(
            quantity * self.contracts[symbol].size * self.prices[symbol]
            for symbol, quantity in account.positions.items()
            if self.contracts[symbol].type == "future"
        )
        parts = list(self._margins(account))
        required = sum(margin for margin, _ in parts)
        minimum = ceil(sum(margin * contract.rules.minimum for margin, contract in parts))
        if balance >= required:
            return Figures(balance, required, minimum, "normal")
        return Figures(
            balance, required, minimum, "at_risk" if balance >= minimum else "margin_call"
        )

    def initial(self, contract):
        """For one future, or one short option."""
        rules = contract.rules
        if contract.type == "future":
            return step(rules.rate * contract.size * self.prices[contract.symbol], rules)
        share, strike = self.prices[contract.underlying], contract.strike
        is_call = contract.type == "call"
        out_of_the_money = max(0, strike - share if is_call else share - strike)
        floor_on = share if is_call and rules.floors_calls_on_underlying else strike
        per_share = max(rules.rate * share - out_of_the_money, rules.b * floor_on)
        return step(contract.size * per_share, rules)

    def required(self, contract):
        if contract.symbol in self.lapsed:
            return 0
        premium = 0 if contract.type == "future" else contract.size * self.prices[contract.symbol]
        return self.initial(contract) + premium

    def _prices_needed(self, account):
        for symbol, quantity in account.positions.items():
            contract = self.contracts[symbol]
            if contract.type == "future":
                yield symbol
            elif quantity < 0:
                yield from (symbol, contract.underlying)

    def _margins(self, account):
        """Each part of the required margin, with the contract whose minimum ratio applies to it."""
        bare = {symbol: abs(quantity) for symbol, quantity in account.positions.items()}
        for (symbol, other), pairs in account.covers.items():
            bare[symbol] -= pairs
            if other != SHARES:
                bare[other] -= pairs
                short = self.contracts[symbol]
                yield pairs * self._pair(short, self.contracts[other]), short
        for symbol, count in bare.items():
            contract = self.contracts[symbol]
            if contract.type == "future" or account.positions[symbol] < 0:
                yield count * self.required(contract), contract

    def _pair(self, short, other):
        if short.type == other.type and short.symbol in self.lapsed:
            return 0
        if short.type != other.type and self.lapsed & {short.symbol, other.symbol}:
            return self.required(short) + self.required(other)
        if short.type == other.type:
            gap = other.strike - short.strike
            return short.size * max(0, gap if short.type == "call" else -gap)
        # On equal initial margins the rule names no leg: the smaller premium is added.
        smaller = min(short, other, key=lambda leg: (self.initial(leg), self.prices[leg.symbol]))
        larger_required = max(self.required(short), self.required(other))
        return larger_required + smaller.size * self.prices[smaller.symbol]

    def _shrink_covers(self, account):
        """A cover never outgrows a leg, and a contract covers only once. The oldest go last."""
        free = defaultdict(int, account.positions)
        for (short, other), pairs in list(account.covers.items()):
            sides = {short: -1}
            if other != SHARES:
                sides[other] = 1 if self.contracts[other].type == self.contracts[short].type else -1
            pairs = min(pairs, *(free[leg] * side for leg, side in sides.items()))
            if pairs <= 0:
                del account.covers[short, other]
                continue
            account.covers[short, other] = pairs
            for leg, side in sides.items():
                free[leg] -= pairs * side
