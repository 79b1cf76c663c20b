"""Turns whatever stops a request into a status, and into JSON or a page that gives the reason."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import NamedTuple

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from marginbot.core.messages import (
    Conflict,
    Forbidden,
    Message,
    NotFound,
    Outdated,
    Refusal,
    Unavailable,
)
from marginbot.db.failures import FAILURES, cause_of
from marginbot.texts import say
from marginbot.web.access import desk_of, is_for_api, language_of
from marginbot.web.plain_pages import plain_page

log = logging.getLogger(__name__)

_STATUSES = {
    Unavailable: HTTPStatus.SERVICE_UNAVAILABLE,
    Forbidden: HTTPStatus.FORBIDDEN,
    NotFound: HTTPStatus.NOT_FOUND,
    Conflict: HTTPStatus.CONFLICT,
    Outdated: HTTPStatus.CONFLICT,
}
_FRAMEWORK_REASONS: dict[int, Message] = {
    HTTPStatus.NOT_FOUND: Message("login-no-such-address"),
    HTTPStatus.METHOD_NOT_ALLOWED: Message("login-no-such-method"),
}


class Denied(HTTPException):
    """A request that the guards refuse. FastAPI passes on only this kind while it reads a body."""

    def __init__(self, status: int, reason: Message, headers: dict[str, str] | None = None) -> None:
        super().__init__(status, headers=headers)
        self.reason = reason


class _Fault(NamedTuple):
    type: str
    msg: str
    loc: tuple[str | int, ...] = ()


def status_of(refusal: Refusal) -> HTTPStatus:
    kinds = (status for kind, status in _STATUSES.items() if isinstance(refusal, kind))
    return next(kinds, HTTPStatus.UNPROCESSABLE_ENTITY)


async def answer_error(request: Request, error: Exception) -> Response:
    """Say why the request failed. A fault in the program or its storage is told only to the log."""
    match error:
        case Denied():
            return _say(request, error.status_code, error.reason, headers=error.headers)
        case HTTPException():
            reason = _FRAMEWORK_REASONS.get(error.status_code, Message("login-unreadable"))
            status = error.status_code
            if status == HTTPStatus.BAD_REQUEST:
                status = HTTPStatus.UNPROCESSABLE_ENTITY
            return _say(request, status, reason, headers=error.headers)
        case RequestValidationError() if is_for_api(request):
            faults = [_Fault(each["type"], each["msg"], each["loc"]) for each in error.errors()]
            return _json(HTTPStatus.UNPROCESSABLE_ENTITY, faults)
        case RequestValidationError():
            names = dict.fromkeys(str(each["loc"][-1]) for each in error.errors())
            reasons = [Message("login-bad-field", name=name) for name in names]
            return _say(request, HTTPStatus.UNPROCESSABLE_ENTITY, *reasons)
        case Refusal() if not error.of_kind(Unavailable):
            return _say(request, status_of(error), *error.reasons)
        case Refusal():
            log.error("A request failed: %s", " ".join(map(say, error.reasons)))
        case _ if isinstance(error, FAILURES):
            log.error("A request failed: %s", cause_of(error, desk_of(request).database))
        case _:
            log.error("A request failed", exc_info=error)
            return _say(request, HTTPStatus.INTERNAL_SERVER_ERROR, Message("login-fault"))
    return _say(request, HTTPStatus.SERVICE_UNAVAILABLE, Message("login-unavailable"))


def _say(
    request: Request, status: int, *reasons: Message, headers: Mapping[str, str] | None = None
) -> Response:
    if is_for_api(request):
        language = language_of(request)
        response = _json(status, [_Fault(each.key, say(each, language)) for each in reasons])
    else:
        response = plain_page(request, "refused.html", status, reasons=reasons)
    response.headers.update(headers or {})
    return response


def _json(status: int, faults: list[_Fault]) -> Response:
    return JSONResponse({"detail": [fault._asdict() for fault in faults]}, status)
