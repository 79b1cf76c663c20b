"""Releasing orders to the broker's order system, and posting them until they are accepted."""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import select

from marginbot.core.messages import Message, refuse
from marginbot.db import codec, tables
from marginbot.db.store import Record, chunks
from marginbot.desk import calls
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import alert_desk_daily
from marginbot.desk.instructions import Order
from marginbot.desk.orders import orders_of

_instructions = tables.instructions.c
_TRIES_BEFORE_ALERT = 3
_LONGEST_PAUSE_SECONDS = 30


def unfilled(book: Book) -> list[Order]:
    liquidating = calls.current(book, tables.calls.c.state == "liquidating")
    by_call = orders_of(book, [call.id for call in liquidating])
    return [order for orders in by_call.values() for order in orders if order.remaining]


def release(book: Book, numbers: Sequence[int] | None = None, through: int | None = None) -> int:
    """Those orders and the ones they must follow, or all up to the number `through`.

    `through` keeps a button on an old list from releasing orders that its reader never saw.
    """
    if not book.policy.posts_orders:
        raise refuse("error-no-webhook")
    calls.review_all(book)
    live = {order.id: order for order in unfilled(book)}
    for number in numbers or ():
        if number not in live:
            raise refuse("error-unknown-order", order=str(number))
    chosen = [live[n] for n in numbers or live if through is None or n <= through]
    uids = {uid for order in chosen for uid in (order.uid, *order.after.split())}
    released = {o.id: o for o in live.values() if o.uid in uids and not o.released_at}
    for some in chunks(list(released)):
        o = tables.orders.c
        book.db.update(tables.orders, o.id.in_(some), released_at=book.now, unposted=o.filled)
        is_placing = _instructions.order_id.in_(some) & _instructions.expires_at.is_not(None)
        book.db.update_all(
            tables.instructions,
            [
                {
                    "id": row.id,
                    "due_at": book.now,
                    "body": _as_it_stands(row, released[row.order_id]),
                }
                for row in book.db.find(tables.instructions, is_placing)
            ],
        )
    for order in released.values():
        book.record("order-release", order.client, order=order.id, quantity=order.remaining)
    return len(released)


def _as_it_stands(placing: Record, order: Order) -> str:
    """What was filled or withdrawn while the order waited is never posted."""
    return codec.dump({**codec.load(placing.body), "quantity": order.remaining})


def due_posts(book: Book, limit: int) -> list[Record]:
    """Each client's oldest unposted instruction, if its time has come: order matters."""
    query = select(tables.instructions).where(_instructions.due_at.is_not(None))
    live = _instructions.expires_at.is_(None) | (_instructions.expires_at > book.now)
    oldest: dict[str, Record] = {}
    for row in book.db.rows(query.where(live).order_by(_instructions.id).limit(20 * limit)):
        oldest.setdefault(row.client, row)
    return [row for row in oldest.values() if row.due_at <= book.now][:limit]


def note_posts(book: Book, outcomes: Sequence[tuple[Record, str | None]]) -> None:
    """Each instruction comes with why it failed, or `None`."""
    for row, problem in outcomes:
        if problem is None:
            book.db.update(tables.instructions, row.id, due_at=None, posted_at=book.now)
        else:
            pause = timedelta(seconds=min(2**row.tries, _LONGEST_PAUSE_SECONDS))
            still_due = (_instructions.id == row.id) & _instructions.due_at.is_not(None)
            book.db.update(
                tables.instructions, still_due, due_at=book.now + pause, tries=row.tries + 1
            )
            if row.tries + 1 >= _TRIES_BEFORE_ALERT:
                alert_desk_daily(book, "webhook", Message("desk-webhook-down", problem=problem))
        book.record("order-post", row.client, order=row.order_id, body=row.body, problem=problem)
