"""Expiring positions, entering a client's choice, and the list for the clearing house."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from operator import attrgetter
from typing import Annotated, Any

from fastapi import Depends, Form, Response

from marginbot.core import expiry
from marginbot.core.expiry import Method, Request
from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.expiry import choices, clearing
from marginbot.desk.expiry.clearing_file import file_as_shown
from marginbot.files import cells
from marginbot.views.book_version import expiry_version
from marginbot.views.browsing import Query, Slice, from_memory
from marginbot.views.expiry import wording
from marginbot.views.expiry.by_day import Expiries, ExpiryRow, choice_form, clearing_days, expiries
from marginbot.views.expiry.readiness import Readiness
from marginbot.views.listing import Cells
from marginbot.web.board import kept
from marginbot.web.board.fields import Flag, Number, Text, Token
from marginbot.web.board.shell import Screen, Typed, page_router
from marginbot.web.board.tables import Cell, Column, Filter, Table, client_cell, show_table

router = page_router()

_Day = Annotated[date, Form()]
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_TONES = {Readiness.SILENT: "bad", Readiness.READY: "quiet"}
_SORTS: dict[str, Callable[[ExpiryRow], Any]] = {
    **{name: attrgetter(name) for name in ("client", "name", "phone", "symbol", "cutoff")},
    "position": attrgetter("quantity"),
    "at-stake": attrgetter("at_stake_rials"),
    "cash-needed": attrgetter("cash_needed_rials"),
    "shares-needed": attrgetter("shares_needed"),
    "flag": lambda row: list(Readiness).index(row.readiness),
    "shortfall-afterwards": attrgetter("shortfall_afterwards_rials"),
}


def _positions(book: Book, query: Query, rows: Sequence[ExpiryRow]) -> Slice[ExpiryRow]:
    if when := query.filters.get("when"):
        rows = [row for row in rows if (row.day == book.today) == (when == "today")]
    if flag := query.filters.get("flag"):
        rows = [row for row in rows if row.readiness == flag]
    return from_memory(rows, query, _SORTS, attrgetter("client", "name", "phone", "symbol"))


def _cells(row: ExpiryRow) -> Cells:
    lacking = {"cash": row.lacking_cash_rials, "shares": row.lacking_shares}
    flag = Message("term-flag", flag=row.readiness.value, **lacking)
    return {
        "client": client_cell(row.client),
        "name": row.name,
        "phone": row.phone,
        "symbol": row.symbol,
        "position": row.quantity,
        "cutoff": row.cutoff,
        "outcome": row.outcome,
        "at-stake": Cell(row.at_stake_rials or None, tone="bad"),
        "cash-needed": row.cash_needed_rials or None,
        "shares-needed": row.shares_needed or None,
        "flag": Cell(flag, tone=_TONES.get(row.readiness, "warn")),
        "shortfall-afterwards": row.shortfall_afterwards_rials or None,
    }


_EXPIRY = Table(
    "expiry",
    Message("board-expiry"),
    [
        *map(Column, ("client", "name", "phone", "symbol")),
        Column("position", is_figure=True),
        Column("cutoff", "page-cutoff"),
        Column("outcome", sorts=False, wraps=True),
        *(Column(name, is_figure=True) for name in ("at-stake", "cash-needed", "shares-needed")),
        Column("flag", wraps=True),
        Column("shortfall-afterwards", is_figure=True),
    ],
    _positions,
    _cells,
    [
        Filter(
            "when",
            Message("page-cutoff"),
            {"today": Message("board-today"), "other": Message("page-other-days")},
        ),
        Filter("flag", Message("column-flag"), {r: Message(f"page-flag-{r}") for r in Readiness}),
    ],
    Message("page-no-expiry"),
)


@router.get("/expiry")
async def overview(screen: Screen) -> Response:
    latest = await kept.latest(screen, "expiry", expiries, expiry_version)
    found: Expiries | None = latest.figures.value if latest.figures else None
    return await show_table(
        screen,
        _EXPIRY if found else replace(_EXPIRY, empty=Message("page-working")),
        found.rows if found else [],
        template="expiry.html",
        latest=latest,
        totals=found,
        days=await screen.desk.read(clearing_days),
        has_actions=True,
    )


@router.get("/expiry/choice")
async def ask_choice(screen: Screen, client: Typed, symbol: Typed) -> Response:
    form = await screen.desk.read(choice_form, client, symbol)
    position = form.position
    return screen.render(
        "choice.html",
        form=form,
        position=position,
        described=wording.expiring_position(position),
        methods={method: Message(f"term-method-{method}") for method in form.methods},
        takes_consents=expiry.takes_consents(position.quote.contract, position.is_long),
    )


@dataclass(frozen=True, slots=True)
class _Choice:
    """The form of a choice, which its preview and its confirmation both post."""

    client: Text
    symbol: Text
    version: Number
    method: Annotated[Method, Form()]
    quantity: Text = ""
    out_of_the_money: Flag = False
    fraction: Flag = False
    is_split: Flag = False

    def request(self) -> Request:
        count = cells.quantity(typed) if (typed := cells.clean(self.quantity)) else None
        return Request(self.method, count, self.out_of_the_money, self.fraction)


@router.post("/expiry/choice/preview")
async def preview_choice(screen: Screen, form: Annotated[_Choice, Depends()]) -> Response:
    request = form.request()
    draft = await screen.desk.read(
        choices.preview, form.client, form.symbol, request, is_split=form.is_split
    )
    fields = {**asdict(form), "quantity": request.quantity or ""}
    title = Message("page-choice-for", client=draft.position.client)
    return screen.confirm(title, wording.preview(draft), "/expiry/choice", fields)


@router.post("/expiry/choice")
async def choose(screen: Screen, form: Annotated[_Choice, Depends()]) -> Response:
    receipt = await screen.desk.write(
        choices.choose,
        form.client,
        form.symbol,
        form.request(),
        form.version,
        is_split=form.is_split,
        is_phoned=True,
    )
    numbers, position = ", ".join(map(str, receipt.numbers)), receipt.position
    whose = {"client": position.client, "symbol": position.symbol}
    return screen.done(Message("page-choice-done", receipt=numbers, **whose))


@router.post("/expiry/choice/withdraw/preview")
async def ask_to_withdraw(screen: Screen, client: Text, symbol: Text, version: Number) -> Response:
    await screen.desk.in_worker.dry_run(choices.withdraw, client, symbol, version)
    return screen.confirm(
        Message("page-choice-for", client=client),
        Message("page-ask-withdraw", symbol=symbol),
        "/expiry/choice/withdraw",
        {"client": client, "symbol": symbol, "version": version},
    )


@router.post("/expiry/choice/withdraw")
async def withdraw(screen: Screen, client: Text, symbol: Text, version: Number) -> Response:
    done = await screen.desk.write(choices.withdraw, client, symbol, version, is_phoned=True)
    whose = {"client": done.position.client, "symbol": done.position.symbol}
    return screen.done(Message("page-choice-withdrawn", **whose))


@router.post("/expiry/clearing")
async def make_list(screen: Screen, day: _Day) -> Response:
    written = await screen.desk.in_worker.write(clearing.write_list, day)
    return screen.render("clearing.html", written=written, about=wording.list_written(written))


@router.post("/expiry/clearing/file")
async def download_list(screen: Screen, day: _Day, digest: Token) -> Response:
    name, content = await screen.desk.in_worker.write(file_as_shown, day, digest)
    saved_as = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=saved_as, media_type=_WORKBOOK)


@router.post("/expiry/clearing/sent/preview")
async def ask_if_sent(screen: Screen, day: _Day, digest: Token) -> Response:
    await screen.desk.in_worker.dry_run(clearing.mark_sent, day, digest)
    title, question = Message("page-clearing"), Message("expiry-ask-sent", day=day)
    return screen.confirm(title, question, "/expiry/clearing/sent", {"day": day, "digest": digest})


@router.post("/expiry/clearing/sent")
async def mark_sent(screen: Screen, day: _Day, digest: Token) -> Response:
    sent = await screen.desk.in_worker.write(clearing.mark_sent, day, digest)
    return screen.done(wording.list_sent(sent), "/expiry")
