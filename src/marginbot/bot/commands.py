"""Telegram's list of commands, for each role and language."""

import logging

from aiogram.types import BotCommand, BotCommandScopeAllPrivateChats, BotCommandScopeChat

from marginbot.bot import expiry, officer
from marginbot.channels.failures import ChannelFailure
from marginbot.channels.telegram import Telegram
from marginbot.core.messages import Message
from marginbot.desk.chat_key import ChatKey
from marginbot.desk.contact.access import Person
from marginbot.texts import say

log = logging.getLogger(__name__)

_CLIENT = (
    "status",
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


async def publish_default(telegram: Telegram, language: str) -> None:
    """Set the list that somebody who has never written sees."""
    stranger = Person(ChatKey(telegram.platform, 0), is_desk=False, clients=(), language=language)
    await telegram.bot.set_my_commands(_listed(stranger), BotCommandScopeAllPrivateChats())


async def publish(telegram: Telegram, person: Person) -> None:
    """Set one chat's list. If that fails the commands still work, and /help tries again."""
    scope = BotCommandScopeChat(chat_id=person.address)
    try:
        await telegram.bot.set_my_commands(_listed(person), scope)
    except ChannelFailure as failure:
        log.info("A chat's command list was not set: %s", failure.reason)


def _listed(person: Person) -> list[BotCommand]:
    return [
        BotCommand(command=name, description=say(purpose, person.language))
        for name, purpose in offered_to(person).items()
    ]
