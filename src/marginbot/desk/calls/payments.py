"""What called clients have paid since the close that called them."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import select

from marginbot.db import tables
from marginbot.desk.accounts.ledger import SettledAccount
from marginbot.desk.book import Book

_cash = tables.cash.c


def paid_since_close(book: Book, accounts: Sequence[SettledAccount]) -> Counter[str]:
    """Return each client's deposits less withdrawals, where that is more than nothing.

    The cash of an expiry is no payment, and neither is a rise that only a snapshot shows.
    """
    paid: Counter[str] = Counter()
    for settled in accounts:
        rest, rials = settled.unexplained, settled.settlement.cash_rials
        if rials and not (rest and rest.early):
            paid[settled.client] = rials - (rest.rials if rest else 0)
    if paid and book.last_close:
        has_moved = _cash.settles.is_not(None), _cash.at.between(book.last_close.cutoff, book.now)
        for client, rials in book.db.rows(select(_cash.client, _cash.amount).where(*has_moved)):
            if client in paid:
                paid[client] -= rials
    return +paid
