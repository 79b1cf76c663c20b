"""Finding a client by code, name or phone, and the card from which everything about them starts."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import TypeVar

from aiogram.filters.callback_data import CallbackData

from marginbot.bot import close_last
from marginbot.bot.buttons import Button, in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer import access, deposits, phoning, steering, what_if, workbooks
from marginbot.bot.officer.buttons import About, Task, button, task_button
from marginbot.bot.routes import Routes
from marginbot.bot.statement import send_statement
from marginbot.core.messages import Message
from marginbot.core.names import tidy
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.desk.book import Book
from marginbot.files.cells import phone_number
from marginbot.views import arithmetic
from marginbot.views.account_view import client_card
from marginbot.views.cures import cover_options
from marginbot.views.listing import short_name
from marginbot.views.triggers import trigger_prices
from marginbot.views.wording.account import client_card as word_card
from marginbot.views.wording.arithmetic import why as word_why
from marginbot.views.wording.cures import covers_in_full
from marginbot.views.wording.what_if import triggers as word_triggers

routes = Routes()

_MOST_MATCHES = 8
_ON_THE_CARD = (
    Task.DEPOSIT, Task.PHONE, Task.WHY, Task.STATEMENT,
    Task.WHAT_IF, Task.RECORD, Task.INVITE, Task.LINKS, Task.CLOSE_LAST, Task.PAUSE,
)  # fmt: skip
_View = TypeVar("_View")
_Handler = Callable[[Conversation, Client], Awaitable[None]]
_TypedHandler = Callable[[Conversation, Client, str], Awaitable[None]]


class Who(CallbackData, prefix="o-who"):
    task: Task


async def _card(chat: Conversation, client: Client) -> None:
    tasks = [task_button(task, client) for task in _ON_THE_CARD]
    await chat.say(word_card(await chat.desk.read(client_card, client.code)), in_rows(tasks))


def _telling(read: Callable[[Book, str], _View], word: Callable[[_View], Message]) -> _Handler:
    async def tell(chat: Conversation, client: Client) -> None:
        await chat.say(word(await chat.desk.read(read, client.code)))

    return tell


_HANDLERS: Mapping[Task, _Handler] = {
    Task.CARD: _card,
    Task.WHY: _telling(arithmetic.why, word_why),
    Task.PRICES: _telling(trigger_prices, word_triggers),
    Task.COVERS: _telling(cover_options, covers_in_full),
    Task.STATEMENT: send_statement,
    Task.WHAT_IF: what_if.begin,
    Task.CLOSE_LAST: close_last.offer,
    Task.DEPOSIT: deposits.begin,
    Task.PHONE: phoning.begin,
    Task.INVITE: access.invite,
    Task.LINKS: access.links_of,
    Task.RECORD: workbooks.begin_record,
    Task.PAUSE: steering.begin_pause,
}
# These commands can be typed whole, with more after the client's code: /deposit ALI 5000000.
_TYPED_HANDLERS: Mapping[Task, _TypedHandler] = {
    Task.WHAT_IF: what_if.typed_scenario,
    Task.DEPOSIT: deposits.typed_amount,
    Task.RECORD: workbooks.typed_record,
}


@routes.button(About)
async def on_button(chat: Conversation, data: About) -> None:
    await _HANDLERS[data.task](chat, await chat.desk.read(directory.client_at, data.account))


async def on_command(chat: Conversation, task: Task) -> None:
    if chat.text:
        await find(chat, Who(task=task))
    else:
        others = access.BULK_BUTTONS if task is Task.INVITE else ()
        await chat.ask(Message("officer-who", task=task), Who(task=task), others)


@routes.answer(Who)
async def find(chat: Conversation, step: Who) -> None:
    task, text = step.task, chat.text
    code, *more = tidy(text).split(maxsplit=1) or [""]
    if more and task in _TYPED_HANDLERS:
        coded = await chat.desk.read(directory.clients_coded, [code, code.upper()])
        if client := coded.get(code) or coded.get(code.upper()):
            await _TYPED_HANDLERS[task](chat, client, more[0])
            return
    found = await chat.desk.read(directory.search, text, phone_number(text), _MOST_MATCHES + 1)
    if len(found) == 1:
        await _HANDLERS[task](chat, found[0])
    else:
        choices = [[_choice(task, client)] for client in found[:_MOST_MATCHES]]
        question = Message("officer-which", has_more=len(found) > _MOST_MATCHES)
        await chat.ask(question, step, choices)


def _choice(task: Task, client: Client) -> Button:
    about = About(task=task, account=client.id)
    return button("named", about, client=client.code, name=short_name(client.name, 32))


for _task in (Task.CARD, Task.INVITE, Task.PAUSE, *_TYPED_HANDLERS):
    routes.command(_task)(partial(on_command, task=_task))
