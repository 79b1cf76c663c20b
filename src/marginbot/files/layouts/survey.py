"""How a table would be read with the answers so far: its kind, its columns and their words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from marginbot.core.messages import UnknownLayout
from marginbot.files.broker import shapes, words
from marginbot.files.broker.checks import Totals
from marginbot.files.broker.entries import DescribedTrade, Wording, entry_of
from marginbot.files.broker.findings import Findings, Passed
from marginbot.files.broker.layout import Layout
from marginbot.files.broker.leftovers import Leftovers
from marginbot.files.broker.sieve import data_rows
from marginbot.files.broker.vocabulary import Mappings, SavedLayout, Unit, Vocabulary
from marginbot.files.cells import clean, is_blank, word_key
from marginbot.files.layouts.samples import FIGURES, Sample, pattern_of
from marginbot.files.records import Kind

SKIP = "skip"
_Rows = Sequence[Sequence[str]]
_Choice = tuple[Callable[[str], object], tuple[str, ...]]
_SIDES, _FLAGS = ("buy", "sell"), ("yes", "no")
_ENTRIES = ("deposit", "withdrawal", "cash", "cancelled", SKIP)
# For each column of words: its reader, and what a word of the broker's may mean there.
_CHOICES: Mapping[str, _Choice] = {
    "side": (words.trade_side, _SIDES),
    "ledger_side": ({"1": 1, "buy": 1, "2": -1, "sell": -1}.get, _SIDES),
    "direction": (words.direction, ("deposit", "withdrawal")),
    "status": (words.status, ("done", "cancelled", "pending")),
    "type": (words.contract_type, ("future", "call", "put")),
    "kind": (words.is_company, ("person", "company")),
    "halted": (words.is_halted, _FLAGS),
    "fund": (words.is_halted, _FLAGS),
    "method": (words.is_physical, ("cash", "physical")),
}
_OF_POSITIONS: Mapping[str, _Choice] = {
    "side": (words.side_if_any, _SIDES),
    "cover": (words.collateral, ("cash", "shares", "position")),
}


class Role(StrEnum):
    USED = "used"
    AMBIGUOUS = "ambiguous"  # another heading could be the same column of ours
    HARMLESS = "harmless"
    PASSED_OVER = "passed-over"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Word:
    """A distinct cell, or a ledger's wording. `meaning` is `None` if it is unknown."""

    text: str
    meaning: str | None
    choices: Sequence[str]


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    role: Role
    ours: str | None
    unit: Unit | None
    cells: Sequence[str]  # the sample's distinct ones
    words: Sequence[Word] = ()


@dataclass(frozen=True, slots=True)
class Survey:
    """`kind` is `None` if the headings do not tell it. `missing` are the columns that it lacks."""

    sample: Sample
    answers: SavedLayout
    kind: Kind | None
    columns: Sequence[Column]
    missing: Sequence[str]


def survey(sample: Sample, mappings: Mappings, answers: SavedLayout) -> Survey:
    vocabulary, headings = Vocabulary(mappings, answers), sample.headings
    fit = _fit(sample, vocabulary)
    # With no kind no column is in use, and any kind serves to set the totals aside.
    kind, candidates = (fit.kind, fit.places) if fit else (Kind.CLIENTS, {})
    places = {column: each[0] for column, each in candidates.items()}
    layout = Layout(kind, len(sample.above), sample.above, headings, places, {}, vocabulary)
    numbers, totals = range(len(sample.rows)), Totals(layout, Findings())
    kept, _ = data_rows(layout, numbers, sample.rows, totals, Findings())
    rows = [[*map(clean, row), *[""] * (len(headings) - len(row))] for row in kept.values()]
    columns = []
    for place, heading in enumerate(headings):
        cells = list(dict.fromkeys(row[place] for row in rows if not is_blank(row[place])))
        ours = next((column for column, each in candidates.items() if place in each), None)
        if ours:
            role = Role.AMBIGUOUS if len(candidates[ours]) > 1 else Role.USED
        elif vocabulary.passes_over(heading):
            role = Role.PASSED_OVER
        else:
            role = Role.HARMLESS if fit and _is_harmless(layout, place, rows) else Role.UNKNOWN
        column = Column(heading, role, ours, vocabulary.unit(heading), cells)
        if role is Role.USED:
            column = replace(column, words=_words(layout, column, rows))
        columns += [column] if heading or cells else []
    return Survey(sample, answers, fit.kind if fit else None, columns, fit.missing if fit else ())


def _fit(sample: Sample, vocabulary: Vocabulary) -> shapes.Fit | None:
    meanings = [vocabulary.columns(heading) for heading in sample.headings]
    labels = (title.partition(":")[0] for title in sample.titles if ":" in title)
    in_title = {"client" for label in labels if "client" in vocabulary.columns(label)}
    try:
        kind = vocabulary.kind or shapes.best_fit("", sample.headings, meanings, in_title).kind
    except UnknownLayout:
        return None
    return shapes.fit(Kind(kind), sample.headings, meanings, in_title, told=True)


def _is_harmless(layout: Layout, place: int, rows: _Rows) -> bool:
    """A column is harmless if the reader, shown no other unused one, has nothing to say of it."""
    own, findings = layout.headings[place], Findings()
    others = Vocabulary(Mappings({heading: "" for heading in layout.headings if heading != own}))
    leftovers = Leftovers("", replace(layout, vocabulary=others), findings)
    leftovers.see(rows)
    leftovers.report()
    return not (findings.faults or findings.suspicions or findings.notes)


def _words(layout: Layout, column: Column, rows: _Rows) -> list[Word]:
    if column.ours in ("operation", "description"):
        return _wordings(layout, column.ours, rows)
    known = {**_CHOICES, **(_OF_POSITIONS if layout.kind is Kind.POSITIONS else {})}
    if column.ours not in known:
        return []
    (read, choices), own = known[column.ours], layout.vocabulary.words(column.heading)

    def meaning(text: str) -> str | None:
        if not words.reads(read, text):
            return None
        return next((choice for choice in choices if read(choice) == read(text)), "")

    return [Word(text, meaning(own.get(word_key(text), text)), choices) for text in column.cells]


def _wordings(layout: Layout, ours: str, rows: _Rows) -> list[Word]:
    """An unknown wording needs no answer in a row whose other wording says what the entry is."""
    worded = [column for column in ("operation", "description") if column in layout.places]
    own: dict[str, str] = {}
    for column in worded:
        own |= layout.vocabulary.words(layout.heading(column))
    found: dict[str, Word] = {}
    for row in rows:
        meanings = {column: _entry(row[layout.places[column]], own) for column in worded}
        text, meaning = row[layout.places[ours]], meanings[ours]
        if not is_blank(text) and (meaning or not any(meanings.values())):
            word = Word(text if meaning else _without_figures(text), meaning, _ENTRIES)
            found.setdefault(pattern_of(word.text), word)
    return list(found.values())


def _entry(text: str, own: Mapping[str, str]) -> str | None:
    entry = entry_of(text, own)
    if isinstance(entry, DescribedTrade):
        return Wording.TRADE.name.lower()
    if isinstance(entry, Passed):
        return SKIP if entry is Passed.MAPPED else entry.value
    return None if entry is Wording.UNKNOWN else entry.name.lower()


def _without_figures(text: str) -> str:
    """Return the longest stretch with no figure, which the next day's entries will contain too."""
    stretch = max((part.strip(" -:#()") for part in FIGURES.split(text)), key=len)
    return stretch if len(word_key(stretch)) > 2 else text
