"""The columns of each kind of table, and which kind some headings fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from marginbot.core.messages import UnknownLayout
from marginbot.files.broker.headings import Match, is_in_other_unit
from marginbot.files.records import Kind

Meanings = Sequence[Mapping[str, Match]]


@dataclass(frozen=True, slots=True)
class _Shape:
    """Column names, split by spaces. In `needs`, `x|y+z` is met by x, or by y with z.

    Those in `also` are read where they are present, and do not tell one kind from another. A
    synonym outranks the column's own heading, and a later synonym an earlier one.
    """

    needs: str
    may_have: str
    also: str = ""
    never_has: str = ""
    synonyms: Mapping[str, str] = field(default_factory=dict)
    synonyms_if_told: Mapping[str, str] = field(default_factory=dict)

    def telling(self) -> set[str]:
        return set(f"{self.needs} {self.may_have}".replace("|", " ").replace("+", " ").split())


_SHAPES = {
    Kind.CLIENTS: _Shape("client name", "phone kind surname", never_has="symbol amount debit"),
    Kind.CONTRACTS: _Shape(
        "symbol type underlying size expiry",
        "strike rules margin_rate a b minimum_ratio rounding",
        also="session_ends fund underlying_isin isin",
        never_has="client",
    ),
    Kind.ADJUSTMENTS: _Shape(
        "symbol|isin dividend|ratio|strike|size|price",
        "date",
        never_has="client close final expiry quantity long short margin",
    ),
    Kind.PRICES: _Shape(
        "symbol|isin close",
        "date bid ask halted required_margin",
        also="as_of last bid_size ask_size low high underlying underlying_close",
        never_has="client",
        synonyms={"trade_date": "date", "adjusted_close": "close", "final": "close"},
    ),
    Kind.BALANCES: _Shape(
        "client balance|debit_balance+credit_balance",
        "date direction",
        also="as_of",
        synonyms_if_told={
            "amount": "balance",
            "debit": "debit_balance",
            "credit": "credit_balance",
            "running_balance": "balance",
        },
    ),
    Kind.POSITIONS: _Shape(
        "client symbol|isin quantity|long+short",
        "date side margin",
        also="as_of cover size strike",
        never_has="accepted",
        synonyms={"position_side": "side", "open_quantity": "quantity"},
        synonyms_if_told={"trade_side": "side", "trade_date": "date"},
    ),
    Kind.TRADES: _Shape(
        "client symbol|isin side quantity price",
        "id date time fee",
        also="order value status size strike",
        never_has="open_quantity",
        synonyms={"trade_side": "side", "trade_date": "date"},
        synonyms_if_told={"position_side": "side"},
    ),
    Kind.CASH: _Shape(
        "client amount|debit+credit",
        "id date time direction",
        also="status description operation running_balance ledger_side symbol isin quantity price",
        synonyms={"balance": "running_balance"},
    ),
    Kind.HOLDINGS: _Shape(
        "client symbol shares", "date blocked", synonyms_if_told={"quantity": "shares"}
    ),
    Kind.COVERS: _Shape("client symbol|isin quantity cover", "date", never_has="open_quantity"),
    Kind.RESULTS: _Shape(
        "client symbol|isin cash+physical|accepted",
        "date defaulted",
        also="method cash_date delivery_date",
    ),
}
# A second heading for one of these is left unread, since no figure rests on them.
_MAY_COME_TWICE = {"last", "order", "low", "high", "value", "description", "isin", "size", "strike"}


class Fit(NamedTuple):
    """`places` are where each of the kind's columns could be."""

    kind: Kind
    places: dict[str, list[int]]
    missing: list[str]


def columns_of(kind: Kind) -> set[str]:
    return _SHAPES[kind].telling() | {*_SHAPES[kind].also.split(), "currency"}


def fit(
    kind: Kind, headings: Sequence[str], meanings: Meanings, in_title: set[str], *, told: bool
) -> Fit:
    shape, wanted = _SHAPES[kind], columns_of(kind)
    synonyms = list(shape.synonyms)
    ranks: dict[str, dict[int, tuple[bool, int, int]]] = {}
    for place, meaning in enumerate(meanings):
        for column, match in meaning.items():
            rank = match, synonyms.index(column) if column in synonyms else -1
            if told and column in shape.synonyms_if_told:
                column, rank = shape.synonyms_if_told[column], (Match.LIKELY, -2)
            column = shape.synonyms.get(column, column)
            if column in wanted:
                in_rials = not is_in_other_unit(headings[place])
                ranks.setdefault(column, {})[place] = (in_rials, *rank)
    places = {
        column: [place for place, rank in found.items() if rank == max(found.values())]
        for column, found in ranks.items()
    }
    needed = shape.needs.replace("|", " ").split()
    for column in places.keys() & _MAY_COME_TWICE - set(needed):
        del places[column][1:]
    present = places.keys() | in_title
    missing = [
        need.replace("|", " / ").replace("+", " + ")
        for need in shape.needs.split()
        if not any(present >= set(way.split("+")) for way in need.split("|"))
    ]
    return Fit(kind, places, missing)


def best_fit(name: str, headings: Sequence[str], meanings: Meanings, in_title: set[str]) -> Fit:
    """Return the kind that explains the most headings.

    One that lacks a single column still competes, or trades without their price would pass for
    positions. Almost any file has a code and a name, so clients must win outright.
    """
    sure = in_title.union(
        column for each in meanings for column, match in each.items() if match > Match.LIKELY
    )
    kinds = [kind for kind in Kind if sure.isdisjoint(_SHAPES[kind].never_has.split())]
    is_statement = "amount" in sure and all(
        sure & each for each in ({"balance", "running_balance"}, {"description", "operation"})
    )
    if is_statement:
        kinds = [kind for kind in kinds if kind is not Kind.BALANCES]
    if (is_statement or {"debit", "credit"} <= sure) and sure.isdisjoint(("side", "trade_side")):
        # A ledger gives the symbol, quantity and price of its trades too.
        kinds = [kind for kind in kinds if kind not in (Kind.TRADES, Kind.POSITIONS, Kind.COVERS)]
    if "cover" in sure and not sure.isdisjoint(("side", "position_side", "long", "margin")):
        kinds = [kind for kind in kinds if kind is not Kind.COVERS]
    fits = [fit(kind, headings, meanings, in_title, told=False) for kind in kinds]

    def score(each: Fit) -> tuple[bool, int, int]:
        completeness = -2 if each.kind is Kind.CLIENTS else -len(each.missing)
        telling = each.places.keys() & _SHAPES[each.kind].telling()
        names = {"symbol" if column == "isin" else column for column in telling}
        return len(each.missing) <= 1, len(names), completeness

    best = max(map(score, fits))
    leaders = [each for each in fits if score(each) == best]
    if len(leaders) == 1:
        return leaders[0]
    listed = ", ".join(each.kind for each in leaders)
    key = "file-unknown-kind" if leaders[0].missing else "file-unclear-kind"
    raise UnknownLayout.because(key, file=name, kinds=listed)
