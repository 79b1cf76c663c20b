"""Phoning clients in turn. A recorded call is the broker's proof of notice when all else fails."""

from enum import StrEnum

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, Rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.expiry.positions import show_account
from marginbot.bot.officer.buttons import NEXT_CLIENT, About, Task, button, command_button
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.desk.calls import phone_turns
from marginbot.desk.calls.phone_claims import Outcome
from marginbot.desk.calls.phone_turns import Turn
from marginbot.views.account_view import account_view
from marginbot.views.phone_card import phone_card
from marginbot.views.wording import account
from marginbot.views.wording import phoning as wording

routes = Routes()


class Finish(CallbackData, prefix="o-turn"):
    """With `goes_on`, the same tap brings the next client."""

    claim: int
    outcome: Outcome
    goes_on: bool


class Note(CallbackData, prefix="o-turn-note"):
    claim: int
    goes_on: bool


class Choose(CallbackData, prefix="o-turn-expiry"):
    account: int


class Said(StrEnum):
    SPOKE = "spoke"
    NOTE = "note"
    NO_ANSWER = "no-answer"


class Phoned(CallbackData, prefix="o-phoned"):
    """The buttons that release 1.0 sent, which name a client and no claim."""

    account: int
    outcome: Said


@routes.command("next")
async def next_client(chat: Conversation) -> None:
    found = await chat.desk.write(phone_turns.claim_next)
    if found.turn is None:
        await chat.say(wording.nobody_free(found.others), _onward() if found.others else ())
        return
    card = wording.card(await chat.desk.read(phone_card, found.turn), len(found.others))
    await chat.say(card, _buttons(found.turn, goes_on=True))


async def begin(chat: Conversation, client: Client) -> None:
    """Claim a client whom the officer chose, and show the account for him to read out."""
    turn = await chat.desk.write(phone_turns.claim_client, client.code)
    await chat.say(account.status(await chat.desk.read(account_view, client.code)))
    card = wording.card(await chat.desk.read(phone_card, turn))
    await chat.say(card, _buttons(turn, goes_on=False))


def _buttons(turn: Turn, *, goes_on: bool) -> Rows:
    def finish(outcome: Outcome, goes_on: bool = goes_on) -> Button:
        return button(outcome, Finish(claim=turn.claim.id, outcome=outcome, goes_on=goes_on))

    account_id = turn.entry.account
    about = [button("task-client", About(task=Task.CARD, account=account_id))]
    if turn.entry.expiries:
        about.append(button("expiry-choice", Choose(account=account_id)))
    skip = [finish(Outcome.SKIPPED)] if goes_on else []
    stop = Finish(claim=turn.claim.id, outcome=Outcome.RELEASED, goes_on=False)
    return [
        [finish(Outcome.SPOKE)],
        [finish(Outcome.NO_ANSWER)],
        [button("note", Note(claim=turn.claim.id, goes_on=goes_on))],
        about,
        [*skip, button("stop-phoning", stop)],
    ]


@routes.button(Finish)
async def on_outcome(chat: Conversation, data: Finish) -> None:
    client = await chat.desk.write(phone_turns.finish, data.claim, data.outcome)
    await _report(chat, client, data.outcome, goes_on=data.goes_on)


@routes.button(Note)
async def ask_note(chat: Conversation, data: Note) -> None:
    client = await chat.desk.write(phone_turns.renew, data.claim)
    await chat.ask(Message("officer-phone-note", client=client), data)


@routes.answer(Note)
async def take_note(chat: Conversation, step: Note) -> None:
    client = await chat.desk.write(phone_turns.finish, step.claim, Outcome.SPOKE, chat.text)
    await _report(chat, client, Outcome.SPOKE, goes_on=step.goes_on)


@routes.button(Choose)
async def on_choice(chat: Conversation, data: Choose) -> None:
    client = await chat.desk.read(directory.client_at, data.account)
    if not await show_account(chat, client):
        await chat.say(Message("expiry-nothing-for", name=client.name, client=client.code))


@routes.button(Phoned)
async def on_released_button(chat: Conversation, data: Phoned) -> None:
    client = await chat.desk.read(directory.client_at, data.account)
    if data.outcome is Said.NOTE:
        await chat.ask(Message("officer-phone-note", client=client.code), data)
    else:
        await chat.desk.write(phone_turns.record, client.code, Outcome(data.outcome))
        await _report(chat, client.code, Outcome(data.outcome))


@routes.answer(Phoned)
async def on_released_note(chat: Conversation, step: Phoned) -> None:
    client = await chat.desk.read(directory.client_at, step.account)
    await chat.desk.write(phone_turns.record, client.code, Outcome.SPOKE, chat.text)
    await _report(chat, client.code, Outcome.SPOKE)


async def _report(
    chat: Conversation, client: str, outcome: Outcome, *, goes_on: bool = False
) -> None:
    """The next client comes in a new message, so that a double tap cannot land on his buttons."""
    await chat.show(wording.recorded(client, outcome), () if goes_on else _onward())
    if goes_on:
        await next_client(chat)


def _onward() -> Rows:
    return [[NEXT_CLIENT, command_button("unreached")]]
