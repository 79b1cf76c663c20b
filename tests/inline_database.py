"""The real SQLite database, run on the caller's thread.

Without the driver's thread a story replays exactly, and takes a third of the time.
"""

from contextlib import asynccontextmanager
from types import SimpleNamespace

from sqlalchemy import create_engine, event

from marginbot.db.database import Database


class InlineEngine:
    """As much of an `AsyncEngine` as `Database` uses."""

    def __init__(self, path):
        self.sync_engine = create_engine(
            f"sqlite:///{path}", connect_args={"isolation_level": None, "timeout": 30}
        )
        event.listen(
            self.sync_engine, "connect", lambda raw, _: raw.execute("PRAGMA foreign_keys=ON")
        )

    @asynccontextmanager
    async def connect(self):
        with self.sync_engine.connect() as connection:

            async def run_sync(work):
                return work(connection)

            yield SimpleNamespace(run_sync=run_sync)

    async def dispose(self):
        self.sync_engine.dispose()


def inline_database(path):
    database = Database(f"sqlite:///{path}")
    database.engine = InlineEngine(path)
    return database
