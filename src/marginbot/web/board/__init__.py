"""The risk desk's board: pages that are rendered on the server."""

from fastapi import APIRouter

from marginbot.web.board import assets, search

router = APIRouter()
for _page in (assets, search):
    router.include_router(_page.router)
