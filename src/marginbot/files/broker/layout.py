"""Finds a table's headings, and from them its kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from marginbot.core.messages import Message, Refusal, UnknownLayout, refuse
from marginbot.files import days, limits
from marginbot.files.broker import words
from marginbot.files.broker.headings import Match, Vocabulary, is_in_other_unit
from marginbot.files.cells import clean
from marginbot.files.records import Kind, fault


@dataclass(frozen=True, slots=True)
class _Shape:
    """Column names, split by spaces. In `needs`, `x|y+z` is met by x, or by y with z."""

    needs: str
    may_have: str
    never_has: str = ""
    synonyms: Mapping[str, str] = field(default_factory=dict)
    synonyms_if_told: Mapping[str, str] = field(default_factory=dict)

    def columns(self) -> set[str]:
        return set(f"{self.needs} {self.may_have}".replace("|", " ").replace("+", " ").split())


_SHAPES = {
    Kind.CLIENTS: _Shape("client name", "phone kind surname", never_has="symbol amount debit"),
    Kind.CONTRACTS: _Shape(
        "symbol type underlying size expiry",
        "strike rules margin_rate a b minimum_ratio rounding session_ends fund underlying_isin",
        never_has="client",
    ),
    Kind.ADJUSTMENTS: _Shape(
        "symbol dividend|ratio|strike|size|price", "date", never_has="client close expiry"
    ),
    Kind.PRICES: _Shape(
        "symbol close",
        "date bid ask halted required_margin as_of last bid_size ask_size isin",
        never_has="client",
        synonyms={"trade_date": "date"},
    ),
    Kind.BALANCES: _Shape(
        "client balance|debit_balance+credit_balance",
        "date direction as_of",
        synonyms_if_told={
            "amount": "balance",
            "debit": "debit_balance",
            "credit": "credit_balance",
        },
    ),
    Kind.POSITIONS: _Shape(
        "client symbol quantity",
        "date side margin as_of",
        synonyms={"position_side": "side", "open_quantity": "quantity"},
        synonyms_if_told={"trade_side": "side", "trade_date": "date"},
    ),
    Kind.TRADES: _Shape(
        "client symbol side quantity price",
        "id date time fee order",
        never_has="open_quantity",
        synonyms={"trade_side": "side", "trade_date": "date"},
        synonyms_if_told={"position_side": "side"},
    ),
    Kind.CASH: _Shape("client amount|debit+credit", "id date time direction"),
    Kind.HOLDINGS: _Shape(
        "client symbol shares", "date blocked", synonyms_if_told={"quantity": "shares"}
    ),
    Kind.COVERS: _Shape("client symbol quantity cover", "date"),
    Kind.RESULTS: _Shape("client symbol cash physical", "date defaulted"),
}
_SIGNS = ("direction", "debit", "debit_balance")
_UNDATED = (Kind.CLIENTS, Kind.CONTRACTS)


@dataclass(frozen=True, slots=True)
class Layout:
    kind: Kind
    heading_row: int
    heading_cells: Sequence[str]  # as written
    headings: Sequence[str]
    places: Mapping[str, int]  # of our columns among the headings
    from_title: Mapping[str, str]  # what a title gives for every row

    @property
    def lacks_day(self) -> bool:
        return self.kind not in _UNDATED and "date" not in self.places


class _Fit(NamedTuple):
    kind: Kind
    places: dict[str, list[int]]
    missing: list[str]


def heading_row(start: Sequence[Sequence[str]], vocabulary: Vocabulary) -> int | None:
    """The index of the first row with the most headings, if any row has two."""
    known = [len(set(filter(vocabulary.knows, row[: limits.COLUMNS]))) for row in start]
    return known.index(max(known)) if known and max(known) >= 2 else None


def layout_of(
    name: str, start: Sequence[Sequence[str]], kind: Kind | None, vocabulary: Vocabulary
) -> Layout:
    index = heading_row(start, vocabulary)
    if index is None:
        raise refuse("file-no-headings", file=name)
    if len(start[index]) > limits.COLUMNS:
        raise refuse("file-too-many-columns", file=name, limit=limits.COLUMNS)
    headings = [clean(heading) for heading in start[index]]
    titles = [text for row in start[:index] for cell in row if (text := clean(cell))]
    meanings = [vocabulary.columns(heading) for heading in headings]
    from_title = _client_in_title(titles, meanings, vocabulary)

    def fit(candidate: Kind) -> _Fit:
        return _fit(candidate, headings, meanings, from_title, told=kind is not None)

    if kind is None:
        sure = {
            column for each in meanings for column, match in each.items() if match > Match.LIKELY
        }
        possible = (each for each in Kind if sure.isdisjoint(_SHAPES[each].never_has.split()))
        chosen = _best(name, [fit(each) for each in possible])
    else:
        chosen = fit(kind)
    if faults := _heading_faults(name, index + 1, headings, titles, chosen):
        raise UnknownLayout(*faults) if chosen.missing else Refusal(*faults)
    places = {column: found[0] for column, found in chosen.places.items()}
    layout = Layout(chosen.kind, index + 1, start[index], headings, places, from_title)
    _check_passed_over(name, layout, start[index + 1 :], vocabulary)
    return layout


def _check_passed_over(
    name: str, layout: Layout, rows: Sequence[Sequence[str]], vocabulary: Vocabulary
) -> None:
    """Passing over a side or a date under an unknown heading would misread every row."""
    readers: dict[str, Callable[[str], object]] = {}
    if layout.kind is Kind.POSITIONS and "side" not in layout.places:
        readers["side"] = words.position_side
    if layout.kind in (Kind.CASH, Kind.BALANCES) and layout.places.keys().isdisjoint(_SIGNS):
        readers["direction"] = _one_word_direction
    if layout.lacks_day:
        readers["date"] = _written_day
    for place, heading in enumerate(layout.headings):
        if vocabulary.knows(heading) or vocabulary.passes_over(heading):
            continue
        texts = {clean(row[place]) for row in rows if place < len(row)} - {""}
        for column, read in readers.items():
            if texts and all(words.reads(read, text) for text in texts):
                problem = Message("file-unknown-heading", column=column)
                raise Refusal(fault(name, layout.heading_row, heading, problem))


def _one_word_direction(text: str) -> None:
    """A description may mention a deposit too, so only the bare word counts."""
    if " " in text or not words.direction(text):
        raise Refusal


def _written_day(text: str) -> None:
    """A plain number may pass for a day by chance."""
    if text.isdigit():
        raise Refusal
    days.day(text)


def _client_in_title(
    titles: Sequence[str], meanings: Sequence[Mapping[str, Match]], vocabulary: Vocabulary
) -> dict[str, str]:
    """One client's ledger names the client above the table, and has no column for it."""
    if any("client" in meaning for meaning in meanings):
        return {}
    pairs = (title.partition(":") for title in titles)
    codes = {
        code.strip()
        for label, _, code in pairs
        if code and vocabulary.columns(label).get("client", 0) >= Match.SURE
    }
    return {"client": codes.pop()} if len(codes) == 1 else {}


def _fit(
    kind: Kind,
    headings: Sequence[str],
    meanings: Sequence[Mapping[str, Match]],
    from_title: Mapping[str, str],
    *,
    told: bool,
) -> _Fit:
    shape = _SHAPES[kind]
    wanted = shape.columns() | {"currency"}
    ranks: dict[str, dict[int, tuple[bool, int]]] = {}
    for place, meaning in enumerate(meanings):
        for column, match in meaning.items():
            rank = 2 * match + (column in shape.synonyms)
            if told and column in shape.synonyms_if_told:
                column, rank = shape.synonyms_if_told[column], 0
            column = shape.synonyms.get(column, column)
            if column in wanted:
                in_rials = not is_in_other_unit(headings[place])
                ranks.setdefault(column, {})[place] = (in_rials, rank)
    places = {
        column: [place for place, rank in found.items() if rank == max(found.values())]
        for column, found in ranks.items()
    }
    present = places.keys() | from_title.keys()
    missing = [
        need.replace("|", " / ").replace("+", " + ")
        for need in shape.needs.split()
        if not any(present >= set(way.split("+")) for way in need.split("|"))
    ]
    return _Fit(kind, places, missing)


def _best(name: str, fits: Sequence[_Fit]) -> _Fit:
    """The kind that explains the most headings.

    One that lacks a single column still competes, or trades without their price would pass for
    positions. Almost any file has a code and a name, so clients must win outright.
    """

    def score(fit: _Fit) -> tuple[bool, int, int]:
        completeness = -2 if fit.kind is Kind.CLIENTS else -len(fit.missing)
        return len(fit.missing) <= 1, len(fit.places), completeness

    best = max(map(score, fits))
    leaders = [fit for fit in fits if score(fit) == best]
    if len(leaders) == 1:
        return leaders[0]
    kinds = ", ".join(fit.kind for fit in leaders)
    key = "file-unknown-kind" if leaders[0].missing else "file-unclear-kind"
    raise UnknownLayout.because(key, file=name, kinds=kinds)


def _heading_faults(
    name: str, row: int, headings: Sequence[str], titles: Sequence[str], fit: _Fit
) -> list[Message]:
    faults = [
        Message("file-missing-column", file=name, kind=fit.kind.value, column=column)
        for column in fit.missing
    ]
    for column, places in fit.places.items():
        heading = headings[places[0]]
        if len(places) > 1:
            twice = Message("file-column-twice", other=headings[places[1]], column=column)
            faults.append(fault(name, row, heading, twice))
        elif is_in_other_unit(heading):
            faults.append(fault(name, row, heading, Message("file-tomans", value=heading)))
    if fit.kind not in (Kind.CLIENTS, Kind.POSITIONS, Kind.HOLDINGS, Kind.COVERS, Kind.RESULTS):
        faults += [
            Message("file-title-in-tomans", file=name, title=title[:100])
            for title in filter(is_in_other_unit, titles)
        ][:1]
    return faults
