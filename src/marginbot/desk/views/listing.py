"""A list that chat pages through, the terminal prints as a table, and the report as a sheet."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.book import Book


class Listing(NamedTuple):
    """Every row has the same keys, which name its columns."""

    name: str
    rows: Sequence[Mapping[str, Any]]
    note: Message | None = None

    @property
    def title(self) -> Message:
        return Message(f"list-{self.name}")

    @property
    def headings(self) -> list[Message]:
        return [Message(f"column-{name}") for name in (self.rows[0] if self.rows else ())]


def names(book: Book) -> dict[str, str]:
    return {
        row[0]: row[1] for row in book.db.rows(select(tables.clients.c.code, tables.clients.c.name))
    }
