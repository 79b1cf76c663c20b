"""Reads the rows below a table's headings, and accounts for each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import compress, islice, repeat
from operator import itemgetter
from typing import Any

from marginbot.core.messages import Message, NeedsDay, Refusal, refuse
from marginbot.files import days, limits
from marginbot.files.broker import words
from marginbot.files.broker.batch import WORD_COLUMNS, Batch
from marginbot.files.broker.checks import RunningBalance, Totals
from marginbot.files.broker.extras import Extras
from marginbot.files.broker.findings import Findings, Passed
from marginbot.files.broker.kinds import READERS
from marginbot.files.broker.layout import Layout
from marginbot.files.broker.ledger import Ledger, is_ledger
from marginbot.files.broker.leftovers import Leftovers
from marginbot.files.broker.sieve import data_rows
from marginbot.files.broker.statuses import Statuses
from marginbot.files.cells import clean, client, is_blank
from marginbot.files.records import FaultyTable, Kind, Origin, Table, fault
from marginbot.files.traces import Trace, trace_of

_BATCH_ROWS = 500  # few enough to stay in the processor's cache


class TableReader:
    """Reads one table, which may run over several sheets. Its rows are numbered on through them."""

    def __init__(self, name: str, layout: Layout, day: date | None) -> None:
        self.name, self.layout, self.findings = name, layout, Findings()
        self._batch = Batch(layout, day)
        self._next_number = 1
        self._faults: list[Message] = []
        self._faulty_clients: list[str | None] = []
        self._faulty_days: set[date | None] = set()
        self._traces: dict[int, Trace] = {}
        self._rows: list[Any] = []
        self._every_row: list[Any] = []  # those passed over too, where some may be
        self._leftovers = Leftovers(name, layout, self.findings)
        self._totals, self._extras = Totals(layout, self.findings), Extras(layout, self.findings)
        self._statuses = Statuses(name, layout, self.findings)
        self._balance = RunningBalance(name, layout, self.findings)
        is_cash = layout.kind is Kind.CASH
        self._ledger = (
            Ledger(name, layout, self.findings) if is_cash and is_ledger(layout) else None
        )

    def read(self, body: Iterator[list[str]], rows_above: int) -> None:
        layout = self.layout
        self._next_number += rows_above
        while len(self._faults) < limits.FAULTS_COUNTED and (
            rows := _next_rows(body, self._faults)
        ):
            numbers = range(self._next_number, self._next_number + len(rows))
            self._next_number += len(rows)
            if self._next_number > limits.ROWS + limits.TITLE_ROWS:
                raise refuse("file-too-many-rows", file=self.name, limit=limits.ROWS)
            # Nearly every batch is regular, so rows are looked at one by one only after a failure.
            is_even = set(map(len, rows)) == {len(layout.headings)}
            has_headings = layout.kind is Kind.CLIENTS or any(row in rows for row in layout.above)
            if not (is_even and not has_headings and self._take(numbers, rows)):
                self._take_one_by_one(numbers, rows)

    def can_read(self, rows: Sequence[list[str]]) -> bool:
        """Say whether any of these rows is one of this table's, though a word in it be unknown."""
        batch, (_, read_columns) = self._batch, READERS[self.layout.kind]
        whole = [row for row in rows if len(row) > max(self.layout.places.values())]
        batch.load(range(len(whole)), whole)
        read_columns(batch)
        worded = set(map(self.layout.heading, WORD_COLUMNS))
        return len({row for row, heading, _ in batch.faults if heading not in worded}) < len(whole)

    def tables(self, digest: str) -> list[Table]:
        """Return the table and any that it holds besides, or refuse with every fault found."""
        findings, extras = self.findings, self._extras
        for part in (self._leftovers, self._statuses, self._balance, extras, self._ledger):
            if part:
                part.report()
        self._totals.check(self._rows, self._every_row)
        self._refuse_faults()
        own = {(row.day, row.symbol) for row in self._rows} if extras.underlyings else set()
        others = [row for row in extras.underlyings.values() if (row.day, row.symbol) not in own]
        # With every row passed over, the table still says on which day nothing happened.
        passed_days = set() if self._rows else {row.at.date() for row in self._every_row}
        day = passed_days.pop() if len(passed_days) == 1 else self._batch.day
        plain = Table(self.name, digest, self.layout.kind, self._rows + others, day)
        is_report = "accepted" in self.layout.places and "method" not in self.layout.places
        found = [
            replace(
                plain,
                notes=findings.all_notes(),
                suspicions=findings.suspicions,
                terms=extras.terms,
                cancelled=self._statuses.cancelled,
                is_in_shares=extras.is_in_shares,
                origin=Origin.REPORT if is_report else None,
            )
        ]
        if self._ledger and self._ledger.trades:
            origin = Origin.LEDGER if "client" in self.layout.places else Origin.CLIENT_LEDGER
            found.append(replace(plain, kind=Kind.TRADES, rows=self._ledger.trades, origin=origin))
        if extras.covers:
            covers = replace(plain, kind=Kind.COVERS, rows=extras.covers, terms=extras.terms)
            found.append(replace(covers, origin=Origin.POSITIONS))
        return found

    def _take_one_by_one(self, numbers: Sequence[int], rows: Sequence[list[str]]) -> None:
        layout, batch = self.layout, self._batch
        kept, ragged = data_rows(layout, numbers, rows, self._totals, self.findings)
        is_taken = self._take(list(kept), list(kept.values()))
        faulty = {number for number, _, _ in batch.faults}
        void = {number for number in faulty if self._is_void(list(map(clean, kept[number])))}
        kept = {number: row for number, row in kept.items() if number not in void}
        for number in numbers:
            if number not in kept:
                self._traces.pop(number, None)
        found = sorted((f for f in ragged + batch.faults if f[0] not in void), key=itemgetter(0))
        self._faults += [fault(self.name, *each) for each in found]
        # A row of the wrong length may have its client in any column.
        self._faulty_clients += [_client_of(layout, kept.get(number)) for number, _, _ in found]
        for number, _, _ in found:
            self._faulty_days.add(_day_of(layout, kept.pop(number, None), batch.day))
        if not is_taken:
            self._take(list(kept), list(kept.values()))

    def _is_void(self, texts: Sequence[str]) -> bool:
        """A row that does not count, such as a balance brought forward, may lack some cells."""
        why = self._ledger.is_passed_over(texts) if self._ledger else None
        place = self.layout.places.get("status")
        status = texts[place] if place is not None else ""
        if words.reads(words.status, status) and words.status(status) is words.Status.CANCELLED:
            why = Passed.CANCELLED
        self.findings.passed.update([why] if why else [])
        return why is not None

    def _take(self, numbers: Sequence[int], rows: Sequence[Sequence[str]]) -> bool:
        """Take all of the rows, or none if any has a fault."""
        batch = self._batch
        batch.load(numbers, rows)
        if not rows:
            return True
        if self.layout.lacks_day and batch.day is None:
            raise NeedsDay.because("file-needs-day", file=self.name)
        row_type, read_columns = READERS[self.layout.kind]
        columns, collaterals = read_columns(batch), self._extras.read(batch)
        if batch.faults:
            faulty = {number for number, _, _ in batch.faults}
            partly_read: Iterator[Any] = map(
                tuple.__new__, repeat(row_type), zip(numbers, *columns, strict=True)
            )
            self._traces |= {row.row: trace_of(row) for row in partly_read if row.row in faulty}
            return False
        # What `_make` does, without a Python call for each row.
        read: list[Any] = list(
            map(tuple.__new__, repeat(row_type), zip(numbers, *columns, strict=True))
        )
        self._leftovers.see(rows)
        self._extras.see(batch, read, collaterals)
        self._rows += self._counting(read, rows)
        return True

    def _counting(self, read: list[Any], rows: Sequence[Sequence[str]]) -> list[Any]:
        """Return the rows that count, of those in the batch."""
        batch = self._batch
        if self._ledger or batch.has("status"):
            self._every_row += read
        if batch.has("status"):
            counts = self._statuses.counting(batch, read)
            read = list(compress(read, counts))
            batch.load([row.row for row in read], list(compress(rows, counts)))
        if batch.has("running_balance"):
            self._balance.see(batch, read)
        return self._ledger.payments(batch, read) if self._ledger else read

    def _refuse_faults(self) -> None:
        if faults := self._faults + self.findings.faults:
            refusal = FaultyTable(*_capped(self.name, faults))
            unplaced = (
                len(self._faulty_clients) < len(faults) or len(faults) >= limits.FAULTS_COUNTED
            )
            refusal.kind, refusal.readable = self.layout.kind, self._rows
            refusal.clients = self._faulty_clients + [None] * unplaced
            refusal.days = set(filter(None, self._faulty_days))
            refusal.traces = list(self._traces.values())
            raise refusal


def _client_of(layout: Layout, row: Sequence[str] | None) -> str | None:
    place = layout.places.get("client")
    written = layout.from_title.get("client", "") if place is None or not row else row[place]
    text = clean(written)
    return client(text) if not is_blank(text) and words.reads(client, text) else None


def _day_of(layout: Layout, row: Sequence[str] | None, given: date | None) -> date | None:
    if (place := layout.places.get("date")) is None:
        return given
    written = clean(row[place]) if row else ""
    return days.moment(written).date() if words.reads(days.moment, written) else None


def _next_rows(body: Iterator[list[str]], faults: list[Message]) -> list[list[str]]:
    """Read the next rows. If the file breaks off, its earlier faults are still reported."""
    rows: list[list[str]] = []
    try:
        rows.extend(islice(body, _BATCH_ROWS))
    except Refusal as refusal:
        faults += refusal.reasons
    return rows


def _capped(name: str, faults: list[Message]) -> list[Message]:
    more = len(faults) - limits.FAULTS_LISTED
    if more <= 0:
        return faults
    stopped = len(faults) >= limits.FAULTS_COUNTED
    rest = Message(
        "file-many-more-faults" if stopped else "file-more-faults", file=name, count=more
    )
    return [*faults[: limits.FAULTS_LISTED], rest]
