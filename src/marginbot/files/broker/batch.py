"""Reads a run of rows column by column, and each distinct text in a column only once."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from operator import itemgetter
from typing import Any

from marginbot.core.messages import Message, Refusal
from marginbot.files.broker.layout import Layout
from marginbot.files.broker.vocabulary import RIALS_IN, Unit
from marginbot.files.cells import clean, in_rials, is_blank, word_key

REQUIRED: Any = object()
WORD_COLUMNS = {
    "side", "direction", "status", "type", "kind", "cover", "halted", "fund", "method", "currency",
    "ledger_side",
}  # fmt: skip
_FAULTY = object()
_MEMORY = 300_000  # texts kept for a column, which is more than a broker has clients


class _Memo(dict[Any, Any]):
    """A reader's results. What it refuses is kept as the `Message` that says why."""

    def __init__(self, read: Callable[[Any], Any]) -> None:
        self._read = read
        self.has_faults = False

    def __missing__(self, key: Hashable) -> Any:
        try:
            value = self._read(key)
        except Refusal as refusal:
            value = refusal.reasons[0]
            self.has_faults = True
        self[key] = value
        return value


class Batch:
    """The rows in hand. Once there are `faults`, the values read are of no use."""

    def __init__(self, layout: Layout, day: date | None) -> None:
        self.layout = layout
        self.day = day
        self.numbers: Sequence[int] = ()
        self.faults: list[tuple[int, str, Message]] = []
        self._rows: Sequence[Sequence[str]] = ()
        self._memos: dict[Hashable, _Memo] = {}
        self._mapped: dict[str, tuple[dict[str, str], int | None]] = {}

    def load(self, numbers: Sequence[int], rows: Sequence[Sequence[str]]) -> None:
        self.numbers, self._rows, self.faults = numbers, rows, []

    def has(self, column: str) -> bool:
        return column in self.layout.places

    def column(self, column: str, read: Callable[[str], Any], blank: Any = REQUIRED) -> list[Any]:
        """Read one column. `blank` stands for each empty cell, and for a missing column."""

        def read_cell(cell: str) -> Any:
            text = clean(cell)
            if not is_blank(text):
                return self._as_mapped(column, read, text)
            if blank is REQUIRED:
                raise Refusal(Message("file-empty-cell"))
            return blank

        if self.has(column):
            cells: Iterable[str] = map(itemgetter(self.layout.places[column]), self._rows)
        elif column in self.layout.from_title:
            cells = [self.layout.from_title[column]] * len(self._rows)
        else:
            return [blank] * len(self._rows)
        return self._through(column, read, read_cell, cells)

    def _as_mapped(self, column: str, read: Callable[[str], Any], text: str) -> Any:
        """Apply the broker's own word for the cell, or unit for its column."""
        if column not in self._mapped:
            own = self.layout.vocabulary.words(self.layout.heading(column))
            unit = self.layout.unit(column)
            self._mapped[column] = (
                own if column in WORD_COLUMNS else {},
                RIALS_IN.get(unit or Unit.RIALS),
            )
        own, rials = self._mapped[column]
        if rials:
            return read(str(in_rials(text, rials)))
        return read(own.get(word_key(text), text) if own else text)

    def combine(self, column: str, join: Callable[..., Any], *columns: Sequence[Any]) -> list[Any]:
        """Apply `join` to each row's values, except in rows that already have a fault."""

        def join_values(values: tuple[Any, ...]) -> Any:
            return _FAULTY if _FAULTY in values else join(*values)

        return self._through(column, join, join_values, zip(*columns, strict=True))

    def _through(
        self, column: str, tag: Hashable, read: Callable[[Any], Any], keys: Iterable[Any]
    ) -> list[Any]:
        memo = self._memos.get((column, tag))
        if memo is None or len(memo) > _MEMORY:
            memo = self._memos[column, tag] = _Memo(read)
        values = list(map(memo.__getitem__, keys))
        if memo.has_faults:
            place = self.layout.places.get(column)
            heading = column if place is None else self.layout.headings[place]
            self.faults += [
                (number, heading, value)
                for number, value in zip(self.numbers, values, strict=True)
                if type(value) is Message
            ]
            return [_FAULTY if type(value) is Message else value for value in values]
        return values
