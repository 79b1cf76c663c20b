"""The route by which a trading system asks before an order or a withdrawal."""

from http import HTTPStatus
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from marginbot.core.messages import NotFound, Refusal
from marginbot.files import limits
from marginbot.views.checks import ProposedOrder, check_order, check_withdrawal
from marginbot.views.json_models.checks import CheckModel, check_model
from marginbot.web.access import ApiVisitor
from marginbot.web.api.answers import answer, refusals

router = APIRouter()

_Code = Annotated[str, Field(min_length=1, max_length=100)]
_Rials = Annotated[int, Field(gt=0, lt=limits.AMOUNT, strict=True)]


class _Question(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)
    client: _Code


class OrderQuestion(_Question):
    """With no `price`, the order is tried at the last close's."""

    symbol: _Code
    side: Literal["buy", "sell"]
    quantity: Annotated[int, Field(gt=0, lt=limits.COUNT, strict=True)]
    price: _Rials | None = None


class WithdrawalQuestion(_Question):
    withdrawal: _Rials


def _question(body: object) -> _Question:
    """A tagged union would put its tag into the path of each fault, though no body has it."""
    is_withdrawal = isinstance(body, dict) and "withdrawal" in body
    return (WithdrawalQuestion if is_withdrawal else OrderQuestion).model_validate(body)


_Either = Annotated[OrderQuestion | WithdrawalQuestion, BeforeValidator(_question), Body()]


@router.post(
    "/checks", response_model=CheckModel, responses=refusals(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
)
async def check(visitor: ApiVisitor, question: _Either) -> Response:
    """Say whether the rules allow an order or a withdrawal now. Nothing is changed or reserved."""
    try:
        if isinstance(question, WithdrawalQuestion):
            found = await visitor.desk.read(check_withdrawal, question.client, question.withdrawal)
        else:
            quantity = question.quantity if question.side == "buy" else -question.quantity
            order = ProposedOrder(question.symbol, quantity, question.price)
            found = await visitor.desk.read(check_order, question.client, order)
    except NotFound as unknown:
        # The address exists. It is the content that names an unknown client or contract.
        raise Refusal(*unknown.reasons) from None
    return answer(check_model(found, visitor.language))
