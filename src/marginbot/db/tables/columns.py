"""Column types that the tables share."""

from enum import StrEnum
from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Dialect,
    Index,
    Integer,
    String,
    Table,
    TypeDecorator,
    text,
)
from sqlmodel import Field, SQLModel


def key() -> Any:
    """Writers take turns, so `Store` numbers rows itself: no gaps, and no sequences to move."""
    return Field(
        primary_key=True,
        sa_type=BigInteger().with_variant(Integer, "sqlite"),
        sa_column_kwargs={"autoincrement": False},
    )


def big(**options: Any) -> Any:
    """A plain `int` is 32 bits on PostgreSQL, too few for rials or a Telegram id."""
    return Field(sa_type=BigInteger, **options)


class _EnumText(TypeDecorator[StrEnum]):
    impl = String
    cache_ok = True

    def __init__(self, members: type[StrEnum]) -> None:
        super().__init__()
        self.members = members
        self._by_value = {member.value: member for member in members}

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and str(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> StrEnum | None:
        return None if value is None else self._by_value[value]


def named(members: type[StrEnum], *, nullable: bool = False) -> Any:
    """An enum is stored as plain text, so adding a member needs no migration."""
    return Field(sa_column=Column(_EnumText(members), nullable=nullable))


def where_set(table: str, column: str) -> Index:
    """An index of only those rows that have a value, such as work that is still due."""
    has_value = text(f"{column} IS NOT NULL")
    return Index(f"ix_{table}_{column}", column, sqlite_where=has_value, postgresql_where=has_value)


def table_of(model: type[SQLModel]) -> Table:
    """Return the plain table behind a record class."""
    return SQLModel.metadata.tables[str(model.__tablename__)]
