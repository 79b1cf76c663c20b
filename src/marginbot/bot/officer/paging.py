"""A list, a phone's screen at a time."""

from collections.abc import Callable
from typing import Any

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import Task, button, client_button
from marginbot.bot.officer.progress import working
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.views.listing import Listing, Page, Record, page_of

ROWS_A_PAGE = 6


async def read_page(
    chat: Conversation, number: int, make: Callable[..., Listing[Record]], *args: Any
) -> Page[Record]:
    return await working(chat, chat.desk.in_worker.read(page_of, ROWS_A_PAGE, number, make, *args))


def turning(page: Page, data: CallbackData) -> list[Button]:
    """Make the buttons to the neighbouring pages, as copies of `data` with another `page`."""
    return [
        button(name, data.model_copy(update={"page": number}))
        for name, number in (("previous", page.number - 1), ("next", page.number + 1))
        if 0 <= number < page.pages
    ]


async def clients_on(chat: Conversation, page: Page) -> list[Client]:
    codes = list(dict.fromkeys(row["client"] for row in page.listing.rows if row["client"]))
    clients = await chat.desk.read(directory.clients_coded, codes)
    return [clients[code] for code in codes if code in clients]


async def to_clients(chat: Conversation, page: Page, task: Task = Task.CARD) -> list[list[Button]]:
    return in_rows([client_button(task, client) for client in await clients_on(chat, page)])
