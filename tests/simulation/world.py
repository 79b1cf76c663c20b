"""The market and the clients: what really happens, which the desk never sees."""

import heapq
from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import count
from random import Random

from tests.model import SHARES, nearest
from tests.simulation.facts import (
    CLOSE,
    CONTRACTS,
    OPENING_DAY,
    SESSION_END,
    SHARE,
    Movement,
    Opening,
    minutes,
    next_trading_day,
    on,
)

_TRADING_DAYS = 2
_CLIENTS = 4
_COVERS = (
    ("ضنمو10", SHARES, 0),
    ("ضنمو10", "ضنمو11", 1),
    ("ضنمو11", "ضنمو10", 1),
    ("ضنمو11", "طنمو9", -1),
)


@dataclass
class Client:
    code: str
    phone: str | None
    chat: int | None
    has_blocked: bool
    acknowledges: bool


class World:
    """`luck` is for the channels alone, so that one more message does not change the story.

    `on_day` hear of each trading day on its eve, and `on_movement` of each movement at once.
    """

    def __init__(self, seed, tell=None):
        self._tell = tell
        self.random, self.luck = Random(seed), Random(f"luck {seed}")
        self.now = on(OPENING_DAY, CLOSE)
        self.counts = Counter()
        self.on_day, self.on_movement = [], []
        self.on_closure = self.on_receipt = None
        self.closures, self.movements = set(), []
        self.clean_days = set()
        self.banks_in_the_evening = self.chance(0.5)
        self._agenda, self._numbers = [], count(1)
        self._share = 10_000
        self.clients = [self._make_client(number) for number in range(1, _CLIENTS + 1)]
        self.opening = self._make_opening()
        self.books = self.opening.books()
        self.closes = {OPENING_DAY: self.opening.prices}
        self.at(self.now, partial(self._plan_after, OPENING_DAY))

    def at(self, instant, action):
        heapq.heappush(self._agenda, (max(instant, self.now), next(self._numbers), action))

    def after(self, least_minutes, most_minutes, action):
        self.at(self.now + minutes(self.random.uniform(least_minutes, most_minutes)), action)

    def advance(self):
        """Does all that happens at the next instant. False once the story is over."""
        if not self._agenda:
            return False
        self.now = self._agenda[0][0]
        while self._agenda and self._agenda[0][0] == self.now:
            heapq.heappop(self._agenda)[2]()
        return True

    def say(self, line):
        if self._tell:
            self._tell(f"{self.now:%a %d %H:%M:%S}  {line}")

    def chance(self, probability):
        return self.random.random() < probability

    def between(self, day, first, last, action):
        span = on(day, last) - on(day, first)
        self.at(on(day, first) + minutes(self.random.random() * span.seconds / 60), action)

    # The opening

    def _make_client(self, number):
        phone = f"+98912111000{number}" if self.chance(0.8) else None
        chat = 100 + number if self.chance(0.7) else None
        return Client(f"C{number}", phone, chat, self.chance(0.15), self.chance(0.4))

    def _make_opening(self):
        random, opening = self.random, Opening(self._prices(self._share), {}, [], [])
        for client in self.clients:
            held = {s: random.randint(2, 12) * random.choice((-1, 1)) for s in CONTRACTS}
            held = dict(random.sample(list(held.items()), 2))
            if self.chance(0.5):
                short, other, side = random.choice(_COVERS)
                pairs = random.randint(2, 8)
                held |= {short: -pairs - random.randint(0, 3), other: pairs * side}
                opening.covers.append((client.code, short, pairs, other))
            opening.positions.extend((client.code, s, n) for s, n in held.items() if n)
            required = opening.books().figures(client.code).required
            opening.balances[client.code] = int(required * random.uniform(0.4, 1.05))
        return opening

    # The market

    def _prices(self, share):
        prices = {SHARE: share}
        for symbol, contract in CONTRACTS.items():
            if contract.type == "future":
                prices[symbol] = round(share * self.random.uniform(1.01, 1.03))
            else:
                above = (share - contract.strike) * (1 if contract.type == "call" else -1)
                prices[symbol] = max(0, above) + self.random.randint(50, 400)
        return prices

    def _plan_after(self, last):
        if len(self.closes) > _TRADING_DAYS:
            return
        day = next_trading_day(last, self.closures)
        self.at(on(day, SESSION_END), partial(self._end_session, day))
        if self.chance(0.25):
            self.clean_days.add(day)
        elif self.chance(0.06):
            when = self.random.choice((on(last, "20:00"), on(day, "08:00"), on(day, "11:40")))
            self.at(when, partial(self._call_closure, day))
        for client in self.clients:
            self._plan_client(client.code, day)
        for plan in self.on_day:
            plan(day)

    def _call_closure(self, day):
        self.closures.add(day)
        self.counts["closures at short notice"] += 1
        self.on_closure(day)

    def _end_session(self, day):
        if day not in self.closures:
            self.counts["trading days"] += 1
            self._share = round(self._share * self.random.uniform(0.91, 1.09))
            self.closes[day] = self._prices(self._share)
            self.books.close(self.closes[day])
        self._plan_after(day)

    def mistaken_prices(self):
        return self._prices(round(self._share * self.random.uniform(0.94, 1.06)))

    def is_trading(self):
        day = self.now.date()
        return day not in self.closures and self.now < on(day, SESSION_END)

    def can_trade(self, symbol):
        """Every trade asks this first, whether a client makes it or the order system does."""
        return self.is_trading() and symbol in self.books.contracts

    def trade(self, client, symbol, quantity, *, slippage=0):
        contract, worse = self.books.contracts[symbol], slippage if quantity > 0 else -slippage
        price = max(1, round(self.books.prices[symbol] * (1 + worse)))
        fee = nearest(abs(quantity) * contract.size * price * contract.rules.fee)
        self.say(f"truth: {client} trades {quantity:+} {symbol} at {price}")
        return self._move(self.now, client, quantity, symbol, price, fee)

    def deposit(self, client, amount, booked_at=None):
        self.say(f"truth: {client} pays {amount}" + (f", booked {booked_at}" if booked_at else ""))
        return self._move(booked_at or self.now, client, amount)

    def _move(self, *terms):
        movement = Movement(self.now, next(self._numbers), *terms)
        movement.book(self.books)
        self.movements.append(movement)
        for hear in self.on_movement:
            hear(movement)
        return movement

    # The clients

    def _plan_client(self, client, day):
        def maybe(probability, first, last, action):
            if self.chance(probability):
                self.between(day, first, last, partial(action, client))

        status = self.books.figures(client).status
        if status == "normal":
            maybe(0.6, "09:00", "12:20", self._take_risk)
        if status == "margin_call":
            if self.banks_in_the_evening and self.chance(0.2):
                self.after(62, 600, partial(self._pay, client))
            maybe(0.45, "08:30", "11:20", self._pay)
            maybe(0.25, "09:00", "11:20", self._reduce)
            maybe(0.15, "11:20", "12:25", self._pay)

    def _take_risk(self, client):
        """Opens what the excess allows, or else withdraws it.

        No file says when a cover shrank, so a leg of one is never opened again.
        """
        balance, required, _, status = self.books.figures(client)
        legs = {
            leg
            for who, short, _, other in self.opening.covers
            if who == client
            for leg in (short, other)
        }
        contract = self.random.choice([c for c in CONTRACTS.values() if c.symbol not in legs])
        most = min(15, (balance - required) // (self.books.required(contract) * 11 // 10))
        if status != "normal" or not self.can_trade(contract.symbol):
            return
        if most > 0:
            side = self.random.choice((-1, 1)) if contract.type == "future" else -1
            self.trade(client, contract.symbol, most * side, slippage=self.random.gauss(0, 0.005))
        elif balance > required:
            self.deposit(client, required - balance)

    def _pay(self, client):
        balance, required, _, _ = self.books.figures(client)
        short = required - balance
        part = int(short * self.random.uniform(0.2, 0.8))
        amount = self.random.choice((short, short, short - 1, part, short * 2))
        if amount < 1000:
            return
        self.counts["deposits against a call"] += 1
        if self.chance(0.3) and self.on_receipt(client, amount):
            return
        if self.chance(0.25) and self.now < on(self.now.date(), "11:00"):
            half = -(-amount // 2)
            self.deposit(client, half)
            self.after(2, 85, partial(self.deposit, client, half))
        else:
            self.deposit(client, amount)

    def _reduce(self, client):
        if held := self.books.accounts[client].positions:
            symbol = self.random.choice(list(held))
            quantity, side = (
                self.random.randint(1, abs(held[symbol])),
                -1 if held[symbol] > 0 else 1,
            )
            if self.can_trade(symbol):
                self.counts["positions closed by a called client"] += 1
                first = self.random.randint(1, quantity)
                # Two equal lots of one second, with no ids, could not be told from a repeat.
                first = quantity if 2 * first == quantity else first
                for lot in filter(None, (first, quantity - first)):
                    self.trade(client, symbol, side * lot)
