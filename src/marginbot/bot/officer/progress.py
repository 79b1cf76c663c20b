"""A sign of life during long work."""

import asyncio
import time
from collections.abc import Awaitable
from contextlib import suppress
from typing import Self, TypeVar

from aiogram import types

from marginbot.bot.conversation import Conversation
from marginbot.channels.failures import ChannelFailure
from marginbot.core.messages import Message
from marginbot.texts import say

T = TypeVar("T")

_BEAT_SECONDS = 4


class Progress:
    """One message, kept up to date with the stage and the time taken.

    It appears once the work has lasted a few seconds, or at once if it `is_long`. The work does
    not depend on it: a failure to show it is passed over.
    """

    def __init__(self, chat: Conversation, stage: Message, *, is_long: bool = False) -> None:
        self._chat, self._stage, self._is_long = chat, stage, is_long
        self._began = time.monotonic()
        self._message: types.Message | None = None
        self._showing = asyncio.Lock()

    async def __aenter__(self) -> Self:
        await self.reach(self._stage)
        self._beats = asyncio.create_task(self._beat())
        return self

    async def __aexit__(self, kind: type[BaseException] | None, *_: object) -> None:
        # Not while it is sending, or its message would be left saying that work goes on.
        async with self._showing:
            self._beats.cancel()
        if self._message and kind is not asyncio.CancelledError:
            await self._show("officer-progress-over")

    async def reach(self, stage: Message) -> None:
        self._stage = stage
        if self._is_long:
            await self._show("officer-progress")

    async def _beat(self) -> None:
        while True:
            await asyncio.sleep(_BEAT_SECONDS)
            await self._show("officer-progress")

    async def _show(self, key: str) -> None:
        chat, seconds = self._chat, round(time.monotonic() - self._began)
        text = say(Message(key, stage=self._stage, seconds=seconds), chat.language)
        async with self._showing:
            with suppress(ChannelFailure):
                if self._message:
                    await self._message.edit_text(text)
                else:
                    self._message = await chat.messenger.bot.send_message(chat.person.address, text)


async def working(chat: Conversation, job: Awaitable[T]) -> T:
    async with Progress(chat, Message("officer-stage-working")):
        return await job
