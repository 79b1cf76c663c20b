"""A list that chat pages through, the terminal prints as a table, and the report as a sheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic

from marginbot.core.messages import Message
from marginbot.desk.book import Book

Cells = Mapping[str, Any]

if TYPE_CHECKING:
    from typing_extensions import TypeVar  # `typing` has no defaults before Python 3.13.

    Record = TypeVar("Record", default=Any)
else:
    from typing import TypeVar

    Record = TypeVar("Record")

_ONE_LINE_A_ROW = ("calendar",)
_NAME_LETTERS = 28


def _as_named(record: Any) -> Cells:
    """Take a mapping's keys, or a named tuple's fields, for the columns."""
    if isinstance(record, Mapping):
        return record
    return {name.replace("_", "-"): value for name, value in record._asdict().items()}


@dataclass(frozen=True)
class Listing(Generic[Record]):
    """Decisions are made from `records`. Only those that are shown get worded, as `rows`."""

    name: str
    records: Sequence[Record]
    note: Message | None = None
    cells: Callable[[Record], Cells] = _as_named

    @cached_property
    def rows(self) -> list[Cells]:
        return [self.cells(record) for record in self.records]

    @property
    def title(self) -> Message:
        return Message(f"list-{self.name}")

    @property
    def headings(self) -> list[Message]:
        return [Message(f"column-{name}") for name in next(iter(self.rows), ())]


@dataclass(frozen=True)
class Page(Generic[Record]):
    """`listing` holds this page's records alone, and `total` counts those of all pages."""

    listing: Listing[Record]
    number: int
    pages: int
    total: int

    @property
    def message(self) -> Message:
        listing = self.listing
        lines = [Message(f"list-{listing.name}-row", **_for_a_phone(row)) for row in listing.rows]
        lines = lines or [Message("list-empty")]
        groups = [lines] if listing.name in _ONE_LINE_A_ROW else [[line] for line in lines]
        return Message(
            "list-page",
            title=listing.title,
            total=self.total,
            number=self.number + 1,
            pages=self.pages,
            note=listing.note,
            lines=[Message("term-paragraph", lines=group) for group in groups],
        )


def _for_a_phone(row: Cells) -> Cells:
    return {**row, "name": short_name(row["name"], _NAME_LETTERS)} if "name" in row else row


def page_of(
    book: Book, size: int, number: int, make: Callable[..., Listing[Record]], *args: Any
) -> Page[Record]:
    """Make a list and return one page of it, so that a worker hands back only a few records.

    Pages count from 0. A number past the end gives the last page, since a list may have shrunk.
    """
    listing = make(book, *args)
    total = len(listing.records)
    pages = max(1, -(-total // size))
    number = min(max(number, 0), pages - 1)
    records = listing.records[number * size : (number + 1) * size]
    return Page(replace(listing, records=records), number, pages, total)


def short_name(name: str, most: int) -> str:
    """Cut a name that would push the figures off a phone's screen."""
    return name if len(name) <= most else f"{name[: most - 1].rstrip()}…"
