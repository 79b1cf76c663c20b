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
    EXPIRING,
    OPENING_DAY,
    SESSION_END,
    SHARE,
    SPLIT,
    Movement,
    Opening,
    Settled,
    even,
    minutes,
    next_trading_day,
    on,
)
from tests.simulation.market import Market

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
        self.on_closure = self.on_receipt = self.on_results = None
        self.closures, self.movements = set(), []
        self.clean_days = set()
        self.banks_in_the_evening = self.chance(0.5)
        self._agenda, self._numbers = [], count(1)
        self._share = 10_000
        self.contracts = CONTRACTS | ({EXPIRING.symbol: EXPIRING} if self.chance(0.3) else {})
        self.expired_on = self.adjusted_on = None
        self.market, self.closing_quotes = Market(self), {}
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
            if EXPIRING.symbol in self.contracts and self.chance(0.6):
                held[EXPIRING.symbol] = random.randint(1, 6) * random.choice((-1, -1, 1))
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

    @property
    def listed(self):
        return [s for s in self.contracts if not (self.expired_on and s == EXPIRING.symbol)]

    def has_expired(self, symbol, day):
        return symbol == EXPIRING.symbol and bool(self.expired_on) and self.expired_on < day

    def split_on(self, day):
        """Return what a true price is divided by in that day's files and orders."""
        return SPLIT if self.adjusted_on and day >= self.adjusted_on else 1

    def announced_closes(self, symbol, day):
        """Return a future's last close, if an adjustment has announced it for that day."""
        last = max(closed for closed in self.closes if closed < day)
        is_announced = self.split_on(last) != self.split_on(day)
        is_future = self.contracts[symbol].type == "future"
        return [self.closes[last][symbol]] if is_announced and is_future else []

    def books_at(self, day):
        """Return the opening accounts under that day's close."""
        books = self.opening.books()
        books.close(self.closes[day])
        if self.expired_on and day >= self.expired_on:
            books.lapsed = self.books.lapsed
        return books

    def _prices(self, share):
        prices = {SHARE: share}
        for symbol in self.listed:
            contract = self.contracts[symbol]
            if contract.type == "future":
                prices[symbol] = even(share * self.random.uniform(1.01, 1.03))
            else:
                above = (share - contract.strike) * (1 if contract.type == "call" else -1)
                prices[symbol] = even(max(0, above) + self.random.randint(50, 400))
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
        if not self.adjusted_on and self.chance(0.12):
            self.adjusted_on = day
            self.counts["adjustments"] += 1
        self.market.plan(day)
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
            moved = self._prices(even(self._share * self.random.uniform(0.91, 1.09)))
            if self.split_on(day) != self.split_on(max(self.closes)):
                # A close that equals the last one, in other terms, looks like an old price.
                moved = {s: p + 2 * (p == SPLIT * self.books.prices[s]) for s, p in moved.items()}
            self.books.close({s: p for s, p in moved.items() if not self.market.is_halted(s)})
            self.closes[day], self._share = dict(self.books.prices), self.books.prices[SHARE]
            self.closing_quotes[day] = self.market.end_session()
            if EXPIRING.symbol in self.listed:
                self.expired_on = day
                if self._share <= EXPIRING.strike:
                    self.books.lapsed.add(EXPIRING.symbol)
                self.at(on(day, "15:30"), self._settle_expiry)
        self._plan_after(day)

    def _settle_expiry(self):
        symbol, results = EXPIRING.symbol, []
        self.counts[f"expiries {'out of' if self.books.lapsed else 'in'} the money"] += 1
        for client in (client.code for client in self.clients):
            if held := self.books.accounts[client].positions.get(symbol):
                physical = self.random.choice((0, 0, 1, abs(held)))
                settled = (
                    Settled() if self.books.lapsed else Settled(abs(held) - physical, physical)
                )
                alone = self.books_at(self.expired_on)
                alone.hold("", symbol, held)
                owed = alone.expire("", symbol, *settled)
                self.say(f"truth: {client}'s {held} expire, {settled}, for {owed}")
                results.append(self._move(self.now, client, -held, symbol, 0, -owed, None, settled))
        self.on_results(results)

    def mistaken_prices(self):
        return self._prices(even(self._share * self.random.uniform(0.94, 1.06)))

    def is_trading(self):
        day = self.now.date()
        return day not in self.closures and self.now < on(day, SESSION_END)

    def trade(self, client, symbol, quantity, price, order=None):
        contract = self.contracts[symbol]
        fee = nearest(abs(quantity) * contract.size * price * contract.rules.fee)
        self.say(f"truth: {client} trades {quantity:+} {symbol} at {price}, order {order}")
        return self._move(self.now, client, quantity, symbol, price, fee, order)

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
        side = self.random.choice((-1, 1)) if contract.type == "future" else -1
        price = self.market.price_for(contract.symbol, side, self.random.gauss(0, 0.005))
        if status != "normal" or not price:
            return
        if most > 0:
            self.trade(client, contract.symbol, most * side, price)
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
            if self._close(client, symbol, self.random.randint(1, abs(held[symbol]))):
                self.counts["positions closed by a called client"] += 1

    def race(self, client, symbol, ordered):
        """The client closes what is being liquidated: as much as was ordered, all of it or some."""
        held = abs(self.books.accounts[client].positions.get(symbol, 0))
        wanted = self.random.choice((ordered, held, held, self.random.randint(1, held or 1)))
        if held and self._close(client, symbol, min(held, wanted)):
            self.counts["trades by a client who is being liquidated"] += 1

    def _close(self, client, symbol, quantity):
        side = -1 if self.books.accounts[client].positions[symbol] > 0 else 1
        if price := self.market.price_for(symbol, side):
            first = self.random.randint(1, quantity)
            # Two equal lots of one second, with no ids, could not be told from a repeat.
            first = quantity if 2 * first == quantity else first
            for lot in filter(None, (first, quantity - first)):
                self.trade(client, symbol, side * lot, price)
        return bool(price)
