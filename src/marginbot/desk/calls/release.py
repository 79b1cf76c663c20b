"""Releasing orders to the order system: by a person, or by themselves if nothing holds them."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from marginbot.core.calls import CallState
from marginbot.core.messages import Conflict, Message, NotFound
from marginbot.db import codec, tables
from marginbot.db.store import Condition, chunks
from marginbot.db.tables import Instruction
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.book import Book
from marginbot.desk.calls import review
from marginbot.desk.calls.status import current_calls
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.doubts.feeds import last_update
from marginbot.desk.liquidation.holds import Hold, Holds, reasons
from marginbot.desk.liquidation.order import Order, orders_of

_instructions, _orders = tables.instructions.c, tables.orders.c
_IS_LIQUIDATING = tables.calls.c.state == CallState.LIQUIDATING


class LiveOrder(NamedTuple):
    """An order with something left to execute, and why it could not go by itself now."""

    order: Order
    holds: list[Hold]

    @property
    def is_held(self) -> bool:
        """Whether it has a hold that no person has overruled."""
        return bool(self.holds) and not self.order.is_decided

    @property
    def needs_own_decision(self) -> bool:
        return any(hold.needs_own_decision for hold in self.holds)


class Release(NamedTuple):
    """`left` are the orders that a release of all passed over, for their holds."""

    released: int
    left: list[LiveOrder]


class ReleasePreview(NamedTuple):
    """What a release of all would do. `held` counts the holds that it would overrule."""

    orders: list[Order]
    held: Counter[str]
    left: list[LiveOrder]
    updated_at: datetime | None

    @property
    def through(self) -> int:
        return max((order.id for order in self.orders), default=0)


def unfilled(book: Book) -> list[Order]:
    by_call = orders_of(book, [call.id for call in current_calls(book, _IS_LIQUIDATING)])
    return [order for orders in by_call.values() for order in orders if order.remaining]


def live_orders(book: Book, *of_calls: Condition) -> list[LiveOrder]:
    calls = current_calls(book, _IS_LIQUIDATING, *of_calls)
    if not calls:
        return []
    orders = orders_of(book, [call.id for call in calls])
    holds = Holds(book, calls, orders)
    found = [LiveOrder(o, holds.on(c, o)) for c in calls for o in orders[c.id] if o.remaining]
    return sorted(found, key=lambda live: live.order.id)


def preview_release(book: Book) -> ReleasePreview:
    waiting = [live for live in live_orders(book) if live.order.awaits_release]
    if not waiting:
        raise NotFound.because("officer-release-none")
    going = [live for live in waiting if not live.needs_own_decision]
    return ReleasePreview(
        orders=[live.order for live in going],
        held=Counter(reason for live in going for reason in reasons(live.holds)),
        left=[live for live in waiting if live.needs_own_decision],
        updated_at=last_update(book),
    )


def release(
    book: Book, numbers: Sequence[int] | None = None, through: int | None = None
) -> Release:
    """Release those orders whatever holds them, with any that they must follow.

    With no numbers, release all but those that need a decision of their own. `through` keeps a
    button on an old list from releasing orders that its reader never saw.
    """
    require_order_system(book)
    review.review_all(book)
    live = {each.order.id: each for each in live_orders(book)}
    for number in numbers or ():
        if number not in live:
            raise NotFound.because("error-unknown-order", order=str(number))
    left = []
    if numbers is None:
        waiting = [each for each in live.values() if each.order.awaits_release]
        left = [each for each in waiting if each.needs_own_decision]
        shown = [each for each in waiting if through is None or each.order.id <= through]
        numbers = [each.order.id for each in shown if not each.needs_own_decision]
    uids = {uid for n in numbers for uid in (live[n].order.uid, *live[n].order.after.split())}
    chosen = [each for each in live.values() if each.order.uid in uids]
    release_chosen(book, chosen, book.actor)
    return Release(sum(each.order.awaits_release for each in chosen), left)


def require_order_system(book: Book) -> None:
    if not book.policy.posts_orders:
        raise Conflict.because("error-no-webhook")


def follow_holds(book: Book) -> None:
    """Release the orders whose holds have lifted, and warn of those that a new doubt finds gone."""
    if not book.policy.posts_orders:
        return
    live = live_orders(book)
    # An order that has fills though it was never released is being entered by hand.
    free = [e for e in live if e.order.awaits_release and not (e.holds or e.order.filled)]
    if free and book.policy.releases_automatically:
        release_chosen(book, free, None)
        notify(book, Kind.DESK_ORDERS, None, Message("doubt-orders-freed", count=len(free)))
    gone = [each for each in live if each.order.released_at and each.order.released_by is None]
    doubts = {hold.doubt for each in gone for hold in each.holds if hold.doubt}
    new = {
        number for number in doubts if book.is_first_time(f"doubted-orders:{number}:{book.today}")
    }
    if lines := [
        Message("delivery-order-line", order=str(order.id), client=order.client)
        for order, holds in gone
        if any(hold.doubt in new for hold in holds)
    ]:
        alert_desk(book, Message("doubt-orders-gone", lines=first_lines(lines)))


def release_chosen(book: Book, chosen: Sequence[LiveOrder], person: str | None) -> None:
    """Release just these orders. A person also frees one that a hold stopped after its release."""
    waiting = {each.order.id: each.order for each in chosen if each.order.awaits_release}
    # The session may have been made longer or shorter since the orders were issued.
    sessions = CallSessions(book)
    ends_at = {c.id: sessions.of(c).ends_at for c in current_calls(book, _IS_LIQUIDATING)}
    for some in chunks(list(waiting)):
        book.db.update(
            tables.orders, _orders.id.in_(some), released_at=book.now, unposted=_orders.filled
        )
        is_placing = _instructions.order_id.in_(some) & _instructions.expires_at.is_not(None)
        rows = [
            {
                "id": row.id,
                "due_at": book.now,
                "expires_at": (until := ends_at[waiting[row.order_id].call_id]),
                "body": _as_it_stands(row, waiting[row.order_id], until),
            }
            for row in book.db.find(Instruction, is_placing)
        ]
        book.db.update_all(tables.instructions, rows)
    stopped = [e for e in chosen if e.holds and e.order.released_at and not e.order.released_by]
    decided = [each for each in chosen if each.order.id in waiting] + stopped
    book.db.update_all(tables.orders, [{"id": e.order.id, "released_by": person} for e in decided])
    for order, holds in decided:
        terms = {"order": order.id, "quantity": order.remaining, "price_limit": order.price_limit}
        doubts = sorted({hold.doubt for hold in holds if hold.doubt})
        overruled = {"despite": reasons(holds) or None, "doubts": doubts or None}
        book.audit("order-release", order.client, **terms, **overruled)


def _as_it_stands(placing: Instruction, order: Order, ends_at: datetime) -> str:
    """What was filled or withdrawn while the order waited is never posted, nor an old limit."""
    terms: dict[str, object] = {"quantity": order.remaining, "valid_until": ends_at.isoformat()}
    terms |= {"price_limit": order.price_limit, "reduce_only": True}
    return codec.dump(codec.load_plain(placing.body) | terms)
