"""Rows for any table, so that the storage tests outlive a change of columns."""

from datetime import UTC, date, datetime, timedelta

from sqlalchemy import Boolean, Date, DateTime, Integer, LargeBinary, select, text
from sqlmodel import SQLModel

from marginbot.core.messages import Refusal
from marginbot.db import tables

NAME = 'علی‌رضا "یزدی"\t\'\\\n😀'
INSTANT = datetime(2023, 12, 27, 8, 0, 5, 123_456, UTC)
DAY = date(2023, 12, 27)
DROP_OTHERS = text(
    "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
    " WHERE datname = current_database() AND pid <> pg_backend_pid()"
)


def row_for(table, number=1, **values):
    """Row `number` refers to row `number` of every other table."""
    return {column.name: _value_for(column, number) for column in table.c} | values


def _value_for(column, number):
    kind = getattr(column.type, "impl", column.type)
    if column.nullable and number % 2 == 0:
        return None
    if members := getattr(column.type, "members", None):
        return next(iter(members))
    day = DAY + timedelta(days=number)
    samples = {
        Boolean: bool(number % 2),
        DateTime: INSTANT,
        Date: day,
        Integer: number,
        LargeBinary: bytes([0, 255, number % 256]),
    }
    return next((it for base, it in samples.items() if isinstance(kind, base)), f"{NAME}{number}")


def fill(db, rows=3):
    for table in SQLModel.metadata.sorted_tables:
        db.insert_all(table, [row_for(table, number) for number in range(1, rows + 1)])


def filled(rows=3):
    """What `contents` gives after `fill`."""
    return {
        table.name: [row_for(table, number) for number in range(1, rows + 1)]
        for table in SQLModel.metadata.sorted_tables
    }


def contents(db):
    return {
        table.name: [
            row._asdict()
            for row in db.connection.execute(select(table).order_by(*table.primary_key))
        ]
        for table in SQLModel.metadata.sorted_tables
    }


def add_batch(db):
    db.insert_all(tables.imports, [row_for(tables.imports)])


def set_revision(revision):
    change = text("UPDATE alembic_version SET version_num = :it").bindparams(it=revision)
    return lambda db: db.connection.execute(change)


async def refusal_of(awaitable):
    try:
        await awaitable
    except Refusal as refusal:
        return refusal.reasons[0].key
    return None
