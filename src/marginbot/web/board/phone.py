"""The queue of phone calls, and an officer's turn with one client."""

from dataclasses import replace
from typing import Annotated

from fastapi import Form, Response
from fastapi.responses import RedirectResponse

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message, money
from marginbot.desk.calls import own_turn, phone_turns
from marginbot.desk.calls.phone_claims import Outcome
from marginbot.desk.calls.phone_queue import QueueEntry
from marginbot.desk.calls.phoning import dialled, to_phone
from marginbot.views.listing import Cells
from marginbot.views.queues.phone import own_card, phone_slice, queue_version
from marginbot.views.wording import phoning as wording
from marginbot.web.board import kept
from marginbot.web.board.rendering import officer_name
from marginbot.web.board.shell import RowId, Screen, Typed, page_router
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


def _cells(entry: QueueEntry) -> Cells:
    subjects = {"call": entry.call, "expiry": entry.expiries, "asked": entry.asked_at}
    return {
        "client": client_cell(entry.client),
        "name": entry.name,
        "phone": dialled(entry.phone),
        "about": [Message(f"board-about-{name}") for name, is_so in subjects.items() if is_so],
        "shortfall": entry.call.rials if entry.call else None,
        "at-stake": sum(stake.rials for stake in entry.expiries) or None,
        "deadline": time_cell(min((stake.deadline for stake in entry.stakes), default=None)),
        "state": _state(entry),
    }


def _state(entry: QueueEntry) -> Cell:
    if claim := entry.claim:
        return Cell(Message("board-turn", officer=officer_name(claim.officer), outcome="phoning"))
    if until := entry.paused_until:
        again = Message("phoning-state-paused", time=until.astimezone(TEHRAN).time())
        return Cell(again, tone="quiet")
    return Cell(Message("board-queue-free"), tone="quiet")


_QUEUE = Table(
    "phone",
    Message("board-phone"),
    [
        *map(Column, ("client", "name", "phone")),
        Column("about", sorts=False),
        Column("shortfall", is_figure=True),
        Column("at-stake", is_figure=True),
        Column("deadline"),
        Column("state", sorts=False),
    ],
    phone_slice,
    _cells,
    [
        Filter(
            "about",
            Message("column-about"),
            {name: Message(f"board-about-{name}") for name in ("call", "expiry", "asked")},
        ),
        Filter(
            "state",
            Message("column-state"),
            {name: Message(f"board-queue-{name}") for name in ("free", "taken", "unanswered")},
        ),
    ],
    Message("board-no-phone-calls"),
)


@router.get("/phone")
async def show_queue(screen: Screen) -> Response:
    latest = await kept.latest(screen, "phone", to_phone, queue_version, must_be_recent=True)
    return await show_table(
        screen,
        replace(_QUEUE, empty=Message("page-working")) if latest.is_renewing else _QUEUE,
        latest.figures.value if latest.figures else [],
        template="phone.html",
        latest=latest,
        card=await screen.desk.read(own_card),
        money=money,
        dialled=dialled,
    )


@router.post("/phone/next")
async def take_next(screen: Screen) -> Response:
    found = await screen.desk.in_worker.write(phone_turns.claim_next)
    if found.turn is None:
        return screen.done(wording.nobody_free(found.others), "/phone")
    return RedirectResponse("/phone", 303)


@router.post("/phone/take")
async def take(screen: Screen, client: Annotated[Typed, Form()]) -> Response:
    await screen.desk.write(phone_turns.claim_client, client)
    return RedirectResponse("/phone", 303)


@router.post("/phone/turns/{number}")
async def finish(
    screen: Screen,
    number: RowId,
    outcome: Annotated[Outcome, Form()],
    note: Annotated[Typed, Form()] = "",
) -> Response:
    client = await screen.desk.in_worker.write(own_turn.finish, number, outcome, note.strip())
    return screen.done(wording.recorded(client, outcome), "/phone")
