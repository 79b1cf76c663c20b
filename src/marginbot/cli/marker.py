"""What a data folder remembers of its book, so that an older one cannot pass for it."""

import asyncio
import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.db.database import Database
from marginbot.db.failures import FAILURES
from marginbot.db.store import Store
from marginbot.db.survey import TRAIL_HEAD
from marginbot.db.tables import DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.doubts import register
from marginbot.files.saving import save

MARKER = "book.marker"
_NOTED_EVERY_SECONDS = 10
_trail = tables.trail.c


class Marker(NamedTuple):
    """The last trail entry that was seen from this folder. `is_moved` if `move` has been run."""

    entry: int = 0
    hash: str = ""
    is_moved: bool = False

    def is_ahead_of(self, db: Store) -> bool:
        """A trail that does not end at its own head was cut, which is for `verify` to report."""
        seen = _trail.id == self.entry, _trail.hash == self.hash
        if not self.entry or db.exists(tables.trail, *seen):
            return False
        last = db.value(select(_trail.hash).order_by(_trail.id.desc()).limit(1))
        return bool(last == db.checkpoint(TRAIL_HEAD))


def read_marker(home: Path) -> Marker:
    """A marker that is missing or unreadable says nothing."""
    try:
        stored = json.loads((home / MARKER).read_bytes())
        return Marker(int(stored["entry"]), str(stored["hash"]), bool(stored["is_moved"]))
    except (OSError, ValueError, KeyError, TypeError):
        return Marker()


async def mark(home: Path, database: Database, *, is_moved: bool | None = None) -> None:
    """Note the trail's head. Failing to do so must not fail the work that was done."""
    with suppress(Refusal, *FAILURES):
        known = read_marker(home)
        head = select(_trail.id, _trail.hash).order_by(_trail.id.desc()).limit(1)
        for entry, digest in await database.read(lambda db: db.rows(head)):
            marker = Marker(entry, digest, known.is_moved if is_moved is None else is_moved)
            if marker != known:
                content = json.dumps(marker._asdict()).encode()
                await asyncio.to_thread(save, home / MARKER, content)


async def keep_marking(home: Path, database: Database) -> None:
    while True:
        await asyncio.sleep(_NOTED_EVERY_SECONDS)
        await mark(home, database)


def doubt_book(book: Book) -> None:
    """Hold every order, since the book lacks things that were done from this folder."""
    register.add(book, [register.Finding(DoubtKind.OLDER_BOOK)])
    book.audit("older-book")
