"""The calls that stand, and the one rule for which status an account is shown in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from marginbot.core.account import Account, Judgement, Status
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.market import Market
from marginbot.db import tables
from marginbot.db.store import IN_LIST_LIMIT, Condition
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.ledger import SettledAccount, accounts_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book

_calls = tables.calls.c
_UNMET = _calls.state.in_([*ACTIVE, CallState.UNRESOLVED])


@dataclass(frozen=True, slots=True)
class AccountStatus:
    """An account as it is now. `open_call` is the call that the client has yet to meet.

    The balance in `account` and `margin` counts what is pending, and `market` is the client's own.
    """

    settled: SettledAccount
    market: Market
    margin: Judgement
    open_call: MarginCall | None

    @property
    def client(self) -> str:
        return self.settled.client

    @property
    def account(self) -> Account:
        return self.settled.with_pending

    @property
    def balance_rials(self) -> int:
        """The true balance, which leaves out what is pending."""
        return self.settled.account.balance_rials

    @property
    def pending_rials(self) -> int:
        return self.settled.pending_rials

    @property
    def shown_status(self) -> Status:
        return self.shown_for(self.margin)

    def shown_for(self, margin: Judgement) -> Status:
        """A call lasts until required margin is restored, even above the minimum."""
        is_called = self.open_call is not None and margin.status is not Status.NORMAL
        return Status.MARGIN_CALL if is_called else margin.status


def current_calls(book: Book, *where: Condition) -> list[MarginCall]:
    """Return the calls of the last closed day. That day's close ended all earlier ones."""
    if book.last_close is None:
        return []
    stands = _calls.day == book.last_close.day, _calls.state != CallState.WITHDRAWN
    return book.db.find(MarginCall, *stands, *where)


def active_calls(book: Book) -> list[MarginCall]:
    """Return the calls that are open or being liquidated."""
    return current_calls(book, _calls.state.in_(ACTIVE))


def statuses(book: Book, clients: Sequence[str] | None = None) -> Iterator[AccountStatus]:
    """Judge those clients' accounts, or every account, as of now."""
    only = [_calls.client.in_(clients)] if clients and len(clients) <= IN_LIST_LIMIT else []
    unmet = {call.client: call for call in current_calls(book, _UNMET, *only)}
    market = market_now(book)
    for settled in accounts_now(book, clients):
        margin = settled.judge(market)
        call = None if margin.status is Status.NORMAL else unmet.get(settled.client)
        yield AccountStatus(settled, settled.own_market(market), margin, call)


def status_of(book: Book, client: str) -> AccountStatus:
    return next(statuses(book, [book.client(client).code]))
