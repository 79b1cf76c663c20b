"""The answer to whatever no other handler took."""

from aiogram import Router
from aiogram.types import TelegramObject

from marginbot.bot.conversation import Conversation
from marginbot.core.messages import Message


def router() -> Router:
    last = Router(name="fallback")
    last.message.register(_unexpected)
    last.callback_query.register(_unexpected)
    return last


async def _unexpected(_: TelegramObject, chat: Conversation) -> None:
    await chat.say(Message("chat-stale-button"))
