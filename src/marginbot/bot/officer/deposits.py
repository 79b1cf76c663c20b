"""A single deposit or withdrawal, typed by the desk before it comes in a file."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot import typed
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import Task, task_button
from marginbot.bot.officer.confirming import yes_or_no
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.desk.intake import confirmations, deposits
from marginbot.views.wording import changes

routes = Routes()


class Amount(CallbackData, prefix="o-amount"):
    account: int


class Pay(CallbackData, prefix="o-pay"):
    account: int
    amount: int
    ticket: str
    was_known: bool


async def begin(chat: Conversation, client: Client) -> None:
    question = Message("officer-deposit-amount", client=client.code, name=client.name)
    await chat.ask(question, Amount(account=client.id))


@routes.answer(Amount)
async def on_amount(chat: Conversation, step: Amount) -> None:
    await typed_amount(chat, await chat.desk.read(directory.client_at, step.account), chat.text)


async def typed_amount(chat: Conversation, client: Client, text: str) -> None:
    amount = typed.amount(text)
    deposit, ticket = await chat.desk.in_worker.dry_run(deposits.preview, client.code, amount)
    confirm = Pay(account=client.id, amount=amount, ticket=ticket, was_known=deposit.is_repeat)
    await chat.say(changes.deposit_preview(deposit), yes_or_no("record", confirm))


@routes.button(Pay)
async def confirm(chat: Conversation, data: Pay) -> None:
    client = await chat.desk.read(directory.client_at, data.account)
    what: tuple[object, ...] = client.code, data.amount, data.ticket, data.was_known
    done = await chat.desk.in_worker.write(
        confirmations.redeem, data.ticket, deposits.confirm, *what
    )
    await chat.show(changes.deposit_done(done), [[task_button(Task.CARD, client)]])
