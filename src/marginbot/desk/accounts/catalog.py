"""Which contracts exist, and their terms on any day."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

from marginbot.core.contracts import Adjustment, Contract, ContractType, adjusted
from marginbot.core.messages import refuse
from marginbot.core.names import key_of
from marginbot.core.rules import Rules
from marginbot.db import tables
from marginbot.db.tables import ContractVersion
from marginbot.desk.book import Book

RATES = ("margin_rate", "a", "b", "minimum_ratio")
# An expiry that falls in the Nowruz holidays trades on for about this long.
EXPIRY_SLACK = timedelta(days=14)


def stored_adjustment(row: tables.Adjustment) -> Adjustment:
    ratio = Fraction(row.ratio) if row.ratio else None
    return Adjustment(row.day, row.dividend, ratio, row.strike, row.size, row.price)


class Catalog:
    def __init__(self, book: Book, alive_on: date | None = None, held: Collection[str] = ()):
        """With `alive_on`, contracts that had expired by then are left out unless they are held."""
        c = tables.contracts.c
        wanted = []
        if alive_on:
            wanted.append((c.expiry >= alive_on - EXPIRY_SLACK) | c.symbol.in_(held))
        self._rule_book = book.policy.rule_book
        self._rules: dict[tuple[object, ...], Rules] = {}
        self.versions: dict[str, list[ContractVersion]] = defaultdict(list)
        for row in book.db.find(tables.ContractVersion, *wanted):
            self.versions[row.symbol].append(row)
        self.keys = {symbol: key_of(symbol) for symbol in self.versions}
        self._spellings = {key: symbol for symbol, key in self.keys.items()}
        self._adjustments: dict[str, dict[date, Adjustment]] = defaultdict(dict)
        for change in book.db.find(tables.Adjustment):
            self._adjustments[change.symbol_key][change.day] = stored_adjustment(change)

    def spelling(self, symbol: str) -> str | None:
        """The symbol as its contract spells it, or `None` if there is no such contract."""
        return self._spellings.get(key_of(symbol))

    def version(self, symbol: str, day: date) -> ContractVersion:
        versions = self.versions[symbol]
        return next((row for row in reversed(versions) if row.day <= day), versions[0])

    def terms(self, symbol: str, day: date) -> Contract:
        row = self.version(symbol, day)
        contract = Contract(
            symbol, row.type, row.underlying, row.size, row.strike, row.expiry, self._rules_of(row)
        )
        for change in self.changes(symbol, row.as_of, day):
            contract = adjusted(contract, change)
        return contract

    def on(self, day: date) -> dict[str, Contract]:
        return {symbol: self.terms(symbol, day) for symbol in self.versions}

    def changes(self, symbol: str, after: date, through: date) -> list[Adjustment]:
        """In order. On one day, terms announced for the contract overrule its underlying's."""
        if not self._adjustments:
            return []
        row = self.version(symbol, through)
        found = [
            change
            for key in (key_of(row.underlying), self.keys[symbol])
            for change in self.adjustments_of(key).values()
            if max(after, row.listed) < change.day <= through
        ]
        return sorted(found, key=lambda change: change.day)

    def adjustments_of(self, symbol_key: str) -> dict[date, Adjustment]:
        return self._adjustments.get(symbol_key, {})

    def _rules_of(self, row: ContractVersion) -> Rules:
        overrides = row.margin_rate, row.a, row.b, row.minimum_ratio
        key = row.rules, row.type, row.expiry, row.rounding, *overrides
        if key not in self._rules:
            is_future = row.type == ContractType.FUTURE
            rules = self._rule_book.default_for(row.expiry, is_future=is_future)
            if row.rules:
                if row.rules not in self._rule_book.sets:
                    raise refuse("error-rules-gone", symbol=row.symbol, rules=row.rules)
                rules = self._rule_book.sets[row.rules]
            own = {
                name: Fraction(rate) for name, rate in zip(RATES, overrides, strict=True) if rate
            }
            rounding = rules.rounding if row.rounding is None else row.rounding
            self._rules[key] = replace(rules, rounding=rounding, **own)  # type: ignore[arg-type]
        return self._rules[key]
