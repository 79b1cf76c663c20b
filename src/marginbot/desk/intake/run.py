"""What the files of one import share while they are taken."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import Table as DatabaseTable
from sqlalchemy import select

from marginbot.core.jalali import local_day
from marginbot.core.messages import Message, Refusal
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.accounts.price_history import latest_closes
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.doubts import feeds
from marginbot.files.cells import isin
from marginbot.files.records import Origin, Suspicion, Table, fault

_MOST_FAULTS = 200
# The trail holds each import's row count plus the sum of these columns, so that an edit shows.
FIGURES = (
    "amount", "balance", "quantity", "price", "fee", "close", "required_margin",
    "size", "strike", "dividend", "shares", "cash", "physical",
)  # fmt: skip


def control_name(facts: DatabaseTable) -> str:
    """Return the name of a table's control total in the trail, which outlasts a renaming."""
    return "move" if facts is tables.position_entries else facts.name


class RowsRefused(Refusal):
    """The files could be read, but the book does not allow what they say."""

    rows: Mapping[str, Collection[int]]  # the faulty ones, by the file's name
    lacks_definitions: bool  # a client or a contract is unknown


class FileReport(NamedTuple):
    """What one file added. It has no number if it brought nothing new."""

    name: str
    kind: str
    number: int | None
    added: int
    known: int
    warnings: list[Message]
    notes: list[Message]  # how it was read
    is_held_back: bool  # some of it was left out, and would be taken if the desk overruled that


class ImportRun:
    """One import of some files, which is applied whole or not at all."""

    def __init__(
        self,
        book: Book,
        force: bool = False,
        files: Sequence[Table] = (),
        replace: bool = False,
        came_at: datetime | None = None,
    ) -> None:
        self.book = book
        self.came_at = came_at or book.now  # a file that is tried again is no fresher for that
        self.force = force
        self.files = files
        self.faults: list[Message] = []
        self.replace = replace
        self.first_number = book.db.next_id(tables.imports)
        self.faulty_rows: dict[str, set[int]] = defaultdict(set)
        self.lacks_definitions = False
        self.late_since: datetime | None = None
        self.paid_late: set[str] = set()
        self._is_priced: dict[str, bool] = {}

    @cached_property
    def catalog(self) -> Catalog:
        return Catalog(self.book)

    @cached_property
    def clients(self) -> frozenset[str]:
        return frozenset(self.book.db.values(select(tables.clients.c.code)))

    def has_price(self, symbol: str) -> bool:
        if symbol not in self._is_priced:
            closes = latest_closes(self.book, [key_of(symbol)], self.book.today)
            self._is_priced[symbol] = bool(closes)
        return self._is_priced[symbol]

    def invalidate(self) -> None:
        self.__dict__.pop("catalog", None)
        self.book.invalidate()

    @property
    def first_open_day(self) -> date:
        last = self.book.last_close
        return self.book.calendar.shift(last.day, 1) if last else date.min

    def counts_from(self, instant: datetime) -> None:
        """Note a new fact's time. If a closed day should have held it, that day is restated."""
        last = self.book.last_close
        if last and (instant < last.cutoff or local_day(instant) == last.day):
            self.late_since = min(instant, self.late_since or instant)

    def refuse_faults(self) -> None:
        if self.faults:
            refusal = RowsRefused(*first_lines(self.faults, _MOST_FAULTS))
            refusal.rows, refusal.lacks_definitions = dict(self.faulty_rows), self.lacks_definitions
            raise refusal


@dataclass
class ImportedFile:
    """One file's part in an import. It is stored and numbered only if it adds something."""

    run: ImportRun
    name: str
    digest: str
    kind: str
    offered: int = 0
    day: date | None = None  # of a file with no rows
    added: int = 0
    number: int | None = None
    is_held_back: bool = False
    is_told_of_no_contracts: bool = False
    clients_added: set[str] = field(default_factory=set)  # those with new trades or cash
    warnings: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    suspicions: list[Suspicion] = field(default_factory=list)
    origin: Origin | None = None
    controls: Counter[str] = field(default_factory=Counter)

    def store(self) -> int:
        if self.number is None:
            book = self.run.book
            what = {"kind": self.kind, "name": self.name, "digest": self.digest}
            self.number = book.db.insert(
                tables.imports, **what, added=0, at=self.run.came_at, actor=book.actor
            )
        return self.number

    def is_repeat(self, day: date | None = None) -> bool:
        """Return whether this very file has been imported before.

        Where the latest row stands, an old file that is sent again must not undo a newer one. A
        file that carries no day is another file when it is given another `day`.
        """
        self.digest += f"@{day}" if day else ""
        c = tables.imports.c
        same = c.digest == self.digest, c.kind == self.kind, c.reversed_at.is_(None)
        return bool(self.run.book.db.count(tables.imports, *same))

    def siblings(self) -> list[Table]:
        """Return the import's other files of this kind."""
        files = self.run.files
        return [f for f in files if f.kind == self.kind and not self.digest.startswith(f.digest)]

    def fault(self, row: int, column: str, key: str, /, **values: Any) -> None:
        self.run.faulty_rows[self.name].add(row)
        self.run.faults.append(fault(self.name, row, column, Message(key, **values)))

    def warn(self, key: str, names: Iterable[str], /, **values: Any) -> None:
        """Add one warning for many rows, naming the first few."""
        if listed := list(dict.fromkeys(names)):
            some = ", ".join(listed[:8]) + " …" * (len(listed) > 8)
            self.warnings.append(Message(key, count=len(listed), names=some, **values))

    def hold_back_corrected(self, names: Collection[str]) -> None:
        """Report the rows that were left out because they would undo a correction."""
        self.warn("import-corrected-since", names)
        self.is_held_back |= bool(names)

    def add(
        self, facts: DatabaseTable, columns: Mapping[str, Sequence[Any]], *, are_rows: bool = True
    ) -> None:
        """Store facts. Those that are not the file's own rows are not reported as added."""
        if count := len(columns["day"]):
            self.run.book.db.insert_columns(facts, {"import_id": [self.store()] * count, **columns})
            self.added += count * are_rows
            sums = (sum(filter(None, columns[name])) for name in FIGURES if name in columns)
            self.controls[control_name(facts)] += count + sum(sums)

    def add_rows(self, facts: DatabaseTable, rows: Sequence[Mapping[str, Any]]) -> None:
        if rows:
            self.add(facts, {name: [row[name] for row in rows] for name in rows[0]})

    def arrive(self, kind: str, days: Iterable[date], as_of: datetime | None = None) -> None:
        arrival = {"kind": kind, "as_of": as_of}
        rows = [{"import_id": self.store(), "day": day, **arrival} for day in sorted(set(days))]
        self.run.book.db.insert_all(tables.arrivals, rows)

    def confirm_arrival(self, kind: str, days: Iterable[date]) -> None:
        """Note that a file with nothing new has shown those days to be up to date."""
        book = self.run.book

        def is_news(day: date) -> bool:
            came_at = feeds.arrived(book, day).get(kind)
            is_open = self.run.first_open_day <= day == book.today
            ended_by = min(book.now, book.calendar.session(day).ends_at)
            return came_at is None or came_at < (book.minute if is_open else ended_by)

        self.arrive(kind, filter(is_news, set(days)))

    @property
    def is_known_file(self) -> bool:
        """Whether an earlier import, which still stands, had this very content."""
        c = tables.imports.c
        same = c.digest == self.digest, c.reversed_at.is_(None), c.id < self.run.first_number
        return self.run.book.db.exists(tables.imports, *same)

    def check_clients(self, rows: Sequence[Any]) -> None:
        if unknown := {row.client for row in rows} - self.run.clients:
            self.run.lacks_definitions = True
            for row in rows:
                if row.client in unknown:
                    self.fault(row.row, "client", "error-unknown-client", client=row.client)

    def spellings(self, rows: Sequence[Any]) -> dict[str, str]:
        """Return each symbol in the rows as its contract spells it. An unknown one is a fault."""
        found = {symbol: self.run.catalog.spelling(symbol) for symbol in {r.symbol for r in rows}}
        if not all(found.values()):
            self.run.lacks_definitions = True
            for row in (row for row in rows if not found[row.symbol]):
                self.unknown_symbol(row.row, "symbol", row.symbol)
        return {symbol: spelling for symbol, spelling in found.items() if spelling}

    def unknown_symbol(self, row: int, column: str, symbol: str) -> None:
        """Add the fault of a symbol that no contract has. Its spelling is the last thing blamed."""
        if not self.run.catalog.versions:
            self.run.faulty_rows[self.name].add(row)
            if not self.is_told_of_no_contracts:
                self.run.faults.append(Message("error-no-contracts", file=self.name))
            self.is_told_of_no_contracts = True
        elif isin(symbol):
            self.fault(row, column, "error-unknown-isin", symbol=symbol)
        elif self.run.has_price(symbol):
            self.fault(row, column, "import-priced-without-contract", symbol=symbol)
        else:
            self.fault(row, column, "error-unknown-symbol", symbol=symbol)

    def finish(self) -> FileReport:
        if self.number is not None:
            self.run.book.db.update(tables.imports, self.number, added=self.added)
            what = {"kind": self.kind, "name": self.name, "digest": self.digest}
            totals = {"added": self.added, "controls": self.controls}
            self.run.book.audit("import", batch=self.number, **totals, **what)
        return FileReport(
            name=self.name,
            kind=self.kind,
            number=self.number,
            added=self.added,
            known=max(0, self.offered - self.added),
            warnings=self.warnings,
            notes=self.notes,
            is_held_back=self.is_held_back,
        )
