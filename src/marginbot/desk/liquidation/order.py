"""A liquidation order, and what can be told of it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from itertools import starmap

from sqlalchemy import select

from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.book import Book

BUY, SELL = "buy", "sell"


@dataclass(slots=True)
class Order:
    """A row of `tables.LiquidationOrder`, which explains the fields, in a form for bulk work."""

    id: int
    uid: str
    call_id: int
    client: str
    symbol: str
    side: str
    quantity: int
    seen_import: int
    after: str
    issued_at: datetime
    planned_price: int | None = None
    price_limit: int | None = None
    filled: int = 0
    withdrawn: int = 0
    unposted: int = 0
    released_at: datetime | None = None
    released_by: str | None = None
    entered_at: datetime | None = None
    withdrawn_at: datetime | None = None
    stalled_at: datetime | None = None

    @property
    def remaining(self) -> int:
        return max(0, self.quantity - self.filled - self.withdrawn)

    @property
    def awaits_release(self) -> bool:
        return not (self.released_at or self.entered_at)

    @property
    def is_decided(self) -> bool:
        """Whether a person has sent it, and so overruled its holds."""
        return bool(self.released_by or self.entered_at)

    def out_since(self, book: Book) -> datetime | None:
        """Return since when it may have been in the market, or `None` if it cannot have been.

        Dealers work from the order file where there is no order system, and a fill shows the same.
        """
        is_by_hand = self.filled or not book.policy.posts_orders
        return self.released_at or self.entered_at or (self.issued_at if is_by_hand else None)


def orders_of(book: Book, call_ids: Sequence[int]) -> dict[int, list[Order]]:
    found = defaultdict(list)
    for some in chunks(call_ids):
        columns = [tables.orders.c[field.name] for field in fields(Order)]
        query = select(*columns).where(tables.orders.c.call_id.in_(some))
        for order in starmap(Order, book.db.rows(query.order_by(tables.orders.c.id))):
            found[order.call_id].append(order)
    return found
