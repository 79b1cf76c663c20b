"""The route by which a back office posts its rows."""

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from marginbot.core.jalali import parse_day
from marginbot.core.messages import Message
from marginbot.desk.intake.posted import import_posted, key_in
from marginbot.files.broker.shapes import columns_of
from marginbot.files.records import Kind
from marginbot.texts import say
from marginbot.views.json_models.imports import ImportsModel, imports
from marginbot.web.access import ApiVisitor
from marginbot.web.api.answers import Fault, Faults, answer, refusals

router = APIRouter()

_CELL = {"type": ["string", "number", "boolean", "null"]}
_DEPOSIT = {"id": "D1", "date": "1402/10/09", "time": "09:05", "client": "A17", "amount": 5_000_000}
# The files' readers check the body, so its schema only describes it.
_BODY = {
    "type": "object",
    "minProperties": 1,
    "additionalProperties": False,
    "properties": {
        kind: {
            "type": "array",
            "items": {
                "type": "object",
                "properties": dict.fromkeys(sorted(columns_of(kind)), _CELL),
                "additionalProperties": _CELL,
            },
        }
        for kind in Kind
    },
}
_CONTENT = {"application/json": {"schema": _BODY, "example": {Kind.CASH: [_DEPOSIT]}}}


@router.post(
    "/imports",
    response_model=ImportsModel,
    responses=refusals(HTTPStatus.FORBIDDEN, HTTPStatus.REQUEST_ENTITY_TOO_LARGE),
    openapi_extra={"requestBody": {"required": True, "content": _CONTENT}},
)
async def post_import(
    visitor: ApiVisitor, request: Request, date: Annotated[str | None, Query(max_length=40)] = None
) -> Response:
    """Import lists of rows, all or nothing. It is safe to repeat, and a refusal raises a doubt.

    `date` is the day of rows that give none, and of an empty list of trades or cash.
    """
    day = None if date is None else parse_day(date)
    posted = await visitor.desk.in_worker.write(import_posted, await request.body(), day)
    if posted.faults:
        faults = [_placed(reason, visitor.language) for reason in posted.faults]
        return answer(Faults(faults), HTTPStatus.UNPROCESSABLE_ENTITY)
    return answer(imports(posted.reports, visitor.language))


def _placed(reason: Message, language: str) -> Fault:
    """Give the list, row and column that a reason names as a path into the body."""
    named = reason.values
    row = int(named.get("row", 0))
    path = "body", key_in(named.get("file", "")), row - 1 if row else None, named.get("column")
    problem = named.get("problem", reason)
    return Fault(problem.key, say(problem, language), [step for step in path if step is not None])
