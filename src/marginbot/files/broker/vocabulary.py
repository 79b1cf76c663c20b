"""What headings, words and units mean: by our own lists, or as the broker has mapped them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from marginbot.files.broker.headings import Match, built_in_columns, heading_key
from marginbot.files.cells import clean, word_key


class Unit(StrEnum):
    RIALS = "rials"
    TOMANS = "tomans"
    THOUSAND_RIALS = "thousand rials"
    MILLION_RIALS = "million rials"
    CONTRACTS = "contracts"
    SHARES = "shares"


RIALS_IN = {Unit.TOMANS: 10, Unit.THOUSAND_RIALS: 1_000, Unit.MILLION_RIALS: 1_000_000}
# In `Mappings.words`, the heading that stands for every column.
ANY_HEADING = ""


@dataclass(frozen=True, slots=True)
class Mappings:
    """The broker's `headings.toml`. A heading that is mapped to nothing is passed over.

    `layouts` hold only for files with just those headings, and there they come first.
    """

    headings: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by heading
    units: Mapping[str, Unit] = field(default_factory=dict)
    layouts: Sequence["SavedLayout"] = ()


@dataclass(frozen=True, slots=True)
class SavedLayout:
    when: Sequence[str]
    mappings: Mappings
    kind: str | None = None


def key_of_text(text: str) -> str:
    return word_key(clean(text))


def signature(headings: Iterable[str]) -> frozenset[str]:
    return frozenset(map(key_of_text, headings)) - {""}


class Vocabulary:
    def __init__(self, mappings: Mappings, layout: SavedLayout | None = None) -> None:
        self._mappings, self.kind = mappings, layout.kind if layout else None
        self._headings: dict[str, str] = {}
        self._units: dict[str, Unit] = {}
        self._words: dict[str, dict[str, str]] = {}
        for each in (mappings, layout.mappings) if layout else (mappings,):
            self._headings |= {key_of_text(h): column for h, column in each.headings.items()}
            self._units |= {key_of_text(h): unit for h, unit in each.units.items()}
            for heading, words in each.words.items():
                own = self._words.setdefault(key_of_text(heading), {})
                own |= {key_of_text(word): meaning for word, meaning in words.items()}
        self._layouts = {signature(each.when): each for each in mappings.layouts}
        self._in_layouts = frozenset().union(*self._layouts)

    def for_headings(self, headings: Sequence[str]) -> "Vocabulary":
        """Return the vocabulary with the answers that were saved for this layout, if any."""
        saved = self._layouts.get(signature(headings)) if self._layouts else None
        return Vocabulary(self._mappings, saved) if saved else self

    def columns(self, heading: str) -> Mapping[str, Match]:
        column = self._mapped(heading)
        if column is None:
            return built_in_columns(heading)
        return {column: Match.MAPPED} if column else {}

    def knows(self, heading: str) -> bool:
        """Say whether the text could be a heading, in any layout."""
        is_saved = self._in_layouts and key_of_text(heading) in self._in_layouts
        return bool(is_saved or self.columns(heading))

    def passes_over(self, heading: str) -> bool:
        return self._mapped(heading) == ""

    def unit(self, heading: str) -> Unit | None:
        return self._units.get(key_of_text(heading)) if self._units else None

    def words(self, heading: str) -> dict[str, str]:
        """Return our word for each of the broker's under that heading, by `word_key`."""
        return self._words.get(ANY_HEADING, {}) | self._words.get(key_of_text(heading), {})

    def _mapped(self, heading: str) -> str | None:
        if not self._headings:
            return None
        return self._headings.get(key_of_text(heading), self._headings.get(heading_key(heading)))
