"""A table's layout: its kind, and what each of its columns is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from marginbot.core.messages import Message, Refusal, UnknownLayout, refuse
from marginbot.files import days, limits
from marginbot.files.broker import shapes, words
from marginbot.files.broker.heading_rows import HeadingRows
from marginbot.files.broker.headings import Match, is_in_other_unit
from marginbot.files.broker.vocabulary import Unit, Vocabulary
from marginbot.files.cells import clean
from marginbot.files.records import Kind, fault

_UNDATED = (Kind.CLIENTS, Kind.CONTRACTS)
_WITHOUT_MONEY = (Kind.CLIENTS, Kind.POSITIONS, Kind.HOLDINGS, Kind.COVERS, Kind.RESULTS)
_MONEY = (
    "amount", "debit", "credit", "balance", "debit_balance", "credit_balance", "price", "fee",
    "close", "bid", "ask",
)  # fmt: skip
_DAYS = ("date", "cash_date", "delivery_date")
# These only check a row. In another unit they are left out, and do not cost the file.
_CHECKING = ("value", "running_balance", "low", "high", "last")


@dataclass(frozen=True, slots=True)
class Layout:
    kind: Kind
    heading_row: int  # the number of the last row of headings
    above: Sequence[Sequence[str]]  # the titles and headings as written, which pages repeat
    headings: Sequence[str]
    places: Mapping[str, int]  # of our columns among the headings
    from_title: Mapping[str, str]  # what a title gives for every row
    vocabulary: Vocabulary

    @property
    def lacks_day(self) -> bool:
        return self.kind not in _UNDATED and "date" not in self.places

    def heading(self, column: str) -> str:
        return self.headings[self.places[column]] if column in self.places else column

    def unit(self, column: str) -> Unit | None:
        return self.vocabulary.unit(self.heading(column)) if column in self.places else None


def layout_of(
    name: str,
    start: Sequence[Sequence[str]],
    found: HeadingRows,
    kind: Kind | None,
    vocabulary: Vocabulary,
) -> Layout:
    headings = found.headings
    if len(headings) > limits.COLUMNS:
        raise refuse("file-too-many-columns", file=name, limit=limits.COLUMNS)
    vocabulary = vocabulary.for_headings(headings)
    kind = kind or (Kind(vocabulary.kind) if vocabulary.kind else None)
    titles = [text for row in start[: found.first] for cell in row if (text := clean(cell))]
    meanings = [vocabulary.columns(heading) for heading in headings]
    from_title = _client_in_title(titles, meanings, vocabulary)
    if kind is None:
        chosen = shapes.best_fit(name, headings, meanings, set(from_title))
    else:
        chosen = shapes.fit(kind, headings, meanings, set(from_title), told=True)
    for column in _CHECKING:
        unusable = [
            place
            for place in chosen.places.get(column, ())
            if _is_foreign(headings[place], vocabulary)
        ]
        if unusable or len(chosen.places.get(column, ())) > 1:
            del chosen.places[column]
    if faults := _heading_faults(name, found, titles, chosen, vocabulary):
        raise UnknownLayout(*faults) if chosen.missing else Refusal(*faults)
    places = {column: each[0] for column, each in chosen.places.items()}
    places |= _day_elsewhere(places, start[found.last + 1 :])
    if chosen.kind is Kind.RESULTS and "accepted" in places:
        from_title |= _method_in_words([*titles, name], places)
    above = start[: found.last + 1]
    return Layout(chosen.kind, found.last + 1, above, headings, places, from_title, vocabulary)


def heeds_unit_notes(kind: Kind, headings: Sequence[str], vocabulary: Vocabulary) -> bool:
    """A title or footer in tomans matters to a table of money whose units are not mapped."""
    return kind not in _WITHOUT_MONEY and not any(map(vocabulary.unit, headings))


def _is_foreign(heading: str, vocabulary: Vocabulary) -> bool:
    return is_in_other_unit(heading) and vocabulary.unit(heading) is None


def _day_elsewhere(places: dict[str, int], rows: Sequence[Sequence[str]]) -> dict[str, int]:
    """A settlement report's day has its own heading, and a "time" may hold the day as well."""
    if named := [column for column in _DAYS if column in places]:
        return {"date": places[named[0]]}
    place = places.get("time")
    written = [clean(row[place]) for row in rows if place is not None and place < len(row)]
    if any(not text.isdigit() and words.reads(days.moment, text) for text in written):
        return {"date": places.pop("time")}
    return {}


def _method_in_words(titles: Sequence[str], places: Mapping[str, int]) -> dict[str, str]:
    """A report on one method of settlement names it in a heading, a title or the file's name."""
    by_heading = {"cash": "cash_date" in places, "physical": "delivery_date" in places}
    said = " ".join(titles).casefold()
    by_title = {
        "cash": "cash" in said or "نقدی" in said,
        "physical": "physical" in said or "delivery" in said or "فیزیکی" in said,
    }
    for found in (by_heading, by_title):
        if sum(found.values()) == 1:
            return {"method": max(found, key=found.__getitem__)}
    return {}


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


def _heading_faults(
    name: str, found: HeadingRows, titles: Sequence[str], fit: shapes.Fit, vocabulary: Vocabulary
) -> list[Message]:
    row, headings = found.last + 1, found.headings
    faults = [
        Message("file-missing-column", file=name, kind=fit.kind.value, column=column)
        for column in fit.missing
    ]
    for column, places in fit.places.items():
        heading = headings[places[0]]
        if len(places) > 1:
            twice = Message("file-column-twice", other=headings[places[1]], column=column)
            faults.append(fault(name, row, heading, twice))
        elif _is_foreign(heading, vocabulary):
            faults.append(fault(name, row, heading, Message("file-tomans", value=heading)))
    money = [headings[place] for column in _MONEY for place in fit.places.get(column, ())]
    is_half_mapped = len({vocabulary.unit(heading) is None for heading in money}) > 1
    if is_half_mapped or heeds_unit_notes(fit.kind, headings, vocabulary):
        faults += [
            Message("file-title-in-tomans", file=name, title=title[:100])
            for title in filter(is_in_other_unit, titles)
        ][:1]
    return faults
