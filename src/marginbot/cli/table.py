"""A table for the terminal. No figure is ever cut or folded, however narrow the window."""

import re
import sys
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from marginbot.cli.output import text_of
from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message

# Rich lays out about a thousand rows a second.
MOST_ROWS_LAID_OUT = 2_000
_PERSIAN = re.compile(r"[\u0600-\u06ff]")
_LEFT_TO_RIGHT = "\u200e"
_GAP = 2


def print_table(headings: Sequence[Message], rows: Sequence[Sequence[object]]) -> None:
    """A very long table is printed with tabs between its columns."""
    lines = [[_cell(value) for value in row] for row in (headings, *rows)]
    if len(rows) > MOST_ROWS_LAID_OUT:
        print("\n".join("\t".join(line) for line in lines))
        return
    console = Console()
    columns = list(zip(*lines, strict=True))
    widths = _widths(columns, console.width if console.is_terminal else sys.maxsize)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for place, (heading, width) in enumerate(zip(lines[0], widths, strict=True)):
        is_figure = any(type(row[place]) in (int, Fraction) for row in rows)
        table.add_column(Text(heading), justify="right" if is_figure else "left", width=width)
    for line in lines[1:]:
        table.add_row(*(_text(cell, console) for cell in line))
    console.width = sum(widths) + _GAP * len(widths)
    console.print(table)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        local = value.astimezone(TEHRAN)
        return f"{text_of(local.date())} {text_of(local.time())}"
    return text_of(value).replace("\n", " ")


def _text(cell: str, console: Console) -> Text:
    """A terminal that reorders Persian would otherwise swap it with the figures beside it."""
    needs_mark = console.is_terminal and _PERSIAN.search(cell)
    return Text(cell + _LEFT_TO_RIGHT if needs_mark else cell)


def _widths(columns: Sequence[Sequence[str]], room: int) -> list[int]:
    """Wraps the columns that have most to give, but none below its longest word."""
    widths = [max(map(cell_len, column)) for column in columns]
    least = [max(map(cell_len, " ".join(column).split()), default=0) for column in columns]
    for _ in range(sum(widths) + _GAP * (len(widths) - 1) - room):
        spare, place = max((width - least[place], place) for place, width in enumerate(widths))
        widths[place] -= bool(spare)
    return widths
