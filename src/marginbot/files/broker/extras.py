"""What a table's rows say beside their own figures: terms, covers, units and other prices."""

from collections.abc import Sequence
from typing import Any

from marginbot.core.covers import SHARES
from marginbot.core.messages import Message
from marginbot.files import cells
from marginbot.files.broker import words
from marginbot.files.broker.batch import Batch
from marginbot.files.broker.checks import outside_range
from marginbot.files.broker.findings import Findings, some_of
from marginbot.files.broker.kinds import if_readable
from marginbot.files.broker.layout import Layout
from marginbot.files.broker.vocabulary import Unit
from marginbot.files.broker.words import Collateral
from marginbot.files.records import CoverRow, Kind, PositionRow, PriceRow, StatedTerms, Suspicion

_QUOTE, _SYMBOL = if_readable(cells.quote), if_readable(cells.symbol)
_WITH_TERMS = (Kind.POSITIONS, Kind.TRADES)
_QUANTITIES = ("quantity", "long", "short")


class Extras:
    def __init__(self, layout: Layout, findings: Findings) -> None:
        self._layout, self._findings = layout, findings
        self.terms: dict[str, StatedTerms] = {}
        self.covers: list[CoverRow] = []
        self.underlyings: dict[tuple[object, ...], PriceRow] = {}
        units = {layout.unit(column) for column in _QUANTITIES} & {Unit.SHARES, Unit.CONTRACTS}
        self._in_shares = {unit is Unit.SHARES for unit in units}
        self._spreads: set[str] = set()
        self._outside: list[str] = []
        self._bad_phones: list[int] = []

    @property
    def is_in_shares(self) -> bool | None:
        return next(iter(self._in_shares)) if len(self._in_shares) == 1 else None

    def read(self, batch: Batch) -> list[Any]:
        """Read the columns that can refuse a row, and return the collateral of each."""
        kind = self._layout.kind
        if kind in _WITH_TERMS and batch.has("currency"):
            self._in_shares |= set(batch.column("currency", _unit_of_quantity, None)) - {None}
        else:
            is_in_tomans = Unit.TOMANS in map(self._layout.unit, self._layout.places)
            batch.column("currency", words.tomans if is_in_tomans else words.rials, True)
        return batch.column("cover", words.collateral, None) if kind is Kind.POSITIONS else []

    def see(self, batch: Batch, rows: Sequence[Any], collaterals: Sequence[Any]) -> None:
        kind = self._layout.kind
        if kind is Kind.CLIENTS:
            written = batch.column("phone", _has_digits, False)
            lost = (
                row.row for row, has in zip(rows, written, strict=True) if has and not row.phone
            )
            self._bad_phones += lost
        elif kind not in (Kind.CASH, Kind.CONTRACTS):
            self._see_terms(batch, rows)
        if kind is Kind.POSITIONS and batch.has("cover"):
            self._see_covers(rows, collaterals)
        if kind is Kind.PRICES:
            self._outside += outside_range(batch, rows) if batch.has("low") else ()
            self._see_underlyings(batch, rows)

    def report(self) -> None:
        findings = self._findings
        if self._bad_phones:
            rows = some_of(self._bad_phones)
            findings.notes.append(
                Message("file-bad-phones", count=len(self._bad_phones), rows=rows)
            )
        if self._outside:
            cause = Message("file-outside-range", symbols=some_of(self._outside))
            findings.suspicions.append(Suspicion(cause))
        if len(self._in_shares) > 1:
            findings.suspicions.append(Suspicion(Message("file-mixed-units")))
        if self._spreads:
            self._findings.notes.append(
                Message("file-covered-by-position", clients=some_of(sorted(self._spreads)))
            )

    def _see_terms(self, batch: Batch, rows: Sequence[Any]) -> None:
        has_terms = self._layout.kind in _WITH_TERMS and (batch.has("size") or batch.has("strike"))
        if has_terms or batch.has("isin"):
            unknown = [None] * len(rows)
            figures = (
                batch.column(c, _QUOTE, None) if has_terms else unknown for c in ("size", "strike")
            )
            stated = zip(batch.column("isin", cells.isin, None), *figures, strict=True)
            for row, terms in zip(rows, stated, strict=True):
                if row.symbol not in self.terms:
                    self.terms[row.symbol] = StatedTerms(*terms)

    def _see_covers(self, rows: Sequence[PositionRow], collaterals: Sequence[Any]) -> None:
        """A short that rests on cash has no cover by shares, whatever was declared before."""
        for row, collateral in zip(rows, collaterals, strict=True):
            if row.quantity < 0 and collateral is not None:
                covered = -row.quantity * (collateral is Collateral.SHARES)
                self.covers.append(
                    CoverRow(row.row, row.day, row.client, row.symbol, covered, SHARES)
                )
                if collateral is Collateral.POSITION:
                    self._spreads.add(row.client)

    def _see_underlyings(self, batch: Batch, rows: Sequence[PriceRow]) -> None:
        """An option chain gives the underlying's close on each of its options' rows."""
        if batch.has("underlying_close"):
            named = batch.column("underlying", _SYMBOL, None)
            closes = batch.column("underlying_close", _QUOTE, None)
            for row, symbol, close in zip(rows, named, closes, strict=True):
                if symbol and close:
                    price = PriceRow(row.row, row.day, symbol, close, as_of=row.as_of)
                    self.underlyings.setdefault((row.day, symbol, close), price)


def _has_digits(text: str) -> bool:
    return any(letter in "123456789" for letter in text)


def _unit_of_quantity(text: str) -> bool | None:
    return None if words.reads(words.rials, text) else words.is_in_shares(text)
