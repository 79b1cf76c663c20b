"""The versions come from the release notes of SQLite and PostgreSQL."""

import pytest

from marginbot.core.messages import Refusal
from marginbot.db.versions import Engine, engines_of
from marginbot.texts import say


@pytest.mark.parametrize(
    ("engine", "advice"),
    [
        (Engine("SQLite", (3, 31, 1), 999), "Upgrade to SQLite 3.32"),
        (Engine("SQLite", (3, 32, 0), 32_766), None),
        (Engine("SQLite", (3, 31, 1), 250_000), None),
        (Engine("SQLite", (3, 24, 0), 250_000), "Upgrade to SQLite 3.32"),
        (Engine("PostgreSQL", (13, 23)), "Upgrade to PostgreSQL 14"),
        (Engine("PostgreSQL", (14, 0)), None),
    ],
)
def test_an_engine_that_is_too_old_is_warned_of(engine, advice):
    if advice:
        assert advice in say(engine.shortcoming)
    else:
        assert engine.shortcoming is None


def test_only_a_sqlite_that_cannot_run_the_migrations_is_refused():
    Engine("SQLite", (3, 25, 0), 999).check_can_migrate()
    Engine("PostgreSQL", (12, 3)).check_can_migrate()
    with pytest.raises(Refusal) as refused:
        Engine("SQLite", (3, 24, 0), 999).check_can_migrate()
    assert "SQLite 3.24.0 cannot make or migrate" in say(refused.value.reasons[0])


async def test_the_version_is_the_one_that_the_database_reports(database):
    query = "SELECT sqlite_version()" if database.file else "SHOW server_version"
    reported = await database.read(lambda db: db.connection.exec_driver_sql(query).scalar())
    engine, *_ = await engines_of(database)
    assert str(engine).split()[1] == reported.split()[0]
