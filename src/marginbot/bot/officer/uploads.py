"""Files sent to the bot: a preview of them all, and one button that imports them."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from datetime import date

from aiogram import F
from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, Run
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button, packed_day
from marginbot.bot.officer.progress import Progress
from marginbot.bot.routes import Routes
from marginbot.channels.failures import ChannelFailure
from marginbot.core.jalali import parse_day
from marginbot.core.messages import Message, Refusal, Unavailable, refuse
from marginbot.core.names import tidy
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.intake import uploads
from marginbot.desk.intake.uploads import Sent, Tray
from marginbot.files import days
from marginbot.files.limits import MEGABYTE
from marginbot.views.listing import short_name

routes = Routes()

_DOWNLOAD_MEGABYTES = 20  # the most that Telegram gives a bot
_LONG_BYTES = MEGABYTE // 4
_MOST_FAULTS = 30
_HELD_BACK = ("import-before-open", "import-corrected-since")
_NEEDS_DAY = ("file-needs-day", "error-empty-needs-day")
_NEEDS_KIND = ("file-unclear-kind", "file-unknown-kind", "file-missing-column")
_Taken = tuple[list[Message], list[Message]]


class Import(CallbackData, prefix="o-import"):
    ticket: str
    force: bool


class Overrule(CallbackData, prefix="o-overrule"):
    ticket: str


class Remove(CallbackData, prefix="o-remove"):
    ticket: str
    place: int


class Discard(CallbackData, prefix="o-discard"):
    ticket: str


class Dated(CallbackData, prefix="o-dated"):
    """As a step, the day is typed."""

    ticket: str
    day: str | None = None


@routes.message(F.document)
async def on_file(chat: Conversation) -> None:
    assert chat.message and chat.message.document
    document = chat.message.document
    name, size = tidy(document.file_name or document.file_unique_id), document.file_size or 0
    if size > _DOWNLOAD_MEGABYTES * MEGABYTE:
        raise refuse("officer-upload-too-large", file=name, megabytes=_DOWNLOAD_MEGABYTES)
    sent = Sent(document.file_id, document.file_unique_id, name, size, days.day_in_name(chat.text))
    await _preview(chat, await chat.desk.write(uploads.add, chat.person.address, sent))


@routes.command("import")
async def on_command(chat: Conversation) -> None:
    await _preview(chat, await chat.desk.read(uploads.tray_of, chat.person.address))


@routes.button(Overrule)
async def overrule(chat: Conversation, data: Overrule) -> None:
    tray = await chat.desk.read(uploads.tray_of, chat.person.address, data.ticket)
    await _preview(chat, tray, force=True)


@routes.button(Remove)
async def remove(chat: Conversation, data: Remove) -> None:
    address = chat.person.address
    await _preview(chat, await chat.desk.write(uploads.remove, address, data.ticket, data.place))


@routes.button(Dated)
@routes.answer(Dated)
async def date_files(chat: Conversation, data: Dated) -> None:
    day = parse_day(data.day) if data.day else days.day(tidy(chat.text))
    address = chat.person.address
    await _preview(chat, await chat.desk.write(uploads.set_day, address, data.ticket, day))


@routes.button(Discard)
async def discard(chat: Conversation, data: Discard) -> None:
    await chat.desk.write(uploads.discard, chat.person.address, data.ticket)
    await chat.show(Message("officer-upload-discarded"))


@routes.button(Import)
async def confirm(chat: Conversation, data: Import) -> None:
    tray = await chat.desk.read(uploads.tray_of, chat.person.address, data.ticket)
    async with _progress(chat, tray) as progress:
        contents = await _download(chat, tray, progress)
        await progress.reach(Message("officer-stage-importing"))
        report, effects = await _take(chat, chat.desk.in_worker.write, tray, contents, data.force)
    done = Message("officer-upload-done", lines=report, effects=effects)
    await chat.show(done, [[command_button("summary"), command_button("imports")]])


async def _preview(chat: Conversation, tray: Tray, *, force: bool = False) -> None:
    if not tray.files:
        await chat.show(Message("officer-upload-how", megabytes=_DOWNLOAD_MEGABYTES))
        return
    refusal, may_overrule = None, False
    async with _progress(chat, tray) as progress:
        contents = await _download(chat, tray, progress)
        await progress.reach(Message("officer-stage-checking"))
        try:
            report, effects = await _take(chat, chat.desk.in_worker.dry_run, tray, contents, force)
        except Refusal as refused:
            refusal = refused
            # Overruling is offered only where it would be enough.
            with suppress(Refusal):
                await _take(chat, chat.desk.in_worker.dry_run, tray, contents, True)
                may_overrule = True
    overruling = button("overrule", Overrule(ticket=tray.ticket))
    if refusal:
        await _refused(chat, tray, refusal.reasons, [overruling] * may_overrule)
        return
    is_held_back = not force and any(line.key in _HELD_BACK for line in report)
    go = button("import-yes", Import(ticket=tray.ticket, force=force), count=len(tray.files))
    message = Message("officer-upload-preview", lines=report, effects=effects, is_forced=force)
    await chat.show(message, [[go], [overruling] * is_held_back, *_taking_out(tray)])


async def _refused(
    chat: Conversation, tray: Tray, reasons: Sequence[Message], overruling: list[Button]
) -> None:
    if undated := [reason.values["file"] for reason in reasons if reason.key in _NEEDS_DAY]:
        offered = [_day_button(tray, day) for day in await chat.desk.read(uploads.likely_days)]
        lines = [Message("term-item", text=name) for name in undated]
        question = Message("officer-upload-which-day", lines=lines)
        await chat.ask(question, Dated(ticket=tray.ticket), [offered, *_taking_out(tray)])
        return
    await chat.desk.write(uploads.note_refusal, chat.person.address, tray.ticket)
    lines = first_lines([Message("term-item", text=reason) for reason in reasons], _MOST_FAULTS)
    if any(reason.key in _NEEDS_KIND for reason in reasons):
        lines.append(Message("officer-upload-no-flags"))
    message = Message("officer-upload-refused", lines=lines)
    again = button("again", Run(command="import"))
    await chat.show(message, [overruling, [again], *_taking_out(tray)])


def _day_button(tray: Tray, day: date) -> Button:
    return button("day", Dated(ticket=tray.ticket, day=packed_day(day)), day=day)


def _taking_out(tray: Tray) -> list[list[Button]]:
    each = [
        [button("remove", Remove(ticket=tray.ticket, place=place), file=short_name(file.name, 30))]
        for place, file in enumerate(tray.files)
    ]
    return [*(each if len(each) > 1 else []), [button("discard", Discard(ticket=tray.ticket))]]


def _progress(chat: Conversation, tray: Tray) -> Progress:
    is_long = sum(file.size_bytes for file in tray.files) >= _LONG_BYTES
    return Progress(chat, _fetching(tray, 0), is_long=is_long)


def _fetching(tray: Tray, place: int) -> Message:
    return Message("officer-stage-fetching", number=place + 1, count=len(tray.files))


async def _download(chat: Conversation, tray: Tray, progress: Progress) -> list[bytes]:
    contents = []
    for place, file in enumerate(tray.files):
        if place:
            await progress.reach(_fetching(tray, place))
        try:
            contents.append(await chat.telegram.download(file.file_id))
        except ChannelFailure as failure:
            # Left in the tray, a file that Telegram will not give would block all the others.
            await chat.desk.write(uploads.remove, chat.person.address, tray.ticket, place)
            raise Unavailable.because(
                "officer-upload-lost", file=file.name, problem=failure.reason
            ) from None
    return contents


async def _take(
    chat: Conversation,
    run: Callable[..., Awaitable[_Taken]],
    tray: Tray,
    contents: list[bytes],
    force: bool,
) -> _Taken:
    return await run(uploads.take, chat.person.address, tray.ticket, contents, force)
