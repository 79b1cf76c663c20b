"""Acting on a selection of orders: on just what an officer was shown, or not at all."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Conflict, Message, NotFound, Outdated, refuse
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.accounts.directory import clients_coded
from marginbot.desk.book import Book
from marginbot.desk.calls import release, review, steering
from marginbot.desk.calls.release import LiveOrder
from marginbot.desk.contact.notices import first_lines

MOST_AT_ONCE = 1_000
_orders, _instructions = tables.orders.c, tables.instructions.c


class Action(StrEnum):
    RELEASE = "release"
    ENTER = "enter"
    PAUSE = "pause"


class Proposal(NamedTuple):
    """What an action would apply to, by client. `beyond` more orders must wait for another round.

    The orders `together` need one confirmation. Each of those `apart` needs its own.
    """

    together: list[LiveOrder]
    apart: list[LiveOrder]
    names: dict[str, str]
    beyond: int


class Confirmed(NamedTuple):
    """`seals` are those of the orders that were shown, by number."""

    seals: Mapping[int, str]
    left_out: Collection[str] = ()  # clients
    overruled: Collection[int] = ()  # orders


class Done(NamedTuple):
    orders: int
    clients: int
    left: int


def seal_of(*shown: object) -> str:
    """Return a short digest of what was shown, by which a confirmation notices any change."""
    return hashlib.sha256(repr(shown).encode()).hexdigest()[:12]


def order_seal(live: LiveOrder) -> str:
    order, holds = live.order, sorted({(str(h.reason), h.doubt or 0) for h in live.holds})
    state = order.awaits_release, order.is_decided
    return seal_of(order.uid, order.remaining, order.price_limit, state, holds)


def propose(
    book: Book, action: Action, numbers: Collection[int], most: int = MOST_AT_ONCE
) -> Proposal:
    """Review these orders' calls, and return what the action would do with the orders.

    A release takes in the orders that these must follow. A pause takes in all of their clients'.
    """
    live, wanted = _open_to(book, action, numbers), set(numbers)
    chosen = [each for each in live.values() if each.order.id in wanted]
    uids = {each.order.uid for each in chosen}
    if action is Action.RELEASE:
        uids |= {uid for each in chosen for uid in each.order.after.split()}
    chosen = [e for e in live.values() if e.order.uid in uids or action is Action.PAUSE]
    if not chosen:
        raise NotFound.because("board-nothing-to-act-on")
    # Clients with orders that stand apart come last, or they would fill every round.
    last = {each.order.client for each in chosen if _stands_apart(action, each)}
    chosen.sort(key=lambda each: (each.order.client in last, each.order.client, each.order.id))
    clients = {each.order.client for each in chosen[:most]}
    shown = [each for each in chosen if each.order.client in clients]
    return Proposal(
        together=[each for each in shown if not _stands_apart(action, each)],
        apart=[each for each in shown if _stands_apart(action, each)],
        names={code: client.name for code, client in clients_coded(book, clients).items()},
        beyond=len(chosen) - len(shown),
    )


def carry_out(book: Book, action: Action, confirmed: Confirmed, minutes: int | None = None) -> Done:
    """Apply the action to the orders that were shown and not left out, if none has changed."""
    live, owners = _open_to(book, action, confirmed.seals), _owners(book, confirmed.seals)
    kept = [n for n in confirmed.seals if owners.get(n) not in confirmed.left_out]
    changed = [n for n in kept if n not in live or order_seal(live[n]) != confirmed.seals[n]]
    if changed:
        lines = _what_became_of(book, changed)
        raise Outdated.because("board-orders-changed", lines=first_lines(lines))
    chosen = [
        live[n] for n in kept if n in confirmed.overruled or not _stands_apart(action, live[n])
    ]
    if not chosen:
        raise refuse("board-nothing-chosen")
    clients = sorted({each.order.client for each in chosen})
    if action is Action.RELEASE:
        _check_sequence(chosen, live.values())
        release.release_chosen(book, chosen, book.actor)
    elif action is Action.ENTER:
        steering.mark_entered(book, [each.order.id for each in chosen])
    else:
        for client in clients:
            steering.pause(book, client, minutes)
    return Done(len(chosen), len(clients), len(confirmed.seals) - len(chosen))


def _what_became_of(book: Book, numbers: Sequence[int]) -> list[Message]:
    def fate(order: tables.LiquidationOrder) -> str:
        if order.filled + order.withdrawn >= order.quantity:
            return "withdrawn" if order.withdrawn else "filled"
        return "entered" if order.entered_at else "released" if order.released_at else "changed"

    return [
        Message("board-order-fate", order=str(order.id), client=order.client, fate=fate(order))
        for some in chunks(numbers)
        for order in book.db.find(tables.LiquidationOrder, _orders.id.in_(some))
    ]


def _stands_apart(action: Action, live: LiveOrder) -> bool:
    """A pause overrules no hold, and the other actions overrule all of an order's."""
    return action is not Action.PAUSE and live.is_held and live.needs_own_decision


def _open_to(book: Book, action: Action, numbers: Collection[int]) -> dict[int, LiveOrder]:
    """Return the orders of these orders' clients that the action can apply to, after a review."""
    if action is Action.RELEASE:
        release.require_order_system(book)
    live: dict[int, LiveOrder] = {}
    for clients in chunks(sorted(set(_owners(book, numbers).values()))):
        review.review_due(book, clients)
        own = release.live_orders(book, tables.calls.c.client.in_(clients))
        live |= {each.order.id: each for each in own}
    if action is Action.PAUSE:
        return live
    is_accepted = _instructions.expires_at.is_not(None), _instructions.posted_at.is_not(None)
    for some in chunks(list(live)):
        posted = select(_instructions.order_id).where(
            _instructions.order_id.in_(some), *is_accepted
        )
        for number in book.db.values(posted):
            live.pop(number, None)
    if action is Action.ENTER:
        return {n: each for n, each in live.items() if not each.order.entered_at}
    return {n: each for n, each in live.items() if each.order.awaits_release or each.is_held}


def _owners(book: Book, numbers: Collection[int]) -> dict[int, str]:
    query = select(_orders.id, _orders.client)
    return {
        number: client
        for some in chunks(list(numbers))
        for number, client in book.db.rows(query.where(_orders.id.in_(some)))
    }


def _check_sequence(chosen: Sequence[LiveOrder], live: Collection[LiveOrder]) -> None:
    staying = {e.order.uid: e.order.id for e in live if e.order.awaits_release}
    for each in chosen:
        staying.pop(each.order.uid, None)
    for order, _ in chosen:
        for first in (staying[uid] for uid in order.after.split() if uid in staying):
            raise Conflict.because("board-order-follows", order=str(order.id), number=str(first))
