"""Exposure by underlying, the grid of price moves, and the accounts behind one of its cells."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Annotated, NamedTuple
from urllib.parse import urlencode

from fastapi import Query as Parameter
from fastapi import Response

from marginbot.core.account import Status
from marginbot.core.contracts import ContractType
from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.views.book_version import accounts_version
from marginbot.views.browsing import Query, Slice, from_memory
from marginbot.views.exposure import MOVES, Calls, Exposure, exposure
from marginbot.views.listing import Cells
from marginbot.views.rows.accounts import ExposureRow
from marginbot.views.what_if import Scenario, StressRow, stress
from marginbot.views.wording import cells
from marginbot.views.wording.terms import status_word
from marginbot.views.wording.what_if import price_move
from marginbot.web.board import kept
from marginbot.web.board.client import status_cell
from marginbot.web.board.shell import Screen, page_router
from marginbot.web.board.tables import Cell, Column, Filter, Table, client_cell, show_table

router = page_router()

_HELD = [f"{side}-{kind}" for kind in ("futures", "calls", "puts") for side in ("long", "short")]


class _Row(NamedTuple):
    held: ExposureRow
    after: dict[int, Calls]


class _MoveColumn(Column):
    """Its name is a measure and a percentage, such as `calls_-5`."""

    @property
    def title(self) -> Message:
        percent = int(self.name.rpartition("_")[-1])
        way = "fall" if percent < 0 else "rise" if percent else "still"
        move = Message("page-move", way=way, percent=abs(percent))
        return Message(self.heading, move=move) if self.heading else move


def _grid_cells(underlying: str | None, after: dict[int, Calls]) -> dict[str, Cell]:
    found = {}
    for percent, (accounts, rials) in after.items():
        address = urlencode({"underlying": underlying or "", "move": percent})
        tone = "bad" if accounts > after[0].accounts else "" if accounts else "quiet"
        href = f"/exposure/stress?{address}" if accounts else None
        found[f"calls_{percent}"] = Cell(accounts, href, f"move {tone}", [accounts, rials])
        found[f"shortfall_{percent}"] = Cell(rials)
    return found


def _cells(row: _Row) -> Cells:
    return {**cells.exposure(row.held), **_grid_cells(row.held.underlying, row.after)}


def _underlyings(_: Book, query: Query, found: Exposure | None) -> Slice[_Row]:
    rows = [_Row(row, found.alone[row.underlying]) for row in found.rows] if found else []
    if kind := query.filters.get("type"):
        wanted = ContractType(kind)
        rows = [row for row in rows if row.held.long[wanted] or row.held.short[wanted]]

    def sorted_cell(row: _Row) -> object:
        cell = _cells(row).get(query.sort or "")
        return cell.brief if isinstance(cell, Cell) else cell

    sorts = {query.sort: sorted_cell} if query.sort else {}
    return from_memory(rows, query, sorts, lambda row: (row.held.underlying,))


def _called(_: Book, query: Query, rows: Sequence[StressRow]) -> Slice[StressRow]:
    if status := query.filters.get("status"):
        rows = [row for row in rows if row.status == status]
    return from_memory(
        rows,
        query,
        {
            "client": lambda row: row.client,
            "name": lambda row: row.name,
            "status": lambda row: row.status,
            "shortfall": lambda row: row.shortfall_rials,
        },
        lambda row: (row.client, row.name),
    )


def _called_cells(row: StressRow) -> Cells:
    own = {"client": client_cell(row.client), "status": status_cell(row.status)}
    return {**cells.stressed(row), **own}


_LEADING = [
    Column("underlying"),
    Column("accounts", is_figure=True),
    Column("required", is_figure=True),
]
_GRID = Table(
    "exposure",
    Message("board-exposure"),
    [*_LEADING, *(_MoveColumn(f"calls_{percent}", is_figure=True) for percent in MOVES)],
    _underlyings,
    _cells,
    [Filter("type", Message("page-holding"), {t: Message(f"page-type-{t}") for t in ContractType})],
    Message("page-no-positions"),
)
_POSITIONS = replace(_GRID, columns=[*_LEADING, *(Column(n, is_figure=True) for n in _HELD)])
# A workbook has one number a cell, and room for everything.
_WHOLE = replace(
    _GRID,
    columns=[
        *_POSITIONS.columns,
        *(_MoveColumn(f"calls_{percent}", "page-move-calls") for percent in MOVES),
        *(_MoveColumn(f"shortfall_{percent}", "page-move-shortfall") for percent in MOVES),
    ],
)
_STRESS = Table(
    "stress",
    Message("list-stress"),
    [
        Column("client"),
        Column("name"),
        Column("status", "page-status-now"),
        Column("shortfall", "page-shortfall-after-move", is_figure=True),
    ],
    _called,
    _called_cells,
    [Filter("status", Message("page-status-now"), {s: status_word(s) for s in Status})],
)


@router.get("/exposure")
async def grid(screen: Screen) -> Response:
    return await _show(screen, _GRID)


@router.get("/exposure/positions")
async def positions(screen: Screen) -> Response:
    return await _show(screen, _POSITIONS)


@router.get("/exposure/stress")
async def after_move(
    screen: Screen,
    move: Annotated[int, Parameter(gt=-100, le=1_000)],
    underlying: Annotated[str, Parameter(max_length=200)] = "",
) -> Response:
    scenario = Scenario(Fraction(move), underlying or None)
    job = partial(stress, scenario=scenario)
    latest = await kept.latest(screen, scenario, job, accounts_version)
    rows = latest.figures.value if latest.figures else []
    total = sum(row.shortfall_rials for row in rows)
    note = Message("list-stress-note", move=price_move(scenario), count=len(rows), total=total)
    table = _STRESS if latest.figures else replace(_STRESS, empty=Message("page-working"))
    return await show_table(screen, table, rows, template="stress.html", latest=latest, note=note)


async def _show(screen: Screen, table: Table[_Row]) -> Response:
    latest = await kept.latest(screen, "exposure", exposure, accounts_version)
    found, is_grid = latest.figures.value if latest.figures else None, table is _GRID
    if "export" in screen.request.query_params:
        table = _WHOLE
    elif found is None:
        table = replace(table, empty=Message("page-working"))
    return await show_table(
        screen,
        table,
        found,
        template="exposure.html",
        latest=latest,
        is_grid=is_grid,
        moves=[column for column in table.columns if isinstance(column, _MoveColumn)],
        together=_grid_cells(None, found.together) if found and found.rows else None,
    )
