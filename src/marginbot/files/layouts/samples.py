"""Finds the tables of a file whose headings may all be unknown, and keeps a sample of each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

from marginbot.core.messages import Refusal, refuse
from marginbot.files import limits
from marginbot.files.broker.heading_rows import HeadingRows, heading_rows
from marginbot.files.broker.sheets import Sheet
from marginbot.files.broker.vocabulary import Mappings, Vocabulary, signature
from marginbot.files.cells import clean
from marginbot.files.formats import archive
from marginbot.files.reader import WITHIN, open_file

FIGURES = re.compile(r"\d[\d,٬./:-]*")
_FIRST_ROWS, _MOST_PATTERNS, _LONGEST_CODE = 5, 500, 3


class Sample:
    """The first rows under some headings, and each later row that has a new pattern of cell."""

    def __init__(self, name: str, start: Sequence[Sequence[str]], found: HeadingRows) -> None:
        self.name, self.headings, self.above = name, found.headings, start[: found.last + 1]
        self.titles = [text for row in start[: found.first] for text in _filled(row)]
        self.rows: list[list[str]] = []
        self._patterns: dict[int, set[str]] = defaultdict(set)

    def see(self, rows: Iterable[list[str]]) -> None:
        with suppress(Refusal):  # Reading the file reports where it breaks off.
            for row in rows:
                if self._is_new(row) or len(self.rows) < _FIRST_ROWS:
                    self.rows.append(row)

    def _is_new(self, row: Sequence[str]) -> bool:
        is_new = False
        for place, cell in enumerate(row[: len(self.headings)]):
            seen = self._patterns[place]
            if len(seen) < _MOST_PATTERNS and (pattern := pattern_of(cell)) not in seen:
                seen.add(pattern)
                is_new = True
        return is_new


def pattern_of(text: str) -> str:
    """Texts that differ only in their figures have one pattern, unless they are short codes."""
    return text if len(text) <= _LONGEST_CODE else FIGURES.sub("0", text)


def samples_of(name: str, content: bytes, mappings: Mappings) -> list[Sample]:
    """Return one sample for each distinct set of headings. The exchange's files have none."""
    vocabulary, members = Vocabulary(mappings), archive.members(name, content)
    files = [(f"{name}{WITHIN}{member}", own) for member, own in members or ()]
    samples: dict[frozenset[str], Sample] = {}
    for file, own in files if members is not None else [(name, content)]:
        last = None
        for sheet in _sheets(file, own, vocabulary):
            if found := _headings(sheet, vocabulary):
                if len(found.headings) > limits.COLUMNS:
                    raise refuse("file-too-many-columns", file=file, limit=limits.COLUMNS)
                title = f"{file}{WITHIN}{sheet.title}" if last else file
                new = Sample(title, sheet.start, found)
                last = samples.setdefault(signature(found.headings), new)
                last.see(_reordered(sheet.below(found.last + 1), found.headings, last.headings))
            elif last:
                last.see(sheet.below(0))
    return list(samples.values())


class _AnyHeading(Vocabulary):
    """With this, the separator is the one that splits a line into the most words."""

    def knows(self, heading: str) -> bool:
        return _is_wordy(heading) and not heading.lstrip()[0].isdigit()


def _sheets(name: str, content: bytes, vocabulary: Vocabulary) -> list[Sheet]:
    with suppress(Refusal):  # The wrong separator can make good quotation marks look stray.
        opened = open_file(name, content, vocabulary)
        if not isinstance(opened, list):
            return []
        if any(heading_rows(sheet.start, vocabulary) for sheet in opened):
            return opened
    opened = open_file(name, content, _AnyHeading(Mappings()))
    return opened if isinstance(opened, list) else []


def _headings(sheet: Sheet, vocabulary: Vocabulary) -> HeadingRows | None:
    """Failing known headings, take the first of the widest rows that hold words alone."""
    rows = [_filled(row[: limits.COLUMNS]) for row in sheet.start]
    widths = [len(row) * all(_is_wordy(text) or text == "#" for text in row) for row in rows]
    widest, known = max(widths, default=0), heading_rows(sheet.start, vocabulary)
    if known and 2 * len(_filled(known.headings)) > widest:
        return known
    if sheet.is_hidden or widest < 2 or 2 * widest <= max(map(len, rows)):
        return None
    index = widths.index(widest)
    return HeadingRows(index, index, [clean(cell) for cell in sheet.start[index]])


def _reordered(
    rows: Iterable[list[str]], own: Sequence[str], wanted: Sequence[str]
) -> Iterable[list[str]]:
    """One layout's tables may have their columns in different orders."""
    if own == wanted:
        return rows
    keys = [signature([heading]) for heading in wanted]
    own_keys = [signature([heading]) for heading in own]
    by_key = (dict(zip(own_keys, row, strict=False)) for row in rows)
    return ([cells.get(key, "") for key in keys] for cells in by_key)


def _filled(row: Sequence[str]) -> list[str]:
    return [text for cell in row if (text := clean(cell))]


def _is_wordy(text: str) -> bool:
    return any(map(str.isalpha, text))
