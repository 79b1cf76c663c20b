"""The oldest SQLite and PostgreSQL that work.

An older one is warned of and not refused, since a book that it has served must still open.
"""

import sqlite3
from contextlib import closing
from typing import NamedTuple

from marginbot.core.messages import Message, refuse
from marginbot.db.database import Database

# It raised the limit on a statement's variables from 999, and bulk work needs thousands.
OLDEST_SQLITE = (3, 32)
_VARIABLES = 32_766
# It brought window functions and RENAME COLUMN, without which no book can be made or migrated.
_OLDEST_SQLITE_TO_MIGRATE = (3, 25)
# It brought idle_session_timeout, without which a frozen leader is never replaced.
OLDEST_POSTGRES = (14,)


class Engine(NamedTuple):
    """`most_variables` is SQLite's limit, which some distributions raised in older versions."""

    name: str
    version: tuple[int, ...]
    most_variables: int | None = None

    def __str__(self) -> str:
        return f"{self.name} {_dotted(self.version)}"

    @property
    def shortcoming(self) -> Message | None:
        if self.most_variables is None:
            if self.version >= OLDEST_POSTGRES:
                return None
            return Message("storage-old-postgres", found=str(self), oldest=_dotted(OLDEST_POSTGRES))
        if self.most_variables >= _VARIABLES and self.version >= _OLDEST_SQLITE_TO_MIGRATE:
            return None
        return Message("storage-old-sqlite", found=str(self), oldest=_dotted(OLDEST_SQLITE))

    def check_can_migrate(self) -> None:
        if self.most_variables is not None and self.version < _OLDEST_SQLITE_TO_MIGRATE:
            raise refuse("storage-too-old", found=str(self), oldest=_dotted(OLDEST_SQLITE))


def sqlite_engine() -> Engine:
    """Return the library that Python uses. It writes the backups of PostgreSQL too."""
    with closing(sqlite3.connect(":memory:")) as connection:
        limit = connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
    return Engine("SQLite", sqlite3.sqlite_version_info, limit)


async def engines_of(database: Database) -> list[Engine]:
    """Return the book's own engine first."""
    if database.file:
        return [sqlite_engine()]
    version = await database.read(lambda store: store.connection.dialect.server_version_info)
    return [Engine("PostgreSQL", tuple(map(int, version or ()))), sqlite_engine()]


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
