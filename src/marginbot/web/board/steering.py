"""Releasing, entering or pausing a selection of orders, after a page that shows them all."""

from collections.abc import Collection, Sequence
from typing import Annotated

from fastapi import Form, Response

from marginbot.core.messages import Message, NotFound, Outdated, refuse
from marginbot.desk.calls import selection
from marginbot.desk.calls.selection import Action, Confirmed
from marginbot.views.queues.orders import live_numbers
from marginbot.web.board.orders import TABLES, Grouping, holds_cell
from marginbot.web.board.shell import Screen, Typed, page_router
from marginbot.web.board.tables import query_of

router = page_router()

PAUSES = (5, 10, 20)
Minutes = Annotated[int, Form(ge=0, le=24 * 60)]  # 0 lasts until the desk resumes
_Values = Annotated[list[Typed], Form(default_factory=list)]


@router.post("/orders/{action}/preview")
async def preview(
    screen: Screen,
    action: Action,
    pick: _Values,
    everything: Annotated[bool, Form()] = False,
    by: Grouping = "client",
    symbol: Typed = "",
) -> Response:
    """The address has the list's search and filters, and `everything` means all of its pages."""
    if not (pick or everything):
        raise refuse("board-nothing-chosen")
    if everything or by == "symbol":
        query, groups = (
            query_of(TABLES[by], screen.request.query_params),
            None if everything else pick,
        )
        numbers = await screen.desk.in_worker.read(live_numbers, query, symbol, groups)
    else:
        numbers = [_number(each, "pick") for each in pick]
    return await _propose(screen, action, numbers)


@router.post("/orders/{action}")
async def carry_out(
    screen: Screen,
    action: Action,
    shown: Annotated[str, Form()],
    leave_out: _Values,
    overrule: _Values,
    minutes: Minutes = 0,
) -> Response:
    pairs = (each.partition(":") for each in shown.split())
    seals = {_number(number, "shown"): seal for number, _, seal in pairs}
    confirmed = Confirmed(seals, set(leave_out), {_number(each, "overrule") for each in overrule})
    desk = screen.desk.in_worker
    try:
        done = await desk.write(selection.carry_out, action, confirmed, minutes or None)
    except Outdated as refusal:
        try:
            return await _propose(screen, action, list(seals), leave_out, refusal.reasons)
        except NotFound:
            raise refusal from None
    return screen.done(Message("board-orders-done", action=action, **done._asdict()))


async def _propose(
    screen: Screen,
    action: Action,
    numbers: Sequence[int],
    left_out: Collection[str] = (),
    reasons: Sequence[Message] = (),
) -> Response:
    """After a refusal the same clients stay left out, but a hold must be overruled afresh."""
    proposal = await screen.desk.in_worker.write(selection.propose, action, numbers)
    orders = [*proposal.together, *proposal.apart]
    return screen.render(
        "selection.html",
        409 if reasons else 200,
        action=action,
        proposal=proposal,
        shown=" ".join(f"{each.order.id}:{selection.order_seal(each)}" for each in orders),
        overruled=holds_cell([hold for each in proposal.together for hold in each.holds]).value,
        holds_cell=holds_cell,
        left_out=left_out,
        reasons=reasons,
        pauses=PAUSES,
    )


def _number(text: str, field: str) -> int:
    if not (text.isdecimal() and len(text) < 19):
        raise refuse("board-bad-field", field=field)
    return int(text)
