"""The open doubts, and dismissing one with a note."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button
from marginbot.bot.officer.paging import read_page, to_clients, turning
from marginbot.bot.officer.progress import working
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.desk.daily import upkeep
from marginbot.views import lists

routes = Routes()


class Doubts(CallbackData, prefix="o-doubts"):
    page: int = 0


class DismissDoubt(CallbackData, prefix="o-undoubt"):
    number: int


@routes.command("doubts")
async def on_command(chat: Conversation) -> None:
    await show(chat, Doubts())


@routes.button(Doubts)
async def show(chat: Conversation, data: Doubts) -> None:
    page = await read_page(chat, data.page, lists.doubts)
    dismissing = [
        button("dismiss-doubt", DismissDoubt(number=doubt.id), number=str(doubt.id))
        for doubt in page.listing.records
    ]
    await chat.show(
        page.message, [*in_rows(dismissing, 3), *await to_clients(chat, page), turning(page, data)]
    )


@routes.button(DismissDoubt)
async def ask_why(chat: Conversation, data: DismissDoubt) -> None:
    await chat.ask(Message("doubt-ask-note", number=str(data.number)), data)


@routes.answer(DismissDoubt)
async def dismiss(chat: Conversation, data: DismissDoubt) -> None:
    await working(chat, chat.desk.in_worker.write(upkeep.dismiss_doubt, data.number, chat.text))
    onward = [command_button("doubts"), command_button("orders")]
    await chat.say(Message("doubt-dismissed", number=str(data.number)), [onward])
