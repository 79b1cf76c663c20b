"""The messenger's list of commands, for each role and language."""

import logging

from aiogram.types import BotCommand, BotCommandScopeAllPrivateChats, BotCommandScopeChat

from marginbot.bot import expiry, officer
from marginbot.channels.failures import ChannelFailure
from marginbot.channels.messenger import Messenger
from marginbot.core.messages import Message
from marginbot.desk.chat_key import ChatKey
from marginbot.desk.contact.access import Person
from marginbot.texts import say

log = logging.getLogger(__name__)

_CLIENT = (
    "status",
    "paid",
    "ways",
    "why",
    "statement",
    "whatif",
    "prices",
    "covers",
    "closelast",
    "expiry",
    "settings",
    "unlink",
)
_ANYONE = ("broker", "language", "help")


def offered_to(person: Person) -> dict[str, Message]:
    """Each command, with what it does."""
    offered: dict[str, Message] = {}
    if person.is_desk:
        offered |= {name: Message(f"officer-command-{name}") for name in officer.COMMANDS}
        offered |= {name: Message(f"expiry-command-{name}") for name in expiry.DESK_COMMANDS}
    own = _CLIENT if person.clients else () if person.is_desk else ("start",)
    for name in (*own, *_ANYONE):
        offered.setdefault(name, Message(f"chat-command-{name}"))
    return offered


async def publish_default(messenger: Messenger, language: str) -> None:
    """Set the list that somebody who has never written sees.

    Where everybody sees one list it has the clients' commands too, and never the desk's.
    """
    stranger = Person(ChatKey(messenger.platform, 0), is_desk=False, clients=(), language=language)
    offered = offered_to(stranger)
    if not messenger.lists_commands_by_chat:
        offered |= {name: Message(f"chat-command-{name}") for name in _CLIENT}
    scope = BotCommandScopeAllPrivateChats()
    await messenger.bot.set_my_commands(_listed(offered, language), scope)


async def publish(messenger: Messenger, person: Person) -> None:
    """Set one chat's list. If that fails the commands still work, and /help tries again."""
    scope = BotCommandScopeChat(chat_id=person.address)
    try:
        await messenger.bot.set_my_commands(_listed(offered_to(person), person.language), scope)
    except ChannelFailure as failure:
        log.info("A chat's command list was not set: %s", failure.reason)


def _listed(offered: dict[str, Message], language: str) -> list[BotCommand]:
    return [
        BotCommand(command=name, description=say(purpose, language))
        for name, purpose in offered.items()
    ]
