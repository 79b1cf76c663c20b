"""One true day at a brokerage, and the book that it must give. Nothing here uses the reader."""

from collections import Counter
from typing import NamedTuple

from tests.usual_book import SHARE, SUNDAY


class Instrument(NamedTuple):
    symbol: str
    isin: str
    type: str
    size: int
    strike: int | None
    close: int  # on the day before

    @property
    def is_future(self):
        return self.type == "future"


STOCK = Instrument(SHARE, "IRO1FOLD0001", "share", 1, None, 19_000)
FUTURE = Instrument("جفلا0310", "IRO4FOLD0311", "future", 1_000, None, 20_000)
CALL = Instrument("ضفلا7012", "IRO9FOLD7121", "call", 1_000, 18_000, 2_400)
PUT = Instrument("طفلا7015", "IROFFOLD7151", "put", 1_250, 16_000, 800)
CONTRACTS = (FUTURE, CALL, PUT)
CLIENTS = {"کیا00042": "کیان راد", "00731": "مینا صدر", "B17": "بهرام نیک"}
DEFINITIONS = {
    "clients": [f"{code},{name}," for code, name in CLIENTS.items()],
    "contracts": "symbol,type,underlying,size,strike,expiry,rules,isin\n"
    + "".join(
        f"{c.symbol},{c.type},{SHARE},{c.size},{c.strike or ''},1403/10/30,"
        f"{'future' if c.is_future else 'option'}-1402,{c.isin}\n"
        for c in CONTRACTS
    ),
}


class Trade(NamedTuple):
    time: str
    client: str
    instrument: Instrument
    quantity: int  # negative is a sale
    price: int

    @property
    def shares(self):
        return abs(self.quantity) * self.instrument.size

    @property
    def value(self):
        return self.shares * self.price

    @property
    def fee(self):
        """The tariff is 0.00108 of a future's value, and 0.00103 of an option's."""
        return self.value * (108 if self.instrument.is_future else 103) // 100_000

    @property
    def premium(self):
        """What the client receives. Nothing changes hands for a future."""
        return 0 if self.instrument.is_future else self.value * (1 if self.quantity < 0 else -1)


class Payment(NamedTuple):
    time: str
    client: str
    amount: int


class Account(NamedTuple):
    balance: int
    positions: dict[str, int]


class TrueDay:
    """Saturday's balances and positions, and all that happened on Sunday."""

    day = SUNDAY

    def __init__(self, random):
        self.random = random
        self._minutes = random.sample(range(9 * 60 + 1, 12 * 60 + 30), 60)
        self.balances = {client: random.randrange(300, 900) * 10**6 for client in CLIENTS}
        pairs = [(client, contract) for client in CLIENTS for contract in CONTRACTS]
        self.held = {pair: self._quantity() for pair in random.sample(pairs, random.randint(1, 6))}
        self.trades = sorted(self.some_trade() for _ in range(random.randint(1, 6)))
        self.payments = sorted(self.some_payment() for _ in range(random.randint(1, 5)))
        self.closes = {each: self.some_price(each) for each in (STOCK, *CONTRACTS)}

    def some_price(self, instrument):
        """In steps that make every fee a whole number."""
        return instrument.close + (80 if instrument is PUT else 100) * self.random.randint(-3, 3)

    def some_trade(self, instrument=None):
        instrument = instrument or self.random.choice(CONTRACTS)
        terms = instrument, self._quantity(), self.some_price(instrument)
        return Trade(*self._time_and_client(), *terms)

    def some_payment(self):
        amount = self.random.choice((1, 1, -1)) * self.random.randrange(100, 9_000) * 10_000
        return Payment(*self._time_and_client(), amount)

    def accounts(self):
        """Before Sunday's close, which is what marks a future."""
        balances, positions = dict(self.balances), {client: Counter() for client in CLIENTS}
        for (client, contract), quantity in self.held.items():
            positions[client][contract.symbol] += quantity
        for trade in self.trades:
            balances[trade.client] += trade.premium - trade.fee
            positions[trade.client][trade.instrument.symbol] += trade.quantity
        for payment in self.payments:
            balances[payment.client] += payment.amount
        return {
            client: Account(balances[client], {s: n for s, n in positions[client].items() if n})
            for client in CLIENTS
        }

    def _quantity(self):
        return self.random.choice((1, -1)) * self.random.choice((1, 1, 2, 3, 7, 12, 25, 40))

    def _time_and_client(self):
        hour, minute = divmod(self._minutes.pop(), 60)
        return f"{hour:02}:{minute:02}", self.random.choice(list(CLIENTS))
