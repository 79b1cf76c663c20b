"""The checks that every request passes before its body is read, whatever its route.

A route is closed to strangers, and an unsafe method to read-only visitors, unless it is named here.
"""

import hmac
import time
from collections.abc import Sequence
from http import HTTPStatus
from ipaddress import ip_address
from urllib.parse import urlencode, urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette import types as asgi
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect

from marginbot.core.messages import Message
from marginbot.web.access import API, LANGUAGE, SIGN_IN, SIGN_OUT, Visitor, identify, is_for_api
from marginbot.web.errors import Denied, answer_error
from marginbot.web.limits import Allowance, Limits

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_PUBLIC = ("/static", SIGN_IN, f"{API}/openapi.json", f"{API}/docs")
_OPEN_TO_READERS = (SIGN_OUT, LANGUAGE, f"{API}/checks")
_CONTENT_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors "
)


class Guards:
    """ASGI middleware that admits a request or answers it, and adds the protective headers."""

    def __init__(
        self, app: asgi.ASGIApp, hosts: Sequence[str], framed_by: Sequence[str], limits: Limits
    ) -> None:
        self._app, self._limits = app, limits
        self._hosts = {"localhost", *map(str.lower, hosts)}
        self._requests = Allowance(limits.requests)
        self._headers = {
            "Content-Security-Policy": _CONTENT_POLICY + (" ".join(framed_by) or "'none'"),
            "X-Content-Type-Options": "nosniff",
            "Referrer-Policy": "same-origin",
            "Cross-Origin-Resource-Policy": "same-origin",
            "Cache-Control": "no-store",
        }

    async def __call__(self, scope: asgi.Scope, receive: asgi.Receive, send: asgi.Send) -> None:
        request, has_answered = Request(scope), False

        async def send_protected(message: asgi.Message) -> None:
            nonlocal has_answered
            if message["type"] == "http.response.start":
                has_answered, headers = True, MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            answer = await self._admit(request)
            if answer is None:
                receive = _limited(request, receive, self._most_bytes(request))
            await (answer or self._app)(scope, receive, send_protected)
        except ClientDisconnect:
            return
        except Exception as error:
            if has_answered:
                raise
            await (await answer_error(request, error))(scope, receive, send_protected)

    async def _admit(self, request: Request) -> Response | None:
        """Raise `Denied`, or return the way to the sign-in page, unless the request may go on."""
        request.state.visitor = None
        if not self._is_own_host(request.headers.get("host", "")):
            raise Denied(HTTPStatus.MISDIRECTED_REQUEST, Message("login-foreign-host"))
        is_unsafe = request.method not in _SAFE_METHODS
        if is_unsafe and not is_for_api(request) and _is_from_another_site(request):
            raise Denied(HTTPStatus.FORBIDDEN, Message("login-forged"))
        if _is_under(request, *_PUBLIC):
            return None
        visitor = request.state.visitor = await identify(request)
        if visitor is None:
            return _turn_away(request)
        now = time.monotonic()
        if seconds := self._requests.wait(visitor.desk.actor, now):
            reason = Message("login-too-fast", seconds=seconds)
            raise Denied(HTTPStatus.TOO_MANY_REQUESTS, reason, {"Retry-After": str(seconds)})
        self._requests.spend(visitor.desk.actor, now)
        if is_unsafe and visitor.is_read_only and request.scope["path"] not in _OPEN_TO_READERS:
            raise Denied(HTTPStatus.FORBIDDEN, Message("login-read-only"))
        return None

    def _is_own_host(self, host: str) -> bool:
        """A stranger's site can point its own name at this server, but never a bare address."""
        try:
            parts = urlsplit(f"//{host}")
            if parts.netloc != host or parts.username is not None or parts.port == 0:
                return False
            return parts.hostname in self._hosts or bool(ip_address(parts.hostname or ""))
        except ValueError:
            return False

    def _most_bytes(self, request: Request) -> int:
        if request.state.visitor is None:
            return self._limits.stranger_bytes
        if _is_under(request, "/files"):
            return self._limits.upload_bytes
        if _is_under(request, f"{API}/imports"):
            return self._limits.import_bytes
        return self._limits.body_bytes


async def check_csrf(request: Request) -> None:
    """Refuse an action on the board that lacks its session's value. Every route depends on this."""
    visitor: Visitor | None = request.state.visitor
    if visitor is None or request.method in _SAFE_METHODS or is_for_api(request):
        return
    given = request.headers.get("x-csrf-token") or (await request.form()).get("csrf")
    if not (
        isinstance(given, str) and given.isascii() and hmac.compare_digest(given, visitor.csrf)
    ):
        raise Denied(HTTPStatus.FORBIDDEN, Message("login-forged"))


def _is_under(request: Request, *paths: str) -> bool:
    return f"{request.scope['path']}/".startswith(tuple(f"{path}/" for path in paths))


def _is_from_another_site(request: Request) -> bool:
    """A browser says where a request comes from, and a page cannot change what it says."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin, host = request.headers.get("origin"), request.headers["host"]
    return origin not in (None, f"http://{host}", f"https://{host}")


def _turn_away(request: Request) -> Response:
    """Send a person to the sign-in page. A script gets 401, so that it cannot mistake the page."""
    if is_for_api(request):
        challenge = {"WWW-Authenticate": "Bearer"}
        raise Denied(HTTPStatus.UNAUTHORIZED, Message("login-needs-token"), challenge)
    if request.method != "GET" or request.headers.get("sec-fetch-dest") == "empty":
        raise Denied(HTTPStatus.UNAUTHORIZED, Message("login-needs-session"))
    wanted = request.scope["raw_path"] + b"?" + request.scope["query_string"]
    query = urlencode({"next": wanted.removesuffix(b"?")})
    return RedirectResponse(f"{SIGN_IN}?{query}", HTTPStatus.SEE_OTHER)


def _limited(request: Request, receive: asgi.Receive, most_bytes: int) -> asgi.Receive:
    """Refuse a body by its declared length at once, and one in chunks as soon as it is too long.

    Starlette's own limit answers in plain English, where this gives JSON or a translated page.
    """
    reason = Message("login-too-large", bytes=most_bytes)
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise Denied(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, reason)
    size = 0

    async def receive_counted() -> asgi.Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > most_bytes:
            raise Denied(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, reason)
        return message

    return receive_counted
