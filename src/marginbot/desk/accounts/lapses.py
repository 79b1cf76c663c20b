"""A long option that nobody asked to exercise covers nothing once its requests have closed."""

from collections import Counter
from datetime import datetime
from functools import cached_property

from sqlalchemy import select

from marginbot.core import expiry
from marginbot.core.account import Account
from marginbot.core.covers import Covers, split
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market
from marginbot.db import tables
from marginbot.desk.book import Book


class Lapses:
    """Bridges the time between an expiry's cut-off and its results, which end both legs."""

    def __init__(self, book: Book, market: Market, now: datetime) -> None:
        self._book, self._market, self._now = book, market, now

    def covers_left(self, client: str, account: Account) -> Covers | None:
        """Return the covers that still stand, or `None` if no long of the account has lapsed."""
        lapsing = [
            s for s in self._ended.intersection(account.positions) if account.positions[s] > 0
        ]
        if not lapsing:
            return None
        exercised = {s: min(account.positions[s], self._requested[client, s]) for s in lapsing}
        _, covers = split({**account.positions, **exercised}, account.covers, self._market)
        return covers

    @cached_property
    def _ended(self) -> set[str]:
        today, calendar = local_day(self._now), self._book.calendar
        return {
            symbol
            for symbol, quote in self._market.items()
            if (contract := quote.contract).expiry <= today and not contract.is_future
            if at(calendar.on_or_after(contract.expiry), contract.rules.cutoff) <= self._now
            if not expiry.all_in_cash(quote)
        }

    @cached_property
    def _requested(self) -> Counter[tuple[str, str]]:
        c, found = tables.choices.c, Counter[tuple[str, str]]()
        live = c.ended_at.is_(None), c.is_long, c.symbol.in_(self._ended)
        for client, symbol, n in self._book.db.rows(
            select(c.client, c.symbol, c.standing).where(*live)
        ):
            found[client, symbol] += n
        return found
