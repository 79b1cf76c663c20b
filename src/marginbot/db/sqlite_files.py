"""Reading a SQLite file as it lies. `Database` would create it, or switch its journal mode."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import NullPool, create_engine, text

from marginbot.db.database import LOCK_WAIT_SECONDS
from marginbot.db.store import Store


@contextmanager
def reading(file: Path) -> Iterator[Store]:
    """Give the file at one instant, and leave it and its folder as they were."""
    engine = create_engine("sqlite://", creator=lambda: _connect(file), poolclass=NullPool)
    with engine.connect() as connection:
        connection.exec_driver_sql("BEGIN")
        yield Store(connection)


def is_blank(file: Path) -> bool:
    """Say whether the file is missing or has no bytes. Opening it would discard its log."""
    return not file.exists() or file.stat().st_size == 0


def ends_in_mid_page(file: Path, store: Store) -> bool:
    """SQLite reads the missing end of a last page as zeros, and reports nothing."""
    return bool(file.stat().st_size % store.value(text("PRAGMA page_size")))


def are_pages_sound(store: Store) -> bool:
    """Read every page, and compare every index with its table."""
    return bool(store.value(text("PRAGMA integrity_check(1)")) == "ok")


def copy(file: Path, target: Path) -> None:
    """Copy the database at one instant, while writers go on. Damage is copied too."""
    with closing(_connect(file)) as source, closing(sqlite3.connect(target)) as connection:
        source.backup(connection)


def _connect(file: Path) -> sqlite3.Connection:
    # A read-only connection leaves behind the log that it makes. A writable one folds an existing
    # log into the file when it closes.
    mode = "ro" if Path(f"{file.resolve()}-wal").exists() else "rw"
    address = f"{file.resolve().as_uri()}?mode={mode}"
    connection = sqlite3.connect(address, timeout=LOCK_WAIT_SECONDS, uri=True, isolation_level=None)
    connection.execute("PRAGMA query_only=ON")
    return connection
