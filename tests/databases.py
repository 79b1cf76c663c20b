"""Database set-up that tests share, so that none repeats what another has done."""

import asyncio
import subprocess
from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import Engine, event
from sqlalchemy.util import LRUCache

from marginbot.db import schema
from marginbot.db.database import Database


class _CompiledQueries:
    """Compiled queries are keyed here by the dialect's class, and not by each engine's dialect."""

    def __init__(self):
        self._queries = LRUCache(3_000)

    def get(self, key):
        dialect, *rest = key
        return self._queries.get((type(dialect), *rest))

    def __setitem__(self, key, query):
        dialect, *rest = key
        self._queries[type(dialect), *rest] = query


def share_compiled_queries():
    """Compile each query once for the process, as a service does, and not once for each test."""
    queries = _CompiledQueries()

    @event.listens_for(Engine, "engine_connect")
    def use_them(connection):
        connection.execution_options(compiled_cache=queries)


def migrate(url):
    """Run the real migrations. It uses a thread, since the caller may be inside an event loop."""

    async def upgrade():
        database = Database(url)
        try:
            await database.write(schema.upgrade)
        finally:
            await database.close()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, upgrade()).result()


def psql(server, *statements):
    command = [server.bin_path / "psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", server.get_uri()]
    command += [f"--command={statement}" for statement in statements]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
