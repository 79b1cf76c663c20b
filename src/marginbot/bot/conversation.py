"""What a handler is given: who wrote, what they said, and the ways to answer."""

from contextlib import suppress

from aiogram import types
from aiogram.filters.callback_data import CallbackData

from marginbot.bot import menus
from marginbot.bot.buttons import Rows, Run, labelled, run_button
from marginbot.bot.rate_limit import RateLimit
from marginbot.channels.failures import Rejected
from marginbot.channels.messenger import CAPTION_LIMIT, TEXT_LIMIT, Messenger
from marginbot.channels.splitting import split_text, utf16_units
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.contact import access, chats
from marginbot.desk.contact.access import Person
from marginbot.desk.runner import Desk
from marginbot.texts import marked, say

_TOAST_LIMIT = 200
Keyboard = types.InlineKeyboardMarkup | types.ReplyKeyboardMarkup | None


class Conversation:
    """One message or button press in a private chat.

    `desk` acts in the sender's name. `command` is the one typed, or chosen from the menu or by a
    `Run` button. `text` is what followed the command, or else the whole text or caption.
    """

    def __init__(
        self,
        desk: Desk,
        messenger: Messenger,
        person: Person,
        event: types.Message | types.CallbackQuery,
        wrong_codes: RateLimit,
    ) -> None:
        self.desk = desk.acting_as(str(person.chat_key))
        self.messenger = messenger
        self.person = person
        self.wrong_codes = wrong_codes
        self.sender_name = event.from_user.full_name if event.from_user else ""
        self.message = event if isinstance(event, types.Message) else None
        self.press = event if isinstance(event, types.CallbackQuery) else None
        self.command, self.text = _command_and_text(event)
        self.toast_text: str | None = None
        self.is_answer = False
        self.has_asked = False

    @property
    def language(self) -> str:
        return self.person.language

    def account(self, account_id: int) -> Client:
        return access.own_account(self.person, account_id)

    async def account_in_care(self, account_id: int) -> Client:
        return await self.desk.read(access.visible_account, self.person, account_id)

    async def refresh(self) -> None:
        """Read the person again, after a change to the chat's links or settings."""
        self.person = await self.desk.read(access.person, self.person.chat_key)

    async def say(self, message: Message, buttons: Rows = ()) -> None:
        """A new message. A long one is split, with the buttons under its last part."""
        await self._send(marked(message, self.language), self._inline(buttons))

    async def say_with_menu(self, message: Message, *, is_linking: bool = False) -> None:
        await self._send(marked(message, self.language), menus.keyboard(self.person, is_linking))

    async def show(self, message: Message, buttons: Rows = ()) -> None:
        """The next step of a flow: replaces the message whose button was pressed, where it can.

        After a `Run` button it is a new message, so that a notice is never written over.
        """
        text, pressed = marked(message, self.language), self.pressed_message
        if pressed and pressed.text and not self.command and utf16_units(text) <= TEXT_LIMIT:
            with suppress(Rejected):
                await pressed.edit_text(text, reply_markup=self._inline(buttons))
                return
        await self._send(text, self._inline(buttons))

    async def ask(self, question: Message, step: CallbackData, buttons: Rows = ()) -> None:
        """The next typed text goes to the `answer` handler of `step`, also after a restart.

        The question stays open while that handler refuses. Anything else drops it.
        """
        await self.say(question, [*buttons, [run_button("cancel")]])
        await self.desk.write(chats.await_answer, self.person.chat_key, step.pack())
        self.has_asked = True

    async def picture(self, png: bytes, caption: Message | None = None, buttons: Rows = ()) -> None:
        text, markup = await self._caption(caption), self._inline(buttons)
        photo = types.BufferedInputFile(png, "chart.png")
        await self.messenger.bot.send_photo(
            self.person.address, photo, caption=text, reply_markup=markup
        )

    async def file(
        self, name: str, content: bytes, caption: Message | None = None, buttons: Rows = ()
    ) -> None:
        text, markup = await self._caption(caption), self._inline(buttons)
        document = types.BufferedInputFile(content, name)
        await self.messenger.bot.send_document(
            self.person.address, document, caption=text, reply_markup=markup
        )

    def toast(self, message: Message) -> None:
        """A few words that flash when the pressed button stops spinning."""
        self.toast_text = split_text(say(message, self.language), _TOAST_LIMIT)[0]

    @property
    def pressed_message(self) -> types.Message | None:
        """The messenger leaves it out if it is too old or was deleted."""
        found = self.press and self.press.message
        return found if isinstance(found, types.Message) else None

    async def _caption(self, caption: Message | None) -> str | None:
        """Return the caption's text. If it is too long, send it first as a message instead."""
        text = marked(caption, self.language) if caption else None
        if text and utf16_units(text) > CAPTION_LIMIT:
            await self._send(text, None)
            return None
        return text

    async def _send(self, text: str, keyboard: Keyboard) -> None:
        *first, last = split_text(text, TEXT_LIMIT)
        for part in first:
            await self.messenger.bot.send_message(self.person.address, part)
        await self.messenger.bot.send_message(self.person.address, last, reply_markup=keyboard)

    def _inline(self, buttons: Rows) -> types.InlineKeyboardMarkup | None:
        return inline_keyboard(buttons, self.language)


def inline_keyboard(buttons: Rows, language: str) -> types.InlineKeyboardMarkup | None:
    rows = [
        [types.InlineKeyboardButton(text=label, callback_data=data) for label, data in row]
        for row in labelled(buttons, language)
    ]
    return types.InlineKeyboardMarkup(inline_keyboard=rows) if rows else None


def _command_and_text(event: types.Message | types.CallbackQuery) -> tuple[str | None, str]:
    if isinstance(event, types.CallbackQuery):
        with suppress(TypeError, ValueError):
            return Run.unpack(event.data or "").command, ""
        return None, ""
    text = (event.text or "").strip()
    if text.startswith("/"):
        first, *rest = text.split(maxsplit=1)
        return first[1:].partition("@")[0].lower(), "".join(rest)
    if command := menus.command_of(text):
        return command, ""
    return None, text or (event.caption or "").strip()


def who(client: Client) -> Message:
    return Message("chat-account", name=client.name, client=client.code)
