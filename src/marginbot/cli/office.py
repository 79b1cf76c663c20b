"""Opens the desk for one command, acting as the person at the terminal."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from datetime import datetime
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import select

from marginbot import system
from marginbot.cli.opening import open_desk
from marginbot.cli.settings import Settings, reveal
from marginbot.db import tables
from marginbot.db.database import Database, sqlite_url
from marginbot.db.failures import refusing_failures
from marginbot.db.store import Store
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
        with refusing_failures(Database(url)):
            raise


@asynccontextmanager
async def as_it_is(url: str) -> AsyncIterator[Database]:
    """Give the database without making, migrating or judging its book."""
    database = Database(url)
    try:
        with refusing_failures(database):
            yield database
    finally:
        await database.close()


def last_written(db: Store) -> datetime | None:
    t = tables.trail.c
    found: datetime | None = db.value(select(t.at).order_by(t.id.desc()).limit(1))
    return found


def database_url(settings: Settings) -> str:
    return reveal(settings.database_url) or sqlite_url(settings.home / BOOK_FILE)


def actor() -> str:
    return f"cli:{system.user_name()}"
