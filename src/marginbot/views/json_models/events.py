"""The JSON of events: the audit trail's entries that a back office acts on."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import func, select

from marginbot.db import codec, tables
from marginbot.desk.book import Book
from marginbot.views.json_models.pages import Paging


class EventType(StrEnum):
    CLOSE = "close"
    CALL = "call"
    CALL_STATE = "call-state"
    STATUS = "status"
    ORDER_PLACE = "order-place"
    ORDER_HELD = "order-held"
    ORDER_RELEASE = "order-release"
    ORDER_ENTERED = "order-entered"
    ORDER_WITHDRAW = "order-withdraw"
    ORDER_HANDED_BACK = "order-handed-back"
    ORDER_PAUSE = "order-pause"
    ORDER_RESUME = "order-resume"
    CHOICE = "choice"
    CHOICE_WITHDRAWN = "choice-withdrawn"
    CHOICE_FOLLOWED = "choice-followed"


# Only these details are promised. One that an older release did not record is null.
DETAILS = {
    EventType.CLOSE: ("day",),
    EventType.CALL: ("call", "shortfall", "deadline"),
    EventType.CALL_STATE: ("call", "state", "shortfall"),
    EventType.STATUS: ("status", "was", "shortfall"),
    EventType.ORDER_PLACE: ("order", "symbol", "side", "quantity", "price_limit"),
    EventType.ORDER_HELD: ("order", "holds"),
    EventType.ORDER_RELEASE: ("order", "quantity", "price_limit"),
    EventType.ORDER_ENTERED: ("order", "quantity"),
    EventType.ORDER_WITHDRAW: ("order", "symbol", "side", "quantity"),
    EventType.ORDER_HANDED_BACK: ("order",),
    EventType.ORDER_PAUSE: ("call", "until"),
    EventType.ORDER_RESUME: ("call",),
    EventType.CHOICE: ("receipt", "symbol", "method", "quantity", "out_of_the_money", "fraction"),
    EventType.CHOICE_WITHDRAWN: ("receipts", "symbol"),
    EventType.CHOICE_FOLLOWED: ("symbol",),
}


@dataclass(frozen=True)
class EventModel:
    """`id` is the entry's number in the audit trail, which holds other entries between events."""

    id: int
    at: datetime
    type: EventType
    client: str | None
    data: dict[str, Any]


@dataclass(frozen=True)
class EventsModel:
    """`next` is the `after` to ask with next, and stays the same while nothing is new.

    It is lower than `after` only if the book has been put back to an earlier state.
    """

    items: list[EventModel]
    next: int


def events(book: Book, paging: Paging) -> EventsModel:
    """Return the events after that one. Writers take turns, so none can appear behind a reader."""
    t = tables.trail.c
    is_event = t.id > paging.after, t.action.in_([each.value for each in EventType])
    items = list(map(_event, book.db.find(tables.TrailEntry, *is_event, limit=paging.limit)))
    if items:
        return EventsModel(items, items[-1].id)
    return EventsModel([], min(paging.after, book.db.value(select(func.max(t.id))) or 0))


def _event(entry: tables.TrailEntry) -> EventModel:
    kind, detail = EventType(entry.action), codec.load(entry.detail)
    data = {name: detail.get(name) for name in DETAILS[kind]}
    return EventModel(entry.id, entry.at, kind, entry.client, data)
