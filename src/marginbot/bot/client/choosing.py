"""Commands about one account, in a chat that may have several."""

from collections.abc import Awaitable, Callable

from aiogram import F

from marginbot.bot.buttons import Button, Open
from marginbot.bot.conversation import Conversation, who
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.core.names import key_of
from marginbot.db.store import chunks
from marginbot.db.tables import Client
from marginbot.views.account_view import headlines
from marginbot.views.wording.account import headline
from marginbot.views.wording.terms import paragraphs

_ACCOUNTS_IN_A_MESSAGE = 20
ForAccount = Callable[[Conversation, Client], Awaitable[None]]


def account_command(routes: Routes, name: str) -> Callable[[ForAccount], ForAccount]:
    """Runs the handler for the only account, the one named after the command, or one chosen."""

    def register(handler: ForAccount) -> ForAccount:
        @routes.command(name)
        async def commanded(chat: Conversation) -> None:
            clients, named = chat.person.clients, key_of(chat.text).upper()
            meant = [client for client in clients if client.code.upper() == named] or clients
            if len(meant) == 1:
                await handler(chat, meant[0])
            else:
                await _offer_accounts(chat, name)

        @routes.button(Open, F.command == name)
        async def opened(chat: Conversation, pressed: Open) -> None:
            await handler(chat, chat.account(pressed.account))

        return handler

    return register


async def _offer_accounts(chat: Conversation, command: str) -> None:
    for clients in chunks(chat.person.clients, _ACCOUNTS_IN_A_MESSAGE):
        lines = await chat.desk.read(headlines, [client.code for client in clients])
        await chat.say(
            Message(
                "chat-which-account", accounts=paragraphs(*([headline(line)] for line in lines))
            ),
            [[Button(who(client), Open(command=command, account=client.id))] for client in clients],
        )
