"""The open doubts: those that hold orders first, and then the gravest."""

from sqlalchemy import case, select

from marginbot.core.messages import NotFound
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.book import Book
from marginbot.views.browsing import Query, Slice, by_id, from_database, matches

_doubts = tables.doubts.c
IS_OPEN = _doubts.settled_at.is_(None) & _doubts.dismissed_at.is_(None)
_GRAVITY = case(*((_doubts.kind == kind, place) for place, kind in enumerate(DoubtKind)))
_SORTS = {
    "number": _doubts.id,
    "doubt": _GRAVITY,
    "client": _doubts.client,
    "symbol": _doubts.symbol,
    "holds-orders": _doubts.holds_orders,
}


def doubt_slice(book: Book, query: Query) -> Slice[Doubt]:
    searched = _doubts.client, _doubts.clients, _doubts.symbol, _doubts.file
    where: list[Condition] = [IS_OPEN, matches(query.search, *searched)]
    if kind := query.filters.get("kind"):
        where.append(_doubts.kind == DoubtKind(kind))
    if holds := query.filters.get("holds"):
        where.append(_doubts.holds_orders.is_(holds == "yes"))
    usual = [_doubts.holds_orders.desc(), _GRAVITY, _doubts.id]
    found = from_database(book, select(_doubts.id).where(*where), query, _SORTS, usual)
    return found.holding(by_id(book, Doubt, [number for (number,) in found.records]))


def doubt_numbered(book: Book, number: int) -> Doubt:
    if (doubt := book.db.get(Doubt, number)) is None:
        raise NotFound.because("doubt-unknown", number=str(number))
    return doubt
