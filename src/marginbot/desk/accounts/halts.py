"""What cannot trade in the session after the last close."""

from marginbot.core.names import key_of
from marginbot.desk.accounts.markets import halted_keys, market_now
from marginbot.desk.book import Book


def halted_now(book: Book) -> set[str]:
    """Return the symbols of the contracts that are halted, alone or with their underlying."""
    halts = halted_keys(book)
    return {
        symbol
        for symbol, quote in (market_now(book) if halts else {}).items()
        if key_of(symbol) in halts or key_of(quote.contract.underlying) in halts
    }
