"""Opens the desk for one command, acting as the person at the terminal."""

import asyncio
import getpass
import os
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Concatenate, ParamSpec, TypeVar

from marginbot.cli.opening import open_desk
from marginbot.cli.settings import Settings, reveal
from marginbot.db.database import Database, sqlite_url
from marginbot.desk.book import Book
from marginbot.desk.runner import BOOK_FILE, Desk

P = ParamSpec("P")
T = TypeVar("T")


def read(job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
    return at_desk(lambda desk: desk.read(job, *a, **k))


def write(job: Callable[Concatenate[Book, P], T], *a: P.args, **k: P.kwargs) -> T:
    return at_desk(lambda desk: desk.write(job, *a, **k))


def at_desk(work: Callable[[Desk], Awaitable[T]], settings: Settings | None = None) -> T:
    """For a command that needs more than one transaction."""

    async def run() -> T:
        async with opened(settings or Settings.load()) as desk:
            return await work(desk)

    return asyncio.run(run())


@asynccontextmanager
async def opened(settings: Settings) -> AsyncIterator[Desk]:
    """A failure of the database or the disk leaves it as a `Refusal`."""
    url = database_url(settings)
    try:
        async with open_desk(url, settings.policy(), settings.clock()) as desk:
            yield desk.acting_as(actor())
    except Exception:
        from marginbot.db.failures import refusing_failures  # It imports both drivers.

        with refusing_failures(Database(url)):
            raise


def database_url(settings: Settings) -> str:
    return reveal(settings.database_url) or sqlite_url(settings.home / BOOK_FILE)


def actor() -> str:
    try:
        return f"cli:{getpass.getuser()}"
    except (KeyError, OSError):  # A container may run as a user who has no name.
        return f"cli:{os.getuid()}"
