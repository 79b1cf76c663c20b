"""The text of the back office's files, in each of the shapes that it gives them."""

from typing import NamedTuple

from tests.model import RULES
from tests.simulation.facts import (
    BALANCES,
    CONTRACTS,
    OPENING_DAY,
    SHARE,
    SPLIT,
    TRADES,
    Quote,
    jalali,
)

_BAD_CELL = "#REF!"


class Shape(NamedTuple):
    """A summed file has a row for each client, contract, side and price, with no time or id."""

    has_times: bool = True
    has_ids: bool = True
    is_summed: bool = False
    is_cumulative: bool = True
    has_orders: bool = False


class Table(NamedTuple):
    headings: tuple
    rows: list

    def encode(self):
        return "".join(
            ",".join(map(str, row)) + "\n" for row in (self.headings, *self.rows)
        ).encode()

    def spoiled(self, random):
        """Return the table with one row's last figure unreadable."""
        rows, place = list(self.rows), random.randrange(len(self.rows))
        *cells, _ = rows[place]
        rows[place] = (*cells, _BAD_CELL)
        return self._replace(rows=rows)


def _table(headings, records):
    return Table(tuple(headings), [tuple(record[name] for name in headings) for record in records])


def movements(kind, listed, shape, split):
    is_detailed = not shape.is_summed
    headings = ["id"] * (shape.has_ids and is_detailed) + ["date"]
    headings += ["time"] * (shape.has_times and is_detailed) + ["client"]
    headings += ["order"] * (shape.has_orders and is_detailed and kind == TRADES)
    headings += ["symbol", "side", "fee", "price", "quantity"] if kind == TRADES else ["amount"]
    return _table(
        headings,
        [
            m._asdict()
            | {
                "id": m.number,
                "date": jalali(m.booked_at.date()),
                "time": f"{m.booked_at:%H:%M:%S}",
                "side": "buy" if m.amount > 0 else "sell",
                "quantity": abs(m.amount),
                "price": m.price // split,
                "order": m.order or "",
            }
            for m in (listed if is_detailed else _summed(listed))
        ],
    )


def _summed(listed):
    sums = {}
    for m in listed:
        key = m.client, m.symbol, m.amount > 0, m.price
        before = sums.get(key)
        sums[key] = (
            m._replace(amount=before.amount + m.amount, fee=before.fee + m.fee) if before else m
        )
    return sums.values()


def _dated(day, as_of, headings, rows):
    stamp = {"date": jalali(day)} | ({"as_of": f"{as_of:%H:%M:%S}"} if as_of else {})
    return Table((*stamp, *headings), [(*stamp.values(), *row) for row in rows])


def snapshot(kind, day, as_of, books, clients):
    if kind == BALANCES:
        rows = [(client, books.figures(client).balance) for client in clients]
        return _dated(day, as_of, ("client", "balance"), rows)
    rows = [(c, *held) for c in clients for held in books.accounts[c].positions.items()]
    return _dated(day, as_of, ("client", "symbol", "quantity"), rows)


def prices(day, quotes, split=1, as_of=None):
    """A halted share speaks for its contracts, and during the session a halt has no price."""
    has_sides = any(quote.bid is not None for quote in quotes.values())
    rows = []
    for symbol, quote in quotes.items():
        halted = {None: "no", symbol: "yes"}.get(quote.halted_by, "")
        close = "" if as_of and quote.halted_by else quote.price // split
        sides = ["" if side is None else side // split for side in (quote.bid, quote.ask)]
        if close or halted:
            rows.append((symbol, halted, *sides * has_sides, close))
    return _dated(day, as_of, ("symbol", "halted", *("bid", "ask") * has_sides, "close"), rows)


def adjustments(day, closes):
    futures = [contract for contract in CONTRACTS.values() if contract.type == "future"]
    rows = [(c.symbol, "", c.size * SPLIT, closes[c.symbol] // SPLIT) for c in futures]
    return _dated(day, None, ("symbol", "ratio", "size", "price"), [(SHARE, SPLIT, "", ""), *rows])


def results(day, listed):
    rows = [(m.client, m.symbol, *m.settled) for m in listed]
    return _dated(day, None, ("client", "symbol", "cash", "physical"), rows)


def clients(phones):
    rows = [(code, code, phone or "") for code, phone in phones.items()]
    return Table(("client", "name", "phone"), rows)


def opening(world):
    """Return, by kind, the tables that open the book."""
    names = {rules: name for name, rules in RULES.items()}
    contracts = [
        (c.symbol, c.type, SHARE, c.size, c.strike or "", c.expiry, names[c.rules])
        for c in world.contracts.values()
    ]
    start = world.opening
    dated = {
        "balances": (("client", "balance"), start.balances.items()),
        "positions": (("client", "symbol", "quantity"), start.positions),
        "covers": (("client", "symbol", "quantity", "cover"), start.covers),
    }
    terms = "symbol", "type", "underlying", "size", "strike", "expiry", "rules"
    return {
        "clients": clients({client.code: client.phone for client in world.clients}),
        "contracts": Table(terms, contracts),
        "prices": prices(OPENING_DAY, {s: Quote(price) for s, price in start.prices.items()}),
        **{kind: _dated(OPENING_DAY, None, *table) for kind, table in dated.items()},
    }
