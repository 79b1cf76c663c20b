"""An expiry that the exchange puts off: whether it still can be, and telling the holders."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, first_lines, notify


class Postponement(NamedTuple):
    old_expiry: date
    expiry: date


def is_settled(book: Book, symbol: str, expiry: date) -> bool:
    """Say whether results have named the contract at that expiry, or have let it lapse."""
    r, entries = tables.results, tables.position_entries
    return book.db.exists(r, r.c.symbol == symbol, r.c.day >= expiry) or book.db.exists(
        entries, entries.c.symbol == symbol, entries.c.settles >= expiry
    )


def tell_holders(book: Book, postponed: Mapping[str, Postponement]) -> None:
    for settled in accounts_now(book) if postponed else ():
        lines = [
            Message("notice-postponed-line", symbol=symbol, **postponed[symbol]._asdict())
            for symbol in sorted(postponed.keys() & settled.account.positions.keys())
        ]
        if lines:
            message = Message("notice-postponed", lines=first_lines(lines))
            notify(book, Kind.NEWS, settled.client, message)
