"""Dropping files and confirming them, the imports so far, and closing a day."""

from pathlib import PureWindowsPath
from typing import Annotated

from fastapi import File, Form, Response, UploadFile

from marginbot.core.account import Status
from marginbot.core.jalali import format_day, parse_day
from marginbot.core.messages import Message
from marginbot.core.names import tidy
from marginbot.desk.daily import closing
from marginbot.desk.intake import as_shown, confirmations, corrections, dropped, previews
from marginbot.desk.intake.sources import Upload
from marginbot.files import days
from marginbot.files.layouts.questions import Question, Topic
from marginbot.files.reader import as_text
from marginbot.files.records import Kind
from marginbot.views import contact, lists
from marginbot.views.dropped import mapping_step, next_close, trial
from marginbot.views.import_list import import_page
from marginbot.views.listing import Cells
from marginbot.views.rows.imports import ImportRow
from marginbot.views.wording import cells, changes
from marginbot.web.board.fields import Flag, Number, Text, Token
from marginbot.web.board.shell import Screen, page_router
from marginbot.web.board.tables import Cell, Column, Filter, Table, number_cell, show_table

router = page_router()

_LONGEST_NAME = 200
_Answers = Annotated[list[str] | None, Form(max_length=2_000)]
_Kind = Annotated[Kind | None, Form()]


def _cells(row: ImportRow) -> Cells:
    worded = {**cells.imported(row), "reversed": row.entry.reversed_at}
    tone = "quiet" if row.entry.reversed_at else None
    number = number_cell(row.entry.id)._replace(tone=tone)
    return {name: Cell(value, tone=tone) for name, value in worded.items()} | {"number": number}


_KINDS = {kind.value: Message(f"import-kind-{kind}") for kind in Kind}
_IMPORTS = Table(
    "imports",
    Message("list-imports"),
    [
        Column("number"),
        Column("at"),
        Column("file", wraps=True),
        Column("kind"),
        Column("rows", is_figure=True),
        Column("actor"),
        Column("reversed"),
    ],
    import_page,
    _cells,
    [
        Filter(
            "kind", Message("column-kind"), {**_KINDS, "deposit": Message("import-kind-deposit")}
        ),
        Filter(
            "state",
            Message("column-state"),
            {"counted": Message("page-counted"), "reversed": Message("column-reversed")},
        ),
    ],
    Message("page-no-imports"),
)


@router.get("/files")
async def overview(screen: Screen) -> Response:
    close = await screen.desk.read(next_close)
    return await show_table(
        screen,
        _IMPORTS,
        template="files.html",
        pending=await screen.desk.read(dropped.waiting),
        close=close,
        missing=[Message(f"import-kind-{kind}") for kind in close.missing],
        has_actions=True,
    )


@router.post("/files")
async def drop(screen: Screen, files: Annotated[list[UploadFile], File()]) -> Response:
    chosen = [file for file in files if file.filename]
    uploads = [Upload(_name(file), await file.read()) for file in chosen]
    await screen.desk.in_worker.write(dropped.add, uploads)
    return await _preview(screen)


@router.post("/files/preview")
async def check_again(screen: Screen, force: Flag = False) -> Response:
    return await _preview(screen, force=force)


@router.post("/files/day")
async def give_day(screen: Screen, ticket: Token, place: Number, day: Text) -> Response:
    await screen.desk.in_worker.write(dropped.set_day, ticket, place, days.day(tidy(day)))
    return await _preview(screen)


@router.post("/files/remove")
async def remove(screen: Screen, ticket: Token, place: Number) -> Response:
    await screen.desk.in_worker.write(dropped.remove, ticket, place)
    return await _preview(screen)


@router.post("/files/discard")
async def discard(screen: Screen, ticket: Token) -> Response:
    await screen.desk.in_worker.write(dropped.discard, ticket)
    return screen.done(Message("officer-upload-discarded"), "/files")


@router.post("/files/import")
async def confirm(
    screen: Screen, ticket: Token, mappings: Token, book: Token, outcome: Token, force: Flag = False
) -> Response:
    shown = dropped.Shown(ticket, mappings, book, outcome)
    result = await screen.desk.in_worker.write(dropped.confirm, shown, force)
    lines, effects = changes.imported(result.reports), changes.effects_or_none(result.effects)
    done = Message("officer-upload-done", lines=contact.upload_lines(lines, ()), effects=effects)
    return screen.done(done, "/files")


@router.post("/files/map")
async def ask_about_layout(
    screen: Screen,
    ticket: Token,
    place: Number,
    answer: _Answers = None,
    kind: _Kind = None,
    undo: Flag = False,
) -> Response:
    answers = [each.strip() for each in answer or ()]
    answers = answers[:-1] if undo else answers
    step = await screen.desk.in_worker.read(mapping_step, ticket, place, answers, kind)
    own = {"ticket": ticket, "place": place}
    return screen.render(
        "mapping.html",
        step=step,
        own=own,
        kind=kind,
        answers=answers,
        kinds=_KINDS,
        choice_label=_choice_label,
    )


@router.post("/files/map/save")
async def save_layout(
    screen: Screen,
    ticket: Token,
    place: Number,
    version: Token,
    answer: _Answers = None,
    kind: _Kind = None,
) -> Response:
    desk = screen.desk.in_worker
    await desk.write(dropped.save_answers, ticket, place, answer or [], kind, version)
    return await _preview(screen)


@router.post("/files/reverse/preview")
async def ask_to_reverse(screen: Screen, number: Number) -> Response:
    desk = screen.desk.in_worker
    effects, ticket = await desk.dry_run(previews.preview, corrections.reverse, number)
    [row] = (await screen.desk.read(lists.imports, None, number)).rows
    question = Message("officer-reverse-preview", row=Message("list-imports-row", **row))
    shown = {"number": number, "ticket": ticket, "effects": as_shown.effects_digest(effects)}
    title = Message("page-reverse-number", number=str(number))
    return screen.confirm(title, changes.preview(question, effects), "/files/reverse", shown)


@router.post("/files/reverse")
async def reverse(screen: Screen, number: Number, ticket: Token, effects: Token) -> Response:
    stored = await screen.desk.in_worker.write(
        confirmations.redeem, ticket, as_shown.run, effects, corrections.reverse, number
    )
    return screen.done(changes.reversal(stored))


@router.post("/files/close/preview")
async def ask_to_close(screen: Screen) -> Response:
    desk = screen.desk.in_worker
    (effects, ticket), day, lacks_trades = await desk.dry_run(previews.preview_close)
    question = Message("officer-close-preview", day=day, lacks_trades=lacks_trades)
    shown = {"day": format_day(day), "ticket": ticket, "effects": as_shown.effects_digest(effects)}
    title = Message("page-close-day", day=day)
    return screen.confirm(title, changes.preview(question, effects), "/files/close", shown)


@router.post("/files/close")
async def close(screen: Screen, day: Text, ticket: Token, effects: Token) -> Response:
    closed, is_new = await screen.desk.in_worker.write(
        confirmations.redeem, ticket, as_shown.run, effects, closing.close, parse_day(day)
    )
    calls = {"count": closed.totals[Status.MARGIN_CALL], "total": closed.totals["shortfall"]}
    return screen.done(Message("officer-closed", day=closed.day, is_new=is_new, **calls), "/files")


def _choice_label(question: Question, choice: str) -> Message:
    """English keeps the names of the manual and of `headings.toml`."""
    if question.topic is Topic.KIND:
        return _KINDS[choice]
    return Message("page-map-choice", choice=choice.replace(" ", "_"))


def _name(file: UploadFile) -> str:
    """Some browsers send the whole path. A long name keeps its end, which has the day and type."""
    return tidy(as_text(PureWindowsPath(file.filename or "").name))[-_LONGEST_NAME:]


async def _preview(screen: Screen, *, force: bool = False) -> Response:
    desk = screen.desk.in_worker
    found = await desk.dry_run(trial, force)
    if not found.files:
        return screen.done(Message("page-files-none-waiting"), "/files")
    if found.faults:
        await desk.write(dropped.mark_refused, found.pending.ticket)
    result = found.result
    return screen.render(
        "upload.html",
        trial=found,
        lines=result and contact.upload_lines(changes.imported(result.reports), result.spans),
        effects=result and changes.effects_or_none(result.effects),
        kinds=_KINDS,
        format_day=format_day,
    )
