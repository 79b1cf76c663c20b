"""The text of the back office's files, in each of the shapes that it gives them."""

from typing import NamedTuple

from tests.model import RULES
from tests.simulation.facts import BALANCES, CONTRACTS, EXPIRY, OPENING_DAY, SHARE, TRADES, jalali

_BAD_CELL = "#REF!"


class Shape(NamedTuple):
    """A summed file has a row for each client, contract, side and price, with no time or id."""

    has_times: bool = True
    has_ids: bool = True
    is_summed: bool = False
    is_cumulative: bool = True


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


def movements(kind, listed, shape):
    is_detailed = not shape.is_summed
    headings = ["id"] * (shape.has_ids and is_detailed) + ["date"]
    headings += ["time"] * (shape.has_times and is_detailed) + ["client"]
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


def prices(day, closes, as_of=None):
    return _dated(day, as_of, ("symbol", "close"), closes.items())


def clients(phones):
    rows = [(code, code, phone or "") for code, phone in phones.items()]
    return Table(("client", "name", "phone"), rows)


def opening(world):
    """Return, by kind, the tables that open the book."""
    names = {rules: name for name, rules in RULES.items()}
    contracts = [
        (c.symbol, c.type, SHARE, c.size, c.strike or "", EXPIRY, names[c.rules])
        for c in CONTRACTS.values()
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
        "prices": prices(OPENING_DAY, start.prices),
        **{kind: _dated(OPENING_DAY, None, *table) for kind, table in dated.items()},
    }
