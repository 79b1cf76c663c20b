"""Contracts, from the broker's files and the exchange's feeds."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from marginbot.core.contracts import ContractType, is_on_strike_grid
from marginbot.core.jalali import at
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import ContractVersion
from marginbot.desk.accounts.catalog import RATES
from marginbot.desk.accounts.markets import held_now
from marginbot.desk.intake import funds, postponements
from marginbot.desk.intake.postponements import Postponement
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import Coefficients, ContractRow, Feed, same_but_for_row

_OPTIONAL = ("rules", *RATES, "rounding", "isin", "exchange_id", "session_ends")
_UNADJUSTED_SIZE = 1_000
# Once an expiry has passed, a date further off than this is taken for a new series.
_LONGEST_POSTPONEMENT = timedelta(days=21)


def take(file: ImportedFile, rows: Sequence[ContractRow]) -> None:
    if not file.is_repeat():
        _Definitions(file, None).take(rows)
    funds.take(file, {r.underlying: r.is_on_fund for r in rows if r.is_on_fund is not None})


def take_from_feed(file: ImportedFile, feed: Feed) -> None:
    definitions = _Definitions(file, feed.day or file.run.book.today)
    definitions.take([*feed.contracts, *filter(None, map(definitions.identify, feed.coefficients))])


class _Definitions:
    """Compares rows with the known contracts. `day` is a feed's; the broker's file has none."""

    def __init__(self, file: ImportedFile, day: date | None) -> None:
        self.batch, self.day, self.run = file, day, file.run
        self.catalog = file.run.catalog
        self.underlyings = {
            key_of(v[-1].underlying): v[-1].underlying for v in self.catalog.versions.values()
        }
        self.versions: list[dict[str, Any]] = []
        self.adjustments: list[dict[str, Any]] = []
        self.postponed: dict[str, Postponement] = {}
        self.warnings: dict[str, list[str]] = {}

    @cached_property
    def held(self) -> set[str]:
        return held_now(self.run.book)

    def take(self, rows: Sequence[ContractRow]) -> None:
        seen: dict[str, ContractRow] = {}
        for row in rows:
            first = seen.setdefault(key_of(row.symbol), row)
            if first is not row:
                if not same_but_for_row(first, row._replace(symbol=first.symbol)):
                    self.batch.fault(row.row, "symbol", "error-row-differs", row=str(first.row))
            elif self._has_known_rules(row):
                symbol = self.catalog.spelling(row.symbol)
                if symbol:
                    self._compare(symbol, row)
                else:
                    self._define(row.symbol, row, date.min)
        self.batch.add_rows(tables.contracts, self.versions)
        self.batch.add_rows(tables.adjustments, self.adjustments)
        for key, symbols in self.warnings.items():
            self.batch.warn(key, symbols)
        self.run.invalidate()
        self.batch.warn("import-postponed", self.postponed)
        postponements.tell_holders(self.run.book, self.postponed)

    def identify(self, found: Coefficients) -> ContractRow | None:
        """Find the contract of some coefficients, which the exchange names only by its ids."""
        for symbol, versions in self.catalog.versions.items():
            old = versions[-1]
            if found.isin == old.isin or found.exchange_id == old.exchange_id:
                terms = (
                    old.type,
                    old.underlying,
                    found.size,
                    found.strike,
                    found.expiry,
                )
                return ContractRow(1, symbol, *terms, a=found.a, b=found.b, rounding=found.rounding)
        self._warn("import-unknown-isin", found.isin)
        return None

    def _has_known_rules(self, row: ContractRow) -> bool:
        sets = self.run.book.policy.rule_book.sets
        fitting = [n for n in sets if sets[n].is_for_futures == (row.type is ContractType.FUTURE)]
        if row.rules and row.rules not in fitting:
            self.batch.fault(row.row, "rules", "error-unknown-rules", known=", ".join(fitting))
        return not row.rules or row.rules in fitting

    def _define(self, symbol: str, row: ContractRow, since: date, **kept: Any) -> None:
        key = key_of(row.underlying)
        # The broker's file gives today's terms, so adjustments already in force are in them.
        past = [day for day in self.catalog.adjustments_of(key) if day <= self.run.book.today]
        self.versions.append(
            {
                "day": since,
                "symbol": symbol,
                "type": row.type.value,
                "underlying": self.underlyings.setdefault(key, row.underlying),
                "size": row.size,
                "strike": row.strike or 0,
                "expiry": row.expiry,
                "listed": since,
                "as_of": self.day or max(past, default=date.min),
                **dict.fromkeys(_OPTIONAL),
                **kept,
                **_given(row),
            }
        )
        is_typed = self.day is None and row.size == _UNADJUSTED_SIZE
        if is_typed and row.strike and not is_on_strike_grid(row.strike):
            self._warn("import-off-grid", symbol)

    def _compare(self, symbol: str, row: ContractRow) -> None:
        old, since = self.catalog.versions[symbol][-1], self.run.first_open_day
        day = self.day or max(since, self.run.book.today)
        kept = {name: getattr(old, name) for name in ("listed", *_OPTIONAL)}
        identity = row.type, key_of(row.underlying), row.expiry
        is_postponed = self._is_postponed(symbol, row, old, day)
        if is_postponed:
            since = self._postpone(symbol, row, old, kept)
        elif identity != (old.type, key_of(old.underlying), old.expiry):
            return self._take_other_contract(symbol, row, old, kept)

        terms, now = (row.size, row.strike or 0), self.catalog.terms(symbol, day)
        if terms != (now.size, now.strike):
            if self.day is None and terms != (old.size, old.strike):
                return self._correct(symbol, row, old, kept)
            if self.day and self.day > old.as_of:
                change = {"size": row.size, "strike": row.strike}
                self.adjustments.append({"day": self.day, "symbol_key": key_of(symbol), **change})
                self.run.counts_from(at(self.day))
                self._warn("import-adjusted", symbol)
        if is_postponed or any(kept[name] != value for name, value in _given(row).items()):
            base = row._replace(size=old.size, strike=old.strike)
            self._define(symbol, base, max(since, old.listed), as_of=old.as_of, **kept)
        return None

    def _last_day(self, old: ContractVersion) -> date:
        return self.run.book.calendar.on_or_after(old.expiry)

    def _is_postponed(self, symbol: str, row: ContractRow, old: ContractVersion, day: date) -> bool:
        """Say whether the row is the known contract with a later expiry, and not a new series."""
        is_alike = (row.type, key_of(row.underlying)) == (old.type, key_of(old.underlying))
        if not is_alike or row.expiry <= old.expiry:
            return False
        if postponements.is_settled(self.run.book, symbol, old.expiry):
            return False
        ids = (row.isin, old.isin), (row.exchange_id, old.exchange_id)
        if matches := [given == known for given, known in ids if given and known]:
            return all(matches)
        now = self.catalog.terms(symbol, day)
        if (row.size, row.strike or 0) not in ((now.size, now.strike), (old.size, old.strike)):
            return False
        if day <= self._last_day(old):
            return True
        is_near = row.expiry - self._last_day(old) <= _LONGEST_POSTPONEMENT
        return symbol in self.held and (is_near or self.run.force)

    def _postpone(
        self, symbol: str, row: ContractRow, old: ContractVersion, kept: dict[str, Any]
    ) -> date:
        """Note a postponement, and return the day from which closes are made with it."""
        book, rules = self.run.book, self.catalog.terms(symbol, old.expiry).rules
        # The default rule set goes by expiry, but this contract keeps the one it was listed under.
        if (
            book.policy.rule_book.default_for(row.expiry, is_future=not row.strike).name
            != rules.name
        ):
            kept["rules"] = rules.name
        self.postponed[symbol] = Postponement(old.expiry, row.expiry)
        if book.last_close is None:
            return date.min
        self.run.counts_from(at(old.expiry))
        return min(old.expiry, book.last_close.day + timedelta(days=1))

    def _take_other_contract(
        self, symbol: str, row: ContractRow, old: ContractVersion, kept: dict[str, Any]
    ) -> None:
        """The row gives a known symbol another type, underlying or expiry."""
        if self._last_day(old) < (self.day or self.run.first_open_day) and old.expiry < row.expiry:
            self._reuse(symbol, row, old)
        elif self.day:
            self._warn("import-other-contract", symbol)
        else:
            self._correct(symbol, row, old, kept)

    def _reuse(self, symbol: str, row: ContractRow, old: ContractVersion) -> None:
        if symbol in self.held:
            self.batch.fault(
                row.row, "symbol", "error-symbol-reused", symbol=symbol, day=old.expiry
            )
        else:
            self._define(symbol, row, max(old.expiry + timedelta(days=1), self.run.first_open_day))

    def _correct(
        self, symbol: str, row: ContractRow, old: ContractVersion, kept: dict[str, Any]
    ) -> None:
        """Replaces mistyped terms from the start. For a held contract that rewrites history."""
        if symbol in self.held and self.run.book.last_close:
            if not self.run.force:
                return self.batch.fault(row.row, "symbol", "error-terms-differ", symbol=symbol)
            self.run.counts_from(at(max(old.listed, self.run.book.closes()[-1].day)))
        self._warn("import-corrected", symbol)
        return self._define(symbol, row, old.listed, **kept)

    def _warn(self, key: str, name: str) -> None:
        self.warnings.setdefault(key, []).append(name)


def _given(row: ContractRow) -> dict[str, Any]:
    values = {name: getattr(row, name) for name in _OPTIONAL}
    return {n: v if n == "rounding" else str(v) for n, v in values.items() if v is not None}
