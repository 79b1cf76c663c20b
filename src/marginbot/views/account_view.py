"""One client's account as of now, with what they can do about a shortfall."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Status
from marginbot.core.calls import CallState
from marginbot.db import tables
from marginbot.db.tables import MarginCall
from marginbot.desk.book import Book
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.calls.status import AccountStatus, current_calls, statuses
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.liquidation.order import orders_of
from marginbot.views.cures import ClosingTrade, CoverOptions, CureFinder, CureOptions
from marginbot.views.portfolio import Portfolio, closed_last, portfolio
from marginbot.views.statement import StatementDay, statement_days


class Uncalled(NamedTuple):
    """The account is short of required margin, but has no call."""

    covers: CoverOptions


class Called(NamedTuple):
    """The account has a call, and there is still time to meet it."""

    deadline: datetime
    options: CureOptions


class Overdue(NamedTuple):
    """The call's deadline has passed. `orders` are what remains to be filled."""

    deadline: datetime
    orders: list[ClosingTrade]


Shortfall = Uncalled | Called | Overdue


class AccountView(NamedTuple):
    """`pending_rials` is what an expiry is about to pay in or, if negative, to take."""

    portfolio: Portfolio
    shortfall: Shortfall | None
    pending_rials: int
    last_statement: StatementDay | None

    @property
    def withdrawable_rials(self) -> int:
        """The excess can be withdrawn, less any money that an expiry is about to take."""
        return max(0, self.portfolio.status.margin.excess_rials + min(0, self.pending_rials))


class ClientCard(NamedTuple):
    """The account as its client sees it, with what only the desk sees."""

    account: AccountView
    phone: str | None
    linked_chats: int
    calls: list[MarginCall]
    closed_last: list[str]


class Headline(NamedTuple):
    name: str
    status: AccountStatus


def account_view(book: Book, client: str) -> AccountView:
    held = portfolio(book, client)
    return AccountView(
        portfolio=held,
        shortfall=_shortfall(book, held.status),
        pending_rials=_pending_rials(book, held.client),
        last_statement=next(iter(statement_days(book, held.client, 1)), None),
    )


def headlines(book: Book, clients: Sequence[str]) -> list[Headline]:
    return [Headline(book.client(each.client).name, each) for each in statuses(book, clients)]


def client_card(book: Book, code: str) -> ClientCard:
    client = book.client(code)
    return ClientCard(
        account=account_view(book, client.code),
        phone=dialled(client.phone),
        linked_chats=book.db.count(tables.links, tables.links.c.client == client.code, IS_LINKED),
        calls=current_calls(book, tables.calls.c.client == client.code),
        closed_last=closed_last(client),
    )


def _shortfall(book: Book, status: AccountStatus) -> Shortfall | None:
    if status.shown_status in (Status.NORMAL, Status.UNPRICED):
        return None
    call, finder = status.open_call, CureFinder(book, [status.client])
    if call is None:
        return Uncalled(finder.covers(status))
    if call.state == CallState.OPEN and book.now < call.deadline:
        return Called(call.deadline, finder.options(status))
    orders = orders_of(book, [call.id])[call.id]
    unfilled = [ClosingTrade(o.symbol, o.side, o.remaining) for o in orders if o.remaining]
    return Overdue(call.deadline, unfilled)


def _pending_rials(book: Book, client: str) -> int:
    c = tables.cash.c
    later = c.day >= book.today, c.client == client, c.at > book.now, c.settles.is_not(None)
    return int(book.db.value(select(func.sum(c.amount)).where(*later)) or 0)
