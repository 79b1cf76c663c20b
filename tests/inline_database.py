"""The real SQLite database, run on the caller's thread.

Without the driver's thread a story replays exactly, and takes a third of the time.
"""

from contextlib import asynccontextmanager
from types import SimpleNamespace
from unittest import mock

from sqlalchemy import URL, create_engine, event
from sqlalchemy.ext.asyncio import create_async_engine
from sqlalchemy.util import greenlet_spawn

from marginbot.db.database import Database


class InlineEngine:
    """As much of an `AsyncEngine` as `Database` uses."""

    def __init__(self, path):
        self.sync_engine = create_engine(
            URL.create("sqlite", database=str(path)),
            hide_parameters=True,
            connect_args={"isolation_level": None, "timeout": 30},
        )
        event.listen(
            self.sync_engine, "connect", lambda raw, _: raw.execute("PRAGMA foreign_keys=ON")
        )

    @asynccontextmanager
    async def connect(self):
        with self.sync_engine.connect() as connection:

            async def run_sync(work):
                return await greenlet_spawn(work, connection)

            yield SimpleNamespace(run_sync=run_sync)

    async def dispose(self):
        self.sync_engine.dispose()


def inline_database(path):
    database = Database(f"sqlite:///{path}")
    database.engine = InlineEngine(path)
    return database


def sqlite_inline():
    """Within this context every SQLite book of the process is opened on the caller's thread."""

    def create(url, **options):
        is_sqlite = url.get_backend_name() == "sqlite"
        return InlineEngine(url.database) if is_sqlite else create_async_engine(url, **options)

    return mock.patch("marginbot.db.database.create_async_engine", create)
