"""The JSON of `doubts`."""

from dataclasses import dataclass
from datetime import date

from marginbot.db.tables import DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.doubts.register import clients_of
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
    day: date | None
    file: str | None


def doubts(book: Book) -> list[DoubtModel]:
    return [
        DoubtModel(d.id, d.kind, d.client, d.symbol, d.holds_orders, clients_of(d), d.day, d.file)
        for d in doubt_rows(book)
    ]
