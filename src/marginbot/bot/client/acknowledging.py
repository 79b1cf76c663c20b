"""The button by which a client confirms having read a notice."""

from contextlib import suppress

from aiogram.types import InlineKeyboardMarkup

from marginbot.bot.buttons import Acknowledge
from marginbot.bot.conversation import Conversation
from marginbot.bot.routes import Routes
from marginbot.channels.failures import Rejected
from marginbot.core.messages import Message
from marginbot.desk.calls import phoning

routes = Routes()


@routes.button(Acknowledge)
async def acknowledge(chat: Conversation, pressed: Acknowledge) -> None:
    own = [client.code for client in chat.person.clients]
    await chat.desk.write(phoning.acknowledge, pressed.notice, own)
    await chat.say(Message("chat-acknowledged", notice=str(pressed.notice)))
    notice = chat.pressed_message
    if notice and notice.reply_markup:
        rows = notice.reply_markup.inline_keyboard
        kept = ([b for b in row if b.callback_data != pressed.pack()] for row in rows)
        rest = [row for row in kept if row]
        with suppress(Rejected):
            await notice.edit_reply_markup(reply_markup=InlineKeyboardMarkup(inline_keyboard=rest))
