"""Recording a phone call, which is the broker's proof of notice when all else has failed."""

from enum import StrEnum

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.desk.calls import phoning
from marginbot.views import contact
from marginbot.views.account_view import account_view
from marginbot.views.wording import account

routes = Routes()


class Outcome(StrEnum):
    SPOKE = "spoke"
    NOTE = "note"
    NO_ANSWER = "no-answer"


class Phoned(CallbackData, prefix="o-phoned"):
    account: int
    outcome: Outcome


async def begin(chat: Conversation, client: Client) -> None:
    """Show the account for the officer to read out, and ask how the phone call went."""
    status = account.status(await chat.desk.read(account_view, client.code))
    await chat.say(status)
    who = {"client": client.code, "name": client.name, "phone": phoning.dialled(client.phone)}
    buttons = [[button(each, Phoned(account=client.id, outcome=each))] for each in Outcome]
    await chat.say(Message("officer-phone", **who), buttons)


@routes.button(Phoned)
async def on_outcome(chat: Conversation, data: Phoned) -> None:
    client = await chat.desk.read(directory.client_at, data.account)
    if data.outcome is Outcome.NOTE:
        await chat.ask(Message("officer-phone-note", client=client.code), data)
    elif data.outcome is Outcome.SPOKE:
        await _report(chat, contact.phoned(await chat.desk.write(phoning.phoned, client.code)))
    else:
        await chat.desk.write(phoning.record_no_answer, client.code)
        await _report(chat, Message("officer-phone-unanswered", client=client.code))


@routes.answer(Phoned)
async def on_note(chat: Conversation, step: Phoned) -> None:
    client = await chat.desk.read(directory.client_at, step.account)
    await _report(
        chat, contact.phoned(await chat.desk.write(phoning.phoned, client.code, chat.text))
    )


async def _report(chat: Conversation, message: Message) -> None:
    await chat.show(message, [[command_button("unreached")]])
