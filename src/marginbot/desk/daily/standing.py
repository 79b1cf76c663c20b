"""What a close has to tell each client, short of a margin call."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from sqlalchemy import select

from marginbot.core.account import Judgement, Status
from marginbot.core.calls import COVERED
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.accounts.ledger import Entry
from marginbot.desk.accounts.markets import market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify

# While the desk catches up on old days, their notices wait for the next close to supersede them.
_CATCH_UP_DELAY = timedelta(minutes=2)


def figures(verdict: Judgement) -> dict[str, int]:
    return {
        "balance": verdict.balance_rials,
        "required": verdict.required_rials,
        "minimum": verdict.minimum_rials,
        "shortfall": verdict.shortfall_rials,
    }


class StandingNews:
    def __init__(self, book: Book, day: date, base: ClosedDay | None, market: Market) -> None:
        self._book, self._day = book, day
        self.called: dict[str, Judgement] = {}
        self.unpriced: dict[str, Judgement] = {}
        is_behind = book.calendar.session_after(day).ends_at <= book.now
        self.delay = _CATCH_UP_DELAY if is_behind else timedelta()
        self._cushion = (1 + book.policy.warning_cushion).as_integer_ratio()
        self._new_terms = new_terms(market_of(book, base), market) if base else {}
        c, links, chats = tables.calls.c, tables.links, tables.chats
        told = select(c.client).where(c.day == (base and base.day), c.state.in_(COVERED))
        self._told_of_cure = set(book.db.values(told))
        daily = select(links.c.client).join(chats).where(chats.c.daily_statement)
        self._wants_statement = set(book.db.values(daily.where(links.c.ended_at.is_(None))))

    def consider(self, entry: Entry, verdict: Judgement) -> None:
        client, status, old = entry.client, verdict.status, entry.statement
        was = old[5] if old else Status.NORMAL
        if status is Status.NORMAL:
            if was != Status.NORMAL and was != Status.UNPRICED:
                if client not in self._told_of_cure:
                    self._tell(Kind.ADVICE, client, "notice-recovered", verdict)
            elif self._is_thin(verdict[0], verdict[1]) and not (
                old and self._is_thin(old[1], old[4])
            ):
                self._tell(Kind.ADVICE, client, "notice-warning", verdict)
        elif status is Status.MARGIN_CALL:
            self.called[client] = verdict
        elif status is Status.UNPRICED:
            self.unpriced[client] = verdict
        elif was != Status.AT_RISK:
            self._tell(Kind.AT_RISK, client, "notice-at-risk", verdict)

        if client in self._wants_statement:
            self._tell(Kind.STATEMENT, client, "notice-statement", verdict)
        if self._new_terms:
            held = entry.settlement.account.positions
            tell_of_terms(self._book, self._day, client, held, self._new_terms)

    def _is_thin(self, balance: int, required: int) -> bool:
        numerator, denominator = self._cushion
        return balance * denominator < required * numerator

    def _tell(self, kind: Kind, client: str, key: str, verdict: Judgement) -> None:
        message = Message(key, day=self._day, status=verdict.status, **figures(verdict))
        notify(self._book, kind, client, message, delay=self.delay)


def tell_of_unpriced(book: Book, day: date, unpriced: Mapping[str, Judgement]) -> None:
    lines = [
        Message("desk-unpriced-line", client=client, symbols=", ".join(verdict.unpriced))
        for client, verdict in unpriced.items()
    ]
    if lines:
        alert_desk(book, Message("desk-unpriced", day=day, lines=first_lines(lines)), "unpriced")


def tell_of_terms(
    book: Book, day: date, client: str, held: Iterable[str], terms: Mapping[str, Message]
) -> None:
    if lines := [terms[symbol] for symbol in held if symbol in terms]:
        notify(book, Kind.NEWS, client, Message("notice-terms", day=day, lines=lines))


def new_terms(before: Market, market: Market) -> dict[str, Message]:
    changed = {}
    for symbol in before.keys() & market.keys():
        old, new = before[symbol].contract, market[symbol].contract
        if old.expiry == new.expiry and (old.size, old.strike) != (new.size, new.strike):
            changed[symbol] = Message(
                "notice-terms-line",
                symbol=symbol,
                is_future=new.is_future,
                old_size=old.size,
                size=new.size,
                old_strike=old.strike,
                strike=new.strike,
            )
    return changed
