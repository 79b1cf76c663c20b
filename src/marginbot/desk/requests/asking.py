"""A client's side of a request. For each call he has at most one open request of each kind."""

import re
from datetime import datetime
from typing import NamedTuple

from marginbot.core.messages import Conflict, Forbidden, Message, Outdated, refuse
from marginbot.core.names import tidy
from marginbot.db import tables
from marginbot.db.tables import ClientRequest, MarginCall, Notice, RequestKind, RequestState
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning, review
from marginbot.desk.calls.status import status_of
from marginbot.desk.contact.notices import alert_desk
from marginbot.desk.daily import upkeep
from marginbot.desk.daily.doubting import refresh_doubts
from marginbot.desk.doubts import claims
from marginbot.desk.requests.offers import offer
from marginbot.files import limits

RECEIPT_BYTES, MOST_RECEIPTS = 5 * 2**20, 3
# A file is known by how it starts, whatever its name says.
_RECEIPT_TYPES = {
    b"\xff\xd8\xff": "image/jpeg",
    b"\x89PNG\r\n\x1a\n": "image/png",
    b"%PDF-": "application/pdf",
}
_REFERENCE, _FEWEST_DIGITS = re.compile(r"[0-9A-Za-z][0-9A-Za-z/-]{3,39}"), 4
_requests = tables.requests.c


class Claim(NamedTuple):
    """`held_until` is set while it holds the client's orders."""

    request: ClientRequest
    receipts: int
    held_until: datetime | None


def open_request(book: Book, client: str, kind: RequestKind) -> ClientRequest | None:
    """Return the request that answers his unmet call or, if he has none, his latest."""
    own = [_requests.client == client, _requests.kind == kind, _requests.state == RequestState.OPEN]
    if call := unmet_call(book, client):
        own.append(_requests.call_id == call.id)
    return next(iter(book.db.find(ClientRequest, *own, order_by=[_requests.id.desc()])), None)


def open_claim(book: Book, client: str) -> Claim | None:
    if (request := open_request(book, client, RequestKind.PAID)) is None:
        return None
    held_until = next(
        (until for _, until in claims.holding(book, _requests.id == request.id)), None
    )
    receipts = book.db.count(tables.receipts, tables.receipts.c.request_id == request.id)
    return Claim(request, receipts, held_until)


def unmet_call(book: Book, client: str) -> MarginCall | None:
    return status_of(book, client).open_call


def claim_payment(book: Book, client: str, amount: int | None = None) -> Claim:
    """Record a client's word that he has paid. Orders that it holds leave the market.

    Saying it again changes no amount that he has given, since he may mean a second payment.
    """
    if (call := unmet_call(book, client)) is None:
        raise Conflict.because("request-no-call")
    if claim := open_claim(book, client):
        return claim if claim.request.amount or not amount else give_amount(book, client, amount)
    _add(book, call, RequestKind.PAID, amount=_checked(amount))
    _acknowledge(book, call)
    if _claim(book, client).held_until:
        refresh_doubts(book)
        review.recall_orders(book, call)
    upkeep.recompute_after_change(book, [client])
    return _claim(book, client)


def give_amount(book: Book, client: str, amount: int) -> Claim:
    return _describe(book, _claim(book, client), amount=_checked(amount))


def give_reference(book: Book, client: str, text: str) -> Claim:
    """Add the tracking numbers in a text to those given. A payment in parts has several."""
    claim = _claim(book, client)
    if not (given := references_in(text)):
        raise refuse("request-bad-reference")
    known = dict.fromkeys([*(claim.request.reference or "").split(), *given])
    return _describe(book, claim, reference=" ".join(list(known)[-MOST_RECEIPTS:]))


def references_in(text: str) -> list[str]:
    words = _REFERENCE.findall(tidy(text))
    return [word for word in words if sum(map(str.isdigit, word)) >= _FEWEST_DIGITS]


def give_receipt(book: Book, client: str, content: bytes) -> Claim:
    """Attach a receipt. The same one again changes nothing."""
    claim, r = _claim(book, client), tables.receipts.c
    check_receipt_size(len(content))
    known = (name for start, name in _RECEIPT_TYPES.items() if content.startswith(start))
    if (media_type := next(known, None)) is None:
        raise refuse("request-bad-receipt")
    if book.db.exists(tables.receipts, r.request_id == claim.request.id, r.content == content):
        return claim
    if claim.receipts >= MOST_RECEIPTS:
        raise refuse("request-many-receipts", most=MOST_RECEIPTS)
    stored = {"media_type": media_type, "content": content, "at": book.now}
    book.db.insert(tables.receipts, request_id=claim.request.id, **stored)
    book.audit("request-changed", client, request=claim.request.id, receipt=media_type)
    return _claim(book, client)


def check_receipt_size(size_bytes: int) -> None:
    if size_bytes > RECEIPT_BYTES:
        raise refuse("request-large-receipt", megabytes=RECEIPT_BYTES // 2**20)


def ask(book: Book, client: str, kind: RequestKind, digest: str = "") -> ClientRequest:
    """Ask for a cover, a closing or a phone call. `digest` names the terms that were shown."""
    if (call := unmet_call(book, client)) is None:
        raise Conflict.because("request-no-call")
    offered = offer(book, client)
    terms = offered.terms(kind)
    if kind is not RequestKind.CALL_BACK and not (terms and offered.digest(kind) == digest):
        raise Outdated.because("request-offer-changed")
    if earlier := open_request(book, client, kind):
        if earlier.terms == terms:
            return earlier
        end(book, earlier, RequestState.WITHDRAWN)
    _acknowledge(book, call)
    return _add(book, call, kind, terms=terms)


def withdraw(book: Book, client: str, number: int) -> None:
    """A claim of payment cannot be taken back, or it could hold the orders a second time."""
    request = book.db.get(ClientRequest, number)
    if request is None or request.client != client or request.kind is RequestKind.PAID:
        raise Forbidden.because("error-not-yours")
    end(book, request, RequestState.WITHDRAWN)


def end(book: Book, request: ClientRequest, state: RequestState, note: str | None = None) -> None:
    if request.state is not RequestState.OPEN:
        raise Conflict.because("request-ended", number=request.id, state=state_word(request.state))
    decided = {"decided_at": book.now, "decided_by": book.actor, "note": note}
    book.db.update(tables.requests, request.id, state=state, **decided)
    book.audit("request-decided", request.client, request=request.id, state=state, note=note)


def kind_word(kind: RequestKind) -> Message:
    return Message("request-kind", kind=kind)


def state_word(state: RequestState) -> Message:
    return Message("request-state", state=state)


def _add(book: Book, call: MarginCall, kind: RequestKind, **details: object) -> ClientRequest:
    made = {"state": RequestState.OPEN, "at": book.now, "actor": book.actor}
    number = book.db.insert(
        tables.requests, client=call.client, call_id=call.id, kind=kind, **made, **details
    )
    book.audit("request", call.client, request=number, kind=kind, **details)
    waiting = book.db.count(tables.requests, _requests.state == RequestState.OPEN)
    name, what = book.client(call.client).name, kind_word(kind)
    alert = Message(
        "request-alert", number=number, client=call.client, name=name, what=what, waiting=waiting
    )
    alert_desk(book, alert, topic="requests")
    [request] = book.db.find(ClientRequest, _requests.id == number)
    return request


def _claim(book: Book, client: str) -> Claim:
    if (claim := open_claim(book, client)) is None:
        raise Outdated.because("request-no-claim")
    return claim


def _describe(book: Book, claim: Claim, **details: object) -> Claim:
    book.db.update(tables.requests, claim.request.id, **details)
    book.audit("request-changed", claim.request.client, request=claim.request.id, **details)
    return _claim(book, claim.request.client)


def _checked(amount: int | None) -> int | None:
    if amount is not None and not 0 < amount < limits.AMOUNT:
        raise refuse("error-bad-amount", value=str(amount))
    return amount


def _acknowledge(book: Book, call: MarginCall) -> None:
    """A client who answers a call has heard of it."""
    n = tables.notices.c
    for latest in book.db.find(Notice, n.call_id == call.id, order_by=[n.id.desc()], limit=1):
        phoning.acknowledge(book, latest.id, [call.client])
