"""Releasing orders to the broker's order system, and posting them until they are accepted."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.calls import CallState
from marginbot.core.jalali import local_day
from marginbot.core.messages import Conflict, Message, NotFound
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.db.tables import Instruction
from marginbot.desk.book import Book
from marginbot.desk.calls import review
from marginbot.desk.calls.status import current_calls
from marginbot.desk.contact.notices import alert_desk, alert_desk_daily, first_lines
from marginbot.desk.liquidation.instructions import Holds, Order
from marginbot.desk.liquidation.orders import orders_of

_instructions, _orders = tables.instructions.c, tables.orders.c
_IS_PLACING = _instructions.expires_at.is_not(None)
# Filled since its release, by hand or after a lost reply: posting it now could trade it twice.
_IS_OVERTAKEN = _IS_PLACING & (_orders.filled > _orders.unposted)
_UNPOSTED = select(tables.instructions).join(tables.orders).where(_instructions.due_at.is_not(None))
_TRIES_BEFORE_ALERT = 3
_LONGEST_PAUSE_SECONDS = 30


class ReleasePreview(NamedTuple):
    """The orders that wait for release. `held` counts those under each kind of hold."""

    orders: list[Order]
    held: Counter[str]
    updated_at: datetime | None

    @property
    def through(self) -> int:
        return max(order.id for order in self.orders)


def unfilled(book: Book) -> list[Order]:
    liquidating = current_calls(book, tables.calls.c.state == CallState.LIQUIDATING)
    by_call = orders_of(book, [call.id for call in liquidating])
    return [order for orders in by_call.values() for order in orders if order.remaining]


def preview_release(book: Book) -> ReleasePreview:
    waiting = [order for order in unfilled(book) if not order.released_at]
    if not waiting:
        raise NotFound.because("officer-release-none")
    holds = Holds(book)
    reasons = {call.id: holds.reason(call) for call in current_calls(book)}
    held = Counter(reason for order in waiting if (reason := reasons[order.call_id]))
    return ReleasePreview(waiting, held, holds.updated_at)


def release(book: Book, numbers: Sequence[int] | None = None, through: int | None = None) -> int:
    """Those orders and the ones they must follow, or all up to the number `through`.

    `through` keeps a button on an old list from releasing orders that its reader never saw.
    """
    if not book.policy.posts_orders:
        raise Conflict.because("error-no-webhook")
    review.review_all(book)
    live = {order.id: order for order in unfilled(book)}
    for number in numbers or ():
        if number not in live:
            raise NotFound.because("error-unknown-order", order=str(number))
    asked = live if numbers is None else numbers
    chosen = [live[n] for n in asked if through is None or n <= through]
    uids = {uid for order in chosen for uid in (order.uid, *order.after.split())}
    released = {o.id: o for o in live.values() if o.uid in uids and not o.released_at}
    for some in chunks(list(released)):
        # The session may have been made longer or shorter since the orders were issued.
        ends_at = book.calendar.session(book.today).ends_at
        book.db.update(
            tables.orders, _orders.id.in_(some), released_at=book.now, unposted=_orders.filled
        )
        is_placing = _instructions.order_id.in_(some) & _IS_PLACING
        book.db.update_all(
            tables.instructions,
            [
                {
                    "id": row.id,
                    "due_at": book.now,
                    "expires_at": ends_at,
                    "body": _as_it_stands(row, released[row.order_id], ends_at),
                }
                for row in book.db.find(tables.Instruction, is_placing)
            ],
        )
    for order in released.values():
        book.audit("order-release", order.client, order=order.id, quantity=order.remaining)
    return len(released)


def _as_it_stands(placing: Instruction, order: Order, ends_at: datetime) -> str:
    """What was filled or withdrawn while the order waited is never posted."""
    terms = {"quantity": order.remaining, "valid_until": ends_at.isoformat()}
    return codec.dump(codec.load_plain(placing.body) | terms)


def due_posts(book: Book, limit: int) -> list[Instruction]:
    """Each client's next instruction, if its time has come.

    Withdrawals go first, so that an order which arrives late is already capped.
    """
    live = ~_IS_PLACING | (_instructions.expires_at > book.now)
    place = func.row_number().over(
        partition_by=_instructions.client, order_by=(_IS_PLACING, _instructions.id)
    )
    queue = _UNPOSTED.add_columns(place.label("place")).where(live, ~_IS_OVERTAKEN).subquery()
    due = select(queue.c.id).where(queue.c.place == 1, queue.c.due_at <= book.now)
    return book.db.find(
        Instruction, _instructions.id.in_(due), order_by=[_instructions.tries], limit=limit
    )


def overtaken(book: Book) -> Sequence[Instruction]:
    return book.db.find(
        Instruction,
        _instructions.id.in_(
            _UNPOSTED.with_only_columns(_instructions.id).where(_IS_OVERTAKEN).correlate(None)
        ),
    )


def hand_back(book: Book) -> None:
    """Leaves to the desk the orders that began to fill before the order system accepted them."""
    lines = []
    for row in overtaken(book):
        book.db.update(tables.instructions, row.id, due_at=None)
        book.audit("order-handed-back", row.client, order=row.order_id)
        lines.append(Message("delivery-order-line", order=str(row.order_id), client=row.client))
    if lines:
        alert_desk(book, Message("delivery-handed-back", lines=first_lines(lines)))


def note_posts(book: Book, outcomes: Sequence[tuple[Instruction, str | None]]) -> None:
    """Each instruction comes with why it failed, or `None`."""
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
