"""One client's account as of now, with what they can do about a shortfall."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from marginbot.core.account import Status
from marginbot.core.after_expiry import AfterExpiry
from marginbot.core.calls import CallState
from marginbot.db import tables
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.extra_margins import ExtraMarginTerms, extra_margin_of
from marginbot.desk.book import Book
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.calls.status import AccountStatus, current_calls, statuses
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.expiry.positions import expiring_positions
from marginbot.desk.expiry.withdrawable import Withdrawable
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
    """`after_expiry` is set once requests have opened for one of the positions."""

    portfolio: Portfolio
    shortfall: Shortfall | None
    withdrawable_rials: int
    last_statement: StatementDay | None
    extra_margin: ExtraMarginTerms
    after_expiry: AfterExpiry | None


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
    status, expiring = held.status, expiring_positions(book, [held.client])
    return AccountView(
        portfolio=held,
        shortfall=_shortfall(book, status),
        withdrawable_rials=Withdrawable(book, [held.client]).rials(status.settled, status.margin),
        last_statement=next(iter(statement_days(book, held.client, 1)), None),
        extra_margin=extra_margin_of(book, held.client),
        after_expiry=expiring[0].afterwards if expiring else None,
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
