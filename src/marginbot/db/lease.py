"""Acting on the outside world only while this process holds the role that the act belongs to."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from contextvars import ContextVar, copy_context
from typing import Any

_LEASE: ContextVar["Lease | None"] = ContextVar("lease", default=None)


class Lease:
    """The right of `work`, and of every task that it starts, to act in a role.

    The server confirms it before each act, since a paused machine's own clocks may stand still.
    It is lost `seconds` after the last confirmation was asked for, and is never regained.
    """

    def __init__(self, work: Coroutine[Any, Any, Any], asked_at: float, seconds: float) -> None:
        self.is_lost = False
        self._loop, self._seconds = asyncio.get_running_loop(), seconds
        # A bare timer, not a task: when a frozen process wakes, it fires before any task's step.
        self._expiry = self._loop.call_at(asked_at + seconds, self.revoke)
        self._is_wanted, self._next_answer = asyncio.Event(), asyncio.Event()
        self._acting: set[asyncio.Task[Any]] = set()
        context = copy_context()
        context.run(_LEASE.set, self)
        self.task = asyncio.create_task(work, context=context)

    def revoke(self, *_: object) -> None:
        """Cancel the work and every act that is under way."""
        if not self.is_lost:
            self.is_lost = True
            self._expiry.cancel()
            for task in self._acting if self.task.cancelling() else {self.task, *self._acting}:
                task.cancel()

    async def keep(self, confirm: Callable[[], Awaitable[object]], pause_seconds: float) -> None:
        """Renew the lease after each pause and before each act, until `confirm` raises."""
        try:
            while not self.is_lost:
                with suppress(TimeoutError):
                    async with asyncio.timeout(pause_seconds):
                        await self._is_wanted.wait()
                self._is_wanted.clear()
                answer, self._next_answer = self._next_answer, asyncio.Event()
                asked_at = self._loop.time()
                await confirm()
                self._expiry.cancel()
                self._expiry = self._loop.call_at(asked_at + self._seconds, self.revoke)
                answer.set()
        finally:
            self.revoke()

    @asynccontextmanager
    async def acting(self) -> AsyncIterator[None]:
        task = asyncio.current_task()
        assert task
        self._check()
        self._acting.add(task)
        try:
            self._is_wanted.set()
            await self._next_answer.wait()
            self._check()
            yield
        finally:
            self._acting.discard(task)

    def _check(self) -> None:
        if self.is_lost or self._loop.time() >= self._expiry.when():
            self.revoke()
            raise asyncio.CancelledError


@asynccontextmanager
async def outside_act(seconds: float | None) -> AsyncIterator[None]:
    """Wrap a request to the outside: it is cancelled if its role is lost, and ends in `seconds`.

    Give aiohttp no timeout of its own. It takes a cancellation that arrives together with its
    timeout for the timeout alone, and a frozen process meets both on waking.
    """
    if lease := _LEASE.get():
        async with lease.acting(), asyncio.timeout(seconds):
            yield
    else:
        async with asyncio.timeout(seconds):
            yield


def is_role_lost() -> bool:
    """Say whether the caller works in a role that another process may now hold."""
    lease = _LEASE.get()
    return bool(lease and lease.is_lost)


async def wait_for_end(task: asyncio.Task[Any], seconds: float) -> None:
    """Wait for a cancelled task, and cancel it again every `seconds` in case it was not heard."""
    await asyncio.wait([task], timeout=seconds)
    while task.cancel():
        await asyncio.wait([task], timeout=seconds)
