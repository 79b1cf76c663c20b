"""Finds a table's headings, in one row or two, below whatever titles it has."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from marginbot.files import limits
from marginbot.files.broker.headings import heading_key, is_in_other_unit
from marginbot.files.broker.vocabulary import Vocabulary
from marginbot.files.cells import clean


class HeadingRows(NamedTuple):
    """`first` and `last` are indexes among the sheet's rows."""

    first: int
    last: int
    headings: list[str]


def heading_rows(start: Sequence[Sequence[str]], vocabulary: Vocabulary) -> HeadingRows | None:
    """Return the first row with the most headings, joined with a neighbour that completes it."""

    def known(row: Sequence[str]) -> int:
        return len(set(filter(vocabulary.knows, row[: limits.COLUMNS])))

    counts = [known(row) for row in start]
    if max(counts, default=0) < 2:
        return None
    index = counts.index(max(counts))
    found = HeadingRows(index, index, [clean(heading) for heading in start[index]])
    for top in (index, index - 1):
        pair = [[clean(cell) for cell in row[: limits.COLUMNS]] for row in start[top : top + 2]]
        if top < 0 or len(pair) < 2 or any(_has_figure(row) for row in pair):
            continue
        upper, lower = pair
        joined = _joined(upper, lower, vocabulary)
        completes = [
            _is_unit(below) or bool(above and vocabulary.knows(f"{above} {below}"))
            for above, below in zip_longest(upper, lower, fillvalue="")
            if below
        ]
        if (top == index and completes and all(completes)) or known(joined) > counts[index]:
            return HeadingRows(top, top + 1, joined)
    return found


def _has_figure(row: Sequence[str]) -> bool:
    return any(letter.isdigit() for cell in row for letter in cell)


def _is_unit(text: str) -> bool:
    return is_in_other_unit(text) or not heading_key(text)


def _joined(upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary) -> list[str]:
    """A merged cell heads the columns that follow it, as "open position" does "buy" and "sell"."""
    cells = list(zip_longest(upper, lower, fillvalue=""))
    headings, group = [], ""
    for top, below in cells:
        group = top or group
        both = f"{group} {below}".strip()
        if not below:
            headings.append(top)
        elif vocabulary.knows(both) or not vocabulary.knows(below):
            headings.append(both)
        else:
            headings.append(f"{below} ({group})" if is_in_other_unit(group) else below)
    return headings
