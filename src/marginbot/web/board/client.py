"""The list of clients, one client's page, and what an officer does there."""

from typing import Annotated

from fastapi import Form, Response

from marginbot.core.account import Status
from marginbot.core.messages import Message
from marginbot.desk.contact import links
from marginbot.desk.intake import confirmations, deposits
from marginbot.files import typed_amounts
from marginbot.views import contact
from marginbot.views.client_page import TOPICS, ClientRow, client_page, client_rows, record_page
from marginbot.views.listing import Cells
from marginbot.views.rows.record import RecordRow
from marginbot.views.wording import account, arithmetic, changes, record
from marginbot.views.wording.terms import status_word
from marginbot.web.board.chart import statement_chart
from marginbot.web.board.fields import Flag, Text, Token
from marginbot.web.board.rendering import client_url
from marginbot.web.board.shell import Screen, Typed, page_router
from marginbot.web.board.tables import (
    Cell,
    Column,
    Filter,
    Table,
    client_cell,
    number_cell,
    show_table,
)

router = page_router()

_TONES = {Status.MARGIN_CALL: "bad", Status.AT_RISK: "warn", Status.UNPRICED: "warn"}
_PAUSE_MINUTES = (5, 15, 30)


def status_cell(status: Status) -> Cell:
    return Cell(status_word(status), tone=_TONES.get(status))


def _client_cells(row: ClientRow) -> Cells:
    return {**row._asdict(), "client": client_cell(row.client), "status": status_cell(row.status)}


def _record_cells(row: RecordRow) -> Cells:
    entry = row.entry
    return {
        "number": number_cell(entry.id)._replace(tone="quiet"),
        "at": entry.at,
        "actor": entry.actor,
        "event": Message("list-event", event=entry.action),
        "text": (row.text or "").splitlines() or None,
        "detail": Cell(record.details(row), tone="quiet"),
    }


CLIENTS = Table(
    "clients",
    Message("board-clients"),
    [
        Column("client"),
        Column("name"),
        Column("phone"),
        Column("status", "page-status-now", sorts=False),
        Column("balance", "page-closing-balance", is_figure=True),
        Column("required", "page-closing-required", is_figure=True),
        Column("shortfall", "page-closing-shortfall", is_figure=True),
    ],
    client_rows,
    _client_cells,
    [
        Filter("closed", Message("page-closing-status"), {s: status_word(s) for s in Status}),
        Filter(
            "chat",
            Message("column-chat"),
            {"linked": Message("page-linked"), "unlinked": Message("page-unlinked")},
        ),
    ],
    Message("page-no-clients"),
)
_RECORD = Table(
    "record",
    Message("page-record"),
    [
        Column("number"),
        Column("at"),
        Column("actor"),
        Column("event"),
        Column("text", sorts=False, wraps=True),
        Column("detail", sorts=False, wraps=True),
    ],
    record_page,
    _record_cells,
    [Filter("topic", Message("column-about"), {t: Message(f"page-topic-{t}") for t in TOPICS})],
    Message("page-no-record"),
)


@router.get("/clients")
async def clients(screen: Screen) -> Response:
    return await show_table(screen, CLIENTS)


@router.get("/clients/{code:path}")
async def one_client(screen: Screen, code: Typed) -> Response:
    page = await screen.desk.read(client_page, code)
    held = page.card.account.portfolio
    return await show_table(
        screen,
        _RECORD,
        held.client,
        template="client.html",
        page=page,
        held=held,
        state=status_cell(held.status.shown_status),
        status_cell=status_cell,
        card=account.client_card(page.card),
        why=page.arithmetic and arithmetic.why(page.arithmetic),
        chart=statement_chart(page.days),
        pause_minutes=_PAUSE_MINUTES,
        may_text=bool(page.card.phone and screen.desk.policy.sends_sms),
        ticket=await screen.desk.read(confirmations.new_ticket),
    )


@router.post("/clients/deposit/preview")
async def preview_deposit(screen: Screen, client: Text, amount: Text) -> Response:
    rials = typed_amounts.amount(amount)
    deposit, ticket = await screen.desk.in_worker.dry_run(deposits.preview, client, rials)
    shown = {"client": client, "rials": rials, "ticket": ticket, "was_repeat": deposit.is_repeat}
    question = changes.deposit_preview(deposit)
    title = Message("page-deposit" if rials > 0 else "page-withdrawal")
    return screen.confirm(title, question, "/clients/deposit", shown)


@router.post("/clients/deposit")
async def enter_deposit(
    screen: Screen, client: Text, rials: Annotated[int, Form()], ticket: Token, was_repeat: Flag
) -> Response:
    done = await screen.desk.in_worker.write(
        confirmations.redeem, ticket, deposits.confirm, client, rials, ticket, was_repeat
    )
    return screen.done(changes.deposited(done), client_url(done.client.code))


@router.post("/clients/invite")
async def invite(screen: Screen, client: Text) -> Response:
    made = await screen.desk.write(links.invite, client)
    return screen.done(contact.invitation(made), client_url(made.client))


@router.post("/clients/invite/sms")
async def invite_by_sms(screen: Screen, client: Text, ticket: Token) -> Response:
    invited = await screen.desk.write(confirmations.redeem, ticket, links.invite_by_sms, [client])
    return screen.done(contact.invites_queued(invited), client_url(client))
