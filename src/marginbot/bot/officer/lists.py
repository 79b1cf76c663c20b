"""The lists whose rows lead only to a client."""

from collections.abc import Callable, Mapping

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.conversation import Conversation
from marginbot.bot.officer import doubts
from marginbot.bot.officer.buttons import NEXT_CLIENT, Task
from marginbot.bot.officer.paging import read_page, to_clients, turning
from marginbot.bot.routes import Routes
from marginbot.core.messages import Outdated
from marginbot.desk.book import Book
from marginbot.views import lists
from marginbot.views.listing import Listing

routes = Routes()

_LISTS: Mapping[str, tuple[Callable[[Book], Listing], Task]] = {
    "calls": (lists.margin_calls, Task.CARD),
    "atrisk": (lists.at_risk, Task.CARD),
    "unreached": (lists.unreached, Task.PHONE),
    "unlinked": (lists.unlinked, Task.INVITE),
}


class Browse(CallbackData, prefix="o-list"):
    command: str
    page: int = 0


@routes.button(Browse)
async def show(chat: Conversation, data: Browse) -> None:
    if data.command == "doubts":  # A button that release 1.0 sent.
        await doubts.show(chat, doubts.Doubts(page=data.page))
        return
    if data.command not in _LISTS:
        raise Outdated.because("error-stale-button")
    make, task = _LISTS[data.command]
    page = await read_page(chat, data.page, make)
    first = [NEXT_CLIENT] if task is Task.PHONE and page.total else []
    rows = [first, *await to_clients(chat, page, task), turning(page, data)]
    await chat.show(page.message, rows)


async def on_command(chat: Conversation) -> None:
    await show(chat, Browse(command=chat.command or ""))


for _command in _LISTS:
    routes.command(_command)(on_command)
