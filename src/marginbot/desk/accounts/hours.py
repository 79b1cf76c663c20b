"""When trading ends, given that some contracts have their own hours and futures a second market."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, time

from sqlalchemy import func, select

from marginbot.core.calendar import Session
from marginbot.core.jalali import TEHRAN
from marginbot.core.market import Market
from marginbot.db import tables
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.markets import held_now, market_now
from marginbot.desk.book import Book


def has_own_hours(market: Market) -> bool:
    return any(quote.contract.rules.session_ends for quote in market.values())


def earliest_end(book: Book, symbols: Iterable[str], market: Market) -> time | None:
    """Return when the first of these contracts stops trading, if that is not the usual hour."""
    usual = book.calendar.hours.ends
    ends = min((market[s].contract.rules.session_ends or usual for s in symbols), default=usual)
    return None if ends == usual else ends


def compensatory_end(book: Book, day: date) -> datetime | None:
    """Return when that day's compensatory market ends, if the desk has ordered in one."""
    c = tables.compensatory_markets.c
    found: datetime | None = book.db.value(select(func.max(c.ends_at)).where(c.day == day))
    return found.astimezone(TEHRAN) if found else None


def sessions_end(book: Book, day: date) -> datetime:
    """Return when the last of the contracts that clients hold stops trading on that day."""
    ends_at, c = book.calendar.session(day).ends_at, tables.contracts.c
    in_rules = any(rules.session_ends for rules in book.policy.rule_book.sets.values())
    if not (in_rules or book.db.exists(tables.contracts, c.session_ends.is_not(None))):
        return ends_at
    market = market_now(book)
    own = {market[symbol].contract.rules.session_ends for symbol in held_now(book) & market.keys()}
    return max([ends_at, *(book.calendar.session(day, ends).ends_at for ends in own)])


def trading_end(book: Book, day: date) -> datetime:
    """Return the instant after which no trade of that day is expected."""
    ends_at = sessions_end(book, day)
    return max(ends_at, compensatory_end(book, day) or ends_at)


class CallSessions:
    """Gives the session in which a call is due. A compensatory market prolongs it."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._known: dict[tuple[date, str | None], Session] = {}

    def of(self, call: MarginCall) -> Session:
        key = call.day, call.session_ends
        if key not in self._known:
            calendar = self._book.calendar
            ends = time.fromisoformat(call.session_ends) if call.session_ends else None
            session = calendar.session_after(call.day, ends)
            later = compensatory_end(self._book, calendar.shift(call.day, 1)) or session.ends_at
            self._known[key] = replace(session, ends_at=max(session.ends_at, later))
        return self._known[key]
