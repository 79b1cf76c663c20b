"""The positions that a client wants a liquidation to touch last, set by them or by the desk."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, Rows, in_rows, tag, untag
from marginbot.bot.conversation import Conversation, who
from marginbot.bot.paging import paged, per_row
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.book import Book
from marginbot.desk.liquidation import planner
from marginbot.views.portfolio import positions

routes = Routes()


class Keep(CallbackData, prefix="c-keep"):
    account: int
    symbol: str
    on: bool
    page: int


class KeepPage(CallbackData, prefix="c-keeps"):
    account: int
    page: int


async def offer(chat: Conversation, client: Client) -> None:
    await chat.say(*await _choices(chat, client, 0))


@routes.button(KeepPage)
async def turn_page(chat: Conversation, pressed: KeepPage) -> None:
    client = await chat.account_in_care(pressed.account)
    await chat.show(*await _choices(chat, client, pressed.page))


@routes.button(Keep)
async def keep(chat: Conversation, pressed: Keep) -> None:
    client = await chat.account_in_care(pressed.account)

    def save(book: Book) -> None:
        held = positions(book, client.code)
        symbol = untag(pressed.symbol, (each.symbol for each in held))
        before = {each.symbol for each in held if each.is_closed_last}
        if (symbol in before) != pressed.on:
            planner.close_last(book, client.code, sorted(before ^ {symbol}))

    await chat.desk.write(save)
    chat.toast(Message("chat-saved"))
    await chat.show(*await _choices(chat, client, pressed.page))


async def _choices(chat: Conversation, client: Client, page: int) -> tuple[Message, Rows]:
    held = await chat.desk.read(positions, client.code)
    if not held:
        return Message("account-no-positions"), []
    shown = paged(held, page, lambda to: KeepPage(account=client.id, page=to))
    buttons = [
        Button(
            Message("chat-button-keep", symbol=each.symbol, is_kept=each.is_closed_last),
            Keep(
                account=client.id,
                symbol=tag(each.symbol),
                on=not each.is_closed_last,
                page=shown.number,
            ),
        )
        for each in shown.items
    ]
    kept = [Message("term-item", text=each.symbol) for each in held if each.is_closed_last]
    message = Message("chat-close-last", account=who(client), kept=kept, count=len(kept))
    return message, [*in_rows(buttons, per_row(each.symbol for each in held)), shown.turns]
