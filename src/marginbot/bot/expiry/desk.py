"""The desk's expiry commands: the overview, a phoned-in request, the list and the preview."""

import asyncio

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Run, tag, untag
from marginbot.bot.conversation import Conversation
from marginbot.bot.expiry.positions import button, show_account
from marginbot.bot.officer.buttons import NEXT_CLIENT, command_button
from marginbot.bot.routes import Routes
from marginbot.core.allocation import RequestTotals
from marginbot.core.jalali import format_day, parse_day
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of
from marginbot.desk.book import Book
from marginbot.desk.expiry import clearing
from marginbot.desk.expiry.positions import expiring
from marginbot.files.spreadsheet import Sheet, workbook
from marginbot.views.expiry import matching, readiness, wording
from marginbot.views.listing import Page, page_of

routes = Routes()
_PAGE = 6
_PREVIEW_ROWS = 20
_DIGEST_DIGITS = 16


class Overview(CallbackData, prefix="xo"):
    page: int


class Phoned(CallbackData, prefix="xp"):
    pass


class Sent(CallbackData, prefix="xs"):
    day: str
    digest: str
    is_sure: bool = False


class Symbol(CallbackData, prefix="xy"):
    pass


class Totals(CallbackData, prefix="xz"):
    symbol: str


@routes.command("expiry")
@routes.command("expiries")
async def overview(chat: Conversation) -> None:
    await overview_page(chat, Overview(page=0))


@routes.button(Overview)
async def overview_page(chat: Conversation, step: Overview) -> None:
    page = await chat.desk.in_worker.read(page_of, _PAGE, step.page, readiness.overview)
    tools = [button(name, Run(command=name)) for name in ("request", "clearing", "matching")]
    turning = [
        button(name, Overview(page=number))
        for name, number in (("previous", page.number - 1), ("next", page.number + 1))
        if 0 <= number < page.pages
    ]
    in_bulk = [NEXT_CLIENT, command_button("report")]
    rows = [turning, in_bulk, tools[:1], tools[1:]] if page.total else []
    await chat.show(page.message, rows)


@routes.command("request")
async def request(chat: Conversation) -> None:
    if chat.text:
        await open_client(chat, Phoned())
    else:
        await chat.ask(Message("expiry-ask-client"), Phoned())


@routes.answer(Phoned)
async def open_client(chat: Conversation, _: Phoned) -> None:
    client = await chat.desk.read(Book.client, chat.text)
    if not await show_account(chat, client):
        await chat.say(Message("expiry-nothing-for", name=client.name, client=client.code))


@routes.command("clearing")
async def send_list(chat: Conversation) -> None:
    day = parse_day(chat.text) if chat.text else None
    made = await chat.desk.in_worker.write(clearing.write_list, day)
    sent = Sent(day=format_day(made.day), digest=made.digest[:_DIGEST_DIGITS])
    rows = [] if made.is_sent else [[button("sent", sent)]]
    await chat.file(
        made.path.name,
        await asyncio.to_thread(made.path.read_bytes),
        wording.list_written(made),
        rows,
    )


@routes.button(Sent)
async def mark_sent(chat: Conversation, step: Sent) -> None:
    day = parse_day(step.day)
    if step.is_sure:
        sent = await chat.desk.in_worker.write(clearing.mark_sent, day, step.digest)
        await chat.show(wording.list_sent(sent))
    else:
        sure = button("sent-sure", step.model_copy(update={"is_sure": True}))
        await chat.say(Message("expiry-ask-sent", day=day), [[sure]])


@routes.command("matching")
async def ask_symbol(chat: Conversation) -> None:
    if chat.text:
        await take_symbol(chat, Symbol())
    else:
        await chat.ask(Message("expiry-ask-symbol"), Symbol())


@routes.answer(Symbol)
async def take_symbol(chat: Conversation, _: Symbol) -> None:
    await _preview(chat, chat.text)


@routes.button(Totals)
async def ask_totals(chat: Conversation, step: Totals) -> None:
    await chat.ask(Message("expiry-ask-totals", symbol=await _symbol(chat, step)), step)


@routes.answer(Totals)
async def take_totals(chat: Conversation, step: Totals) -> None:
    sides = [line for line in chat.text.splitlines() if line.strip()]
    if len(sides) != 2:
        raise refuse("clearing-both-totals")
    await _preview(chat, await _symbol(chat, step), *map(matching.read_totals, sides))


async def _symbol(chat: Conversation, step: Totals) -> str:
    return untag(step.symbol, map(key_of, await chat.desk.read(expiring)))


async def _preview(chat: Conversation, symbol: str, *totals: RequestTotals) -> None:
    """The totals would not fit a button, so a long preview comes as a file and not in pages."""
    listing = await chat.desk.in_worker.read(matching.preview, symbol, *totals)
    rows = [[button("totals", Totals(symbol=tag(key_of(symbol))))]]
    if len(listing.rows) <= _PREVIEW_ROWS:
        await chat.say(Page(listing, 0, 1, len(listing.rows)).message, rows)
        return
    sheet = Sheet(listing.title, listing.headings, [list(row.values()) for row in listing.rows])
    content = await asyncio.to_thread(workbook, [sheet], chat.language)
    await chat.file("allocation-preview.xlsx", content, listing.note, rows)
