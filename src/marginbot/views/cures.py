"""How a shortfall can be covered: by a deposit, by closing positions, or by declaring covers."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from marginbot.core.outlook import Suggestion, suggest_covers
from marginbot.desk.accounts.holdings import Shares, free_shares, holdings_of
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, status_of
from marginbot.desk.liquidation.order import BUY, SELL
from marginbot.desk.liquidation.planner import Planner

_COVERS_IN_BRIEF, _COVERS_IN_FULL = 3, 20


class ClosingTrade(NamedTuple):
    symbol: str
    side: str
    quantity: int


class CoverOptions(NamedTuple):
    """Covers that could be declared, and the shortfall that they would go towards."""

    client: str
    suggestions: list[Suggestion]
    shortfall_rials: int

    @property
    def saves_rials(self) -> int:
        return sum(suggestion.saves_rials for suggestion in self.suggestions)

    @property
    def left_rials(self) -> int:
        return max(0, self.shortfall_rials - self.saves_rials)


class CureOptions(NamedTuple):
    """Three alternatives. `owing_rials` would still be short after the `closing` trades."""

    deposit_rials: int
    deposit_instructions: str | None
    closing: list[ClosingTrade]
    owing_rials: int
    covers: CoverOptions


class CureFinder:
    """Finds the options of these clients, reading what they have in common once."""

    def __init__(self, book: Book, clients: Sequence[str]) -> None:
        self._book, self._clients, self._planner = book, clients, Planner(book, clients)

    def options(self, status: AccountStatus) -> CureOptions:
        account = status.account
        plan = self._planner.plan(status.client, account, status.market)
        # Shorts come first, since a long may cover one.
        in_order = sorted((account.positions[symbol] > 0, symbol) for symbol in plan)
        return CureOptions(
            deposit_rials=status.margin.shortfall_rials,
            deposit_instructions=self._book.policy.deposit_instructions,
            closing=[
                ClosingTrade(symbol, SELL if is_long else BUY, plan[symbol])
                for is_long, symbol in in_order
            ],
            owing_rials=self._planner.left_owing(account, status.market, plan) if plan else 0,
            covers=self.covers(status),
        )

    def covers(self, status: AccountStatus, most: int = _COVERS_IN_BRIEF) -> CoverOptions:
        free = free_shares(self._holdings.get(status.client, {}), status.account, status.market)
        found = suggest_covers(status.account, status.market, free)[:most]
        return CoverOptions(status.client, found, status.margin.shortfall_rials)

    @cached_property
    def _holdings(self) -> dict[str, dict[str, Shares]]:
        return holdings_of(self._book, self._clients)


def cover_options(book: Book, client: str) -> CoverOptions:
    status = status_of(book, client)
    return CureFinder(book, [status.client]).covers(status, _COVERS_IN_FULL)
