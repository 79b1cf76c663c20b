"""One client's status and positions. It imports little, so that `status CLIENT` starts quickly."""

from datetime import date
from typing import NamedTuple

from marginbot.core.market import Quote
from marginbot.db import codec
from marginbot.db.tables import Client
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, status_of


class Position(NamedTuple):
    """A short position's quantity is negative."""

    symbol: str
    quantity: int
    quote: Quote
    is_closed_last: bool


class Portfolio(NamedTuple):
    """An account as of now, at the prices of `closed_day`."""

    client: str
    name: str
    status: AccountStatus
    positions: list[Position]
    closed_day: date | None


def portfolio(book: Book, code: str) -> Portfolio:
    client, market = book.client(code), market_now(book)
    status, last = status_of(book, client.code), closed_last(client)
    held = [
        Position(symbol, quantity, market[symbol], symbol in last)
        for symbol, quantity in sorted(status.account.positions.items())
    ]
    day = book.last_close.day if book.last_close else None
    return Portfolio(client.code, client.name, status, held, day)


def positions(book: Book, client: str) -> list[Position]:
    return portfolio(book, client).positions


def closed_last(client: Client) -> list[str]:
    """Return the symbols that the client wants a liquidation to touch last."""
    return list(codec.load_plain(client.close_last or "[]"))
