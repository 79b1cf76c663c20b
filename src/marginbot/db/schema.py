"""Bringing a database's schema up to this release."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import NullPool, create_engine, inspect, text
from sqlmodel import SQLModel

from marginbot.core.messages import refuse
from marginbot.db.store import Store

if TYPE_CHECKING:
    from alembic.config import Config

# Named here so that the usual start, with nothing to migrate, need not import Alembic.
REVISION = "0011"


def revision_of(store: Store) -> str | None:
    if not inspect(store.connection).has_table("alembic_version"):
        return None
    found: str | None = store.value(text("SELECT version_num FROM alembic_version"))
    return found


@cache
def tables_at(revision: str) -> frozenset[str]:
    """Return the names of a book's tables at this revision, or none if there was no such one."""
    if revision == REVISION:
        return frozenset({*SQLModel.metadata.tables, "alembic_version"})
    from alembic import command
    from alembic.util import CommandError

    with create_engine("sqlite://", poolclass=NullPool).connect() as connection:
        try:
            command.upgrade(alembic_config(Store(connection)), revision)
        except CommandError:
            return frozenset()
        return frozenset(inspect(connection).get_table_names())


def alembic_config(store: Store) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": store.connection})
    location = str(Path(__file__).with_name("migrations"))
    config.set_main_option("script_location", location.replace("%", "%%"))
    return config


def upgrade(store: Store) -> None:
    from alembic import command

    found = revision_of(store)
    if found and found > REVISION:
        raise refuse("error-database-newer")
    command.upgrade(alembic_config(store), "head")
