"""The risk desk's board: pages that are rendered on the server."""

from fastapi import APIRouter

from marginbot.web.board import (
    assets,
    calls,
    client,
    doubts,
    expiry,
    exposure,
    files,
    orders,
    phone,
    requests,
    search,
    steering,
    today,
)

router = APIRouter()
for _page in (
    assets,
    search,
    today,
    calls,
    orders,
    steering,
    requests,
    phone,
    doubts,
    client,
    expiry,
    exposure,
    files,
):
    router.include_router(_page.router)
