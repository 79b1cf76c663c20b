"""The notices of a close other than its calls: warnings, recoveries and changed terms."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from sqlalchemy import select

from marginbot.core.account import Judgement, Status
from marginbot.core.calls import COVERED
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.accounts.ledger import SettledAccount
from marginbot.desk.accounts.markets import market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.expiry.notices import pending_line

# While the desk catches up on old days, their notices wait for the next close to supersede them.
_CATCH_UP_DELAY = timedelta(minutes=2)
# A notice that release 1.0 queued has no pending amount, so one that has it needs another text.
_WITH_PENDING = {
    "notice-call": "notice-call-pending",
    "notice-at-risk": "notice-at-risk-pending",
    "notice-warning": "notice-warning-pending",
    "notice-recovered": "notice-recovered-pending",
    "notice-statement": "notice-statement-pending",
    "notice-correction": "notice-correction-pending",
}


def amounts(judgement: Judgement, pending_rials: int) -> dict[str, int]:
    """Name an account's amounts. The judgement counts what is pending, and "balance" does not."""
    return {
        "balance": judgement.balance_rials - pending_rials,
        "required": judgement.required_rials,
        "minimum": judgement.minimum_rials,
        "shortfall": judgement.shortfall_rials,
        "pending": pending_rials,
    }


def figures(judgement: Judgement, pending_rials: int = 0) -> dict[str, object]:
    """Return an account's amounts as the values of a message."""
    return {**amounts(judgement, pending_rials), "pending": pending_line(pending_rials)}


def with_figures(
    key: str, values: Mapping[str, object], judgement: Judgement, pending_rials: int
) -> Message:
    """Make a notice that ends with an account's figures."""
    key = _WITH_PENDING[key] if pending_rials else key
    return Message(key, **{**values, **figures(judgement, pending_rials)})


class StatusNotices:
    """Sees each account of a close, queues its notices, and collects those to be called."""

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

    def consider(self, settled: SettledAccount, judgement: Judgement) -> None:
        client, status, old = settled.client, judgement.status, settled.statement
        was = old.status if old else Status.NORMAL
        if status is Status.NORMAL:
            if was is Status.AT_RISK or was is Status.MARGIN_CALL:
                if client not in self._told_of_cure:
                    self._tell(Kind.ADVICE, settled, "notice-recovered", judgement)
            elif self._is_thin(judgement.balance_rials, judgement.required_rials) and not (
                old and self._is_thin(old.balance + (old.pending or 0), old.required)
            ):
                self._tell(Kind.ADVICE, settled, "notice-warning", judgement)
        elif status is Status.MARGIN_CALL:
            self.called[client] = judgement
        elif status is Status.UNPRICED:
            self.unpriced[client] = judgement
        elif was != Status.AT_RISK:
            self._tell(Kind.AT_RISK, settled, "notice-at-risk", judgement)

        if client in self._wants_statement:
            self._tell(Kind.STATEMENT, settled, "notice-statement", judgement)
        if self._new_terms:
            held = settled.account.positions
            tell_of_terms(self._book, self._day, client, held, self._new_terms)

    def _is_thin(self, balance: int, required: int) -> bool:
        """Whether the balance is within the broker's warning cushion of required margin."""
        numerator, denominator = self._cushion
        return balance * denominator < required * numerator

    def _tell(self, kind: Kind, settled: SettledAccount, key: str, judgement: Judgement) -> None:
        values = {"day": self._day, "status": judgement.status}
        message = with_figures(key, values, judgement, settled.pending_rials)
        notify(self._book, kind, settled.client, message, delay=self.delay)


def tell_of_unpriced(book: Book, day: date, unpriced: Mapping[str, Judgement]) -> None:
    lines = [
        Message("desk-unpriced-line", client=client, symbols=", ".join(judgement.unpriced))
        for client, judgement in unpriced.items()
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
