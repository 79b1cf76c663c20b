"""`/expiry`: an account's expiring positions, and what can be asked for each."""

from typing import Any, NamedTuple

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, Rows, in_rows, tag, untag
from marginbot.bot.conversation import Conversation
from marginbot.bot.expiry.steps import (
    AskWithdraw,
    Change,
    Draft,
    Positions,
    Quantity,
    Target,
    View,
)
from marginbot.bot.routes import Routes
from marginbot.core import expiry
from marginbot.core.expiry import Method, Stage
from marginbot.core.messages import Message, Outdated
from marginbot.db import tables
from marginbot.db.tables import Client
from marginbot.desk.expiry import choices
from marginbot.desk.expiry.positions import ExpiringPosition, expiring_positions
from marginbot.views.expiry import wording

commands, routes = Routes(), Routes()
_PAGE = 12


class Held(NamedTuple):
    """The position that a button is about, as it stands now."""

    client: Client
    position: ExpiringPosition
    version: int
    has_others: bool


@commands.command("expiry")
async def begin(chat: Conversation) -> None:
    shown = [await show_account(chat, client) for client in chat.person.clients]
    if not any(shown):
        await chat.say(Message("expiry-nothing"))


@routes.button(Positions)
async def turn_page(chat: Conversation, step: Positions) -> None:
    client = await _client(chat, step.account)
    if not await show_account(chat, client, step.page, is_new=step.is_new):
        raise Outdated.because("error-stale-button")


@routes.button(View)
async def view(chat: Conversation, step: View) -> None:
    held = await find(chat, step)
    await chat.show(*_position(chat, held.client, held.position, held.has_others))


@routes.button(Change)
async def change(chat: Conversation, step: Change) -> None:
    held = await find(chat, step)
    await chat.say(*_position(chat, held.client, held.position, held.has_others))


async def show_account(
    chat: Conversation, client: Client, page: int = 0, *, is_new: bool = True
) -> bool:
    """Show the account's expiring positions. If it has none, say nothing and return false."""
    own = await chat.desk.read(expiring_positions, [client.code])
    send = chat.say if is_new else chat.show
    if len(own) == 1:
        await send(*_position(chat, client, own[0], has_others=False))
    elif own:
        await send(*_positions(client, own, page))
    return bool(own)


async def find(chat: Conversation, step: Target) -> Held:
    client = await _client(chat, step.account)
    symbols = [
        position.symbol for position in await chat.desk.read(expiring_positions, [client.code])
    ]
    found = await chat.desk.read(choices.find_position, client.code, untag(step.symbol, symbols))
    return Held(client, found.position, found.version, has_others=len(symbols) > 1)


def is_own(chat: Conversation, account: int) -> bool:
    return any(client.id == account for client in chat.person.clients)


def naming(chat: Conversation, client: Client, text: Message) -> Message:
    """Add the client's name to the text, unless the chat has only that one account."""
    if len(chat.person.clients) == 1 and not chat.person.is_desk:
        return text
    return Message("expiry-for-account", text=text, name=client.name, client=client.code)


def button(name: str, step: CallbackData, /, **values: Any) -> Button:
    return Button(Message(f"expiry-button-{name}", **values), step)


async def _client(chat: Conversation, account: int) -> Client:
    """The desk may act for any client; everybody else only for their own."""
    if not chat.person.is_desk:
        return chat.account(account)
    client = await chat.desk.read(lambda book: book.db.get(tables.Client, account))
    if client is None:
        raise Outdated.because("error-stale-button")
    return client


def _positions(client: Client, own: list[ExpiringPosition], page: int) -> tuple[Message, Rows]:
    own.sort(key=lambda position: (-position.at_stake_rials, position.windows[Stage.FINAL].day))
    pages = -(-len(own) // _PAGE)
    lines, buttons = [], []
    for position in own[page % pages * _PAGE :][:_PAGE]:
        icon = "⚠️" if position.at_stake_rials else "✅" if position.chosen else "•"
        lines.append(
            Message(
                "expiry-positions-row",
                mark=icon,
                symbol=position.symbol,
                is_long=position.is_long,
                quantity=abs(position.quantity),
                day=position.windows[Stage.FINAL].day,
                at_stake=position.at_stake_rials,
            )
        )
        buttons.append(
            Button(position.symbol, View(account=client.id, symbol=tag(position.symbol)))
        )
    lines.append(wording.afterwards(own[0]))
    rows = in_rows(buttons)
    if pages > 1:
        rows.append([button("next", Positions(account=client.id, page=(page + 1) % pages))])
    return Message("expiry-positions", name=client.name, client=client.code, lines=lines), rows


def _position(
    chat: Conversation, client: Client, position: ExpiringPosition, has_others: bool
) -> tuple[Message, Rows]:
    target, held = Target(account=client.id, symbol=tag(position.symbol)), abs(position.quantity)
    methods = [
        method
        for method in expiry.methods_on_offer(position.quote, position.is_long)
        if position.stage_of(method) in position.open_stages
    ]
    rows = [
        [
            button(
                "all",
                target.to(Draft, method=method, quantity=held),
                method=wording.method_name(position, method),
                quantity=held,
            )
        ]
        for method in methods
    ]
    if held > 1 and len(methods) > 1 and Method.PHYSICAL in methods:
        split = target.to(Quantity, method=methods[0], quantity=None, is_split=True)
        rows.append([button("split", split)])
    if choices.withdrawable(position):
        rows.append([button("withdraw", target.to(AskWithdraw))])
    if has_others:
        rows.append([button("others", Positions(account=client.id))])
    return naming(chat, client, wording.expiring_position(position)), rows
