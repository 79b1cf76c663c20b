"""Reading and writing rows within one transaction."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, groupby, islice
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Executable, Row, Table, func, select
from sqlalchemy.exc import IntegrityError, OperationalError

from marginbot.db import tables

Record = Row[*tuple[Any, ...]]
T = TypeVar("T")

# Well under both databases' limit of about 32,000 parameters a statement.
IN_LIST_LIMIT = 5_000
_ROWS_A_STATEMENT = 100
_REVERSED = select(tables.batches.c.id).where(tables.batches.c.reversed_at.is_not(None))


def chunks(items: Sequence[T], size: int = IN_LIST_LIMIT) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


@cache
def counts(facts: Table) -> ColumnElement[bool]:
    """True of a fact whose batch stands, and which does not repeat a deposit typed by the desk."""
    stands = not_reversed(facts)
    if facts is tables.cash:
        return stands & (facts.c.echo_of.is_(None) | facts.c.echo_of.in_(_REVERSED))
    return stands


def not_reversed(facts: Table) -> ColumnElement[bool]:
    return facts.c.batch_id.not_in(_REVERSED)


class Store:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.is_sqlite = connection.dialect.name == "sqlite"

    def rows(self, query: Executable) -> Sequence[Record]:
        return self.connection.execute(query).all()

    def first(self, query: Executable) -> Record | None:
        return self.connection.execute(query).first()

    def value(self, query: Executable) -> Any:
        return self.connection.scalar(query)

    def values(self, query: Executable) -> Sequence[Any]:
        return self.connection.scalars(query).all()

    def find(self, table: Table, *where: ColumnElement[bool]) -> Sequence[Record]:
        return self.rows(select(table).where(*where).order_by(*table.primary_key))

    def get(self, table: Table, row_id: int) -> Record | None:
        in_range = 0 <= row_id < 2**63
        return self.first(select(table).where(table.c.id == row_id)) if in_range else None

    def count(self, table: Table, *where: ColumnElement[bool]) -> int:
        return int(self.value(select(func.count()).select_from(table).where(*where)))

    def next_id(self, table: Table) -> int:
        return int(self.value(select(func.max(table.c.id))) or 0) + 1

    def insert(self, table: Table, **values: Any) -> int:
        row_id = self.next_id(table)
        self.connection.execute(table.insert(), {"id": row_id, **values})
        return row_id

    def update(self, table: Table, where: int | ColumnElement[bool], **values: Any) -> int:
        """`where` may be a row's id. Returns how many rows changed."""
        chosen = table.c.id == where if isinstance(where, int) else where
        return self.connection.execute(table.update().where(chosen).values(**values)).rowcount

    def delete(self, table: Table, *where: ColumnElement[bool]) -> None:
        self.connection.execute(table.delete().where(*where))

    def insert_all(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        """Every row has the same keys."""
        if rows:
            self.insert_columns(table, {name: [row[name] for row in rows] for name in rows[0]})

    def insert_columns(self, table: Table, columns: Mapping[str, Sequence[Any]]) -> None:
        """The bulk path: straight to the driver, converting each distinct value once."""
        length = len(next(iter(columns.values())))
        if not length:
            return
        if "id" in table.c and "id" not in columns:
            first = self.next_id(table)
            columns = {"id": range(first, first + length), **columns}
        # The SQLite driver binds `None` several times more slowly than a value.
        columns = {name: v for name, v in columns.items() if any(x is not None for x in v)}
        records = zip(*self._bound(table, columns), strict=True)
        if self.is_sqlite:
            self._insert_many(table, list(columns), records)
        else:
            self._copy(table, list(columns), list(records))

    def _insert_many(self, table: Table, names: list[str], records: Iterator[Any]) -> None:
        """Many rows to a statement go in twice as fast as one."""
        quoted = ", ".join(f'"{name}"' for name in names)
        head = f'INSERT INTO "{table.name}" ({quoted}) VALUES '
        marks = f"({', '.join('?' * len(names))})"
        groups = iter(lambda: tuple(chain.from_iterable(islice(records, _ROWS_A_STATEMENT))), ())
        for length, alike in groupby(groups, len):
            sql = head + ", ".join([marks] * (length // len(names)))
            self.connection.exec_driver_sql(sql, list(alike))

    def _copy(self, table: Table, names: list[str], records: list[tuple[Any, ...]]) -> None:
        """COPY goes around SQLAlchemy, so its errors are given the usual types here."""
        import asyncpg

        driver: Any = self.connection.connection.dbapi_connection
        try:
            driver.run_async(
                lambda raw: raw.copy_records_to_table(table.name, records=records, columns=names)
            )
        except asyncpg.IntegrityConstraintViolationError as error:
            raise IntegrityError(f"COPY {table.name}", None, error) from error
        except (asyncpg.PostgresError, asyncpg.InterfaceError, OSError) as error:
            raise OperationalError(f"COPY {table.name}", None, error) from error

    def update_all(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        """Every row has the same keys, `id` among them."""
        if not rows:
            return
        names = [name for name in rows[0] if name != "id"] + ["id"]
        marks = ["?" if self.is_sqlite else f"${place + 1}" for place in range(len(names))]
        *sets, by_id = (f'"{name}" = {mark}' for name, mark in zip(names, marks, strict=True))
        columns = self._bound(table, {name: [row[name] for row in rows] for name in names})
        sql = f'UPDATE "{table.name}" SET {", ".join(sets)} WHERE {by_id}'
        self.connection.exec_driver_sql(sql, list(zip(*columns, strict=True)))

    def _bound(self, table: Table, columns: Mapping[str, Sequence[Any]]) -> Iterator[Iterable[Any]]:
        dialect = self.connection.dialect
        for name, values in columns.items():
            convert = table.c[name].type.dialect_impl(dialect).bind_processor(dialect)
            yield map(cache(convert), values) if convert else values

    def mark(self, name: str) -> str | None:
        found: str | None = self.value(
            select(tables.marks.c.value).where(tables.marks.c.name == name)
        )
        return found

    def set_mark(self, name: str, value: str) -> None:
        if not self.update(tables.marks, tables.marks.c.name == name, value=value):
            self.connection.execute(tables.marks.insert(), {"name": name, "value": value})
