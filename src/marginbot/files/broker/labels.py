"""A title, a sheet's name or a file's name can say what no column does."""

import re
from collections.abc import Sequence

from marginbot.core.messages import refuse
from marginbot.files.broker.entries import is_undone
from marginbot.files.broker.layout import Layout
from marginbot.files.cells import clean
from marginbot.files.records import Kind

_SIGNS = ("direction", "debit", "side", "long", "description", "operation")
# By kind: the column of the figure, the words for a negative one, and those for a positive one.
_WORDS = {
    Kind.CASH: ("amount", re.compile("برداشت|withdraw"), re.compile("واریز|deposit")),
    Kind.POSITIONS: (
        "quantity",
        re.compile(r"(?<!اختیار )فروش|\bshorts?\b"),
        re.compile(r"خرید|\blongs?\b"),
    ),
}


def check_labels(name: str, sheet: str, layout: Layout, rows: Sequence[Sequence[str]]) -> None:
    """Refuse a table that is labelled as cancelled, or as negative while no figure has a sign."""
    titles = [sheet, *(clean(cell) for row in layout.above[:-1] for cell in row)]
    is_movement = layout.kind in (Kind.CASH, Kind.TRADES)
    if (
        is_movement
        and "status" not in layout.places
        and (label := next(filter(is_undone, titles), ""))
    ):
        raise refuse("file-labelled-cancelled", file=name, label=label[:100])
    if layout.kind not in _WORDS or not layout.places.keys().isdisjoint(_SIGNS):
        return
    column, negative, positive = _WORDS[layout.kind]
    place = layout.places[column]
    figures = [row[place].strip() for row in rows if place < len(row)]
    if not any(figures) or any(mark in figure for figure in figures for mark in "-−("):
        return
    for label in (*titles, name):
        words = label.casefold().replace("_", " ")
        if negative.search(words) and not positive.search(words):
            raise refuse("file-labelled-negative", file=name, label=label[:100])
