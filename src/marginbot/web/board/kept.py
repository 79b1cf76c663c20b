"""Figures that need the whole book. A worker works them out, and a page shows the latest."""

import asyncio
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Generic, TypeVar

from marginbot.core.messages import Unavailable
from marginbot.desk.book import Book
from marginbot.desk.runner import Desk
from marginbot.web.board.shell import Screen

T = TypeVar("T")

# Time alone changes a little: a fact that is timed ahead starts to count, or a cut-off passes.
_LIFE = timedelta(minutes=5)
_PAGE_SECONDS, _LONGEST_SECONDS = 0.25, 120
_MOST_KEPT = 12
# One import outdates every figure, and renewing them must leave workers for the desk's own work.
_MOST_AT_ONCE = 2


@dataclass(frozen=True, slots=True)
class Figures(Generic[T]):
    value: T
    version: Hashable
    at: datetime
    cpu_seconds: float


@dataclass(frozen=True, slots=True)
class Latest(Generic[T]):
    """`figures` is `None` until the first are ready. `is_renewing` if newer are on their way."""

    figures: Figures[T] | None
    is_renewing: bool


class Kept(Generic[T]):
    """Keeps a job's result until the book changes. However many ask, it runs once at a time.

    Jobs that share their `turns` wait for one of those.
    """

    def __init__(
        self,
        job: Callable[[Book], T],
        version: Callable[[Book], Hashable],
        turns: asyncio.Semaphore | None = None,
    ) -> None:
        self._job, self._version, self._turns = job, version, turns or asyncio.Semaphore()
        self._figures: Figures[T] | None = None
        self._work: asyncio.Task[Figures[T]] | None = None

    async def latest(self, desk: Desk, wait_seconds: float) -> Latest[T]:
        """Return the newest figures, waiting only so long, and not at all if the job takes longer.

        A job that failed raises here, once.
        """
        version = await desk.read(self._version)
        self._collect()
        if not self._are_current(desk, version):
            if self._work is None:
                self._work = asyncio.create_task(self._renew(desk))
            if self._figures is None or self._figures.cpu_seconds < wait_seconds:
                await asyncio.wait([self._work], timeout=wait_seconds)
            self._collect()
        return Latest(self._figures, not self._are_current(desk, version))

    def are_recent(self, desk: Desk) -> bool:
        return self._figures is not None and desk.clock.now() < self._figures.at + _LIFE

    async def _renew(self, desk: Desk) -> Figures[T]:
        async with self._turns:
            return await desk.in_worker.read(_work_out, self._job, self._version)

    def _are_current(self, desk: Desk, version: Hashable) -> bool:
        kept = self._figures
        return kept is not None and kept.version == version and self.are_recent(desk)

    def _collect(self) -> None:
        if self._work and self._work.done():
            done, self._work = self._work, None
            self._figures = done.result()


async def latest(
    screen: Screen,
    name: Hashable,
    job: Callable[[Book], T],
    version: Callable[[Book], Hashable],
    *,
    must_be_recent: bool = False,
) -> Latest[T]:
    """Return what is kept under that name. A file cannot say how old it is, so an export waits.

    A page whose figures `must_be_recent` waits too, if there are none of the last few minutes.
    """
    state = screen.request.app.state
    if not hasattr(state, "kept"):
        state.kept, state.kept_turns = {}, asyncio.Semaphore(_MOST_AT_ONCE)
    kept: dict[Hashable, Kept[T]] = state.kept
    own = kept[name] = kept.pop(name) if name in kept else Kept(job, version, state.kept_turns)
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    is_export = "export" in screen.request.query_params
    waits = is_export or (must_be_recent and not own.are_recent(screen.desk))
    # Beside a close, new figures would come late and be outdated at once.
    usual = 0 if screen.desk.is_writing_in_bulk else _PAGE_SECONDS
    found = await own.latest(screen.desk, _LONGEST_SECONDS if waits else usual)
    if is_export and found.is_renewing:
        found = await own.latest(screen.desk, _LONGEST_SECONDS)
    if is_export and found.figures is None:
        raise Unavailable.because("page-working")
    return found


def _work_out(
    book: Book, job: Callable[[Book], T], version: Callable[[Book], Hashable]
) -> Figures[T]:
    start = time.process_time()
    return Figures(job(book), version(book), book.now, time.process_time() - start)
