"""The JSON of `status`. Amounts are in rials."""

from dataclasses import dataclass
from datetime import date

from marginbot.core.account import Status
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, statuses
from marginbot.desk.expiry.withdrawable import Withdrawable


@dataclass(frozen=True)
class PositionModel:
    symbol: str
    quantity: int


@dataclass(frozen=True)
class AccountModel:
    client: str
    balance: int
    required: int
    minimum: int
    shortfall: int
    status: Status
    positions: list[PositionModel]
    pending: int
    withdrawable: int


@dataclass(frozen=True)
class AccountsModel:
    day: date | None
    accounts: list[AccountModel]


def accounts(book: Book, client: str | None = None) -> AccountsModel:
    """Return one client's account, or every account, as of now."""
    clients = None if client is None else [book.client(client).code]
    withdrawable = Withdrawable(book, clients)
    found = [_account(status, withdrawable) for status in statuses(book, clients)]
    return AccountsModel(book.last_close.day if book.last_close else None, found)


def account(book: Book, client: str) -> AccountModel:
    [found] = accounts(book, client).accounts
    return found


def _account(status: AccountStatus, withdrawable: Withdrawable) -> AccountModel:
    margin, positions = status.margin, sorted(status.account.positions.items())
    return AccountModel(
        client=status.client,
        balance=status.balance_rials,
        required=margin.required_rials,
        minimum=margin.minimum_rials,
        shortfall=margin.shortfall_rials,
        status=status.shown_status,
        positions=[PositionModel(symbol, quantity) for symbol, quantity in positions],
        pending=status.pending_rials,
        withdrawable=withdrawable.rials(status.settled, margin),
    )
