"""What the book holds in each underlying, and the calls that a move in its price would make."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from marginbot.core import outlook
from marginbot.core.account import Status, judge
from marginbot.core.market import Market
from marginbot.core.settlement import settle
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, statuses
from marginbot.views.rows.accounts import ExposureRow, exposure_rows
from marginbot.views.trade_check import expired_quotes

MOVES = (-20, -10, -5, -3, 0, 3, 5, 10, 20)


class Calls(NamedTuple):
    """The accounts that would be in margin call, and what they would lack together."""

    accounts: int = 0
    shortfall_rials: int = 0

    def plus(self, other: "Calls", times: int = 1) -> "Calls":
        return Calls(
            self.accounts + times * other.accounts,
            self.shortfall_rials + times * other.shortfall_rials,
        )


class Exposure(NamedTuple):
    """The whole book's calls after each of `MOVES`: of every underlying together, and of each."""

    rows: list[ExposureRow]
    together: dict[int, Calls]
    alone: dict[str, dict[int, Calls]]


def exposure(book: Book, moves: Sequence[int] = MOVES) -> Exposure:
    """Give the totals of `what_if.stress` for every underlying and move, in one pass."""
    market, expired = market_now(book), expired_quotes(book)
    moved = {p: {**outlook.moved(market, Fraction(p)), **expired} for p in {0, *moves}}
    together, unmoved = dict.fromkeys(moves, Calls()), Calls()
    added: dict[str, dict[int, Calls]] = defaultdict(lambda: dict.fromkeys(moves, Calls()))
    for status in statuses(book):
        still = {symbol: moved[0][symbol] for symbol in status.account.positions}
        symbols_of = defaultdict(list)
        for symbol, quote in still.items():
            symbols_of[quote.contract.underlying].append(symbol)
        now = _calls(status, still)
        unmoved = unmoved.plus(now)
        for percent in moves:
            after = _calls(status, {s: moved[percent][s] for s in still}) if still else now
            together[percent] = together[percent].plus(after)
            for underlying, symbols in symbols_of.items():
                if len(symbols_of) > 1:
                    after = _calls(status, still | {s: moved[percent][s] for s in symbols})
                if after != now:
                    row = added[underlying]
                    row[percent] = row[percent].plus(after).plus(now, -1)
    rows = exposure_rows(book)
    alone = {
        row.underlying: {p: unmoved.plus(more) for p, more in added[row.underlying].items()}
        for row in rows
    }
    return Exposure(rows, together, alone)


def _calls(status: AccountStatus, market: Market) -> Calls:
    after = judge(settle(status.account, market).account, status.settled.own_market(market))
    is_called = status.shown_for(after) is Status.MARGIN_CALL
    return Calls(1, after.shortfall_rials) if is_called else Calls()
