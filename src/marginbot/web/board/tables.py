"""A list on the board, with search, filters, sorting, paging and export.

A page describes its list once, as a `Table`, and answers with `await show_table(screen, table)`.
Its template extends `list.html` to add actions, or anything above or below the list.
"""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Generic, NamedTuple, TypeVar
from urllib.parse import urlencode

from fastapi import Response

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message, refuse
from marginbot.desk.book import Book
from marginbot.files.spreadsheet import Sheet, workbook
from marginbot.views.browsing import Query, Slice
from marginbot.web.board.rendering import client_url
from marginbot.web.board.shell import Screen

T = TypeVar("T")

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LONGEST_SEARCH = 100


class Cell(NamedTuple):
    """A value with more to it. `tone` is `bad`, `warn`, `good` or `quiet`.

    On the screen `brief` stands for the value, if it is given. An export has the value alone.
    """

    value: Any
    href: str | None = None
    tone: str | None = None
    brief: Any = None


class Column(NamedTuple):
    """`name` is the key of its cell and of its sort. The heading is `column-NAME` by default."""

    name: str
    heading: str | None = None
    is_figure: bool = False
    sorts: bool = True
    wraps: bool = False
    clips: bool = False  # a long text is cut, and shown whole under the pointer

    @property
    def title(self) -> Message:
        return Message(self.heading or f"column-{self.name}")


class Filter(NamedTuple):
    """`unset` words the choice of no option."""

    name: str
    label: Message
    options: Mapping[str, Message]
    unset: Message = Message("board-any")


@dataclass(frozen=True)
class Table(Generic[T]):
    """`fetch(book, query, *arguments)` reads a page, and `cells` words one record by column.

    Both are module-level functions, since an export runs them in a worker. So does every page of
    a table that `is_heavy`.
    """

    name: str
    title: Message
    columns: Sequence[Column]
    fetch: Callable[..., Slice[T]]
    cells: Callable[[T], Mapping[str, Any]]
    filters: Sequence[Filter] = ()
    empty: Message = Message("board-empty")  # noqa: RUF009
    is_heavy: bool = False


class Row(NamedTuple):
    record: Any
    cells: Mapping[str, Cell]


def number_cell(number: int, href: str | None = None) -> Cell:
    """A serial number is text, so that it is not grouped like an amount."""
    return Cell(str(number), href, brief=Message("board-number", number=str(number)))


def time_cell(instant: datetime | None, tone: str | None = None) -> Cell:
    """Show the weekday and the time, which is enough for what is days old at most."""
    if instant is None:
        return Cell(None)
    local = instant.astimezone(TEHRAN)
    weekday = Message("term-weekday", weekday=local.weekday())
    brief = Message("board-weekday-time", weekday=weekday, time=local.time())
    return Cell(instant, tone=tone, brief=brief)


def client_cell(code: str | None) -> Cell:
    return Cell(code, client_url(code) if code else None)


async def show_table(
    screen: Screen,
    table: Table[T],
    *arguments: Any,
    template: str = "list.html",
    also: Callable[[Book], Mapping[str, Any]] | None = None,
    **values: Any,
) -> Response:
    """Answer with a page of the list or, if the address says `export`, with all of it in Excel.

    `also` reads more values for the template, at the same time as the list is read.
    """
    asked = screen.request.query_params
    query = query_of(table, asked)
    if "export" in asked:
        whole = replace(query, size=None)
        content = await screen.desk.in_worker.read(
            _export, table, whole, screen.language, arguments
        )
        saved_as = {"Content-Disposition": f'attachment; filename="{table.name}.xlsx"'}
        return Response(content, headers=saved_as, media_type=_WORKBOOK)
    desk = screen.desk.in_worker if table.is_heavy else screen.desk
    page = desk.read(table.fetch, query, *arguments)
    found, more = await asyncio.gather(page, screen.desk.read(also)) if also else (await page, {})

    def link(**changes: object) -> str:
        """The same list with these parameters changed. It starts again at the first page."""
        parameters = {**asked, "page": None, **changes}
        return "?" + urlencode({name: value for name, value in parameters.items() if value})

    own = {"q", "page", *(each.name for each in table.filters)}
    return screen.render(
        template,
        table=table,
        query=query,
        found=found,
        rows=[Row(record, _cells(table, record)) for record in found.records],
        link=link,
        kept={name: value for name, value in asked.items() if name not in own},
        **values,
        **more,
    )


def query_of(table: Table[T], asked: Mapping[str, str]) -> Query:
    """Read `q`, the filters, `page` and `sort`, in which a leading minus means descending."""
    sort, page, search = asked.get("sort", ""), asked.get("page") or "1", asked.get("q", "").strip()
    column = sort.removeprefix("-")
    filters = {each.name: asked[each.name] for each in table.filters if asked.get(each.name)}
    is_sound = {
        "q": len(search) <= _LONGEST_SEARCH and "\0" not in search,
        "sort": not sort or any(each.sorts and each.name == column for each in table.columns),
        "page": page.isdecimal() and len(page) < 10,
        **{f.name: filters[f.name] in f.options for f in table.filters if f.name in filters},
    }
    for name in (name for name, is_so in is_sound.items() if not is_so):
        raise refuse("board-bad-field", field=name)
    return Query(search, filters, column or None, sort.startswith("-"), int(page))


def _cells(table: Table[T], record: T) -> dict[str, Cell]:
    return {n: v if isinstance(v, Cell) else Cell(v) for n, v in table.cells(record).items()}


def _export(
    book: Book, table: Table[T], query: Query, language: str, arguments: Sequence[Any]
) -> bytes:
    worded = (_cells(table, record) for record in table.fetch(book, query, *arguments).records)
    rows = ([cells[column.name].value for column in table.columns] for cells in worded)
    return workbook([Sheet(table.title, [c.title for c in table.columns], rows)], language)
