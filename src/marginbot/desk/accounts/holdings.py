"""The shares that clients hold, as the back office last reported them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.account import Account
from marginbot.core.covers import frozen_shares
from marginbot.core.market import Market
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.book import Book


class Shares(NamedTuple):
    total: int = 0
    blocked: int = 0


def holdings_of(book: Book, clients: Sequence[str]) -> dict[str, dict[str, Shares]]:
    """Return each client's latest holdings, by the key of the share's symbol."""
    h = tables.holdings.c
    query = select(h.client, h.symbol_key, h.shares, h.blocked).order_by(h.day, h.id)
    found: dict[str, dict[str, Shares]] = defaultdict(dict)
    for some in chunks(clients):
        rows = book.db.rows(query.where(h.client.in_(some), h.day <= book.today))
        for client, symbol_key, total, blocked in rows:
            found[client][symbol_key] = Shares(total, blocked)
    return dict(found)


def free_shares(held: Mapping[str, Shares], account: Account, market: Market) -> dict[str, int]:
    """Return the shares that are neither blocked nor already frozen for a cover."""
    frozen = frozen_shares(account.covers, market)
    return {key: shares.total - max(shares.blocked, frozen[key]) for key, shares in held.items()}
