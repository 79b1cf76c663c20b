"""The market, the clients and the back office: what really happens, and how late it is reported."""

import heapq
from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from itertools import count
from random import Random

from tests.model import RULES, SHARES
from tests.simulation.facts import (
    CLOSE,
    CONTRACTS,
    EXPIRY,
    OPENING_DAY,
    SESSION_END,
    SHARE,
    Delivery,
    Movement,
    Opening,
    jalali,
    minutes,
    next_trading_day,
    on,
)

LAST_DAY = OPENING_DAY + timedelta(weeks=2)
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


def table(headings, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in ([headings], *rows))


class World:
    """`luck` is for the channels alone, so that one more message does not change the story."""

    def __init__(self, seed, tell=None):
        self._tell = tell
        self.random, self.luck = Random(seed), Random(f"luck {seed}")
        self.now = on(OPENING_DAY, CLOSE)
        self.counts = Counter()
        self.inbox = []
        self.closures = set()
        self._agenda, self._numbers = [], count(1)
        self._reported = []
        self._has_ids = self.random.random() < 0.5
        self._share = 10_000
        self.clients = [self._make_client(number) for number in range(1, _CLIENTS + 1)]
        self.opening = self._make_opening()
        self.books = self.opening.books()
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
            opening.balances[client.code] = int(required * random.uniform(0.6, 1.1))
        return opening

    def opening_files(self):
        day, opening = jalali(OPENING_DAY), self.opening
        names = {rules: name for name, rules in RULES.items()}
        contracts = [
            (c.symbol, c.type, SHARE, c.size, c.strike or "", EXPIRY, names[c.rules])
            for c in CONTRACTS.values()
        ]
        dated = {
            "balances": ("client,balance", opening.balances.items()),
            "positions": ("client,symbol,quantity", opening.positions),
            "covers": ("client,symbol,quantity,cover", opening.covers),
        }
        prices = self._price_file(OPENING_DAY, opening.prices)
        files = {
            "clients": table(
                "client,name,phone", [(c.code, c.code, c.phone or "") for c in self.clients]
            ),
            "contracts": table("symbol,type,underlying,size,strike,expiry,rules", contracts),
            **{
                kind: table(f"date,{headings}", [(day, *row) for row in rows])
                for kind, (headings, rows) in dated.items()
            },
        }
        return prices._replace(files=files | prices.files)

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
        day = next_trading_day(last, self.closures)
        if day > LAST_DAY:
            return
        for client in self.clients:
            self._plan_client(client.code, day)
        if self.chance(0.08):
            when = self.random.choice((on(last, "20:00"), on(day, "08:00"), on(day, "11:40")))
            self.at(when, partial(self._call_closure, day))
        self.at(on(day, SESSION_END), partial(self._end_session, day))

    def _call_closure(self, day):
        self.closures.add(day)
        self.counts["closures at short notice"] += 1
        self.inbox.append(Delivery(day, {}, is_closure=True))

    def _end_session(self, day):
        if day not in self.closures:
            self.counts["trading days"] += 1
            self._share = round(self._share * self.random.uniform(0.91, 1.09))
            self.books.close(prices := self._prices(self._share))
            self._report_day(day, prices)
        self._plan_after(day)

    def is_trading(self):
        day = self.now.date()
        return day not in self.closures and self.now < on(day, SESSION_END)

    def trade(self, client, symbol, quantity, *, slippage=0, order=None):
        worse = slippage if quantity > 0 else -slippage
        price = max(1, round(self.books.prices[symbol] * (1 + worse)))
        self._move(Movement(self.now, next(self._numbers), client, quantity, symbol, price, order))

    def deposit(self, client, amount):
        self._move(Movement(self.now, next(self._numbers), client, amount))

    # The clients

    def _plan_client(self, client, day):
        def between(first, last, action):
            start, span = on(day, first), on(day, last) - on(day, first)
            self.at(
                start + minutes(self.random.random() * span.seconds / 60), partial(action, client)
            )

        status = self.books.figures(client).status
        if status == "normal" and self.chance(0.6):
            between("09:00", "12:20", self._take_risk)
        if status == "margin_call":
            if self.chance(0.15):
                self.after(10, 900, partial(self._pay, client))
            if self.chance(0.25):
                between("10:30", "11:30", self._pay)
            if self.chance(0.25):
                between("10:30", "11:30", self._reduce)
            if self.chance(0.3):
                between("11:30", "12:30", self._pay)

    def _take_risk(self, client):
        """Opens what the excess allows, or else withdraws it."""
        balance, required, _, status = self.books.figures(client)
        contract = self.random.choice(list(CONTRACTS.values()))
        most = min(15, (balance - required) // (self.books.required(contract) * 11 // 10))
        if status != "normal" or not self.is_trading():
            return
        if most > 0:
            side = self.random.choice((-1, 1)) if contract.type == "future" else -1
            self.trade(client, contract.symbol, most * side, slippage=self.random.gauss(0, 0.005))
        elif balance > required:
            self.deposit(client, required - balance)

    def _pay(self, client):
        balance, required, _, _ = self.books.figures(client)
        short = required - balance
        amount = self.random.choice((short, short, short - 1, short // 2, short * 2))
        if amount > 0:
            self.counts["deposits against a call"] += 1
            self.deposit(client, amount)

    def _reduce(self, client):
        if (held := self.books.accounts[client].positions) and self.is_trading():
            symbol = self.random.choice(list(held))
            quantity = self.random.randint(1, abs(held[symbol]))
            self.counts["positions closed by a called client"] += 1
            self.trade(client, symbol, -quantity if held[symbol] > 0 else quantity)

    # The back office

    def _move(self, movement):
        movement.book(self.books)
        report = partial(self._report, movement)
        if self.chance(0.08):
            self.counts["trades and deposits reported hours or days late"] += 1
            self.after(120, 3000, report)
        else:
            self.after(0, self.random.choice((1, 5, 25)), report)

    def _report(self, movement):
        self._reported.append(movement)
        self._send(self._movement_file(movement.at.date(), bool(movement.symbol)))

    def reported_deposit(self, instant):
        client = self.random.choice(self.clients).code
        self._reported.append(Movement(instant, next(self._numbers), client, 10_000))
        self._reported[-1].book(self.books)
        return self._movement_file(instant.date(), of_trades=False)

    def _movement_file(self, day, of_trades):
        """The day so far: each file repeats the rows of the one before."""
        rows, kind = [], "trades" if of_trades else "cash"
        known = [m for m in self._reported if m.at.date() == day and bool(m.symbol) == of_trades]
        for m in known:
            head = m.number if self._has_ids else "", jalali(day), f"{m.at:%H:%M:%S}", m.client
            side = "buy" if m.amount > 0 else "sell"
            rows.append(
                head + ((m.symbol, side, abs(m.amount), m.price) if of_trades else (m.amount,))
            )
        headings = "id,date,time,client," + (
            "symbol,side,quantity,price" if of_trades else "amount"
        )
        return Delivery(day, {kind: table(headings, rows)}, tuple(known))

    def _price_file(self, day, prices):
        rows = [(jalali(day), symbol, close) for symbol, close in prices.items()]
        return Delivery(day, {"prices": table("date,symbol,close", rows)}, prices=prices)

    def _report_day(self, day, prices):
        def send_prices():
            if self.chance(0.15):
                wrong = self._prices(round(prices[SHARE] * self.random.uniform(0.94, 1.06)))
                self._send(self._price_file(day, wrong))
                self.counts["corrected prices"] += 1
                self.after(20, self.random.choice((300, 1500, 3000)), send_right_prices)
            else:
                send_right_prices()

        def send_right_prices():
            self._send(self._price_file(day, prices))

        for send in (send_prices, lambda: self._send(self._movement_file(day, of_trades=True))):
            if self.chance(0.08):
                self.counts["late files of prices or trades"] += 1
                self.after(90, self.random.choice((900, 1440, 3000)), send)
            else:
                self.after(60, 60, send)

    def _send(self, delivery):
        def again():
            self.counts["repeated files"] += 1
            self.inbox.append(delivery)

        self.inbox.append(delivery)
        if self.chance(0.1):
            self.after(1, 3000, again)
