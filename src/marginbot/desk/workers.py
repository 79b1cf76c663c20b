"""Worker processes for bulk work. A thread would hold the interpreter, and chat would stall."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from marginbot.db.database import Database
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import Desk

# A long report, an import and the deadline must not wait for one another.
_WORKERS = 3


class Workers:
    def __init__(self) -> None:
        self._pool = _new_pool()

    async def run(
        self, desk: Desk, how: str, job: Callable[..., Any], args: tuple[Any, ...], named: Any
    ) -> Any:
        """`how` names the `Desk` method that runs the job."""
        url = desk.database.url.render_as_string(hide_password=False)
        pool = self._pool
        try:
            return await asyncio.get_running_loop().run_in_executor(
                pool, _work, url, desk.policy, desk.clock, desk.actor, how, job, args, named
            )
        except BrokenProcessPool:
            if pool is self._pool:
                self._pool = _new_pool()
            raise

    async def stop(self) -> None:
        """Lets work that has begun finish."""
        await asyncio.to_thread(self._pool.shutdown, cancel_futures=True)


def _new_pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(_WORKERS, multiprocessing.get_context("spawn"), _follow_parent)


def _follow_parent() -> None:
    """A worker ends when the service does, however it ends, and not before."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _work(
    url: str,
    policy: Policy,
    clock: Clock,
    actor: str,
    how: str,
    job: Callable[..., Any],
    args: tuple[Any, ...],
    named: Any,
) -> Any:
    async def run() -> Any:
        database = Database(url)
        try:
            desk = Desk(database, policy, clock).acting_as(actor)
            return await getattr(desk, how)(job, *args, **named)
        finally:
            await database.close()

    return asyncio.run(run())
