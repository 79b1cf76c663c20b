"""Signing in to the board and out of it, and choosing its language."""

import logging
import re
from datetime import timedelta
from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response
from fastapi.responses import RedirectResponse

from marginbot.core.messages import Message
from marginbot.desk.contact import logins
from marginbot.desk.contact.credentials import digest_of
from marginbot.texts import Language
from marginbot.web import access
from marginbot.web.access import LANGUAGE, SIGN_IN, SIGN_OUT, BoardVisitor, desk_of
from marginbot.web.errors import Denied
from marginbot.web.guessing import PasswordChecker, browser_pass
from marginbot.web.plain_pages import plain_page

log = logging.getLogger(__name__)
router = APIRouter(include_in_schema=False)

_YEAR = timedelta(days=365)
# A browser takes `//host` and `/\host` for another site, and skips tabs and line ends in between.
_OWN_PATH = re.compile(r"/(?!/)[^\\\x00-\x1f\x7f]*")
_Field = Annotated[str, Form()]
_Next = Annotated[str, Form(alias="next")]


@router.get(SIGN_IN)
async def sign_in_page(
    request: Request, wanted: Annotated[str, Query(alias="next")] = "/"
) -> Response:
    return await _form(request, wanted)


@router.post(SIGN_IN)
async def sign_in(
    request: Request, name: _Field = "", password: _Field = "", wanted: _Next = "/"
) -> Response:
    desk, address = desk_of(request), request.client.host if request.client else ""
    checker: PasswordChecker = request.app.state.password_checker
    login = await desk.read(logins.find, name)
    pass_cookie = f"marginbot_browser_{digest_of(login.name_key)[:12]}" if login else ""
    given_pass = request.cookies.get(pass_cookie, "")
    try:
        is_right = await checker.is_right(login, name, password, address, given_pass)
    except Denied as denied:
        page = await _form(request, wanted, name, denied.reason, denied.status_code)
        page.headers.update(denied.headers or {})
        return page
    if not (login and is_right):
        # A name that nobody has may be a password, typed in the wrong field.
        log.warning("A sign-in as %s from %r failed", login.name if login else "nobody", address)
        return await _form(request, wanted, name, Message("login-wrong"), HTTPStatus.UNAUTHORIZED)
    session = await desk.acting_as(access.user_actor(login.name)).write(logins.open_session, login)
    response = _back_to(wanted)
    _set_cookie(request, response, access.session_cookie(request.url.port), session)
    _set_cookie(request, response, pass_cookie, browser_pass(login), _YEAR, SIGN_IN)
    return response


@router.post(SIGN_OUT)
async def sign_out(request: Request, visitor: BoardVisitor) -> Response:
    await visitor.desk.write(logins.end_session, access.session_of(request))
    response = _back_to(SIGN_IN)
    response.delete_cookie(access.session_cookie(request.url.port))
    return response


@router.post(LANGUAGE)
@router.post(f"{SIGN_IN}{LANGUAGE}")
async def choose_language(
    request: Request, language: Annotated[Language, Form()], wanted: _Next = "/"
) -> Response:
    response = _back_to(wanted)
    _set_cookie(request, response, access.LANGUAGE_COOKIE, language, _YEAR)
    return response


async def _form(
    request: Request, wanted: str, name: str = "", reason: Message | None = None, status: int = 200
) -> Response:
    has_logins = await desk_of(request).read(logins.has_logins)
    return plain_page(
        request, "login.html", status, next=wanted, name=name, reason=reason, has_logins=has_logins
    )


def _back_to(wanted: str) -> Response:
    return RedirectResponse(wanted if _OWN_PATH.fullmatch(wanted) else "/", HTTPStatus.SEE_OTHER)


def _set_cookie(
    request: Request,
    response: Response,
    name: str,
    value: str,
    life: timedelta | None = None,
    path: str = "/",
) -> None:
    """Set a cookie that no script can read, and that stays on TLS if it came by TLS."""
    is_tls = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    seconds = int(life.total_seconds()) if life else None
    response.set_cookie(name, value, seconds, path=path, secure=is_tls, httponly=True)
