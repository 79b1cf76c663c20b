"""Posting released orders and their withdrawals until the order system accepts them."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import case, func, select

from marginbot.core.jalali import local_day
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.tables import Instruction
from marginbot.desk.book import Book
from marginbot.desk.calls.release import live_orders
from marginbot.desk.contact.notices import alert_desk, alert_desk_daily, first_lines

_instructions, _orders = tables.instructions.c, tables.orders.c
_IS_PLACING = _instructions.expires_at.is_not(None)
# Filled since its release, by hand or after a lost reply: posting it now could trade it twice.
_IS_OVERTAKEN = _IS_PLACING & (_orders.filled > _orders.unposted)
_UNPOSTED = select(tables.instructions).join(tables.orders).where(_instructions.due_at.is_not(None))
_TRIES_BEFORE_ALERT = 3
_LONGEST_PAUSE_SECONDS = 30


def due_posts(book: Book, limit: int) -> list[Instruction]:
    """Return each client's next instruction, if its time has come.

    Withdrawals go first, so that an order which arrives late is already capped. An order that was
    released automatically is not posted while a hold has come upon it since.
    """
    live = ~_IS_PLACING | (_instructions.expires_at > book.now)
    place = func.row_number().over(
        partition_by=_instructions.client, order_by=(_IS_PLACING, _instructions.id)
    )
    is_automatic = _IS_PLACING & _orders.released_by.is_(None)
    columns = place.label("place"), case((is_automatic, _orders.id)).label("automatic")
    queue = _UNPOSTED.add_columns(*columns).where(live, ~_IS_OVERTAKEN).subquery()
    due = select(queue.c.id, queue.c.automatic).where(
        queue.c.place == 1, queue.c.due_at <= book.now
    )
    order_of = dict(book.db.rows(due.order_by(queue.c.tries, queue.c.id)))
    held = _held(book, set(filter(None, order_of.values())))
    chosen = [number for number, order_id in order_of.items() if order_id not in held][:limit]
    return book.db.find(Instruction, _instructions.id.in_(chosen), order_by=[_instructions.tries])


def _held(book: Book, order_ids: set[int]) -> set[int]:
    return {live.order.id for live in live_orders(book) if live.holds} if order_ids else set()


def overtaken(book: Book) -> Sequence[Instruction]:
    return book.db.find(
        Instruction,
        _instructions.id.in_(
            _UNPOSTED.with_only_columns(_instructions.id).where(_IS_OVERTAKEN).correlate(None)
        ),
    )


def hand_back(book: Book) -> None:
    """Leave to the desk the orders that began to fill before the order system accepted them."""
    lines = []
    for row in overtaken(book):
        book.db.update(tables.instructions, row.id, due_at=None)
        book.audit("order-handed-back", row.client, order=row.order_id)
        lines.append(Message("delivery-order-line", order=str(row.order_id), client=row.client))
    if lines:
        alert_desk(book, Message("delivery-handed-back", lines=first_lines(lines)))


def record_posts(book: Book, outcomes: Sequence[tuple[Instruction, str | None]]) -> None:
    """Record the attempts. Each instruction comes with why it failed, or with `None`."""
    for row, problem in outcomes:
        if problem is None:
            book.db.update(tables.instructions, row.id, due_at=None, posted_at=book.now)
        elif (
            local_day(datetime.fromisoformat(codec.load_plain(row.body)["issued_at"])) < book.today
        ):
            # No order outlives its day, so this must not hold up the client's next ones.
            book.db.update(tables.instructions, row.id, due_at=None)
        else:
            pause = timedelta(seconds=min(2**row.tries, _LONGEST_PAUSE_SECONDS))
            still_due = (_instructions.id == row.id) & _instructions.due_at.is_not(None)
            book.db.update(
                tables.instructions, still_due, due_at=book.now + pause, tries=row.tries + 1
            )
            if row.tries + 1 >= _TRIES_BEFORE_ALERT:
                alert_desk_daily(book, "webhook", Message("desk-webhook-down", problem=problem))
        book.audit("order-post", row.client, order=row.order_id, body=row.body, problem=problem)
