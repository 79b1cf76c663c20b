"""Running seeds one after another, each on a fresh copy of an empty database."""

import asyncio
import gc
import logging
import shutil
import tempfile
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

from marginbot.db import schema
from tests.inline_database import inline_database
from tests.simulation.run import Simulation

_MEMORY = Path("/dev/shm")


class Bench:
    """One engine serves every seed, since compiling its queries costs more than running them."""

    def __init__(self, folder):
        self._home, self._empty = folder / "home", folder / "empty.db"
        self._database = inline_database(folder / "book.db")
        asyncio.run(self._database.write(schema.upgrade))
        shutil.copy(self._database.file, self._empty)

    def run(self, seed, source, tell=None):
        """Counts of what the seed exercised. Raises `Broken` if the desk broke a promise."""
        return asyncio.run(self._run(seed, source, tell))

    async def _run(self, seed, source, tell):
        shutil.copy(self._empty, self._database.file)
        self._home.mkdir()
        try:
            return await Simulation(seed, source, self._database, self._home, tell).run()
        finally:
            await self._database.close()
            shutil.rmtree(self._home)


@contextmanager
def open_bench():
    """Failing channels are the point here, so their warnings are not logged."""
    logging.disable(logging.WARNING)
    try:
        with tempfile.TemporaryDirectory(dir=_MEMORY if _MEMORY.is_dir() else None) as folder:
            yield Bench(Path(folder))
    finally:
        logging.disable(logging.NOTSET)


def run_seeds(source, seeds):
    """What the passing seeds exercised, and why each of the others failed."""
    counts, failures = Counter(), {}
    gc.freeze()  # The libraries' own objects need not be searched for cycles again and again.
    with open_bench() as bench:
        for seed in seeds:
            try:
                counts += bench.run(seed, source)
            except Exception as error:
                failures[seed] = f"{type(error).__name__}: {error}".splitlines()[0]
    return counts, failures
