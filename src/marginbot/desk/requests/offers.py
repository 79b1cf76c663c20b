"""What a called client may ask the desk to do for him, other than take his money."""

import hashlib
from typing import NamedTuple

from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.outlook import suggest_covers
from marginbot.db import codec
from marginbot.db.tables import ClientRequest, RequestKind
from marginbot.desk.accounts.holdings import free_shares, holdings_of
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, status_of
from marginbot.desk.liquidation.order import BUY, SELL
from marginbot.desk.liquidation.planner import Planner

_MOST_COVERS = 3


class Closing(NamedTuple):
    symbol: str
    side: str
    quantity: int


class NewCover(NamedTuple):
    short: str
    other: str
    quantity: int
    saves_rials: int


class Offer(NamedTuple):
    """`owing_rials` would still be short after the `closing` trades."""

    shortfall_rials: int
    closing: list[Closing]
    owing_rials: int
    covers: list[NewCover]

    def terms(self, kind: RequestKind) -> str | None:
        """Return what a request of that kind would ask for, as it is stored."""
        rows = self.closing if kind is RequestKind.CLOSE else self.covers
        has_terms = rows and kind in (RequestKind.CLOSE, RequestKind.COVER)
        return codec.dump([list(row) for row in rows]) if has_terms else None

    def digest(self, kind: RequestKind) -> str:
        """Name the terms, so that a button asks only for what was shown."""
        return hashlib.blake2s((self.terms(kind) or "").encode(), digest_size=6).hexdigest()


def offer(book: Book, client: str) -> Offer:
    """From the deadline on the orders are the broker's own, so closing is no longer offered."""
    status = status_of(book, client)
    call, account, shortfall = status.open_call, status.account, status.margin.shortfall_rials
    if call is None or call.state not in ACTIVE:
        return Offer(shortfall if call else 0, [], 0, [])
    planner, plan = Planner(book, [status.client]), {}
    if call.state is CallState.OPEN:
        plan = planner.plan(status.client, account, status.market)
    closing = [Closing(s, SELL if account.positions[s] > 0 else BUY, n) for s, n in plan.items()]
    return Offer(
        shortfall,
        sorted(closing, key=lambda trade: (trade.side, trade.symbol)),
        planner.left_owing(account, status.market, plan),
        possible_covers(book, status)[:_MOST_COVERS],
    )


def possible_covers(book: Book, status: AccountStatus) -> list[NewCover]:
    holdings = holdings_of(book, [status.client]).get(status.client, {})
    shares = free_shares(holdings, status.account, status.market)
    return [
        NewCover(short, other, count, saves)
        for (short, other), count, saves in suggest_covers(status.account, status.market, shares)
    ]


def closing_of(request: ClientRequest) -> list[Closing]:
    is_closing = request.kind is RequestKind.CLOSE and request.terms
    return list(map(Closing._make, codec.load_plain(request.terms or "") if is_closing else ()))


def covers_of(request: ClientRequest) -> list[NewCover]:
    is_cover = request.kind is RequestKind.COVER and request.terms
    return list(map(NewCover._make, codec.load_plain(request.terms or "") if is_cover else ()))
