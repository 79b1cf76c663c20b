"""Opens the book of a data folder, for a command or for the service."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager

from marginbot.core.messages import refuse
from marginbot.db import schema
from marginbot.db.backups import back_up
from marginbot.db.database import Database, sqlite_url
from marginbot.db.store import Store
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import BOOK_FILE, FOLDERS, Desk


@asynccontextmanager
async def open_desk(
    url: str | None,
    policy: Policy,
    clock: Clock,
    lock: Callable[[Database], AbstractAsyncContextManager[None]] | None = None,
) -> AsyncIterator[Desk]:
    """Makes the data folder and, once it holds `lock`, migrates the database if that is needed."""
    for folder in (policy.home, *(policy.home / name for name in FOLDERS)):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = Database(url or sqlite_url(policy.home / BOOK_FILE))
    async with AsyncExitStack() as stack:
        stack.push_async_callback(lambda: asyncio.shield(database.close()))
        if lock:
            await stack.enter_async_context(lock(database))
        found = await database.read(schema.revision_of)
        if found != schema.REVISION:
            if found and found < schema.REVISION:
                await back_up(database, policy.home / "backups", f"before-{schema.REVISION}")
            await database.write(schema.upgrade)
        await _check_kind(database, clock)
        yield Desk(database, policy, clock)


async def _check_kind(database: Database, clock: Clock) -> None:
    """A rehearsal's clock must never move a live book's deadlines."""

    def settle_kind(db: Store) -> str:
        kind = db.checkpoint("kind") or ("rehearsal" if clock.is_rehearsal else "live")
        db.set_checkpoint("kind", kind)
        return kind

    kind = await database.read(lambda db: db.checkpoint("kind")) or await database.write(
        settle_kind
    )
    if clock.is_rehearsal and kind == "live":
        raise refuse("error-live-database")
