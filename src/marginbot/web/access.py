"""Who is asking. A route takes a `BoardVisitor` or an `ApiVisitor`, and acts through its desk."""

import hmac
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPBearer

from marginbot.desk.contact import logins, tokens
from marginbot.desk.runner import Desk
from marginbot.texts import Language

API = "/api/v1"
SIGN_IN, SIGN_OUT, LANGUAGE = "/login", "/logout", "/language"
LANGUAGE_COOKIE = "marginbot_language"

# It reads the header, and puts the scheme into the API's description.
_BEARER = HTTPBearer(auto_error=False, description="From `marginbot token create NAME`.")


@dataclass(frozen=True, slots=True)
class Visitor:
    """A user or a program. `desk` acts under its name in the audit trail."""

    desk: Desk
    name: str
    is_read_only: bool
    language: Language
    csrf: str = field(default="", repr=False)


def desk_of(request: Request) -> Desk:
    """Return the service's own desk, which acts for nobody."""
    desk: Desk = request.app.state.desk
    return desk


def is_for_api(request: Request) -> bool:
    return f"{request.scope['path']}/".startswith("/api/")


def user_actor(name: str) -> str:
    return f"web:{name}"


def session_cookie(port: int | None) -> str:
    """Name the session's cookie. A browser shares cookies among a host's ports, so each has one."""
    return f"marginbot_session_{port}" if port else "marginbot_session"


def session_of(request: Request) -> str:
    return request.cookies.get(session_cookie(request.url.port), "")


def csrf_of(session: str) -> str:
    """Derive the value by which a form proves that it comes from a page of this session."""
    return hmac.new(session.encode(), b"csrf", "sha256").hexdigest()


def language_of(request: Request) -> Language:
    """The board speaks the user's choice or the broker's. The API speaks English by default."""
    if is_for_api(request):
        asks_persian = request.headers.get("accept-language", "").lower().startswith(Language.FA)
        return Language.FA if asks_persian else Language.EN
    chosen = request.cookies.get(LANGUAGE_COOKIE, "")
    return Language(chosen if chosen in tuple(Language) else desk_of(request).policy.language)


async def identify(request: Request) -> Visitor | None:
    """The API accepts only a token, and the board only a session."""
    desk, language = desk_of(request), language_of(request)
    if is_for_api(request):
        bearer = await _BEARER(request)
        if bearer and (token := await desk.read(tokens.of_secret, bearer.credentials)):
            acting = desk.acting_as(f"api:{token.name}")
            return Visitor(acting, token.name, token.is_read_only, language)
    elif (session := session_of(request)) and (user := await desk.read(logins.of_session, session)):
        acting = desk.acting_as(user_actor(user.name))
        return Visitor(acting, user.name, user.is_read_only, language, csrf_of(session))
    return None


async def _admitted(request: Request) -> Visitor:
    visitor: Visitor = request.state.visitor
    return visitor


async def _admitted_by_token(request: Request, _: Annotated[object, Depends(_BEARER)]) -> Visitor:
    return await _admitted(request)


BoardVisitor = Annotated[Visitor, Depends(_admitted)]
ApiVisitor = Annotated[Visitor, Depends(_admitted_by_token)]
