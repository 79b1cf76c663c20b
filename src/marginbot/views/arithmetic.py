"""Why this amount: from the balance before the last close to the shortfall now."""

from collections.abc import Iterator
from datetime import date
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from marginbot.core.account import Account, Judgement, judge
from marginbot.core.covers import positions_in, split
from marginbot.core.margin import future_margin
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Conflict
from marginbot.core.settlement import Settlement, settle
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.extra_margins import ExtraMarginTerms, extra_margin_of
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.accounts.period import Period
from marginbot.desk.book import Book


class FuturesGain(NamedTuple):
    """The gain up to the close on contracts carried from the day before, or on one trade."""

    quote: Quote
    quantity: int
    start_price: Fraction
    price_change: Fraction
    is_trade: bool

    @property
    def rials(self) -> int:
        return int(self.quantity * self.quote.contract.size * self.price_change)


class MarginSource(Enum):
    PUBLISHED = auto()
    OPTION_FORMULA = auto()
    FUTURE_FORMULA = auto()
    BEFORE_ADJUSTMENT = auto()


class CoverMargin(NamedTuple):
    short: str
    other: str
    quantity: int
    required_rials: int


class PositionMargin(NamedTuple):
    """The margin of the part of a position that is in no cover."""

    quote: Quote
    quantity: int
    required_rials: int

    @property
    def each_rials(self) -> int:
        return self.required_rials // abs(self.quantity)

    @property
    def is_long_option(self) -> bool:
        return self.quantity > 0 and not self.quote.contract.is_future

    @property
    def source(self) -> MarginSource:
        quote = self.quote
        if quote.computed_margin_rials is not None:
            return MarginSource.PUBLISHED
        if not quote.contract.is_future:
            return MarginSource.OPTION_FORMULA
        # Until it is priced again, an adjusted future keeps the margin of its old terms.
        if quote.short_margin_rials != future_margin(quote.contract, quote.price or 0):
            return MarginSource.BEFORE_ADJUSTMENT
        return MarginSource.FUTURE_FORMULA


class Arithmetic(NamedTuple):
    """`gains` add up to the gain in `at_close`.

    The two lists of margins are the exchange's. With `extra_rials` they add up to that required.
    """

    client: str
    previous_day: date | None
    previous_balance_rials: int
    closed_day: date
    gains: list[FuturesGain]
    at_close: Settlement
    since_close: Settlement
    unexplained_at_close: int  # the part of that cash which only a snapshot shows
    unexplained_since: int
    covers: list[CoverMargin]
    positions: list[PositionMargin]
    margin: Judgement
    pending_rials: int
    extra_margin: ExtraMarginTerms

    @property
    def extra_rials(self) -> int:
        exchanges = sum(c.required_rials for c in self.covers)
        exchanges += sum(p.required_rials for p in self.positions)
        return self.margin.required_rials - exchanges


def why(book: Book, client: str) -> Arithmetic:
    code, last = book.client(client).code, book.last_close
    if last is None:
        raise Conflict.because("error-no-close")
    previous, closing = book.close_before(last.day), market_of(book, last)
    closed = next(ledger.replay(book, last, [code]))
    period = Period(book, previous, last.cutoff, lambda table: table.c.client == code)
    now, market = next(ledger.accounts_now(book, [code])), market_now(book)
    since = now.settlement
    covers, positions = _margins(since.account, market)
    return Arithmetic(
        client=code,
        previous_day=previous.day if previous else None,
        previous_balance_rials=closed.before.balance_rials,
        closed_day=last.day,
        gains=[gain for gain in _gains(closed, period, closing) if gain.rials],
        at_close=closed.settlement,
        since_close=since,
        unexplained_at_close=closed.unexplained.rials if closed.unexplained else 0,
        unexplained_since=now.unexplained.rials if now.unexplained else 0,
        covers=covers,
        positions=positions,
        margin=now.judge(market),
        pending_rials=now.pending_rials,
        extra_margin=extra_margin_of(book, code),
    )


def _gains(closed: ledger.SettledAccount, period: Period, market: Market) -> Iterator[FuturesGain]:
    trades, changes = period.trades()[closed.client], period.position_changes()[closed.client]
    shown = closed.unexplained.contracts if closed.unexplained else {}
    carried = settle(closed.before, market, moves=[*changes, *shown.items()]).account.positions
    for symbol in sorted({*carried, *(traded for traded, *_ in trades)}):
        quote = market[symbol]
        if not quote.contract.is_future or quote.price is None:
            continue
        change = Fraction(quote.change_rials, quote.contract.size)
        yield FuturesGain(
            quote, carried.get(symbol, 0), quote.price - change, change, is_trade=False
        )
        for traded, quantity, paid, _ in trades:
            if traded == symbol:
                price = Fraction(paid)
                yield FuturesGain(quote, quantity, price, quote.price - price, is_trade=True)


def _margins(account: Account, market: Market) -> tuple[list[CoverMargin], list[PositionMargin]]:
    def required(positions: dict[str, int], covers: dict[tuple[str, str], int]) -> int:
        return judge(Account(0, positions, covers), market).required_rials

    held = account.positions
    uncovered, covers = split(held, account.covers, market)
    of_covers = []
    for (short, other), count in covers.items():
        legs = positions_in((short, other), count, market)
        of_covers.append(CoverMargin(short, other, count, required(legs, {(short, other): count})))
    return of_covers, [
        PositionMargin(market[symbol], quantity, required({symbol: quantity}, {}))
        for symbol, quantity in sorted(uncovered.items())
        if quantity
    ]
