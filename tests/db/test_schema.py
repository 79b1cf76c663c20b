from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlmodel import SQLModel

from marginbot.db import schema
from tests.db.books import refusal_of, set_revision


async def test_the_migrations_build_exactly_the_models(database):
    def differences(db):
        return compare_metadata(MigrationContext.configure(db.connection), SQLModel.metadata)

    assert await database.read(differences) == []


async def test_the_named_revision_is_the_head(database):
    scripts = ScriptDirectory.from_config(await database.read(schema.alembic_config))
    assert scripts.get_heads() == [schema.REVISION]
    assert await database.read(schema.revision_of) == schema.REVISION


async def test_a_newer_database_is_refused(database):
    await database.write(set_revision("9999"))
    assert await refusal_of(database.write(schema.upgrade)) == "error-database-newer"


async def test_a_migration_that_is_not_committed_leaves_nothing(connect, database_url):
    database = connect(database_url)
    await database.write(schema.upgrade, commit=False)
    assert await database.read(schema.revision_of) is None
