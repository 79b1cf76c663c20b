"""Clients' requests in words, for the client and for the desk."""

from collections.abc import Iterator, Sequence

from marginbot.core.messages import Message
from marginbot.db.tables import ClientRequest, RequestKind, RequestState
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.liquidation.orders import order_line
from marginbot.desk.requests.asking import Claim, kind_word, state_word
from marginbot.desk.requests.offers import Closing, NewCover, Offer, closing_of, covers_of
from marginbot.views.listing import short_name
from marginbot.views.requests import RequestCard, RequestRow
from marginbot.views.wording.terms import money

_NAME_LETTERS, _LARGE_MULTIPLE = 24, 5


def claim(found: Claim, *, is_new: bool) -> Message:
    """Say what the desk has been told and, the first time, what follows from it."""
    facts = list(_facts(found.request, found.receipts)) or None
    return Message(
        "request-claim-taken" if is_new else "request-claim",
        number=found.request.id,
        facts=facts,
        until=found.held_until,
    )


def ways(offer: Offer) -> Message:
    parts = []
    if offer.covers:
        left = max(0, offer.shortfall_rials - sum(cover.saves_rials for cover in offer.covers))
        parts.append(Message("request-way-cover", lines=_covers(offer.covers), left=left))
    if offer.closing:
        lines = _trades(offer.closing)
        parts.append(Message("request-way-close", lines=lines, left=offer.owing_rials))
    return Message(
        "request-ways",
        shortfall=money(offer.shortfall_rials),
        parts=[Message("term-paragraph", lines=[part]) for part in parts] or None,
    )


def question(offer: Offer, kind: RequestKind) -> Message:
    if kind is RequestKind.COVER:
        return Message("request-sure-cover", lines=_covers(offer.covers))
    return Message("request-sure-close", lines=_trades(offer.closing))


def taken(request: ClientRequest) -> Message:
    return Message("request-taken", number=request.id, what=kind_word(request.kind))


def line(row: RequestRow) -> Message:
    request = row.request
    return Message(
        "request-line",
        number=request.id,
        what=kind_word(request.kind),
        client=request.client,
        name=short_name(row.client.name, _NAME_LETTERS),
        amount=request.amount,
    )


def card(found: RequestCard) -> Message:
    row, request = found.row, found.row.request
    lines = [
        *_facts(request, row.receipts),
        *_covers(covers_of(request)),
        *_trades(closing_of(request)),
        *([Message("request-fact-large")] if _is_large(row) else []),
        *(Message("request-fact-recorded", amount=amount) for amount in found.recorded),
        *([Message("request-fact-held", until=row.held_until)] if row.held_until else []),
        *([Message("request-fact-note", note=request.note)] if request.note else []),
    ]
    return Message(
        "request-card",
        number=request.id,
        what=kind_word(request.kind),
        state=state_word(request.state),
        client=request.client,
        name=row.client.name,
        phone=dialled(row.client.phone),
        at=request.at,
        shortfall=row.shortfall_rials,
        lines=lines or None,
    )


def decided(row: RequestRow) -> Message:
    request = row.request
    return Message(
        "request-decision",
        number=request.id,
        state=state_word(request.state),
        client=request.client,
        shortfall=row.shortfall_rials,
        is_declined=request.kind is RequestKind.PAID and request.state is RequestState.DECLINED,
        is_ordered=request.kind is RequestKind.CLOSE and request.state is RequestState.ACCEPTED,
    )


def _is_large(row: RequestRow) -> bool:
    """A tracking number, or rials given as tomans, makes such an amount."""
    return 0 < _LARGE_MULTIPLE * row.shortfall_rials < (row.request.amount or 0)


def _facts(request: ClientRequest, receipts: int) -> Iterator[Message]:
    if request.amount:
        yield Message("request-fact-amount", amount=money(request.amount))
    if request.reference:
        yield Message("request-fact-reference", reference=request.reference)
    if receipts:
        yield Message("request-fact-receipts", count=receipts)


def _trades(closing: Sequence[Closing]) -> list[Message]:
    return [order_line(*trade) for trade in closing]


def _covers(covers: Sequence[NewCover]) -> list[Message]:
    return [
        Message("notice-cover-line", short=short, other=other, quantity=count, saves=saves)
        for short, other, count, saves in covers
    ]
