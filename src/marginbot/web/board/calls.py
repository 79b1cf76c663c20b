"""The list of calls, and pausing or resuming one."""

from typing import Annotated

from fastapi import Form, Response
from pydantic import AwareDatetime

from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.messages import Message
from marginbot.desk.calls import steering
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.liquidation.instructions import reach_of
from marginbot.views.listing import Cells
from marginbot.views.queues.calls import CallLine, call_numbered, call_slice
from marginbot.views.wording.steering import resumed
from marginbot.web.board.orders import holds_cell
from marginbot.web.board.rendering import officer_name
from marginbot.web.board.shell import RowId, Screen, page_router
from marginbot.web.board.steering import PAUSES, Minutes
from marginbot.web.board.tables import (
    Cell,
    Column,
    Filter,
    Table,
    client_cell,
    show_table,
    time_cell,
)

router = page_router()

_TONES = {CallState.UNRESOLVED: "bad", CallState.CURED: "good", CallState.LIQUIDATED: "quiet"}


def _cells(line: CallLine) -> Cells:
    call, paused = line.call, Message("board-paused")
    is_untold = call.state in ACTIVE and not call.delivered_at
    return {
        "client": client_cell(call.client),
        "name": line.name,
        "phone": dialled(line.phone),
        "shortfall": call.shortfall,
        "state": Cell(Message(f"term-call-{call.state}"), tone=_TONES.get(call.state)),
        "deadline": time_cell(call.deadline, "quiet"),
        "notice": Cell(reach_of(call), tone="warn" if is_untold else "quiet"),
        "claim": _claim(line),
        "holds": Cell(paused, tone="warn") if line.paused_until else holds_cell(line.holds),
        "officer": _officer(line),
    }


def _claim(line: CallLine) -> Cell:
    if (claim := line.claim) is None:
        return Cell(None)
    return Cell(claim.amount or Message("board-no-amount"), f"/requests/{claim.id}", "warn")


def _officer(line: CallLine) -> Cell:
    if (turn := line.turn) is None:
        return Cell(None)
    outcome = "phoning" if line.is_being_phoned else turn.outcome
    text = Message("board-turn", officer=officer_name(turn.officer), outcome=outcome)
    return Cell(text, tone=None if line.is_being_phoned else "quiet")


_STATES = {s.value: Message(f"term-call-{s}") for s in CallState if s is not CallState.WITHDRAWN}
_CALLS = Table(
    "calls",
    Message("board-calls"),
    [
        Column("client"),
        Column("name"),
        Column("phone"),
        Column("shortfall", is_figure=True),
        Column("state"),
        Column("deadline"),
        Column("notice"),
        Column("claim", "board-column-claim", is_figure=True, sorts=False),
        Column("holds", sorts=False, clips=True),
        Column("officer", "board-column-officer", sorts=False),
    ],
    call_slice,
    _cells,
    [
        Filter("state", Message("column-state"), {"active": Message("board-active"), **_STATES}),
        Filter(
            "notice",
            Message("column-notice"),
            {n: Message(f"term-{n}") for n in ("undelivered", "delivered", "acknowledged")},
        ),
        Filter(
            "only",
            Message("board-only"),
            {n: Message(f"board-only-{n}") for n in ("claimed", "paused", "phoning", "repeat")},
        ),
    ],
    Message("board-no-calls"),
)


@router.get("/calls")
async def calls(screen: Screen) -> Response:
    return await show_table(screen, _CALLS, template="calls.html", active=ACTIVE)


@router.get("/calls/{number}/pause")
async def ask_how_long(screen: Screen, number: RowId) -> Response:
    call, name = await screen.desk.read(call_numbered, number)
    return screen.render("pause.html", call=call, name=name, pauses=PAUSES)


@router.post("/calls/{number}/pause")
async def pause(screen: Screen, number: RowId, minutes: Minutes = 0) -> Response:
    call, _ = await screen.desk.read(call_numbered, number)
    until = await screen.desk.write(steering.pause_call, number, minutes or None)
    return screen.done(Message("desk-paused", client=call.client, until=until))


@router.post("/calls/{number}/resume")
async def resume(
    screen: Screen, number: RowId, paused_until: Annotated[AwareDatetime, Form()]
) -> Response:
    call, _ = await screen.desk.read(call_numbered, number)
    orders_wait = await screen.desk.write(steering.resume_call, number, paused_until)
    return screen.done(resumed(call.client, orders_wait))
