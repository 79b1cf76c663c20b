"""Finding a client from any page."""

from fastapi import Response
from fastapi.responses import RedirectResponse

from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.calls.phoning import dialled
from marginbot.views.browsing import Query
from marginbot.views.listing import Cells
from marginbot.views.queues.clients import client_slice
from marginbot.web.board.rendering import client_url
from marginbot.web.board.shell import Screen, page_router
from marginbot.web.board.tables import Column, Table, client_cell, query_of, show_table

router = page_router()


def _cells(client: Client) -> Cells:
    return {"client": client_cell(client.code), "name": client.name, "phone": dialled(client.phone)}


_COLUMNS = [Column("client"), Column("name"), Column("phone")]
_CLIENTS = Table("clients", Message("board-clients"), _COLUMNS, client_slice, _cells, is_heavy=True)


@router.get("/clients")
async def clients(screen: Screen) -> Response:
    return await show_table(screen, _CLIENTS)


@router.get("/find")
async def find(screen: Screen) -> Response:
    """Go straight to the client if only one matches, or else to the list of those who do."""
    query = Query(query_of(_CLIENTS, screen.request.query_params).search, size=1)
    found = await screen.desk.in_worker.read(client_slice, query)
    if found.total == 1:
        return RedirectResponse(client_url(found.records[0].code), 303)
    return RedirectResponse(f"/clients?{screen.request.url.query}", 303)
