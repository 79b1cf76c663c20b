"""Reads `headings.toml`: the broker's own headings, words and units."""

from pathlib import Path
from typing import Any

from marginbot.core.messages import Message
from marginbot.files.broker.headings import COLUMNS
from marginbot.files.broker.vocabulary import ANY_HEADING, Mappings, SavedLayout, Unit
from marginbot.files.broker.words import MEANINGS
from marginbot.files.records import Kind
from marginbot.files.rulebook import load_toml, refuse_any

FILE_NAME = "headings.toml"
_Faults = list[tuple[str, Message]]


def read_mappings(path: Path) -> Mappings:
    faults: _Faults = []
    given = load_toml(path)
    layouts = given.pop("layouts") if isinstance(given.get("layouts"), list) else []
    saved = [layout for each in layouts if (layout := _layout(each, faults))]
    found = _mappings(given, faults)
    refuse_any(path, faults)
    return Mappings(found.headings, found.words, found.units, saved)


def _layout(given: Any, faults: _Faults) -> SavedLayout | None:
    when = given.pop("when", None) if isinstance(given, dict) else None
    if not (isinstance(when, list) and when and all(isinstance(each, str) for each in when)):
        faults.append(("layouts", Message("file-setting-when")))
        return None
    kind = given.pop("kind", None)
    if kind is not None and kind not in list(Kind):
        faults.append(("kind", _one_of(Kind)))
    return SavedLayout(when, _mappings(given, faults), kind)


def _mappings(given: dict[str, Any], faults: _Faults) -> Mappings:
    """A line outside any section maps a heading, even one that is called `words`."""

    def section(name: str) -> dict[str, Any]:
        return given.pop(name) if isinstance(given.get(name), dict) else {}

    units, words = section("units"), section("words")
    headings = section("headings") | given
    faults += [
        (heading, Message("file-setting-column", value=str(column)))
        for heading, column in headings.items()
        if not isinstance(column, str) or (column and column not in COLUMNS)
    ]
    faults += [(heading, _one_of(Unit)) for heading in units if units[heading] not in list(Unit)]
    by_heading = {heading: own for heading, own in words.items() if isinstance(own, dict)}
    by_heading[ANY_HEADING] = {w: meaning for w, meaning in words.items() if w not in by_heading}
    for own in by_heading.values():
        faults += [(word, _one_of(MEANINGS)) for word in own if own[word] not in MEANINGS]
    known_units = {heading: Unit(unit) for heading, unit in units.items() if unit in list(Unit)}
    return Mappings(headings, by_heading, known_units)


def _one_of(choices: Any) -> Message:
    return Message("file-setting-choice", known=", ".join(choices))
