"""The open doubts with their remedies, and dismissing one with a note."""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import Form, Response

from marginbot.core.messages import Message
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.daily import upkeep
from marginbot.desk.doubts.register import title_of
from marginbot.views.listing import Cells
from marginbot.views.queues.doubts import doubt_numbered, doubt_slice
from marginbot.views.wording import cells
from marginbot.web.board.shell import RowId, Screen, Typed, page_router
from marginbot.web.board.tables import (
    Cell,
    Column,
    Filter,
    Table,
    client_cell,
    number_cell,
    show_table,
)

router = page_router()


def _cells(doubt: Doubt) -> Cells:
    worded = cells.doubt(doubt)
    return {
        **worded,
        "remedy": Cell(worded["remedy"], _remedy_page(doubt)),
        "number": number_cell(doubt.id, f"/doubts/{doubt.id}"),
        "client": client_cell(doubt.client),
        "holds-orders": Cell(doubt.holds_orders, tone="warn" if doubt.holds_orders else "quiet"),
    }


def _remedy_page(doubt: Doubt) -> str | None:
    if doubt.kind is DoubtKind.CLAIMED_PAYMENT:
        return "/requests?" + urlencode({"q": doubt.client})
    return "/files" if doubt.file else None


_DOUBTS = Table(
    "doubts",
    Message("board-doubts"),
    [
        Column("number"),
        Column("doubt", wraps=True),
        *map(Column, ("client", "symbol", "holds-orders")),
        Column("cause", sorts=False, wraps=True),
        Column("remedy", sorts=False, wraps=True),
    ],
    doubt_slice,
    _cells,
    [
        Filter("kind", Message("column-kind"), {kind.value: title_of(kind) for kind in DoubtKind}),
        Filter(
            "holds",
            Message("column-holds-orders"),
            {"yes": Message("term-yes"), "no": Message("term-no")},
        ),
    ],
    Message("board-no-doubts"),
)


@router.get("/doubts")
async def show_doubts(screen: Screen) -> Response:
    return await show_table(screen, _DOUBTS, template="doubts.html")


@router.get("/doubts/{number}")
async def show_doubt(screen: Screen, number: RowId) -> Response:
    doubt = await screen.desk.read(doubt_numbered, number)
    return screen.render("doubt.html", doubt=doubt, worded=cells.doubt(doubt))


@router.post("/doubts/{number}/dismiss")
async def dismiss(screen: Screen, number: RowId, note: Annotated[Typed, Form()] = "") -> Response:
    await screen.desk.in_worker.write(upkeep.dismiss_doubt, number, note.strip())
    return screen.done(Message("doubt-dismissed", number=str(number)), "/doubts")
