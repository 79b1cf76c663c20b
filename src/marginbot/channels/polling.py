"""The getUpdates loop.

A messenger forgets every update below the offset of a poll. The offset therefore stays at the
oldest update still being handled, and later ones are read again and recognised. A slow handler
holds up other chats only once 100 updates, a whole batch, have queued behind it.
"""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

from aiogram import Bot
from aiogram.dispatcher.middlewares.user_context import UserContextMiddleware
from aiogram.types import Update

from marginbot.channels.failures import ChannelFailure, TryLater
from marginbot.channels.session import Conflict

log = logging.getLogger(__name__)

Handle = Callable[[Update], Awaitable[None]]
Report = Callable[[str | None], None]


@dataclass(frozen=True, slots=True)
class Pauses:
    long_poll_seconds: int = 25
    recheck_seconds: float = 0.6
    """Between polls while a handler is at work, since those return at once."""
    first_retry_seconds: float = 1.0
    longest_retry_seconds: float = 30.0
    longest_handler_seconds: float = 900.0


class Poller:
    def __init__(
        self, bot: Bot, brand: str, handle: Handle, report: Report, pauses: Pauses
    ) -> None:
        self._bot = bot
        self._brand = brand
        self._handle = handle
        self._report = report
        self._pauses = pauses
        self._batch: list[int] = []
        self._tasks: dict[int, asyncio.Task[None]] = {}
        self._last_in_chat: dict[int | None, asyncio.Task[None]] = {}
        self._state: str | None = "not started"

    async def run(self) -> NoReturn:
        try:
            await self._poll()
        finally:
            await self._stop()

    async def _poll(self) -> NoReturn:
        pauses = self._pauses
        retry_seconds = pauses.first_retry_seconds
        wait_seconds = 0
        while True:
            asked_at = time.monotonic()
            try:
                updates = await self._bot.get_updates(
                    offset=self._offset(),
                    timeout=wait_seconds,
                    # Telegram would otherwise keep a filter set by the token's last user.
                    allowed_updates=[],
                    request_timeout=wait_seconds + 15,
                )
            except ChannelFailure as failure:
                self._announce(failure.reason)
                # An outage may outlast the numbering, and then the offset would discard updates.
                self._batch = []
                # A short poll shows recovery at once, but would also succeed beside a rival.
                wait_seconds = pauses.long_poll_seconds if isinstance(failure, Conflict) else 0
                flood_wait = failure.seconds if isinstance(failure, TryLater) else None
                await asyncio.sleep(flood_wait or retry_seconds)
                retry_seconds = min(2 * retry_seconds, pauses.longest_retry_seconds)
                continue
            self._announce(None)
            self._take(updates)
            if unfinished := self._unfinished():
                await asyncio.wait([self._tasks[unfinished[0]]], timeout=pauses.recheck_seconds)
            elif wait_seconds and not updates:
                # A relay that ignores the long poll would otherwise be asked without pause.
                await asyncio.sleep(asked_at + pauses.recheck_seconds - time.monotonic())
            retry_seconds, wait_seconds = pauses.first_retry_seconds, pauses.long_poll_seconds

    def _unfinished(self) -> list[int]:
        return [update_id for update_id in self._batch if not self._tasks[update_id].done()]

    def _offset(self) -> int | None:
        """Taken from the last batch alone: after a quiet week Telegram renumbers at random."""
        return min(self._unfinished(), default=self._batch[-1] + 1) if self._batch else None

    def _take(self, updates: list[Update]) -> None:
        self._batch = [update.update_id for update in updates]
        self._tasks = {
            update_id: task
            for update_id, task in self._tasks.items()
            if not task.done() or (self._batch and update_id >= self._batch[0])
        }
        self._last_in_chat = {c: task for c, task in self._last_in_chat.items() if not task.done()}
        for update in updates:
            if update.update_id not in self._tasks:
                context = UserContextMiddleware.resolve_event_context(update)
                chat = context.chat_id or context.user_id
                task = asyncio.create_task(self._work(update, self._last_in_chat.get(chat)))
                self._tasks[update.update_id] = self._last_in_chat[chat] = task

    async def _work(self, update: Update, earlier: asyncio.Task[None] | None) -> None:
        if earlier:
            await asyncio.wait([earlier])
        try:
            update.event_type  # noqa: B018 - raises for a malformed or unknown kind of update
        except LookupError:
            return
        try:
            async with asyncio.timeout(self._pauses.longest_handler_seconds):
                await self._handle(update)
        except Exception:
            log.exception("Handling %s update %d failed", self._brand, update.update_id)

    def _announce(self, problem: str | None) -> None:
        if problem == self._state:
            return
        if problem:
            log.warning("Polling %s failed: %s", self._brand, problem)
        else:
            log.info("Polling %s works", self._brand)
        try:
            self._report(problem)
        except Exception:
            log.exception("Reporting the state of polling failed")
        else:
            self._state = problem

    async def _stop(self) -> None:
        """Confirm what has been handled, and leave the rest for the next start."""
        offset = self._offset()
        for task in self._tasks.values():
            task.cancel()
        await asyncio.gather(*self._tasks.values(), return_exceptions=True)
        if offset is not None and offset > self._batch[0]:
            with suppress(ChannelFailure):
                await self._bot.get_updates(offset=offset, limit=1, request_timeout=2)
