"""A generated book on seven real days of the exchange's prices, held against the model."""

import csv
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations
from random import Random

import jdatetime
from python_calamine import CalamineWorkbook

from marginbot.views.verification import verify
from tests.model import RULES, SHARES, Books, Contract
from tests.simulation.comparing import accounts_in, accounts_now

DAYS = [f"1402/10/{day:02}" for day in (2, 3, 4, 5, 6, 9, 10)]
TRADING_DAYS = [*DAYS, "1402/10/11", "1402/10/12"]
EXPIRIES = ["1402/10/03", "1402/10/06", "1402/10/10"]
CLIENTS = [f"C{number:03}" for number in range(200)]


def days_after(day, count):
    return TRADING_DAYS[TRADING_DAYS.index(day) + count]


def years_between(*days):
    first, last = (jdatetime.date(*map(int, day.split("/"))) for day in days)
    return (last - first).days / 365


def read_closes(path):
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(skip_empty_area=False)
    close = rows[2].index("قیمت پایانی - مقدار")
    return {row[0].replace("ي", "ی").replace("ك", "ک"): int(row[close]) for row in rows[3:]}


def read_contracts(path):
    for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()):
        rules = RULES["future-1402"]
        if row["type"] != "future":
            fitted = {"rate": Fraction(row["a"]), "b": Fraction(row["b"])}
            rules = RULES["option-1402"]._replace(**fitted, step=int(row["rounding"]))
        terms = int(row["size"]), int(row["strike"] or 0), row["expiry"], rules
        yield Contract(row["symbol"], row["type"], row["underlying"], *terms)


class Generated:
    """Makes up each day's business. It books it in the model, and returns it as the files' rows."""

    def __init__(self, contracts, seed):
        self.model, self.random = Books(contracts), Random(seed)
        self.owed = defaultdict(list)
        self.seen = Counter()

    def opening(self, day, closes):
        model, random = self.model, self.random
        model.close(closes)
        series = defaultdict(list)
        for contract in self._traded(day, closes):
            series[contract.underlying, contract.expiry].append(contract)
        expiring = [legs for (_, expiry), legs in series.items() if expiry in EXPIRIES]
        positions, covers, balances = [], [], []
        for client in CLIENTS:
            for legs in (random.choice(expiring), *random.sample(list(series.values()), 2)):
                for leg in random.sample(legs, min(3, len(legs))):
                    if leg.symbol not in model.accounts[client].positions:
                        quantity = random.randint(1, 40) * random.choice((-1, -1, 1))
                        model.hold(client, leg.symbol, quantity)
                        positions.append(f"{day},{client},{leg.symbol},{quantity}")
            if cover := self._cover(client):
                model.cover(client, *cover)
                covers.append(",".join(map(str, (day, client, *cover))))
            balance = int(model.figures(client).required * random.uniform(0.6, 1.4))
            model.deposit(client, balance)
            balances.append(f"{day},{client},{balance}")
        return {"positions": positions, "covers": covers, "balances": balances}

    def business(self, day, closes):
        model, random = self.model, self.random
        traded, trades, cash = self._traded(day, closes), [], []
        symbols = {contract.symbol for contract in traded}
        futures = [c for c in model.contracts.values() if c.type == "future"]
        for client in CLIENTS:
            held = [symbol for symbol in model.accounts[client].positions if symbol in symbols]
            listed = random.choice((futures, traded, traded, traded))
            chosen = {random.choice(listed).symbol, *random.sample(held, min(1, len(held)))}
            for symbol in sorted(chosen & symbols):
                quantity = random.randint(1, 15) * random.choice((-1, 1))
                price = max(1, round(closes[symbol] * random.uniform(0.98, 1.02)))
                model.trade(client, symbol, quantity, price)
                side = "buy" if quantity > 0 else "sell"
                trades.append(f"{day},10:00,{client},{symbol},{side},{abs(quantity)},{price}")
            if random.random() < 0.3:
                amount = random.randint(-20_000_000, 60_000_000)
                model.deposit(client, amount)
                cash.append(f"{day},09:30,{client},{amount}")
        self.pay(day)
        model.close(closes)
        for future in futures:
            if future.symbol not in closes and future.symbol in model.prices:
                spot, years = model.prices[future.underlying], years_between(day, future.expiry)
                model.close({future.symbol: model.theoretical(future.symbol, spot, years)})
                self.seen["estimate"] += 1
        return {"trades": trades, "cash": cash}

    def results(self, day):
        """Whatever is in the money is mostly exercised, and the rest lapses."""
        model, random, rows = self.model, self.random, []
        for client in CLIENTS:
            for symbol, held in list(model.accounts[client].positions.items()):
                contract = model.contracts[symbol]
                if contract.expiry != day:
                    continue
                above = model.prices[contract.underlying] - contract.strike
                ways = ["lapsed"]
                if above > 0 if contract.type == "call" else above < 0:
                    ways += ["cash", "physical", "physical", "defaulted"]
                counts = Counter(random.choices(ways, k=abs(held)))
                self.seen.update(counts)
                defaulted = counts["defaulted"] * (1 if held < 0 else -1)
                outcome = counts["cash"], counts["physical"], defaulted
                self.owed[days_after(day, 2)].append(
                    (client, model.expire(client, symbol, *outcome))
                )
                if len(ways) > 1:
                    rows.append(",".join(map(str, (day, client, symbol, *outcome))))
        return rows

    def pay(self, day):
        for client, amount in self.owed.pop(day, ()):
            self.model.deposit(client, amount)

    def _traded(self, day, closes):
        contracts = self.model.contracts.values()
        return [c for c in contracts if {c.symbol, c.underlying} <= set(closes) and c.expiry >= day]

    def _cover(self, client):
        held, possible = self.model.accounts[client].positions, defaultdict(list)
        options = [c for c in map(self.model.contracts.get, held) if c.type != "future"]
        for leg in options:
            if leg.type == "call" and held[leg.symbol] < 0:
                possible["shares"].append((leg.symbol, -held[leg.symbol], SHARES))
        for legs in combinations(options, 2):
            short, other = sorted(legs, key=lambda leg: (held[leg.symbol] > 0, leg.type))
            if held[short.symbol] > 0 or len({(c.underlying, c.expiry, c.size) for c in legs}) > 1:
                continue
            pair = short.symbol, min(abs(held[leg.symbol]) for leg in legs), other.symbol
            if short.type == other.type and held[other.symbol] > 0:
                possible["spread"].append(pair)
            elif short.type != other.type and held[other.symbol] < 0 <= short.strike - other.strike:
                possible["strangle"].append(pair)
        if not possible:
            return None
        kind = "strangle" if "strangle" in possible else self.random.choice(sorted(possible))
        self.seen[kind] += 1
        return self.random.choice(possible[kind])


async def test_a_book_agrees_with_the_model_through_seven_days_and_three_expiries(broker, market):
    contracts = market / "figures" / "contracts-1402-10.csv"
    made = Generated(read_contracts(contracts), seed=1)
    model, statuses = made.model, set()

    async def agreed_accounts():
        accounts = await broker.desk.read(accounts_now)
        assert accounts == accounts_in(model, CLIENTS)
        return accounts

    broker.set_clock(f"{DAYS[0]} 08:00")
    await broker.take(contracts, clients=[f"{client},{client}," for client in CLIENTS])
    for day in DAYS:
        excel = market / "excel" / f"{day.replace('/', '-')}.xlsx"
        make = made.opening if day == DAYS[0] else made.business
        await broker.reach(f"{day} 13:30")
        await broker.take(excel, **make(day, read_closes(excel)))
        assert "close" in await broker.reach(f"{day} 13:31")
        model.end_trading(day)
        accounts = await agreed_accounts()
        statuses |= {figures.status for figures, _ in accounts.values()}
        for client, (figures, _) in accounts.items():
            pending = sum(n for due in made.owed.values() for who, n in due if who == client)
            is_short = figures.balance is not None and figures.balance + pending < figures.minimum
            assert bool(await broker.call(client)) == is_short

        if day in EXPIRIES:
            results = made.results(day)
            assert results
            await broker.reach(f"{day} 17:00")
            await broker.take(results=results)
            accounts = await agreed_accounts()
        held = {symbol for _, positions in accounts.values() for symbol in positions}
        assert [symbol for symbol in held if model.contracts[symbol].expiry <= day] == []

    for day in TRADING_DAYS[len(DAYS) :]:
        made.pay(day)
        await broker.reach(f"{day} 08:00")
        await agreed_accounts()
    await broker.desk.read(verify)

    assert statuses == {"normal", "at_risk", "margin_call"}
    outcomes = {"cash", "physical", "defaulted", "lapsed"}
    assert set(made.seen) == {"shares", "spread", "strangle", "estimate", *outcomes}
