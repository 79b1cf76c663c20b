"""Whether the exchange's rules let an account make a trade."""

from enum import StrEnum
from typing import NamedTuple

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.market import Market, Quote, quote_at, with_extra_margin
from marginbot.core.messages import Conflict, NotFound, refuse
from marginbot.core.names import key_of, tidy
from marginbot.core.settlement import settle
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book


class Permission(StrEnum):
    ALLOWED = "allowed"
    REDUCES = "reduces"
    BREAKS_COVER = "uncovers"
    REDUCE_ONLY = "restricted"
    LACKS_FUNDS = "lacking"


class TradeCheck(NamedTuple):
    """A sale's quantity is negative. `account` is as the trade would leave it."""

    symbol: str
    quantity: int
    price: int
    initial_rials: int
    fee_rials: int
    lacking_rials: int
    permission: Permission
    account: Account


def expired_quotes(book: Book) -> dict[str, Quote]:
    """Return the quotes that can no longer change, since their last day has been closed."""
    last = book.last_close
    return {s: q for s, q in market_now(book).items() if last and q.contract.expiry <= last.day}


def quote_of(book: Book, symbol: str) -> Quote:
    """Return a contract's quote by any spelling of its symbol, refusing one that is unknown."""
    market, key = market_now(book), key_of(symbol)
    quote = market.get(symbol) or next((q for s, q in market.items() if key_of(s) == key), None)
    if quote is None:
        raise NotFound.because("account-unknown-symbol", symbol=tidy(symbol)[:40])
    return quote


def tradeable(book: Book, symbol: str) -> Quote:
    """Return a contract's quote, refusing one that is unknown, expired or unpriced."""
    quote = quote_of(book, symbol)
    contract = quote.contract
    if book.calendar.on_or_after(contract.expiry) < book.today:
        raise Conflict.because("account-expired", symbol=contract.symbol, day=contract.expiry)
    if quote.price is None or quote.short_margin_rials is None:
        raise Conflict.because("error-unpriced", symbol=contract.symbol)
    return quote


def check_trade(
    account: Account,
    market: Market,
    quote: Quote,
    quantity: int,
    price: int | None = None,
    extra_percent: int = 0,
) -> TradeCheck:
    """Try a trade in a tradeable contract, by default at its closing price.

    `market` and `quote` are the exchange's, and the broker asks `extra_percent` more margin.
    """
    market = with_extra_margin(market, extra_percent)
    symbol, price = quote.contract.symbol, price or quote.price
    assert price is not None
    if not quantity:
        raise refuse("account-no-quantity")
    held, is_buy = account.positions.get(symbol, 0), quantity > 0
    closing = min(abs(quantity), abs(held)) if held * quantity < 0 else 0
    opening = abs(quantity) - closing
    traded = settle(account, market, [(symbol, quantity, price, None)])
    initial = opening * _initial_margin(quote, price, is_buy, extra_percent)
    pays_premium = is_buy and not quote.contract.is_future
    needed = initial + traded.fee_rials + pays_premium * opening * quote.contract.size * price
    # What the closing part of the trade frees can pay for its opening part.
    reduced = settle(account, market, [(symbol, closing if is_buy else -closing, price, 0)])
    lacking = max(0, needed - judge(reduced.account, market).excess_rials)
    before, after = judge(account, market), judge(traded.account, market)
    return TradeCheck(
        symbol=symbol,
        quantity=quantity,
        price=price,
        initial_rials=initial,
        fee_rials=traded.fee_rials,
        lacking_rials=lacking,
        permission=_permission(before, after, opening, lacking),
        account=traded.account,
    )


def _initial_margin(quote: Quote, price: int, is_buy: bool, extra_percent: int) -> int:
    contract = quote.contract
    if contract.is_future:
        quote = quote_at(contract, price, quote.spot)
    elif is_buy:
        return 0
    own = with_extra_margin({contract.symbol: quote}, extra_percent)
    return own[contract.symbol].initial_rials or 0


def _permission(before: Judgement, after: Judgement, opening: int, lacking: int) -> Permission:
    if not opening:
        raises_margin = after.required_rials > before.required_rials
        return Permission.BREAKS_COVER if raises_margin else Permission.REDUCES
    if before.status is not Status.NORMAL:
        return Permission.REDUCE_ONLY
    return Permission.LACKS_FUNDS if lacking else Permission.ALLOWED
