"""Puts the board and the API together behind their guards."""

from collections.abc import Sequence

from fastapi import Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from marginbot.desk.runner import Desk
from marginbot.web import api, board, signing_in
from marginbot.web.access import API
from marginbot.web.board.assets import asset_url
from marginbot.web.errors import answer_error
from marginbot.web.guards import Guards, check_csrf
from marginbot.web.guessing import PasswordChecker
from marginbot.web.limits import Limits


def create_app(
    desk: Desk,
    *,
    hosts: Sequence[str] = (),
    framed_by: Sequence[str] = (),
    limits: Limits | None = None,
) -> FastAPI:
    """Make the application. It answers to addresses, to `localhost` and to the names in `hosts`.

    Only the origins in `framed_by` may show it in a frame.
    """
    limits = limits or Limits()
    app = FastAPI(
        title="marginbot",
        version="1",
        openapi_url=f"{API}/openapi.json",
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(check_csrf)],
        exception_handlers=dict.fromkeys((HTTPException, RequestValidationError), answer_error),
    )
    app.state.desk, app.state.asset_url = desk, asset_url
    app.state.password_checker = PasswordChecker(limits)
    app.add_middleware(Guards, hosts=hosts, framed_by=framed_by, limits=limits)
    app.include_router(signing_in.router)
    app.include_router(api.router)
    app.include_router(board.router, include_in_schema=False)
    return app
