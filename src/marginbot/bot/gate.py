"""The one gate that every message and button passes: who sent it, and what they may reach."""

import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from aiogram import Router, types
from aiogram.enums import ChatType

from marginbot.bot.conversation import Conversation
from marginbot.bot.rate_limit import RateLimit
from marginbot.channels.failures import ChannelFailure
from marginbot.channels.messenger import Messenger
from marginbot.core.messages import Message, Refusal
from marginbot.desk.chat_key import ChatKey
from marginbot.desk.contact import access, chats
from marginbot.desk.contact.access import Person, Role
from marginbot.desk.runner import Desk
from marginbot.texts import say

log = logging.getLogger(__name__)

# Replies to a chat leave at one a second, so a limit of 60 would never be reached.
REQUESTS_A_MINUTE = 30
_MINUTE = timedelta(minutes=1)
_Next = Callable[[types.TelegramObject, dict[str, Any]], Awaitable[Any]]


def only_for(role: Role, router: Router) -> Router:
    """For anybody else, the router's handlers do not exist."""

    async def has_role(_: types.TelegramObject, chat: Conversation) -> bool:
        return role.includes(chat.person)

    for observer in router.observers.values():
        observer.filter(has_role)
    return router


class Gate:
    """The dispatcher's outer middleware. It gives handlers their `chat`."""

    def __init__(self, desk: Desk, messenger: Messenger, requests_a_minute: int) -> None:
        self._desk, self._messenger = desk, messenger
        self._requests = RateLimit(requests_a_minute, _MINUTE)
        self._warnings = RateLimit(1, _MINUTE)
        self._wrong_codes = RateLimit(5, 15 * _MINUTE)

    async def __call__(
        self, handler: _Next, update: types.TelegramObject, data: dict[str, Any]
    ) -> None:
        assert isinstance(update, types.Update)
        event = update.message or update.edited_message or update.callback_query
        sender, room = data.get("event_from_user"), data.get("event_chat")
        if event is None:
            return
        toast = None
        try:
            if not (sender and room and room.type == ChatType.PRIVATE and room.id == sender.id):
                toast = await self._turn_group_away(event)
            elif self._is_flooding(key := ChatKey(self._messenger.platform, sender.id)):
                toast = await self._slow_down(key)
            else:
                toast = await self._serve(
                    event, key, lambda chat: handler(update, {**data, "chat": chat})
                )
        except ChannelFailure as failure:
            log.warning("A reply was not delivered: %s", failure.reason)
        if isinstance(event, types.CallbackQuery):
            with suppress(ChannelFailure):
                await self._messenger.answer_press(event, toast)

    def _is_flooding(self, sender: ChatKey) -> bool:
        """Count the request against the limit. The desk has none: it works to a deadline."""
        is_desk = sender in self._desk.policy.admins
        return not is_desk and not self._requests.admit(sender, self._desk.clock.now())

    async def _slow_down(self, sender: ChatKey) -> str:
        """Warn once a minute, and return a toast so that no press seems to have worked."""
        warning = Message("chat-flood")
        if self._warnings.admit(sender, self._desk.clock.now()):
            person = await self._desk.read(access.person, sender)
            await self._messenger.bot.send_message(sender.id, say(warning, person.language))
        return say(warning, self._desk.policy.language)

    async def _turn_group_away(self, event: types.Message | types.CallbackQuery) -> str | None:
        text = say(Message("chat-private-only"), self._desk.policy.language)
        if isinstance(event, types.CallbackQuery):
            return text
        is_command = (event.text or "").startswith("/")
        group = ChatKey(self._messenger.platform, event.chat.id)
        if is_command and self._warnings.admit(group, self._desk.clock.now()):
            await event.answer(text)
        return None

    async def _serve(
        self,
        event: types.Message | types.CallbackQuery,
        sender: ChatKey,
        handle: Callable[[Conversation], Awaitable[Any]],
    ) -> str | None:
        policy = self._desk.policy
        # Until the database answers, the sender is a stranger, and can still be apologised to.
        stranger = Person(sender, is_desk=False, clients=(), language=policy.language)
        chat = Conversation(self._desk, self._messenger, stranger, event, self._wrong_codes)
        try:
            await chat.refresh()
            await _answer(chat, handle)
        except ChannelFailure as failure:
            log.warning("Answering a chat failed: %s", failure.reason)
            await chat.say(Message("chat-sorry", phone=policy.broker_phone))
        except Exception:
            log.exception("Answering a chat failed")
            await chat.say(Message("chat-sorry", phone=policy.broker_phone))
        return chat.toast_text


async def _answer(chat: Conversation, handle: Callable[[Conversation], Awaitable[Any]]) -> None:
    had_question = chat.person.awaiting is not None
    try:
        await handle(chat)
    except Refusal as refusal:
        await chat.say(Message("chat-refused", reasons=refusal.reasons, may_retry=chat.is_answer))
        if chat.is_answer:
            return
    # Only now, so that the answer has not waited for the write lock.
    if had_question and not chat.has_asked:
        await chat.desk.write(chats.await_answer, chat.person.chat_key, None)
