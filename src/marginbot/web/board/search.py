"""Finding a client from any page."""

from fastapi import Response
from fastapi.responses import RedirectResponse

from marginbot.views.browsing import Query
from marginbot.views.queues.clients import client_slice
from marginbot.web.board.client import CLIENTS
from marginbot.web.board.rendering import client_url
from marginbot.web.board.shell import Screen, page_router
from marginbot.web.board.tables import query_of

router = page_router()


@router.get("/find")
async def find(screen: Screen) -> Response:
    """Go straight to the client if only one matches, or else to the list of those who do."""
    query = Query(query_of(CLIENTS, screen.request.query_params).search, size=1)
    found = await screen.desk.in_worker.read(client_slice, query)
    if found.total == 1:
        return RedirectResponse(client_url(found.records[0].code), 303)
    return RedirectResponse(f"/clients?{screen.request.url.query}", 303)
