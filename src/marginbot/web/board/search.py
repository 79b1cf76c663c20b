"""Finding a client from any page."""

from fastapi import Response
from fastapi.responses import RedirectResponse

from marginbot.views.queues.clients import only_client
from marginbot.web.board.client import CLIENTS
from marginbot.web.board.rendering import client_url
from marginbot.web.board.shell import Screen, page_router
from marginbot.web.board.tables import query_of

router = page_router()


@router.get("/find")
async def find(screen: Screen) -> Response:
    """Go straight to the client if only one matches, or else to the list of those who do."""
    search = query_of(CLIENTS, screen.request.query_params).search
    if code := await screen.desk.read(only_client, search):
        return RedirectResponse(client_url(code), 303)
    return RedirectResponse(f"/clients?{screen.request.url.query}", 303)
