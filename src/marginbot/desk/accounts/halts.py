"""Which contracts cannot trade."""

from marginbot.core.names import key_of
from marginbot.desk.accounts.markets import market_now, prices_on
from marginbot.desk.book import Book


def halted_now(book: Book) -> set[str]:
    day = book.calendar.shift(book.last_close.day, 1) if book.last_close else book.today
    today = prices_on(book, day)
    return {s for s, quote in market_now(book).items() if today.get(key_of(s), quote).halted}
