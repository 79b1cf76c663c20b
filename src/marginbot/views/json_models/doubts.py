"""The JSON of `doubts`."""

from dataclasses import dataclass

from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.doubts.register import clients_of, open_doubts
from marginbot.views.json_models import Day
from marginbot.views.json_models.pages import Page, Paging
from marginbot.views.rows.doubts import doubt_rows


@dataclass(frozen=True)
class DoubtModel:
    """`clients` are all that it names. It is null for a doubt about a symbol or the whole book."""

    id: int
    kind: DoubtKind
    client: str | None
    symbol: str | None
    holds_orders: bool
    clients: list[str] | None
    day: Day | None
    file: str | None


def doubts(book: Book) -> list[DoubtModel]:
    return list(map(_model, doubt_rows(book)))


def page_of_doubts(book: Book, paging: Paging) -> Page[DoubtModel]:
    """Return some of the open doubts, in the order in which they were raised."""
    c = tables.doubts.c
    ids, cursor = paging.ids(book, tables.doubts, c.settled_at.is_(None), c.dismissed_at.is_(None))
    return Page(list(map(_model, open_doubts(book, c.id.in_(ids)))), cursor)


def _model(d: tables.Doubt) -> DoubtModel:
    return DoubtModel(
        d.id, d.kind, d.client, d.symbol, d.holds_orders, clients_of(d), d.day, d.file
    )
