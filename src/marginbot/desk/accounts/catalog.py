"""Which contracts exist, and their terms on any day."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from marginbot.core.calendar import Calendar
from marginbot.core.contracts import Adjustment, Contract, ContractType, adjusted
from marginbot.core.jalali import at
from marginbot.core.messages import refuse
from marginbot.core.names import key_of
from marginbot.core.rules import Rules
from marginbot.db import tables
from marginbot.db.tables import ContractVersion
from marginbot.desk.book import Book

RATES = ("margin_rate", "a", "b", "minimum_ratio")
# A contract stays known for so long after its last trading day, while its results come in.
EXPIRY_SLACK = timedelta(days=14)


def long_expired(calendar: Calendar, day: date) -> date:
    """Return the latest expiry that is long past on that day. A closure keeps an expiry alive."""
    return calendar.shift(day - EXPIRY_SLACK, -1)


def stored_adjustment(row: tables.Adjustment) -> Adjustment:
    ratio = Fraction(row.ratio) if row.ratio else None
    return Adjustment(row.day, row.dividend, ratio, row.strike, row.size, row.price)


class Catalog:
    def __init__(self, book: Book, alive_on: date | None = None, held: Collection[str] = ()):
        """With `alive_on`, contracts that had expired by then are left out unless they are held."""
        c = tables.contracts.c
        wanted = []
        if alive_on:
            wanted.append((c.expiry > long_expired(book.calendar, alive_on)) | c.symbol.in_(held))
        self._rule_book, self._calendar = book.policy.rule_book, book.calendar
        self.funds = {row.symbol_key: row.is_fund for row in book.db.find(tables.Underlying)}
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

    def as_announced(self, contract: Contract, day: date) -> Contract:
        """Give a contract its latest expiry and hours, which do not wait for the next close."""
        own = self.version(contract.symbol, day)
        latest = next(v for v in reversed(self.versions[own.symbol]) if v.listed == own.listed)
        ends = self._rules_of(latest).session_ends
        if ends != contract.rules.session_ends:
            contract = replace(contract, rules=replace(contract.rules, session_ends=ends))
        is_same = latest.expiry == contract.expiry
        return contract if is_same else replace(contract, expiry=latest.expiry)

    def taxed(self, rules: Rules, underlying: str) -> Rules:
        """A fund's units pay no transfer tax (Direct Taxes Act, article 143 bis, note 1)."""
        is_exempt = rules.delivery_tax and self.funds.get(key_of(underlying))
        return replace(rules, delivery_tax=Fraction(0)) if is_exempt else rules

    def session_ends(self, day: date) -> dict[str, datetime]:
        """Return, by key, when the symbols that have hours of their own stop trading that day.

        An underlying trades late if all its contracts do. Hours that the desk sets hold for all.
        """
        usual = self._calendar.session(day).ends_at
        if usual != at(day, self._calendar.hours.ends):
            return {}
        day_before, found, earliest = self._calendar.shift(day, -1), {}, dict[str, datetime]()
        for symbol, key in self.keys.items():
            row = self.version(symbol, day)
            if row.expiry > day_before:
                own, underlying = self._rules_of(row).session_ends, key_of(row.underlying)
                found[key] = ends = at(day, own) if own else usual
                earliest[underlying] = min(ends, earliest.get(underlying, ends))
        found |= {key: max(ends, usual) for key, ends in earliest.items()}
        return {key: ends for key, ends in found.items() if ends != usual}

    def adjusted_keys(self, through: date) -> set[str]:
        """Return the keys of the contracts that have been adjusted, and of their underlyings."""
        return {
            key
            for symbol, own in self.keys.items()
            if self.changes(symbol, date.min, through)
            for key in (own, key_of(self.version(symbol, through).underlying))
        }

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
        is_fund = bool(self.funds) and self.funds.get(key_of(row.underlying))
        key = row.rules, row.type, row.expiry, row.rounding, row.session_ends, is_fund, *overrides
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
            ends = time.fromisoformat(row.session_ends) if row.session_ends else rules.session_ends
            rules = replace(rules, rounding=rounding, session_ends=ends, **own)  # type: ignore[arg-type]
            self._rules[key] = self.taxed(rules, row.underlying)
        return self._rules[key]
