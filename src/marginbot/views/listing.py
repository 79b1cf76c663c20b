"""A list that chat pages through, the terminal prints as a table, and the report as a sheet."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from marginbot.core.messages import Message
from marginbot.desk.book import Book

_ONE_LINE_A_ROW = ("calendar",)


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


class Page(NamedTuple):
    """`listing` holds this page's rows alone; `total` counts those of all pages."""

    listing: Listing
    number: int
    pages: int
    total: int

    @property
    def message(self) -> Message:
        name, rows, note = self.listing
        lines = [Message(f"list-{name}-row", **_for_a_phone(row)) for row in rows]
        lines = lines or [Message("list-empty")]
        groups = [lines] if name in _ONE_LINE_A_ROW else [[line] for line in lines]
        return Message(
            "list-page",
            title=self.listing.title,
            total=self.total,
            number=self.number + 1,
            pages=self.pages,
            note=note,
            lines=[Message("term-paragraph", lines=group) for group in groups],
        )


def _for_a_phone(row: Mapping[str, Any]) -> Mapping[str, Any]:
    return {**row, "name": short_name(row["name"], 28)} if "name" in row else row


def page_of(book: Book, size: int, number: int, make: Callable[..., Listing], *args: Any) -> Page:
    """Cut where the list is made, so that a worker hands back a few rows and not the whole book.

    Pages count from 0. A list may have shrunk since its button was made: the last page stands in.
    """
    listing = make(book, *args)
    pages = max(1, -(-len(listing.rows) // size))
    number = min(max(number, 0), pages - 1)
    rows = listing.rows[number * size : (number + 1) * size]
    return Page(listing._replace(rows=rows), number, pages, len(listing.rows))


def short_name(name: str, most: int) -> str:
    """For where a company's full name would push the figures off a phone's screen."""
    return name if len(name) <= most else f"{name[: most - 1].rstrip()}…"
