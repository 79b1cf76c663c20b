"""Opens the desk for one command, acting as the person at the terminal."""

import asyncio
import getpass
import os
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Concatenate, ParamSpec, TypeVar

from marginbot.cli.settings import Settings, reveal
from marginbot.desk.book import Book
from marginbot.desk.runner import Desk, open_desk

P = ParamSpec("P")
T = TypeVar("T")


def read(job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
    return at_desk(lambda desk: desk.read(job, *a, **k))


def write(job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
    return at_desk(lambda desk: desk.write(job, *a, **k))


def at_desk(work: Callable[[Desk], Awaitable[T]]) -> T:
    """For a command that needs more than one transaction."""

    async def run() -> T:
        async with opened(Settings.load()) as desk:
            return await work(desk)

    return asyncio.run(run())


@asynccontextmanager
async def opened(settings: Settings) -> AsyncIterator[Desk]:
    url = reveal(settings.database_url)
    async with open_desk(url, settings.policy(), settings.clock()) as desk:
        yield desk.acting_as(f"cli:{_user()}")


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container may run as a user who has no name.
        return str(os.getuid())
