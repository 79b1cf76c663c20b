"""Column types that the tables share."""

from typing import Any

from sqlalchemy import BigInteger, Index, Integer, Table, text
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


def where_set(table: str, column: str) -> Index:
    """An index of only those rows that have a value, such as work that is still due."""
    has_value = text(f"{column} IS NOT NULL")
    return Index(f"ix_{table}_{column}", column, sqlite_where=has_value, postgresql_where=has_value)


def table_of(model: type[SQLModel]) -> Table:
    """Queries use plain tables: making an object of each row is 60 times slower."""
    return SQLModel.metadata.tables[str(model.__tablename__)]
