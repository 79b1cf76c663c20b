"""Gathers what a feed's rows say, before its day is settled."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime

from marginbot.core.messages import Message, NeedsDay, Refusal, refuse
from marginbot.core.names import key_of
from marginbot.core.pricing import Activity
from marginbot.files import cells, limits
from marginbot.files.records import (
    Coefficients,
    ContractRow,
    Feed,
    NamedTerms,
    PriceRow,
    Unread,
)


def text_of(value: object) -> str:
    """A JSON value as a cell would hold it."""
    if isinstance(value, str):
        return cells.clean(value)
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value) if isinstance(value, int) else ""


def has_traded(volume: str) -> bool:
    return bool(volume.strip("0."))


@dataclass(slots=True)
class Draft:
    name: str
    day: date | None = None  # the trading day, where the feed states it
    request_day: date | None = None
    as_of: datetime | None = None
    before_open: bool = False
    named_terms: list[NamedTerms] = field(default_factory=list)
    coefficients: list[Coefficients] = field(default_factory=list)
    _unread: list[Unread] = field(default_factory=list)
    _prices: dict[str, PriceRow] = field(default_factory=dict)
    _contracts: dict[str, ContractRow] = field(default_factory=dict)
    _disputed: set[str] = field(default_factory=set)

    def check_rows(self, count: int) -> None:
        if count > limits.FEED_ROWS:
            raise refuse("file-too-many-rows", file=self.name, limit=limits.FEED_ROWS)

    @contextmanager
    def reading(self, row: int, symbol: str) -> Iterator[None]:
        """A refusal inside sets the row aside instead of refusing the file."""
        try:
            yield
        except Refusal as refusal:
            shown = symbol[:64] if symbol.replace("\u200c", "").isprintable() else ""
            self._unread.append(Unread(row, shown, refusal.reasons[0]))

    def add_price(
        self,
        row: int,
        symbol: str,
        close: str,
        bid: str = "",
        ask: str = "",
        *,
        volume: str = "",
        isin: str = "",
    ) -> None:
        last, best_bid, best_ask = (cells.quote(t) if t else None for t in (close, bid, ask))
        if not (last or best_bid or best_ask):
            raise refuse("file-no-price")
        price = PriceRow(row, date.min, _symbol(symbol), close=last, bid=best_bid, ask=best_ask)
        price = price._replace(
            bid_size=0 if bid and not best_bid else None,
            ask_size=0 if ask and not best_ask else None,
            activity=(Activity.TRADED if has_traded(volume) else Activity.IDLE) if volume else None,
            is_fund=cells.is_fund(isin),
        )
        if self._prices.setdefault(key_of(symbol), price).close != price.close:
            self._dispute(symbol)

    def add_contract(self, contract: ContractRow) -> None:
        _symbol(contract.symbol)
        _symbol(contract.underlying)
        first = self._contracts.setdefault(key_of(contract.symbol), contract)
        if contract._replace(row=first.row, symbol=first.symbol) != first:
            self._dispute(contract.symbol)

    def feed(self, digest: str, day: date | None, fallback_day: date | None) -> Feed:
        if not (self._prices or self._contracts or self.coefficients):
            reasons = [Message("file-empty-feed", file=self.name)]
            raise Refusal(*reasons, *(unread.reason for unread in self._unread[:1]))
        day = self._price_day(day, fallback_day)
        return Feed(
            self.name,
            digest,
            day,
            [
                price._replace(day=day or price.day)
                for key, price in self._prices.items()
                if key not in self._disputed
            ],
            [terms for key, terms in self._contracts.items() if key not in self._disputed],
            self.named_terms,
            self.coefficients,
            self._unread,
            self.as_of,
            self.before_open,
        )

    def _price_day(self, day: date | None, fallback_day: date | None) -> date | None:
        """Return the day of the feed's prices, if it has any. A given day must match its own."""
        if day and self.day and day != self.day:
            raise refuse("file-other-day", file=self.name, own=self.day, given=day)
        day = self.day or day or self.request_day or fallback_day
        if self._prices and day is None:
            raise NeedsDay.because("file-needs-day", file=self.name)
        return day if self._prices else None

    def _dispute(self, symbol: str) -> None:
        self._disputed.add(key_of(symbol))
        raise refuse("file-symbol-twice")


def _symbol(text: str) -> str:
    if not text:
        raise refuse("file-no-symbol")
    return cells.reference(text)
