"""A table for the terminal. No figure is ever cut or folded, however narrow the window."""

import re
import sys
from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

# Rich lays out about a thousand rows a second.
_MOST_ROWS_LAID_OUT = 2_000
_PERSIAN = re.compile(r"[\u0600-\u06ff]")
_LEFT_TO_RIGHT = "\u200e"
_PERSIAN_LETTER = re.compile(r"[\u0621-\u064a\u066e-\u06d3]")
_CELL = re.compile(r"[^ ]+(?: [^ ]+)*")
_ISOLATED = "\u2067{}\u2069"
_GAP = 2


def lay_out(
    lines: Sequence[Sequence[str]], are_figures: Sequence[bool], *, is_persian: bool
) -> str:
    """The first line holds the headings. A very long table gets tabs between its columns."""
    if len(lines) > _MOST_ROWS_LAID_OUT:
        return "\n".join("\t".join(line) for line in lines)
    console = Console()
    columns = list(zip(*lines, strict=True))
    widths = _widths(columns, console.width if console.is_terminal else sys.maxsize)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    if is_persian:
        table.header_style = ""  # Its escape codes would hide the gaps that part the cells.
    for heading, width, is_figure in zip(lines[0], widths, are_figures, strict=True):
        table.add_column(Text(heading), justify="right" if is_figure else "left", width=width)
    for line in lines[1:]:
        table.add_row(*map(Text, line))
    console.width = sum(widths) + _GAP * len(widths)
    with console.capture() as drawn:
        console.print(table)
    trimmed = (line.rstrip() for line in drawn.get().splitlines())
    if not console.is_terminal:
        return "\n".join(trimmed)
    return "\n".join(_fenced(_isolated(line) if is_persian else line) for line in trimmed)


def _isolated(line: str) -> str:
    """Every line runs from the left, so that columns line up, and a Persian cell from the right."""

    def isolate(cell: re.Match[str]) -> str:
        return _ISOLATED.format(cell[0]) if _PERSIAN_LETTER.search(cell[0]) else cell[0]

    return _LEFT_TO_RIGHT + _CELL.sub(isolate, line)


def _fenced(line: str) -> str:
    """A terminal that reorders Persian would otherwise swap it with the figures beside it."""
    return re.sub(" {2,}", rf"{_LEFT_TO_RIGHT}\g<0>", line) if _PERSIAN.search(line) else line


def _widths(columns: Sequence[Sequence[str]], room: int) -> list[int]:
    """Wraps the columns that have most to give, but none below its longest word."""
    widths = [max(map(cell_len, column)) for column in columns]
    least = [max(map(cell_len, " ".join(column).split()), default=0) for column in columns]
    for _ in range(sum(widths) + _GAP * (len(widths) - 1) - room):
        spare, place = max((width - least[place], place) for place, width in enumerate(widths))
        widths[place] -= bool(spare)
    return widths
