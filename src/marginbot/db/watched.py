"""The service's database, which stops all work if its book is removed, emptied or replaced."""

from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import bindparam, func, select
from sqlalchemy.exc import DBAPIError

from marginbot.db import tables
from marginbot.db.database import Database
from marginbot.db.failures import FAILURES
from marginbot.db.store import Store
from marginbot.db.survey import place_of

T = TypeVar("T")

_trail = tables.trail.c
_SEEN_AND_LAST = (
    select(_trail.id, _trail.hash)
    .where(_trail.id.in_([bindparam("seen"), select(func.max(_trail.id)).scalar_subquery()]))
    .order_by(_trail.id)
)
_POSTGRES_GONE = ("42P01", "3D000")  # undefined_table, invalid_catalog_name


class BookLost(OSError):
    """It is a failure of the storage, so the desk is alerted as it is of a full disk."""


class _Entry(NamedTuple):
    id: int
    hash: str


class WatchedDatabase(Database):
    """Once it watches, every transaction must find the last trail entry that an earlier one saw.

    A SQLite file must also be the same file, and no shorter: an open connection would go on with
    one that has been deleted. After a loss nothing works until the service is started again.
    """

    def __init__(self, url: str) -> None:
        super().__init__(url)
        self._is_watching = self._is_lost = False
        self._seen = _Entry(0, "")
        self._inode: int | None = None
        self._size = 0

    async def watch(self) -> None:
        self._is_watching = True
        await self.read(lambda _: None)

    async def read(self, work: Callable[[Store], T], **options: Any) -> T:
        return await self._guarded(super().read, work, options)

    async def write(self, work: Callable[[Store], T], **options: Any) -> T:
        return await self._guarded(super().write, work, options)

    async def _guarded(
        self, transact: Callable[..., Awaitable[T]], work: Callable[[Store], T], options: Any
    ) -> T:
        if not self._is_watching:
            return await transact(work, **options)
        if self._is_lost or not self._is_same_file():
            raise self._lost()
        # Taken before the transaction begins: a later one may see entries that this one cannot.
        seen = self._seen

        def run(store: Store) -> T:
            found = [
                _Entry(*row) for row in store.connection.execute(_SEEN_AND_LAST, {"seen": seen.id})
            ]
            if seen.id and seen not in found:
                raise self._lost()
            self._seen = max([self._seen, *found])
            return work(store)

        try:
            return await transact(run, **options)
        except FAILURES as error:
            if _is_gone(error):
                raise self._lost() from None
            raise

    def _is_same_file(self) -> bool:
        if not self.file:
            return True
        try:
            status = self.file.stat()
        except FileNotFoundError:
            return False
        is_same = self._inode in (None, status.st_ino) and status.st_size >= self._size
        self._inode, self._size = status.st_ino, status.st_size
        return is_same

    def _lost(self) -> BookLost:
        from marginbot.texts import word  # It imports Fluent, which a JSON command is spared.

        self._is_lost = True
        return BookLost(word("storage-book-changed", place=place_of(self)))


def _is_gone(error: BaseException) -> bool:
    cause = error.orig if isinstance(error, DBAPIError) else error
    if getattr(cause, "sqlstate", None) in _POSTGRES_GONE:
        return True
    return str(cause).startswith("no such table")
