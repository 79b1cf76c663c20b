"""Setting a file of trades or cash against the rows that the book has for its days."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Table, func, literal, null, select

from marginbot.core.jalali import at
from marginbot.db import tables
from marginbot.db.store import Condition, chunks, is_current
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts.period import TRANSFER
from marginbot.desk.book import Book
from marginbot.desk.doubts import register
from marginbot.desk.doubts.register import Finding
from marginbot.desk.intake.repeats import Comparison, Match, Movement, compare
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import CashRow, TradeRow, same_but_for_row

Row = TradeRow | CashRow
# The very same file within this time is a retry, and not a second export that happens to be alike.
_RETRY = timedelta(minutes=5)
# It ends the digest of an import of the trades in a ledger.
OF_LEDGER = "#ledger"


class Known(NamedTuple):
    """A file's row as the book has it. For cash there is no symbol, and the price is 0."""

    id: int
    import_id: int
    origin_id: int
    ref: str | None
    day: date
    at: datetime
    client: str
    symbol: str | None
    amount: int
    price: int
    fee: int | None
    order_ref: str | None


class Group(NamedTuple):
    day: date
    client: str
    symbol: str | None
    is_sale: bool


@dataclass(slots=True)
class Change:
    """The rows to store, and the book's rows that they take the place of."""

    rows: Sequence[Row]
    superseded: list[Known] = field(default_factory=list)
    origins: dict[int, int] = field(default_factory=dict)  # by row: the import that first had it


def count_once(
    file: ImportedFile,
    facts: Table,
    rows: Sequence[Row],
    days: Mapping[datetime, date],
    covered: Collection[date],
) -> Change:
    """Return what the file changes, and raise a doubt wherever that cannot be told."""
    book = file.run.book
    known = _known_on(book, facts, covered)
    if file.run.replace:
        own = [old for old in known if old.import_id >= file.run.first_number]
        replaced = [old for old in known if old.import_id < file.run.first_number]
        change = _Count(file, facts, own, rows, days).change()
        return _replace(file, facts, replaced, change, days, covered)
    return _Count(file, facts, known, rows, days).change()


def clients_lacking(
    book: Book, facts: Table, rows: Sequence[Row], days: Mapping[datetime, date]
) -> set[str]:
    """Return the clients with a row among these that the book does not have in any shape."""
    compared = _compare(book, _known_on(book, facts, set(days.values())), rows, days)
    return {group.client for group, found in compared.items() if found.new}


def clients_having(
    book: Book, facts: Table, rows: Sequence[Row], days: Mapping[datetime, date]
) -> set[str]:
    """Return the clients with a row among these that the book has in some shape."""
    compared = _compare(book, _known_on(book, facts, set(days.values())), rows, days)
    return {group.client for group, found in compared.items() if found.matches}


class _Count:
    def __init__(
        self,
        file: ImportedFile,
        facts: Table,
        known: Sequence[Known],
        rows: Sequence[Row],
        days: Mapping[datetime, date],
    ) -> None:
        self._file, self._book, self._facts = file, file.run.book, facts
        self._known = {old.id: old for old in known}
        self._rows = _without_repeated_ids(file, facts, known, rows, days)
        self._days = days
        self._new: dict[int, Row] = {}
        self._change = Change([])
        self._doubts: list[Finding] = []
        self._other_fees: list[str] = []

    def change(self) -> Change:
        if not self._known:
            return Change(self._rows)
        compared = _compare(self._book, self._known.values(), self._rows, self._days)
        by_number = {row.row: row for row in self._rows}
        resent = self._imports_resent(compared) | self._other_records()
        cumulative = self._cumulative_days(compared)
        clear = set()
        for group, found in compared.items():
            doubts = len(self._doubts)
            self._new |= {row.key: by_number[row.key] for row in found.new}
            for match in found.matches:
                is_resent = all(self._known[old.key].import_id in resent for old in match.known)
                self._take_match(group, match, [by_number[r.key] for r in match.sent], is_resent)
            if found.may_overlap:
                self._take_overlap(group, found, group.day in cumulative)
            if found.matches and not found.absent and len(self._doubts) == doubts:
                clear.add((group.day, group.client, group.symbol))
        if not self._file.run.faults:
            self._update_doubts(clear)
        self._change.rows = [self._new[number] for number in sorted(self._new)]
        return self._change

    def _take_match(self, group: Group, match: Match, sent: list[Row], is_resent: bool) -> None:
        """The book keeps whichever of the two says more."""
        known = [self._known[old.key] for old in match.known]
        if not (match.is_certain or is_resent):
            self._doubt(group, sum(old.amount for old in known), holds_orders=True)
        elif match.is_better_described or _names_its_order(sent, known):
            self._supersede(
                known, [_completed(sent[0], known[0])] if len(sent) == len(known) == 1 else sent
            )
            return
        if len(sent) == len(known) == 1:
            self._check_fee(sent[0], known[0])

    def _take_overlap(self, group: Group, found: Comparison, is_cumulative: bool) -> None:
        """A file that repeats all the rest of its day has these rows too, in its new ones.

        Otherwise both count. If that overstates a deposit, it can only make an order smaller.
        """
        amount = sum(row.amount for row in found.new)
        if is_cumulative:
            absent = [self._known[old.key] for old in found.absent]
            self._supersede(absent, [self._new[row.key] for row in found.new])
        self._doubt(group, amount, holds_orders=is_cumulative or bool(group.symbol) or amount < 0)

    def _supersede(self, known: list[Known], sent: list[Row]) -> None:
        self._change.superseded += known
        for row in sent:
            self._new[row.row] = row
            self._change.origins[row.row] = max(old.origin_id for old in known)

    def _check_fee(self, row: Row, old: Known) -> None:
        """A trade that is sent again counts once, so another fee in it would go unnoticed."""
        if isinstance(row, TradeRow) and row.fee is not None and row.fee != old.fee:
            if row.ref and row.ref == old.ref and old.fee is not None:
                self._file.fault(row.row, "id", "error-id-conflict", id=row.ref)
            else:
                self._other_fees.append(str(row.row))

    def _doubt(self, group: Group, amount: int, *, holds_orders: bool) -> None:
        found = Finding(DoubtKind.POSSIBLE_REPEAT, group.day, group.client, symbol=group.symbol)
        self._doubts.append(
            found._replace(file=self._file.name, ours=amount, holds_orders=holds_orders)
        )

    def _update_doubts(self, clear: set[tuple[date, str, str | None]]) -> None:
        """A new file that accounts for all of a client's rows settles the doubt about them."""
        if not self._file.is_known_file:
            repeats = register.live_doubts(self._book, register.of_kind(DoubtKind.POSSIBLE_REPEAT))
            register.settle(
                self._book, [d for d in repeats if (d.day, d.client, d.symbol) in clear]
            )
        register.add(self._book, self._doubts)
        self._file.warn("import-other-fee", self._other_fees)
        self._file.warn("import-possible-repeat", (str(doubt.client) for doubt in self._doubts))

    def _imports_resent(self, compared: Mapping[Group, Comparison]) -> set[int]:
        """Return the earlier imports that this file plainly repeats, and not by chance.

        It takes all of an import's rows and at least two events, or else the very same file at a
        time when it could hold nothing new.
        """
        matches = [match for found in compared.values() for match in found.matches]
        matched = Counter(self._known[old.key].import_id for m in matches for old in m.known)
        stored = Counter(old.import_id for old in self._known.values())
        whole = {number for number in matched if matched[number] == stored[number]}
        if len(matches) > 1:
            return whole
        i, day = tables.imports.c, max(self._days.values(), default=self._book.today)
        is_trades = self._facts is tables.trades
        ended_at = (
            self._book.calendar.session(day).ends_at if is_trades else at(day + timedelta(days=1))
        )
        is_final = i.at >= min(ended_at, self._book.now - _RETRY)
        # Files that waited together for the service may have been exported hours apart.
        is_apart = (i.id < self._file.run.first_number) | (i.name == self._file.name)
        same = i.digest == self._file.digest, is_final, is_apart
        return whole if self._book.db.exists(tables.imports, *same) else set()

    def _other_records(self) -> set[int]:
        """Return the imports that record the same trades by their nature: a ledger, and a list."""
        if self._facts is not tables.trades:
            return set()
        i, stored = tables.imports.c, {old.import_id for old in self._known.values()}
        of_ledgers = set(self._book.db.values(select(i.id).where(i.digest.endswith(OF_LEDGER))))
        return stored - of_ledgers if self._file.digest.endswith(OF_LEDGER) else of_ledgers

    def _cumulative_days(self, compared: Mapping[Group, Comparison]) -> set[date]:
        """Return the days of which the file repeats every row, but for those that may overlap."""
        matched = Counter(
            g.day for g, found in compared.items() for m in found.matches for _ in m.known
        )
        overlapping = Counter(
            g.day for g, found in compared.items() if found.may_overlap for _ in found.absent
        )
        stored = Counter(old.day for old in self._known.values())
        return {day for day in matched if matched[day] + overlapping[day] == stored[day]}


def _replace(
    file: ImportedFile,
    facts: Table,
    replaced: list[Known],
    change: Change,
    days: Mapping[datetime, date],
    covered: Collection[date],
) -> Change:
    """The file is the whole of its days, so nothing about them is in doubt any more."""
    book, by_id = file.run.book, {old.id: old for old in replaced}
    for found in _compare(book, replaced, change.rows, days).values():
        for match in found.matches:
            origin = max(by_id[old.key].origin_id for old in match.known)
            change.origins |= {row.key: origin for row in match.sent}
    change.superseded += replaced
    d = tables.doubts.c
    of_kind = d.symbol.is_(None) if facts is tables.cash else d.symbol.is_not(None)
    register.sync(
        book, register.of_kind(DoubtKind.POSSIBLE_REPEAT) & d.day.in_(covered) & of_kind, []
    )
    return change


def _compare(
    book: Book, known: Iterable[Known], rows: Sequence[Row], days: Mapping[datetime, date]
) -> dict[Group, Comparison]:
    """Compare each group that has rows in the file."""
    starts = {day: at(day) for day in days.values()}
    sent, stored = defaultdict(list), defaultdict(list)
    for row in rows:
        day, (symbol, amount, price) = days[row.at], _figures(row)
        timed_at = None if row.at == starts[day] else row.at
        group = Group(day, row.client, symbol, bool(symbol) and amount < 0)
        sent[group].append(Movement(row.row, row.ref, timed_at, amount, price, book.now))
    came_at = dict(book.db.rows(select(tables.imports.c.id, tables.imports.c.at)))
    for old in known:
        group = Group(old.day, old.client, old.symbol, bool(old.symbol) and old.amount < 0)
        if group in sent:
            timed_at = None if old.at == starts[old.day] else old.at
            known_at = came_at[old.origin_id]
            stored[group].append(
                Movement(old.id, old.ref, timed_at, old.amount, old.price, known_at)
            )
    return {group: compare(stored.get(group, ()), own) for group, own in sent.items()}


def _figures(row: Row) -> tuple[str | None, int, int]:
    """Return the symbol, the contracts or rials, and the price."""
    return (
        (row.symbol, row.quantity, row.price)
        if isinstance(row, TradeRow)
        else (None, row.amount, 0)
    )


def _names_its_order(sent: Sequence[Row], known: Sequence[Known]) -> bool:
    """Return whether one trade has come again as it was, but now with its order's id."""
    if len(sent) != 1 or len(known) != 1:
        return False
    [row], [old] = sent, known
    return (
        isinstance(row, TradeRow) and row.at == old.at and bool(row.order_ref) > bool(old.order_ref)
    )


def _completed(row: Row, old: Known) -> Row:
    """Keep the ids and the fee of a row that is superseded by one without them."""
    row = row._replace(ref=row.ref or old.ref)
    if isinstance(row, TradeRow):
        fee = old.fee if row.fee is None else row.fee
        return row._replace(fee=fee, order_ref=row.order_ref or old.order_ref)
    return row


def _without_repeated_ids(
    file: ImportedFile,
    facts: Table,
    known: Sequence[Known],
    rows: Sequence[Row],
    days: Mapping[datetime, date],
) -> Sequence[Row]:
    """Drop a row whose id came earlier in the file. The same id with other content is a fault."""
    refs = [row.ref for row in rows if row.ref]
    book, by_ref = file.run.book, {old.ref: old for old in known if old.ref}
    if refs and book.db.rows(
        select(facts.c.id).where(facts.c.ref.is_not(None)).limit(1), include_reversed=True
    ):
        elsewhere = facts.c.day.not_in(set(days.values()))
        for some in chunks([ref for ref in refs if ref not in by_ref]):
            by_ref |= {
                old.ref: old
                for old in _known(book, facts, facts.c.ref.in_(some), elsewhere)
                if old.ref
            }
    if not by_ref and len(set(refs)) == len(refs):
        return rows
    first: dict[str, Row] = {}
    kept = []
    for row in rows:
        earlier = first.setdefault(row.ref, row) if row.ref else row
        old = by_ref.get(row.ref or "")
        if (earlier is not row and not same_but_for_row(earlier, row)) or (
            old and _conflicts(old, row, days[row.at])
        ):
            file.fault(row.row, "id", "error-id-conflict", id=row.ref)
        elif earlier is row:
            kept.append(row)
    return kept


def _conflicts(old: Known, row: Row, day: date) -> bool:
    """One of the two may lack the time, or its seconds."""
    if (old.day, old.client, old.symbol, old.amount, old.price) != (
        day,
        row.client,
        *_figures(row),
    ):
        return True
    coarser, finer = sorted((old.at, row.at))
    return coarser not in (finer, finer.replace(second=0, microsecond=0), at(day))


def _known_on(book: Book, facts: Table, days: Collection[date]) -> list[Known]:
    return [
        old for some in chunks(list(days)) for old in _known(book, facts, facts.c.day.in_(some))
    ]


def _known(book: Book, facts: Table, *where: Condition) -> list[Known]:
    """Return the current rows that files brought, echoes of typed deposits included."""
    c = facts.c
    query = select(
        c.id, c.import_id, func.coalesce(c.origin_id, c.import_id), c.ref, c.day, c.at, c.client
    )
    if facts is tables.cash:
        query = query.add_columns(null(), c.amount, literal(0), null(), null()).where(
            c.kind == TRANSFER
        )
    else:
        query = query.add_columns(c.symbol, c.quantity, c.price, c.fee, c.order_ref)
    rows = book.db.rows(query.where(is_current(facts), *where), include_reversed=True)
    return list(map(Known._make, rows))
