"""Whether an account may place an order or make a withdrawal now. Nothing is changed."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.account import Account, Status
from marginbot.core.contracts import Contract
from marginbot.core.market import Quote
from marginbot.db import tables
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.accounts.period import TRANSFER
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, status_of
from marginbot.desk.doubts import register
from marginbot.desk.expiry.positions import is_list_sent
from marginbot.desk.expiry.withdrawable import Withdrawable
from marginbot.views.trade_check import Permission, check_trade, quote_of

_doubts = tables.doubts.c
# These hold a forced sale, and say nothing against an account's figures.
_OF_TIMING = (
    DoubtKind.ESTIMATED_HOLIDAY,
    DoubtKind.OLD_FEED,
    DoubtKind.UNCONFIRMED_UPLOAD,
    DoubtKind.POSTDATED_DEPOSIT,
)
# These may hold no forced sale, because they can only make an account look better than it is.
_FLATTERING = (
    DoubtKind.POSSIBLE_REPEAT,
    DoubtKind.UNCONFIRMED_DEPOSIT,
    DoubtKind.UNSETTLED_BALANCE,
    DoubtKind.MARGIN_DIFFERENCE,
)
_NEAR_LIMIT = register.of_kind(DoubtKind.LIMIT_NEAR, DoubtKind.LIMIT_PASSED)
# Where a contract has no band, a price is far from its close beyond this part of it.
_FAR = Fraction(1, 2)


class Reason(StrEnum):
    """Why something is allowed, or is not. The values are in JSON."""

    COVERED = "covered"
    REDUCES = "reduces"
    BREAKS_COVER = "breaks-cover"
    NOT_TRADEABLE = "not-tradeable"
    ORDER_LIMIT = "order-limit"
    REDUCE_ONLY = "reduce-only"
    POSITION_LIMIT = "position-limit"
    BROKER_LIMIT = "broker-limit"
    UNPRICED = "unpriced"
    CLOSE_OVERDUE = "close-overdue"
    TRADES_WAITING = "trades-waiting"
    IN_DOUBT = "in-doubt"
    INITIAL_MARGIN = "initial-margin"
    OVER_EXCESS = "over-excess"


@dataclass(frozen=True, slots=True)
class Check:
    """`lacking_rials` is the deposit that an order needs, or what a withdrawal asks too much."""

    reason: Reason
    lacking_rials: int | None = None
    limit: int | None = None
    doubts: tuple[int, ...] = ()

    @property
    def is_allowed(self) -> bool:
        return self.reason in (Reason.COVERED, Reason.REDUCES, Reason.BREAKS_COVER)


class ProposedOrder(NamedTuple):
    """A sale's quantity is negative. With no price it is tried at the last close's."""

    symbol: str
    quantity: int
    price: int | None


def check_order(book: Book, client: str, order: ProposedOrder) -> Check:
    """Apply only the order limit to an order that reduces a position, and every rule to others."""
    status, quote = status_of(book, client), quote_of(book, order.symbol)
    contract, quantity = quote.contract, order.quantity
    held = status.account.positions.get(contract.symbol, 0)
    if abs(quantity) > contract.rules.order_limit > 0:
        return Check(Reason.ORDER_LIMIT, limit=contract.rules.order_limit)
    waiting = _waiting_trades(book, status.client)
    left = held + sum(n for symbol, n in waiting if symbol == contract.symbol and n * held < 0)
    if held * quantity < 0 and left * quantity < 0 and abs(quantity) <= abs(left):
        is_judged = _is_priced(quote) and not status.margin.unpriced
        return _try(book, status, quote, order) if is_judged else Check(Reason.REDUCES)
    last_day = book.calendar.on_or_after(contract.expiry)
    if last_day < book.today or book.close_of(last_day) or is_list_sent(book, last_day):
        return Check(Reason.NOT_TRADEABLE)
    if status.shown_status in (Status.AT_RISK, Status.MARGIN_CALL):
        return Check(Reason.REDUCE_ONLY)
    if not _is_priced(quote):
        return Check(Reason.UNPRICED)
    growth = abs(held + quantity) - abs(held)
    refused = _over_limit(book, status, contract, growth) or _unjudged(book, status, contract)
    return refused or _try(book, status, quote, order)


def check_withdrawal(book: Book, client: str, rials: int) -> Check:
    status = status_of(book, client)
    free = Withdrawable(book, [status.client]).rials(status.settled, status.margin)
    free = max(0, free - _waiting_withdrawals(book, status.client))
    if rials > free and not status.margin.unpriced:
        return Check(Reason.OVER_EXCESS, lacking_rials=rials - free)
    return _unjudged(book, status) or Check(Reason.COVERED)


def _is_priced(quote: Quote) -> bool:
    return quote.price is not None and quote.short_margin_rials is not None


def _waiting_trades(book: Book, client: str) -> list[tuple[str, int]]:
    """Return the symbol and quantity of each trade that is timed later than the clock."""
    t = tables.trades.c
    later = t.day >= book.today, t.client == client, t.at > book.now
    return [(s, n) for s, n in book.db.rows(select(t.symbol, t.quantity).where(*later))]


def _waiting_withdrawals(book: Book, client: str) -> int:
    c = tables.cash.c
    later = c.day >= book.today, c.client == client, c.at > book.now
    return -sum(book.db.values(select(c.amount).where(*later, c.kind == TRANSFER, c.amount < 0)))


def _try(book: Book, status: AccountStatus, quote: Quote, order: ProposedOrder) -> Check:
    """An order at a price far from the close must pass at the close as well."""
    balance = status.account.balance_rials - _waiting_withdrawals(book, status.client)
    account, extra = status.account._replace(balance_rials=balance), status.settled.extra_percent
    close, orders = quote.price or 0, [order]
    if order.price and abs(order.price - close) > close * (quote.contract.rules.band or _FAR):
        orders.append(order._replace(price=None))
    checks = [_try_at_price(book, account, quote, each, extra) for each in orders]
    return max(checks, key=lambda check: (not check.is_allowed, check.lacking_rials or 0))


def _try_at_price(
    book: Book, account: Account, quote: Quote, order: ProposedOrder, extra: int
) -> Check:
    trade = check_trade(account, market_now(book), quote, order.quantity, order.price, extra)
    match trade.permission:
        case Permission.ALLOWED:
            return Check(Reason.COVERED)
        case Permission.REDUCES:
            return Check(Reason.REDUCES)
        case Permission.BREAKS_COVER:
            return Check(Reason.BREAKS_COVER)
        case Permission.REDUCE_ONLY:
            return Check(Reason.REDUCE_ONLY)
        case Permission.LACKS_FUNDS:
            return Check(Reason.INITIAL_MARGIN, lacking_rials=trade.lacking_rials)


def _over_limit(book: Book, status: AccountStatus, contract: Contract, growth: int) -> Check | None:
    """A limit is on all the futures of one underlying, long and short (notice 181/132008)."""
    if not contract.is_future or growth <= 0:
        return None
    rules, is_company = contract.rules, book.client(status.client).is_company
    limit = rules.company_limit if is_company else rules.person_limit
    held = sum(
        abs(quantity)
        for symbol, quantity in status.account.positions.items()
        if (other := status.market[symbol].contract).is_future
        and other.underlying == contract.underlying
    )
    if held + growth > limit > 0:
        return Check(Reason.POSITION_LIMIT, limit=limit)
    # The broker's total is counted at each close, which keeps it once it is near the limit.
    of_broker = _NEAR_LIMIT, _doubts.client.is_(None), _doubts.symbol == contract.underlying
    total = max((doubt.ours or 0 for doubt in register.live_doubts(book, *of_broker)), default=0)
    if total + growth > rules.broker_limit > 0:
        return Check(Reason.BROKER_LIMIT, limit=rules.broker_limit)
    return None


def _unjudged(book: Book, status: AccountStatus, traded: Contract | None = None) -> Check | None:
    """Return why the account's figures cannot be relied on, if they cannot."""
    if status.margin.unpriced:
        return Check(Reason.UNPRICED)
    last = book.last_close
    if last and book.calendar.shift(last.day, 1) < book.today:
        return Check(Reason.CLOSE_OVERDUE)
    if _waiting_trades(book, status.client):
        return Check(Reason.TRADES_WAITING)
    symbols = {
        symbol
        for symbol, quantity in status.account.positions.items()
        if quantity < 0 or status.market[symbol].contract.is_future
    } | ({traded.symbol} if traded else set())

    def bears(doubt: Doubt) -> bool:
        if (clients := register.clients_of(doubt)) is not None:
            return status.client in clients
        return doubt.symbol is None or doubt.symbol in symbols

    matters = _doubts.holds_orders & ~register.of_kind(*_OF_TIMING) | register.of_kind(*_FLATTERING)
    may_bear = _doubts.client.is_(None) | (_doubts.client == status.client)
    found = tuple(d.id for d in register.open_doubts(book, matters, may_bear) if bears(d))
    return Check(Reason.IN_DOUBT, doubts=found) if found else None
