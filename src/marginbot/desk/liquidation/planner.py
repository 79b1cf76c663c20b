"""What can be closed in the session after the last close, at what price, and in what order."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core import liquidation
from marginbot.core.account import Account, judge
from marginbot.core.market import Market, PriceSource, Quote
from marginbot.core.messages import NotFound
from marginbot.core.names import key_of
from marginbot.core.safeguards import COMPENSATORY_BAND, price_limit, within_band
from marginbot.core.unwinding import Prices
from marginbot.db import codec, tables
from marginbot.desk.accounts.halts import halted_now
from marginbot.desk.accounts.hours import compensatory_end
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.accounts.order_books import OrderBook, order_books
from marginbot.desk.book import Book
from marginbot.desk.expiry.positions import expiring_positions, is_list_sent
from marginbot.desk.liquidation.order import BUY, Order

_BELIEVABLE_BANDS, _AFTER_AN_ADJUSTMENT = 2, Fraction(1, 5)


class Terms(NamedTuple):
    """The price at which a position can be closed, and the worst that its order may accept."""

    price: int
    limit: int
    has_market: bool = True
    is_doubtful: bool = False  # the side was empty at the last close


class _Chosen(NamedTuple):
    """The symbols in which a client has made a choice for expiry."""

    sent: dict[str, int]  # the contracts that the clearing house has been told of
    unsent: set[str]


@dataclass(frozen=True)
class Planner:
    """Plans the closing of these clients' accounts. `market` is always the client's own."""

    book: Book
    clients: Sequence[str]

    def plan(
        self,
        client: str,
        account: Account,
        market: Market,
        ordered: Mapping[str, int] | None = None,
        *,
        skip: Collection[str] = (),
        last: Collection[str] = (),
        prices: Prices | None = None,
    ) -> dict[str, int]:
        """Return the contracts to close. `skip` and `last` add to the planner's own reasons."""
        terms = {s: self.terms(s, is_buy=n < 0) for s, n in account.positions.items()}
        left_out = {s for s, each in terms.items() if not each.has_market}.union(skip)
        spared = {s for s, each in terms.items() if each.is_doubtful}.union(last)
        spared.update(self._close_last.get(client, ()))
        sent, unsent = self._chosen.get(client) or _Chosen({}, set())
        prices = prices or self.prices(account)
        return liquidation.plan(
            account,
            market,
            skip=left_out,
            last=spared | unsent,
            ordered=ordered,
            prices=prices,
            frozen=sent,
        )

    def prices(self, account: Account, working: Sequence[Order] = ()) -> dict[str, int]:
        """Return the price at which each position can be closed.

        A working order may have been filled already, so a price that has worsened adds nothing.
        """
        found = {s: self.terms(s, is_buy=n < 0).price for s, n in account.positions.items()}
        for order in working:
            if order.planned_price and order.symbol in found:
                better = min if order.side == BUY else max
                found[order.symbol] = better(found[order.symbol], order.planned_price)
        return found

    def left_owing(
        self,
        account: Account,
        market: Market,
        closing: Mapping[str, int],
        prices: Prices | None = None,
    ) -> int:
        after = liquidation.after_closing(account, market, closing, prices or self.prices(account))
        return judge(after, market).shortfall_rials

    def terms(self, symbol: str, *, is_buy: bool) -> Terms:
        if (symbol, is_buy) not in self._terms:
            self._terms[symbol, is_buy] = self._work_out_terms(symbol, is_buy)
        return self._terms[symbol, is_buy]

    def has_expired(self, symbol: str) -> bool:
        expiry = self._market[symbol].contract.expiry
        return expiry < self._day and self.book.calendar.on_or_after(expiry) < self._day

    def _work_out_terms(self, symbol: str, is_buy: bool) -> Terms:
        """Buy at the ask and sell at the bid, of this session or else of the last close.

        A future that closed at its limit has an empty side, and usually trades the next day.
        """
        quote, key = self._market[symbol], key_of(symbol)
        band = COMPENSATORY_BAND if self._is_compensatory else Fraction(1)
        today, closing = self._order_books.get(key), self._closing_order_books.get(key)
        today = today if today and self._is_believable(quote, today) else None
        known = today or (
            closing if closing and self._is_believable(quote, closing) else OrderBook()
        )
        side = known.ask if is_buy else known.bid
        is_doubtful = side == 0 and not today and quote.contract.is_future
        is_unpriced = not (side or known.last) and quote.source is PriceSource.NEVER_TRADED
        price = within_band(quote, side or known.last or quote.price or 0, band)
        limit = price_limit(price, self.book.policy.price_tolerance, is_buy=is_buy)
        return Terms(
            price=price,
            limit=within_band(quote, limit, band),
            has_market=self._trades(symbol) and (side != 0 or is_doubtful) and not is_unpriced,
            is_doubtful=is_doubtful,
        )

    def _is_believable(self, quote: Quote, found: OrderBook) -> bool:
        """Leave out prices far outside the band, and those that may predate an adjustment."""
        contract = quote.contract
        most = _BELIEVABLE_BANDS * contract.rules.band
        if any(row.day >= self._last_day for row in self._adjustments_of(contract.symbol)):
            most = _AFTER_AN_ADJUSTMENT
        if not (most and quote.price):
            return True
        return all(abs(price - quote.price) <= most * quote.price for price in found if price)

    def was_adjusted_since(self, order: Order) -> bool:
        return any(row.import_id > order.seen_import for row in self._adjustments_of(order.symbol))

    def _adjustments_of(self, symbol: str) -> list[tables.Adjustment]:
        keys = key_of(symbol), key_of(self._market[symbol].contract.underlying)
        return [row for row in self._recent_adjustments if row.symbol_key in keys]

    @cached_property
    def _recent_adjustments(self) -> list[tables.Adjustment]:
        days = tables.adjustments.c.day.between(self._last_day, self._day)
        return self.book.db.find(tables.Adjustment, days)

    @cached_property
    def _last_day(self) -> date:
        return self.book.calendar.shift(self._day, -1)

    def _trades(self, symbol: str) -> bool:
        contract = self._market[symbol].contract
        if self._is_compensatory and not contract.is_future:
            session = self.book.calendar.session(self._day, contract.rules.session_ends)
            if session.ends_at <= self.book.now:
                return False
        return not (symbol in self._halted or self.has_expired(symbol))

    @cached_property
    def _market(self) -> Market:
        return market_now(self.book)

    @cached_property
    def _terms(self) -> dict[tuple[str, bool], Terms]:
        return {}

    @cached_property
    def _day(self) -> date:
        last = self.book.last_close
        return self.book.calendar.shift(last.day, 1) if last else self.book.today

    @cached_property
    def _halted(self) -> set[str]:
        return halted_now(self.book)

    @cached_property
    def _is_compensatory(self) -> bool:
        return compensatory_end(self.book, self._day) is not None

    @cached_property
    def _order_books(self) -> dict[str, OrderBook]:
        return order_books(self.book, self._day)

    @cached_property
    def _closing_order_books(self) -> dict[str, OrderBook]:
        """The close outranks what was read during its session, and an adjustment outdates both."""
        last = self.book.last_close
        if last is None:
            return {}
        closed = market_of(self.book, last)
        same = {
            key_of(s) for s, q in self._market.items() if s in closed and closed[s].price == q.price
        }
        found = order_books(self.book, last.day)
        return {key: each for key, each in found.items() if key in same and not each.last}

    @cached_property
    def _close_last(self) -> dict[str, list[str]]:
        c = tables.clients.c
        rows = self.book.db.rows(select(c.code, c.close_last).where(c.close_last.is_not(None)))
        return {code: codec.load_plain(symbols) for code, symbols in rows}

    @cached_property
    def _chosen(self) -> dict[str, _Chosen]:
        c = tables.choices.c
        found: dict[str, _Chosen] = defaultdict(lambda: _Chosen({}, set()))
        recent = c.ended_at.is_(None), c.symbol.in_(list(self._market))
        choosers = set(self.book.db.values(select(c.client).where(*recent).distinct()))
        clients = [client for client in self.clients if client in choosers]
        for position in expiring_positions(self.book, clients) if clients else ():
            sent, unsent = position.awaiting_cash, 0
            for method, contracts in (each.part for each in position.chosen):
                if is_list_sent(self.book, position.windows[position.stage_of(method)].day):
                    sent += contracts
                else:
                    unsent += contracts
            found[position.client].sent[position.symbol] = sent
            if unsent and position.is_long:
                found[position.client].unsent.add(position.symbol)
        return found


def close_last(book: Book, client: str, symbols: Sequence[str]) -> list[str]:
    """Set the positions that a liquidation touches only if the others are not enough."""
    spellings = {key_of(symbol): symbol for symbol in market_now(book)}
    for symbol in symbols:
        if key_of(symbol) not in spellings:
            raise NotFound.because("error-unknown-symbol", symbol=symbol)
    chosen = sorted({spellings[key_of(symbol)] for symbol in symbols})
    row = book.client(client)
    book.db.update(tables.clients, row.id, close_last=codec.dump(chosen) if chosen else None)
    book.audit("close-last", row.code, symbols=chosen)
    return chosen
