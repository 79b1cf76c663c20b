"""Pausing a client's liquidation, marking an order as entered, and the compensatory market."""

from datetime import datetime

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button
from marginbot.bot.officer.confirming import yes_or_no
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.desk.book import Book
from marginbot.desk.calls import steering
from marginbot.files import cells
from marginbot.views.wording.steering import resumed

routes = Routes()

_MINUTES = (5, 10, 20)


class Pause(CallbackData, prefix="o-pause"):
    """`seen` names the pause that stood when the button was made, so that it ends no other."""

    account: int
    minutes: int | None = None
    seen: int = 0


class Resume(CallbackData, prefix="o-resume"):
    account: int
    seen: int = 0


class Entered(CallbackData, prefix="o-entered"):
    pass


class Compensatory(CallbackData, prefix="o-compensatory"):
    pass


async def begin_pause(chat: Conversation, client: Client) -> None:
    which = {"account": client.id, "seen": await chat.desk.read(steering.pause_mark, client.code)}
    spans = [button("pause-for", Pause(**which, minutes=n), minutes=n) for n in _MINUTES]
    ends = [button("pause", Pause(**which)), button("resume", Resume(**which))]
    question = Message("officer-pause-how-long", client=client.code, name=client.name)
    await chat.say(question, [*in_rows(spans, 3), ends])


@routes.button(Pause)
async def pause(chat: Conversation, data: Pause) -> None:
    client = await chat.desk.read(directory.client_at, data.account)
    minutes = data.minutes if data.minutes in _MINUTES else None

    def work(book: Book) -> tuple[datetime | None, int]:
        steering.check_pause_mark(book, client.code, data.seen)
        return steering.pause(book, client.code, minutes), steering.pause_mark(book, client.code)

    until, seen = await chat.desk.write(work)
    resuming = button("resume", Resume(account=client.id, seen=seen))
    await chat.show(Message("desk-paused", client=client.code, until=until), [[resuming]])


@routes.button(Resume)
async def resume(chat: Conversation, data: Resume) -> None:
    client = await chat.desk.read(directory.client_at, data.account)

    def work(book: Book) -> bool:
        steering.check_pause_mark(book, client.code, data.seen)
        return steering.resume(book, client.code)

    orders_wait = await chat.desk.write(work)
    await chat.show(resumed(client.code, orders_wait), [[command_button("orders")]])


@routes.command("entered")
async def ask_for_orders(chat: Conversation) -> None:
    if chat.text:
        await mark_entered(chat, Entered())
    else:
        await chat.ask(Message("officer-entered-which"), Entered())


@routes.answer(Entered)
async def mark_entered(chat: Conversation, _: Entered) -> None:
    numbers = [cells.positive(cells.clean(word)) for word in chat.text.split()]
    count = await chat.desk.in_worker.write(steering.mark_entered, numbers)
    await chat.say(Message("desk-entered", count=count), [[command_button("orders")]])


@routes.command("compensatory")
async def ask_about_compensatory(chat: Conversation) -> None:
    question = Message("officer-compensatory-sure", until=steering.COMPENSATORY_ENDS)
    await chat.say(question, yes_or_no("compensatory-yes", Compensatory()))


@routes.button(Compensatory)
async def order_what_remains(chat: Conversation, _: Compensatory) -> None:
    count = await chat.desk.in_worker.write(steering.order_in_compensatory_market)
    await chat.show(Message("desk-compensatory", count=count), [[command_button("orders")]])
