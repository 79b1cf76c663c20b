"""Reading and writing rows within one transaction.

Every read leaves out the facts that no longer count, unless it says `include_reversed`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain, groupby, islice
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Executable, Select, Table, func, select
from sqlalchemy.exc import IntegrityError, OperationalError
from sqlalchemy.orm import class_mapper
from sqlmodel import SQLModel

from marginbot.db import tables
from marginbot.db.tables.columns import table_of

Condition = ColumnElement[bool]
T = TypeVar("T")
Model = TypeVar("Model", bound=SQLModel)
Fields = TypeVar("Fields", bound=tuple[Any, ...])
Query = TypeVar("Query", bound=Executable)

# Well under both databases' limit of about 32,000 parameters a statement.
IN_LIST_LIMIT = 5_000
_ROWS_A_STATEMENT = 100
_REVERSED = select(tables.imports.c.id).where(tables.imports.c.reversed_at.is_not(None))
_FACTS = frozenset(table for table in SQLModel.metadata.tables.values() if "import_id" in table.c)


def chunks(items: Sequence[T], size: int = IN_LIST_LIMIT) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


@cache
def is_active(facts: Table) -> Condition:
    """A fact counts unless it is reversed or superseded, or echoes a payment that counts."""
    return (
        is_current(facts) & _is_void(facts.c.echo_of) if facts is tables.cash else is_current(facts)
    )


def is_current(facts: Table) -> Condition:
    """A fact is current unless it is reversed or superseded."""
    stands = facts.c.import_id.not_in(_REVERSED)
    return stands & _is_void(facts.c.superseded_by) if "superseded_by" in facts.c else stands


def _is_void(import_id: ColumnElement[int]) -> Condition:
    return import_id.is_(None) | import_id.in_(_REVERSED)


def active(query: Query) -> Query:
    """Limit a query to active facts. The store does this itself, but a subquery must ask."""
    if not isinstance(query, Select):
        return query
    facts = [table for table in query.columns_clause_froms if table in _FACTS]
    return query.where(*map(is_active, facts))


class Store:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.is_sqlite = connection.dialect.name == "sqlite"

    def find(
        self,
        model: type[Model],
        *where: Condition,
        order_by: Sequence[Any] = (),
        limit: int | None = None,
        include_reversed: bool = False,
    ) -> list[Model]:
        """Return rows as objects of their class, by default in the order of their keys.

        The objects are copies: changing one stores nothing. For bulk work use `records`.
        """
        table = table_of(model)
        query = select(table).where(*where).order_by(*order_by, *table.primary_key).limit(limit)
        if table in _FACTS and not include_reversed:
            query = query.where(is_active(table))
        # A session would cost more than the query, and nothing here needs its tracking.
        new, names, found = class_mapper(model).class_manager.new_instance, table.c.keys(), []
        for row in self.connection.execute(query):
            found.append(new())
            vars(found[-1]).update(zip(names, row, strict=True))
        return found

    def find_one(self, model: type[Model], *where: Condition) -> Model | None:
        return next(iter(self.find(model, *where, limit=1)), None)

    def get(self, model: type[Model], row_id: int) -> Model | None:
        in_range = 0 <= row_id < 2**63
        return self.find_one(model, table_of(model).c.id == row_id) if in_range else None

    def records(
        self,
        record: type[Fields],
        table: Table,
        *where: Condition,
        order_by: Sequence[Any] | None = None,
        include_reversed: bool = False,
    ) -> list[Fields]:
        """Return the columns that a `NamedTuple` names. It is several times as fast as `find`."""
        columns = [table.c[name] for name in record._fields]  # type: ignore[attr-defined]
        order = table.primary_key if order_by is None else order_by
        query = select(*columns).where(*where).order_by(*order)
        rows = self.rows(query, include_reversed=include_reversed)
        return list(map(partial(tuple.__new__, record), rows))

    def rows(
        self, query: Executable, *, include_reversed: bool = False
    ) -> Sequence[tuple[Any, ...]]:
        """Return plain tuples, to be unpacked into names where they are read."""
        return self.connection.execute(query if include_reversed else active(query)).all()

    def value(self, query: Executable) -> Any:
        return self.connection.scalar(active(query))

    def values(self, query: Executable) -> Sequence[Any]:
        return self.connection.scalars(active(query)).all()

    def exists(self, table: Table, *where: Condition) -> bool:
        return bool(self.rows(select(*table.primary_key).where(*where).limit(1)))

    def count(self, table: Table, *where: Condition, include_reversed: bool = False) -> int:
        query = select(func.count()).select_from(table).where(*where)
        if table in _FACTS and not include_reversed:
            query = query.where(is_active(table))
        return int(self.value(query))

    def next_id(self, table: Table) -> int:
        return int(self.connection.scalar(select(func.max(table.c.id))) or 0) + 1

    def insert(self, table: Table, **values: Any) -> int:
        row_id = self.next_id(table)
        self.connection.execute(table.insert(), {"id": row_id, **values})
        return row_id

    def update(self, table: Table, where: int | Condition, **values: Any) -> int:
        """`where` may be a row's id. Returns how many rows changed."""
        chosen = table.c.id == where if isinstance(where, int) else where
        return self.connection.execute(table.update().where(chosen).values(**values)).rowcount

    def delete(self, table: Table, *where: Condition) -> None:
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

    def checkpoint(self, name: str) -> str | None:
        found: str | None = self.value(
            select(tables.checkpoints.c.value).where(tables.checkpoints.c.name == name)
        )
        return found

    def set_checkpoint(self, name: str, value: str) -> None:
        if not self.update(tables.checkpoints, tables.checkpoints.c.name == name, value=value):
            self.connection.execute(tables.checkpoints.insert(), {"name": name, "value": value})
