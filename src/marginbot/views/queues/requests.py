"""Clients' requests: the claims of payment first, and then the largest shortfalls."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.db import tables
from marginbot.db.store import Condition, chunks
from marginbot.db.tables import ClientRequest, Receipt, RequestKind, RequestState
from marginbot.desk.book import Book
from marginbot.desk.doubts import claims
from marginbot.desk.requests import deciding
from marginbot.desk.requests.as_shown import request_seal
from marginbot.views import requests
from marginbot.views.browsing import Query, Slice, by_id, from_database
from marginbot.views.queues.clients import CLIENT_SORTS, is_sought

_requests, _clients, _calls = tables.requests.c, tables.clients.c, tables.calls.c
_receipts = tables.receipts.c
_RECEIPTS = select(func.count()).where(_receipts.request_id == _requests.id).scalar_subquery()
_SORTS = CLIENT_SORTS | {
    "number": _requests.id,
    "at": _requests.at,
    "kind": _requests.kind,
    "amount": _requests.amount,
    "shortfall": _calls.shortfall,
    "reference": _requests.reference,
    "receipts": _RECEIPTS,
    "state": _requests.state,
}


class RequestLine(NamedTuple):
    """`shortfall_rials` is that of the request's call, as last reviewed."""

    request: ClientRequest
    name: str
    shortfall_rials: int | None
    receipts: int
    held_until: datetime | None


class ReceiptLink(NamedTuple):
    id: int
    media_type: str


class RequestSheet(NamedTuple):
    card: requests.RequestCard
    receipts: list[ReceiptLink]
    seal: str


def request_slice(book: Book, query: Query) -> Slice[RequestLine]:
    """List the open requests, unless a filter names another state."""
    state = RequestState(query.filters.get("state", RequestState.OPEN))
    where: list[Condition] = [
        _requests.state == state,
        is_sought(query.search, _requests.reference),
    ]
    if kind := query.filters.get("kind"):
        where.append(_requests.kind == RequestKind(kind))
    rows = (
        select(_requests.id, _clients.name, _calls.shortfall, _RECEIPTS)
        .select_from(tables.requests.join(tables.clients).outerjoin(tables.calls))
        .where(*where)
    )
    urgent = [
        _requests.kind != RequestKind.PAID,
        _calls.shortfall.desc().nulls_last(),
        _requests.id,
    ]
    usual = urgent if state is RequestState.OPEN else [_requests.id.desc()]
    found = from_database(book, rows, query, _SORTS, usual)
    numbers = [number for number, *_ in found.records]
    held = {
        claim.id: until
        for some in chunks(numbers)
        for claim, until in claims.holding(book, _requests.id.in_(some))
    }
    stored = zip(by_id(book, ClientRequest, numbers), found.records, strict=True)
    return found.holding(
        RequestLine(request, name, shortfall, receipts, held.get(request.id))
        for request, (_, name, shortfall, receipts) in stored
    )


def request_sheet(book: Book, number: int) -> RequestSheet:
    card = requests.card(book, number)
    receipts = book.db.records(ReceiptLink, tables.receipts, _receipts.request_id == number)
    return RequestSheet(card, receipts, request_seal(book, number))


def receipt(book: Book, number: int, receipt_id: int) -> Receipt | None:
    return next(
        (each for each in deciding.receipts_of(book, number) if each.id == receipt_id), None
    )
