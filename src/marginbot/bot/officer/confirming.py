"""The two buttons under a preview."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message

routes = Routes()


class Dismiss(CallbackData, prefix="o-no"):
    pass


def yes_or_no(label: str, confirm: CallbackData) -> Rows:
    return [[button(label, confirm), button("dismiss", Dismiss())]]


@routes.button(Dismiss)
async def dismiss(chat: Conversation, _: Dismiss) -> None:
    await chat.show(Message("officer-dismissed"))
