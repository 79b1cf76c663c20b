"""The halts that keep contracts from trading."""

from collections import Counter
from typing import NamedTuple

from marginbot.core.names import key_of
from marginbot.desk.accounts.markets import halted_keys, market_now
from marginbot.desk.book import Book


class Halt(NamedTuple):
    """`contracts` counts those that are halted with an underlying. A contract has none."""

    symbol: str
    contracts: int | None


def halt_list(book: Book) -> list[Halt]:
    """Return the halted underlyings, and the contracts that are halted alone, until they expire."""
    halts, found = halted_keys(book), Counter[str]()
    for symbol, quote in market_now(book).items():
        contract = quote.contract
        if book.calendar.on_or_after(contract.expiry) < book.today:
            continue
        if key_of(contract.underlying) in halts:
            found[contract.underlying] += 1
        elif key_of(symbol) in halts:
            found[symbol] = 0
    return [Halt(symbol, found[symbol] or None) for symbol in sorted(found)]
