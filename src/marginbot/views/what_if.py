"""What would happen to an account, or to the whole book. Nothing is changed."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from marginbot.core import outlook
from marginbot.core.account import Judgement, Status, judge
from marginbot.core.market import Market
from marginbot.core.messages import NotFound, refuse
from marginbot.core.names import key_of
from marginbot.core.settlement import settle
from marginbot.desk.accounts.directory import names
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, status_of, statuses
from marginbot.desk.expiry.withdrawable import Withdrawable
from marginbot.views.trade_check import TradeCheck, check_trade, expired_quotes, tradeable


@dataclass(frozen=True, slots=True)
class Scenario:
    """A deposit, then a trade, then a price move. A withdrawal, sale or fall is negative."""

    percent: Fraction | None = None
    underlying: str | None = None
    deposit: int = 0
    symbol: str | None = None
    quantity: int = 0
    price: int | None = None


class Outcome(NamedTuple):
    """`after` counts what is pending, and `withdrawable_rials` is as of before."""

    scenario: Scenario
    before: AccountStatus
    trade: TradeCheck | None
    after: Judgement
    withdrawable_rials: int

    @property
    def shown_status(self) -> Status:
        return self.before.shown_for(self.after)

    @property
    def is_overdrawn(self) -> bool:
        return -self.scenario.deposit > self.withdrawable_rials


class StressRow(NamedTuple):
    """`status` is the account's status now, and the shortfall is that after the move."""

    client: str
    name: str
    status: Status
    shortfall_rials: int


def what_if(book: Book, client: str, scenario: Scenario) -> Outcome:
    before, market = status_of(book, client), market_now(book)
    account, trade = before.account, None
    if scenario.deposit:
        account = settle(account, market, cash_rials=scenario.deposit).account
    if scenario.symbol:
        quote = tradeable(book, scenario.symbol)
        extra = before.settled.extra_percent
        trade = check_trade(account, market, quote, scenario.quantity, scenario.price, extra)
        account = trade.account
    if scenario.percent is not None:
        market = _moved(book, scenario)
        account = settle(account, market).account
    after = judge(account, before.settled.own_market(market))
    withdrawable = Withdrawable(book, [before.client]).rials(before.settled, before.margin)
    return Outcome(scenario, before, trade, after, withdrawable)


def stress(book: Book, scenario: Scenario) -> list[StressRow]:
    """Return the accounts that would be in margin call after a move, largest shortfall first."""
    moved, name = _moved(book, scenario), names(book)
    rows = []
    for now in statuses(book):
        after = judge(settle(now.account, moved).account, now.settled.own_market(moved))
        if now.shown_for(after) is Status.MARGIN_CALL:
            rows.append(
                StressRow(now.client, name[now.client], now.shown_status, after.shortfall_rials)
            )
    return sorted(rows, key=lambda row: -row.shortfall_rials)


def _moved(book: Book, scenario: Scenario) -> Market:
    """Move the prices, except those of the contracts whose last day has been closed."""
    market = market_now(book)
    percent, underlying = scenario.percent or Fraction(0), scenario.underlying
    if not -100 < percent <= 1_000:
        raise refuse("error-bad-percent")
    if underlying:
        spellings = {key_of(q.contract.underlying): q.contract.underlying for q in market.values()}
        if key_of(underlying) not in spellings:
            raise NotFound.because("error-unknown-underlying", symbol=underlying)
        underlying = spellings[key_of(underlying)]
    return {**outlook.moved(market, percent, underlying), **expired_quotes(book)}
