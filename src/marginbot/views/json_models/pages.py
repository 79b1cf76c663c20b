"""A page of a list. Its cursor is a row's number, so rows that come or go shift no other."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from sqlalchemy import Table, select

from marginbot.db.store import Condition
from marginbot.desk.book import Book

T = TypeVar("T")


@dataclass(frozen=True)
class Page(Generic[T]):
    """`next` is the `after` of the following page, and is null on the last."""

    items: list[T]
    next: int | None


class Paging(NamedTuple):
    after: int
    limit: int

    def ids(self, book: Book, table: Table, *where: Condition) -> tuple[list[int], int | None]:
        """Return the ids of the page's rows, and its cursor if more follow."""
        query = select(table.c.id).where(table.c.id > self.after, *where).order_by(table.c.id)
        found = book.db.values(query.limit(self.limit + 1))
        shown = list(found[: self.limit])
        return shown, shown[-1] if len(found) > self.limit else None
