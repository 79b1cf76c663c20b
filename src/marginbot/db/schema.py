"""Bringing a database's schema up to this release."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import inspect, text

from marginbot.core.messages import refuse
from marginbot.db.store import Store

if TYPE_CHECKING:
    from alembic.config import Config

# Named here so that the usual start, with nothing to migrate, need not import Alembic.
REVISION = "0007"


def revision_of(store: Store) -> str | None:
    if not inspect(store.connection).has_table("alembic_version"):
        return None
    found: str | None = store.value(text("SELECT version_num FROM alembic_version"))
    return found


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
