"""The routes that read an account, a list or the events."""

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from marginbot.views.json_models.accounts import AccountModel, account
from marginbot.views.json_models.calls import CallModel, page_of_calls
from marginbot.views.json_models.doubts import DoubtModel, page_of_doubts
from marginbot.views.json_models.events import EventsModel, events
from marginbot.views.json_models.orders import LiveOrderModel, page_of_orders
from marginbot.views.json_models.pages import Page, Paging
from marginbot.web.access import ApiVisitor
from marginbot.web.api.answers import answer, refusals

router = APIRouter(responses=refusals())

_LARGEST_CURSOR = 2**53 - 1
_MOST_ITEMS = 500


async def _paging(
    after: Annotated[int, Query(ge=0, le=_LARGEST_CURSOR)] = 0,
    limit: Annotated[int, Query(ge=1, le=_MOST_ITEMS)] = 100,
) -> Paging:
    return Paging(after, limit)


_Paged = Annotated[Paging, Depends(_paging)]


# A client's code may hold a slash.
@router.get(
    "/accounts/{client:path}", response_model=AccountModel, responses=refusals(HTTPStatus.NOT_FOUND)
)
async def get_account(visitor: ApiVisitor, client: str) -> Response:
    """Return one account as of now, as `status --json` gives it."""
    return answer(await visitor.desk.read(account, client))


@router.get("/calls", response_model=Page[CallModel])
async def list_calls(visitor: ApiVisitor, paging: _Paged) -> Response:
    """Return the calls of the last closed day, each with its shortfall as of now."""
    return answer(await visitor.desk.read(page_of_calls, paging))


@router.get("/orders", response_model=Page[LiveOrderModel])
async def list_orders(visitor: ApiVisitor, paging: _Paged) -> Response:
    """Return the liquidation orders that have something left to execute."""
    return answer(await visitor.desk.read(page_of_orders, paging))


@router.get("/doubts", response_model=Page[DoubtModel])
async def list_doubts(visitor: ApiVisitor, paging: _Paged) -> Response:
    """Return the open doubts, oldest first."""
    return answer(await visitor.desk.read(page_of_doubts, paging))


@router.get("/events", response_model=EventsModel)
async def list_events(visitor: ApiVisitor, paging: _Paged) -> Response:
    """Return the closes, calls, status changes, orders and choices since `after`, in order."""
    return answer(await visitor.desk.read(events, paging))
