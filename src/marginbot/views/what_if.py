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
from marginbot.views.trade_check import TradeCheck, check_trade, tradeable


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
    scenario: Scenario
    before: AccountStatus
    trade: TradeCheck | None
    after: Judgement

    @property
    def shown_status(self) -> Status:
        return self.before.shown_for(self.after)

    @property
    def is_overdrawn(self) -> bool:
        """A withdrawal may take no more than the excess."""
        return -self.scenario.deposit > self.before.margin.excess_rials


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
        trade = check_trade(account, market, quote, scenario.quantity, scenario.price)
        account = trade.account
    if scenario.percent is not None:
        market = _moved(market, scenario)
        account = settle(account, market).account
    return Outcome(scenario, before, trade, judge(account, market))


def stress(book: Book, scenario: Scenario) -> list[StressRow]:
    """Return the accounts that would be in margin call after a move, largest shortfall first."""
    moved, name = _moved(market_now(book), scenario), names(book)
    rows = []
    for now in statuses(book):
        after = judge(settle(now.account, moved).account, moved)
        if now.shown_for(after) is Status.MARGIN_CALL:
            rows.append(
                StressRow(now.client, name[now.client], now.shown_status, after.shortfall_rials)
            )
    return sorted(rows, key=lambda row: -row.shortfall_rials)


def _moved(market: Market, scenario: Scenario) -> Market:
    percent, underlying = scenario.percent or Fraction(0), scenario.underlying
    if not -100 < percent <= 1_000:
        raise refuse("error-bad-percent")
    if underlying:
        spellings = {key_of(q.contract.underlying): q.contract.underlying for q in market.values()}
        if key_of(underlying) not in spellings:
            raise NotFound.because("error-unknown-underlying", symbol=underlying)
        underlying = spellings[key_of(underlying)]
    return outlook.moved(market, percent, underlying)
