"""The desk's queue of clients' requests."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import Client, ClientRequest, RequestKind, RequestState
from marginbot.desk.accounts.directory import clients_coded
from marginbot.desk.book import Book
from marginbot.desk.calls.status import statuses
from marginbot.desk.doubts import claims
from marginbot.desk.requests import deciding

_requests = tables.requests.c


class RequestRow(NamedTuple):
    """`held_until` is set while a claim holds its client's orders."""

    request: ClientRequest
    client: Client
    shortfall_rials: int
    receipts: int
    held_until: datetime | None


class RequestCard(NamedTuple):
    """`recorded` are the payments that the book has had since the call, for a claim."""

    row: RequestRow
    recorded: list[int]


def open_requests(book: Book, client: str | None = None) -> list[RequestRow]:
    """Return the claims first, since a sale hangs on each, and then the largest shortfalls."""
    whose = [_requests.client == client] if client else []
    rows = _rows(book, book.db.find(ClientRequest, _requests.state == RequestState.OPEN, *whose))
    return sorted(rows, key=lambda r: (r.request.kind is not RequestKind.PAID, -r.shortfall_rials))


def all_requests(book: Book) -> list[RequestRow]:
    return _rows(book, book.db.find(ClientRequest, order_by=[_requests.id.desc()]))


def card(book: Book, number: int) -> RequestCard:
    [row] = _rows(book, [deciding.find(book, number)])
    return with_payments(book, row)


def with_payments(book: Book, row: RequestRow) -> RequestCard:
    is_claim = row.request.kind is RequestKind.PAID and row.request.state is RequestState.OPEN
    return RequestCard(row, deciding.deposits_since_call(book, row.request) if is_claim else [])


def _rows(book: Book, requests: Sequence[ClientRequest]) -> list[RequestRow]:
    codes, r = sorted({request.client for request in requests}), tables.receipts.c
    clients = {code: c for some in chunks(codes) for code, c in clients_coded(book, some).items()}
    shortfalls = {status.client: status.margin.shortfall_rials for status in statuses(book, codes)}
    receipts = dict(book.db.rows(select(r.request_id, func.count()).group_by(r.request_id)))
    held = {claim.id: until for claim, until in claims.holding(book)}
    return [
        RequestRow(
            q, clients[q.client], shortfalls[q.client], receipts.get(q.id, 0), held.get(q.id)
        )
        for q in requests
    ]
