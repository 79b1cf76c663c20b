"""Worker processes for bulk work. A thread would hold the interpreter, and chat would stall."""

import asyncio
import gc
import importlib
import logging
import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any

from marginbot import system
from marginbot.db.database import Database
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import Desk

log = logging.getLogger(__name__)

# A long report, an import and the deadline must not wait for one another, nor for the two jobs
# that the board may run for the figures that it keeps. A worker starts only when it is needed.
_WORKERS = 5
_FINISH_SECONDS = 40.0


class Workers:
    def __init__(self) -> None:
        self._pool = _new_pool()
        # Starts the first worker, so that the first close does not wait for its imports.
        self._pool.submit(_load)

    async def __call__(
        self, desk: Desk, how: str, job: Callable[..., Any], args: tuple[Any, ...], named: Any
    ) -> Any:
        """`how` names the `Desk` method that runs the job."""
        url = desk.database.given_url
        work = partial(_work, url, desk.policy, desk.clock, desk.actor, how, job, args, named)
        # A worker opens the database afresh, and could not tell that the book has been replaced.
        await desk.database.read(lambda _: None)
        try:
            begun = self._pool.submit(work)
        except BrokenProcessPool:
            self._pool = _new_pool()
            begun = self._pool.submit(work)
        return await asyncio.wrap_future(begun)

    async def stop(self, seconds: float = _FINISH_SECONDS) -> None:
        """Let work that has begun finish. After `seconds` it is killed, and so rolled back."""
        # Before Python 3.14 a pool has no public way to kill its workers.
        workers = list((self._pool._processes or {}).values())
        ending = asyncio.create_task(asyncio.to_thread(self._pool.shutdown, cancel_futures=True))
        try:
            await asyncio.wait([ending], timeout=seconds)
        finally:
            if not ending.done():
                log.warning("Work that is still running is rolled back, to be done again")
                for worker in workers:
                    worker.kill()
        await ending


def _new_pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(_WORKERS, multiprocessing.get_context("spawn"), _follow_parent)


def _load() -> None:
    importlib.import_module("marginbot.scheduler.tick")


def _follow_parent() -> None:
    """A worker ends when the service does, however it ends, and not before."""
    # Not SIGTERM: that is how a pool ends the other workers when one has died.
    system.ignore_keyboard_signals()
    # With few cores, chat and the board must answer before bulk work goes on.
    system.lower_priority()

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

    # Bulk work makes millions of tuples and few cycles, so those are looked for between jobs.
    gc.disable()
    try:
        return asyncio.run(run())
    finally:
        gc.enable()
