"""The queue of clients' requests, and deciding each."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import Form, Response

from marginbot.core.messages import Message, NotFound, money, refuse
from marginbot.db.tables import ClientRequest, RequestKind, RequestState
from marginbot.desk.book import Book
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.liquidation.orders import order_line
from marginbot.desk.requests import as_shown, deciding
from marginbot.desk.requests.asking import kind_word, state_word
from marginbot.desk.requests.offers import closing_of, covers_of
from marginbot.files import typed_amounts
from marginbot.views import requests
from marginbot.views.listing import Cells
from marginbot.views.queues import requests as queue
from marginbot.views.wording import requests as wording
from marginbot.web.board.rendering import officer_name
from marginbot.web.board.shell import RowId, Screen, Typed, page_router
from marginbot.web.board.tables import (
    Cell,
    Column,
    Filter,
    Table,
    client_cell,
    number_cell,
    show_table,
    time_cell,
)

router = page_router()

_Field = Annotated[Typed, Form()]
_PICTURES = ("image/jpeg", "image/png")


def _cells(line: queue.RequestLine) -> Cells:
    request, page = line.request, f"/requests/{line.request.id}"
    is_open = request.state is RequestState.OPEN
    return {
        "number": number_cell(request.id, page),
        "kind": Cell(kind_word(request.kind), page),
        "client": client_cell(request.client),
        "name": line.name,
        "amount": request.amount,
        "shortfall": line.shortfall_rials,
        "reference": request.reference,
        "receipts": line.receipts or None,
        "at": time_cell(request.at, "quiet") if is_open else request.at,
        "held-until": time_cell(line.held_until, "warn"),
        "state": state_word(request.state),
        "actor": request.decided_by and officer_name(request.decided_by),
    }


_ENDED = {s.value: state_word(s) for s in RequestState if s is not RequestState.OPEN}
_REQUESTS = Table(
    "requests",
    Message("board-requests"),
    [
        *map(Column, ("number", "kind", "client", "name")),
        Column("amount", "board-column-amount", is_figure=True),
        Column("shortfall", is_figure=True),
        Column("reference", "board-column-reference"),
        Column("receipts", "board-receipts", is_figure=True),
        Column("at"),
        Column("held-until", "board-column-held-until", sorts=False),
        Column("state", sorts=False),
        Column("actor", sorts=False),
    ],
    queue.request_slice,
    _cells,
    [
        Filter("kind", Message("column-kind"), {k.value: kind_word(k) for k in RequestKind}),
        Filter("state", Message("column-state"), _ENDED, state_word(RequestState.OPEN)),
    ],
    Message("board-no-requests"),
)


@router.get("/requests")
async def show_requests(screen: Screen) -> Response:
    return await show_table(screen, _REQUESTS)


@router.get("/requests/{number}")
async def show_request(screen: Screen, number: RowId) -> Response:
    sheet = await screen.desk.read(queue.request_sheet, number)
    row, request = sheet.card.row, sheet.card.row.request
    return screen.render(
        "request.html",
        sheet=sheet,
        kind=kind_word(request.kind),
        state=state_word(request.state),
        phone=dialled(row.client.phone),
        terms=_terms(request),
        money=money,
        pictures=_PICTURES,
    )


@router.get("/requests/{number}/receipts/{receipt_id}")
async def show_receipt(screen: Screen, number: RowId, receipt_id: RowId) -> Response:
    """A receipt is a stranger's file. Only a picture is shown, and nothing in one may run."""
    receipt = await screen.desk.read(queue.receipt, number, receipt_id)
    if receipt is None:
        raise NotFound.because("board-no-receipt")
    how = "inline" if receipt.media_type in _PICTURES else "attachment"
    headers = {
        "Content-Disposition": f'{how}; filename="{deciding.file_name(receipt)}"',
        "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'; sandbox",
    }
    return Response(receipt.content, headers=headers, media_type=receipt.media_type)


@router.post("/requests/{number}/amount")
async def ask_about_amount(screen: Screen, number: RowId, seal: _Field, amount: _Field) -> Response:
    """Show a typed amount in rials and tomans before it is entered."""
    if (rials := typed_amounts.amount(amount)) < 0:
        raise refuse("error-bad-amount", value=amount)
    question = Message("request-sure-amount", number=str(number), amount=money(rials))
    title, fields = Message("board-request", number=str(number)), {"seal": seal, "rials": rials}
    return screen.confirm(title, question, f"/requests/{number}/confirm", fields)


@router.post("/requests/{number}/confirm")
async def confirm(
    screen: Screen,
    number: RowId,
    seal: _Field,
    rials: Annotated[int, Form(gt=0, lt=10**18)],
    may_repeat: Annotated[bool, Form()] = False,
) -> Response:
    decision = partial(deciding.confirm_payment, amount=rials, may_repeat=may_repeat)
    try:
        return await _decide(screen, number, seal, decision)
    except deciding.MayBeRecorded as doubt:
        [question], title = doubt.reasons, Message("board-request", number=str(number))
        fields, yes = {"seal": seal, "rials": rials, "may_repeat": True}, Message("board-another")
        return screen.confirm(title, question, f"/requests/{number}/confirm", fields, yes)


@router.post("/requests/{number}/recorded")
async def confirm_recorded(screen: Screen, number: RowId, seal: _Field) -> Response:
    return await _decide(screen, number, seal, deciding.confirm_recorded)


@router.post("/requests/{number}/accept")
async def accept(screen: Screen, number: RowId, seal: _Field) -> Response:
    return await _decide(screen, number, seal, deciding.accept)


@router.post("/requests/{number}/decline")
async def decline(screen: Screen, number: RowId, seal: _Field, note: _Field = "") -> Response:
    return await _decide(screen, number, seal, partial(deciding.decline, note=note))


def _terms(request: ClientRequest) -> list[Message]:
    covers = [
        Message("notice-cover-line", short=short, other=other, quantity=count, saves=saves)
        for short, other, count, saves in covers_of(request)
    ]
    return covers + [order_line(*trade) for trade in closing_of(request)]


async def _decide(
    screen: Screen, number: int, seal: str, decision: Callable[[Book, int], object]
) -> Response:
    await screen.desk.in_worker.write(as_shown.decide, number, seal, decision)
    card = await screen.desk.read(requests.card, number)
    return screen.done(wording.decided(card.row), "/requests")
