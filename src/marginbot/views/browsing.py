"""Searching, sorting and paging a list, in SQL where its rows are stored."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Generic, TypeVar

from sqlalchemy import Boolean, ColumnElement, FunctionElement, Select, func, or_, select, true
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler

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
    # Stripping every row is slow, so a row must first hold the letters in that order.
    letters = "%".join(["", *filter(str.isalnum, wanted), ""])

    def holds(column: ColumnElement[Any]) -> Condition:
        bare = func.replace(func.replace(column, " ", ""), "\u200c", "")
        as_it_is = column.contains(wanted, autoescape=True)
        return _LikeInAnyCase(column, letters) & (
            as_it_is | bare.icontains(wanted, autoescape=True)
        )

    return or_(*map(holds, columns))


class _LikeInAnyCase(FunctionElement[bool]):
    """SQLite's LIKE ignores case by itself, and `ilike` would copy every row to lower it."""

    type = Boolean()
    inherit_cache = True


@compiles(_LikeInAnyCase)
def _write_like(like: _LikeInAnyCase, compiler: SQLCompiler, **options: Any) -> str:
    text, pattern = (compiler.process(part, **options) for part in like.clauses)
    return f"({text} {'LIKE' if compiler.dialect.name == 'sqlite' else 'ILIKE'} {pattern})"


def from_database(
    book: Book,
    rows: Select[*tuple[Any, ...]],
    query: Query,
    sorts: Mapping[str, Any],
    usual: Sequence[Any],
) -> Slice[tuple[Any, ...]]:
    """Fetch one page. The `usual` order also breaks ties, so it must end in a unique column."""
    counted = select(func.count()).select_from(rows.subquery())
    if (key := sorts.get(query.sort or "")) is not None:
        rows = rows.order_by((key.desc() if query.is_descending else key.asc()).nulls_last())
    rows = rows.order_by(*usual).limit(query.size)
    first = book.db.rows(rows) if query.page == 1 else None
    if first is not None and (query.size is None or len(first) < query.size):
        return Slice(first, len(first))
    total = book.db.value(counted)
    page, pages, start = _place(total, query)
    return Slice(first or book.db.rows(rows.offset(start)), total, page, pages)


def by_id(book: Book, model: type[Model], ids: Sequence[int]) -> list[Model]:
    """Fetch the stored rows of a page, in the page's order."""
    key = table_of(model).c.id
    found = {vars(row)["id"]: row for s in chunks(ids) for row in book.db.find(model, key.in_(s))}
    return [found[number] for number in ids]


def from_memory(
    records: Iterable[T],
    query: Query,
    sorts: Mapping[str, Callable[[T], Any]],
    searched: Callable[[T], tuple[str | None, ...]],
) -> Slice[T]:
    """Search, sort and page records that are worked out and not stored, given in usual order."""
    found = list(records)
    if wanted := key_of(query.search).casefold():
        found = [r for r in found if wanted in _search_key(searched(r))]
    if key := sorts.get(query.sort or ""):
        known = sorted(
            (r for r in found if key(r) is not None), key=key, reverse=query.is_descending
        )
        found = known + [r for r in found if key(r) is None]
    page, pages, start = _place(len(found), query)
    return Slice(found[start:][: query.size], len(found), page, pages)


@lru_cache(maxsize=2**16)
def _search_key(texts: tuple[str | None, ...]) -> str:
    """Join the texts' keys with spaces. No key holds one, so a search cannot span two texts."""
    return " ".join(key_of(text or "") for text in texts).casefold()


def _place(total: int, query: Query) -> tuple[int, int, int]:
    """A page past the end gives the last one, since a list may have shrunk."""
    size = query.size or max(total, 1)
    pages = max(1, -(-total // size))
    page = min(max(query.page, 1), pages)
    return page, pages, (page - 1) * size
