"""Files sent to the bot: a preview of them all, and one button that imports them."""

from collections.abc import Awaitable, Callable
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
from marginbot.core.messages import Message, NeedsDay, Refusal, Unavailable, UnknownLayout, refuse
from marginbot.core.names import tidy
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.intake import uploads
from marginbot.desk.intake.uploads import PendingUpload, UploadedFile, UploadResult
from marginbot.files import days
from marginbot.files.limits import MEGABYTE
from marginbot.views import contact
from marginbot.views.listing import short_name
from marginbot.views.wording import changes

routes = Routes()

_DOWNLOAD_MEGABYTES = 20  # the most that a messenger gives a bot
_LONG_BYTES = MEGABYTE // 4
_MOST_FAULTS = 30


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
    file = UploadedFile(
        document.file_id, document.file_unique_id, name, size, days.day_in_name(chat.text)
    )
    await _preview(chat, await chat.desk.write(uploads.add, chat.person.chat_key, file))


@routes.command("import")
async def on_command(chat: Conversation) -> None:
    await _preview(chat, await chat.desk.read(uploads.pending_upload, chat.person.chat_key))


@routes.button(Overrule)
async def overrule(chat: Conversation, data: Overrule) -> None:
    pending = await chat.desk.read(uploads.pending_upload, chat.person.chat_key, data.ticket)
    await _preview(chat, pending, force=True)


@routes.button(Remove)
async def remove(chat: Conversation, data: Remove) -> None:
    key = chat.person.chat_key
    await _preview(chat, await chat.desk.write(uploads.remove, key, data.ticket, data.place))


@routes.button(Dated)
@routes.answer(Dated)
async def date_files(chat: Conversation, data: Dated) -> None:
    day = parse_day(data.day) if data.day else days.day(tidy(chat.text))
    key = chat.person.chat_key
    await _preview(chat, await chat.desk.write(uploads.set_day, key, data.ticket, day))


@routes.button(Discard)
async def discard(chat: Conversation, data: Discard) -> None:
    await chat.desk.write(uploads.discard, chat.person.chat_key, data.ticket)
    await chat.show(Message("officer-upload-discarded"))


@routes.button(Import)
async def confirm(chat: Conversation, data: Import) -> None:
    pending = await chat.desk.read(uploads.pending_upload, chat.person.chat_key, data.ticket)
    async with _progress(chat, pending) as progress:
        contents = await _download(chat, pending, progress)
        await progress.reach(Message("officer-stage-importing"))
        result = await _take(chat, chat.desk.in_worker.write, pending, contents, data.force)
    lines = contact.upload_lines(changes.imported(result.reports), result.spans)
    done = Message(
        "officer-upload-done", lines=lines, effects=changes.effects_or_none(result.effects)
    )
    await chat.show(done, [[command_button("summary"), command_button("imports")]])


async def _preview(chat: Conversation, pending: PendingUpload, *, force: bool = False) -> None:
    if not pending.files:
        await chat.show(Message("officer-upload-how", megabytes=_DOWNLOAD_MEGABYTES))
        return
    refusal, may_overrule = None, False
    async with _progress(chat, pending) as progress:
        contents = await _download(chat, pending, progress)
        await progress.reach(Message("officer-stage-checking"))
        try:
            result = await _take(chat, chat.desk.in_worker.dry_run, pending, contents, force)
        except Refusal as refused:
            refusal = refused
            # Overruling is offered only where it would be enough.
            with suppress(Refusal):
                await _take(chat, chat.desk.in_worker.dry_run, pending, contents, True)
                may_overrule = True
    overruling = button("overrule", Overrule(ticket=pending.ticket))
    if refusal:
        await _refused(chat, pending, contents, refusal, [overruling] * may_overrule)
        return
    lines = contact.upload_lines(changes.imported(result.reports), result.spans)
    is_held_back = not force and any(report.is_held_back for report in result.reports)
    go = button("import-yes", Import(ticket=pending.ticket, force=force), count=len(pending.files))
    message = Message(
        "officer-upload-preview",
        lines=lines,
        effects=changes.effects_or_none(result.effects),
        is_forced=force,
    )
    await chat.show(message, [[go], [overruling] * is_held_back, *_removal_buttons(pending)])


async def _refused(
    chat: Conversation,
    pending: PendingUpload,
    contents: list[bytes],
    refusal: Refusal,
    overruling: list[Button],
) -> None:
    if undated := [each.file for each in refusal.of_kind(NeedsDay)]:
        offered = [_day_button(pending, day) for day in await chat.desk.read(uploads.likely_days)]
        lines = [Message("term-item", text=name) for name in undated]
        question = Message("officer-upload-which-day", lines=lines)
        await chat.ask(
            question, Dated(ticket=pending.ticket), [offered, *_removal_buttons(pending)]
        )
        return
    await chat.desk.in_worker.write(
        uploads.mark_refused, chat.person.chat_key, pending.ticket, contents
    )
    faults = [Message("term-item", text=reason) for reason in refusal.reasons]
    lines = first_lines(faults, _MOST_FAULTS)
    if refusal.of_kind(UnknownLayout):
        lines.append(Message("officer-upload-no-flags"))
    message = Message("officer-upload-refused", lines=lines)
    again = button("again", Run(command="import"))
    await chat.show(message, [overruling, [again], *_removal_buttons(pending)])


def _day_button(pending: PendingUpload, day: date) -> Button:
    return button("day", Dated(ticket=pending.ticket, day=packed_day(day)), day=day)


def _removal_buttons(pending: PendingUpload) -> list[list[Button]]:
    each = [
        [
            button(
                "remove", Remove(ticket=pending.ticket, place=place), file=short_name(file.name, 30)
            )
        ]
        for place, file in enumerate(pending.files)
    ]
    return [*(each if len(each) > 1 else []), [button("discard", Discard(ticket=pending.ticket))]]


def _progress(chat: Conversation, pending: PendingUpload) -> Progress:
    is_long = sum(file.size_bytes for file in pending.files) >= _LONG_BYTES
    return Progress(chat, _fetching(pending, 0), is_long=is_long)


def _fetching(pending: PendingUpload, place: int) -> Message:
    return Message("officer-stage-fetching", number=place + 1, count=len(pending.files))


async def _download(chat: Conversation, pending: PendingUpload, progress: Progress) -> list[bytes]:
    contents = []
    for place, file in enumerate(pending.files):
        if place:
            await progress.reach(_fetching(pending, place))
        try:
            contents.append(await chat.messenger.download(file.file_id, file.size_bytes))
        except ChannelFailure as failure:
            # Left pending, a file that cannot be fetched would block all the others.
            await chat.desk.write(uploads.remove, chat.person.chat_key, pending.ticket, place)
            raise Unavailable.because(
                "officer-upload-lost", file=file.name, problem=failure.reason
            ) from None
    return contents


async def _take(
    chat: Conversation,
    run: Callable[..., Awaitable[UploadResult]],
    pending: PendingUpload,
    contents: list[bytes],
    force: bool,
) -> UploadResult:
    return await run(uploads.take, chat.person.chat_key, pending.ticket, contents, force)
