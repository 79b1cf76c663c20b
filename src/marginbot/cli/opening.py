"""Opens the book of a data folder, for a command or for the service."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from pathlib import Path

from marginbot.cli.marker import MARKER, doubt_book, keep_marking, mark, read_marker
from marginbot.cli.output import text_of
from marginbot.core.messages import Message, Refusal, refuse
from marginbot.db import schema
from marginbot.db.backups import back_up
from marginbot.db.database import Database, sqlite_url
from marginbot.db.store import Store
from marginbot.db.survey import KIND, State, Survey, place_of, refusing_damage, survey
from marginbot.db.versions import engines_of
from marginbot.db.watched import WatchedDatabase
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import BOOK_FILE, FOLDERS, Desk

log = logging.getLogger(__name__)

LIVE, REHEARSAL = "live", "rehearsal"
# Only a book puts files in these. Release 1.0 left no marker.
_OUTPUTS = ("backups", "orders", "reports", "inbox/done", "inbox/refused")


@asynccontextmanager
async def open_desk(
    url: str | None,
    policy: Policy,
    clock: Clock,
    lock: Callable[[Database], AbstractAsyncContextManager[None]] | None = None,
) -> AsyncIterator[Desk]:
    """Open the book, having migrated it or, in a folder that never had one, made it.

    A service gives the `lock` that it holds while it runs, and its book is watched meanwhile.
    """
    home = policy.home
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = WatchedDatabase(url or sqlite_url(home / BOOK_FILE))
    async with AsyncExitStack() as stack:
        stack.push_async_callback(lambda: asyncio.shield(database.close()))
        stack.enter_context(refusing_damage(refuse("storage-damaged", file=place_of(database))))
        if lock:
            await stack.enter_async_context(lock(database))
        found = await find_book(database, home)
        check_kind(found.kind, clock)
        marker, left_behind = read_marker(home), moved_away(database, home)
        if left_behind and lock:
            raise left_behind
        if found.revision != schema.REVISION:
            await _migrate(database, home, found.revision)
        if not found.kind:
            check_kind(await database.write(lambda db: _decide_kind(db, clock)), clock)
        furnish(home)
        desk = Desk(database, policy, clock)
        desk.refusal_to_write = left_behind
        if not left_behind:
            if await database.read(marker.is_ahead_of):
                await desk.write(doubt_book)
            stack.push_async_callback(mark, home, database)
        if lock:
            stack.callback(asyncio.create_task(keep_marking(home, database)).cancel)
            await database.watch()
            for engine in await engines_of(database):
                if engine.shortcoming:
                    log.warning("%s", text_of(engine.shortcoming))
        yield desk


def moved_away(database: Database, home: Path) -> Refusal | None:
    """Say so if this is the SQLite file that `move` left behind. It can still be read."""
    if database.file == home / BOOK_FILE and read_marker(home).is_moved:
        return refuse("storage-moved-away", file=str(database.file), marker=str(home / MARKER))
    return None


async def find_book(database: Database, home: Path, *, thorough: bool = False) -> Survey:
    """Return what the database holds: a book, or nothing if the folder is new. It changes nothing.

    Anything else is refused. The folder is looked at first, since another process that is making
    the book marks the folder last.
    """
    traces, has_worked = _traces(database, home), _has_worked(home)
    found, place = await survey(database, thorough=thorough), place_of(database)
    if found.state is State.FOREIGN:
        raise refuse("storage-foreign-database")
    if found.state is State.DAMAGED:
        afresh = Message("storage-afresh-elsewhere", is_file=bool(database.file))
        raise Refusal(Message("storage-damaged", file=place), afresh)
    # Release 1.0 made a new book in place of a lost one, and that book has nothing in its trail.
    is_blank = found.kind and not found.has_trail
    if (found.state is State.EMPTY and traces) or (is_blank and has_worked):
        reasons = [Message("storage-book-lost", place=place, backups=str(home / "backups"))]
        if not database.file and BOOK_FILE in traces and not read_marker(home).is_moved:
            reasons.append(Message("storage-book-unmoved", file=str(home / BOOK_FILE)))
        afresh = Message("storage-afresh", home=str(home), traces=", ".join(traces))
        raise Refusal(*reasons, afresh)
    return found


def check_kind(kind: str | None, clock: Clock) -> None:
    """A rehearsal's clock must never move a live book's deadlines."""
    if clock.is_rehearsal and kind == LIVE:
        raise refuse("error-live-database")


def kind_for(clock: Clock) -> str:
    return REHEARSAL if clock.is_rehearsal else LIVE


def furnish(home: Path) -> None:
    """Make the folders of a book that exists, and mark the data folder as having had one."""
    for name in FOLDERS:
        (home / name).mkdir(mode=0o700, exist_ok=True)
    if not (home / MARKER).exists():
        (home / MARKER).touch(mode=0o600)


def _traces(database: Database, home: Path) -> list[str]:
    """Return the names in the data folder which show that it has had a book."""
    found = [MARKER] * (home / MARKER).exists()
    found += [name for name in _OUTPUTS if any(p.is_file() for p in (home / name).glob("[!.]*"))]
    if (file := home / BOOK_FILE).is_file():
        is_emptied = file.stat().st_size == 0 and all((home / name).is_dir() for name in FOLDERS)
        found += [BOOK_FILE] * (is_emptied or not database.file)
    return found


def _has_worked(home: Path) -> bool:
    """Say whether the folder holds files that a book with an empty trail cannot have made."""
    return any((home / "orders").glob("*.csv")) or any((home / "backups").glob("*-daily.db*"))


async def _migrate(database: Database, home: Path, revision: str | None) -> None:
    for engine in await engines_of(database):
        engine.check_can_migrate()
    if revision and revision < schema.REVISION:
        # Never compressed: the release that would restore it may not know how to unpack it.
        await back_up(database, home / "backups", f"before-{schema.REVISION}")
    await database.write(schema.upgrade)


def _decide_kind(db: Store, clock: Clock) -> str:
    kind = db.checkpoint(KIND) or kind_for(clock)
    db.set_checkpoint(KIND, kind)
    return kind
