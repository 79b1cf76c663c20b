"""How the API answers, and how its refusals are described."""

from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from fastapi import Response

from marginbot.views.json_models import to_json


@dataclass(frozen=True)
class Fault:
    """`loc` is the path to the value at fault, as far as it is known. Indexes start at 0."""

    type: str
    msg: str
    loc: list[str | int]


@dataclass(frozen=True)
class Faults:
    detail: list[Fault]


_OF_ANY_ROUTE = (
    HTTPStatus.UNAUTHORIZED,
    HTTPStatus.UNPROCESSABLE_ENTITY,
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.SERVICE_UNAVAILABLE,
)


def answer(model: object, status: int = HTTPStatus.OK) -> Response:
    """Write a model as the commands do."""
    return Response(to_json(model), status, media_type="application/json")


def refusals(*statuses: HTTPStatus) -> dict[int | str, dict[str, Any]]:
    """Describe a route's refusals: these, and those that any route can give."""
    return {int(status): {"model": Faults} for status in sorted({*_OF_ANY_ROUTE, *statuses})}
