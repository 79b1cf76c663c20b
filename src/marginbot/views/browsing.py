"""Searching, sorting and paging a list, in SQL where its rows are stored."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Select, func, or_, select, true

from marginbot.core.names import key_of
from marginbot.db.store import Condition, Model, chunks
from marginbot.db.tables.columns import table_of
from marginbot.desk.book import Book

T = TypeVar("T")
U = TypeVar("U")

PAGE_ROWS = 50


@dataclass(frozen=True)
class Query:
    """What a reader asks of a list. Pages count from 1, and with no `size` there is only one."""

    search: str = ""
    filters: Mapping[str, str] = field(default_factory=dict)
    sort: str | None = None
    is_descending: bool = False
    page: int = 1
    size: int | None = PAGE_ROWS


@dataclass(frozen=True)
class Slice(Generic[T]):
    """One page of a list. `total` counts the records of all pages."""

    records: Sequence[T]
    total: int
    page: int = 1
    pages: int = 1

    def holding(self, records: Iterable[U]) -> "Slice[U]":
        return Slice(list(records), self.total, self.page, self.pages)


def matches(search: str, *columns: ColumnElement[Any]) -> Condition:
    """A row matches if one of the columns holds the text, whatever its spaces and case."""
    if not (wanted := key_of(search)):
        return true()
    bare = (func.replace(func.replace(column, " ", ""), "\u200c", "") for column in columns)
    return or_(*(column.icontains(wanted, autoescape=True) for column in bare))


def from_database(
    book: Book,
    rows: Select[*tuple[Any, ...]],
    query: Query,
    sorts: Mapping[str, Any],
    usual: Sequence[Any],
) -> Slice[tuple[Any, ...]]:
    """Fetch one page. The `usual` order also breaks ties, so it must end in a unique column."""
    total = book.db.value(select(func.count()).select_from(rows.subquery()))
    page, pages, start = _place(total, query)
    if (key := sorts.get(query.sort or "")) is not None:
        rows = rows.order_by((key.desc() if query.is_descending else key.asc()).nulls_last())
    found = book.db.rows(rows.order_by(*usual).offset(start).limit(query.size))
    return Slice(found, total, page, pages)


def by_id(book: Book, model: type[Model], ids: Sequence[int]) -> list[Model]:
    """Fetch the stored rows of a page, in the page's order."""
    key = table_of(model).c.id
    found = {vars(row)["id"]: row for s in chunks(ids) for row in book.db.find(model, key.in_(s))}
    return [found[number] for number in ids]


def from_memory(
    records: Iterable[T],
    query: Query,
    sorts: Mapping[str, Callable[[T], Any]],
    searched: Callable[[T], Iterable[str | None]],
) -> Slice[T]:
    """Search, sort and page records that are worked out and not stored, given in usual order."""
    found = list(records)
    if wanted := key_of(query.search).casefold():
        found = [r for r in found if any(wanted in key_of(t or "").casefold() for t in searched(r))]
    if key := sorts.get(query.sort or ""):
        known = sorted(
            (r for r in found if key(r) is not None), key=key, reverse=query.is_descending
        )
        found = known + [r for r in found if key(r) is None]
    page, pages, start = _place(len(found), query)
    return Slice(found[start:][: query.size], len(found), page, pages)


def _place(total: int, query: Query) -> tuple[int, int, int]:
    """A page past the end gives the last one, since a list may have shrunk."""
    size = query.size or max(total, 1)
    pages = max(1, -(-total // size))
    page = min(max(query.page, 1), pages)
    return page, pages, (page - 1) * size
