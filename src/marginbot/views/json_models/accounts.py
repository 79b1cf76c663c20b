"""The JSON of `status`. Amounts are in rials."""

from dataclasses import dataclass
from datetime import date

from marginbot.core.account import Status
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, statuses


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


@dataclass(frozen=True)
class AccountsModel:
    day: date | None
    accounts: list[AccountModel]


def accounts(book: Book, client: str | None = None) -> AccountsModel:
    """Return one client's account, or every account, as of now."""
    found = statuses(book, None if client is None else [book.client(client).code])
    return AccountsModel(
        book.last_close.day if book.last_close else None, list(map(_account, found))
    )


def _account(status: AccountStatus) -> AccountModel:
    margin, positions = status.margin, sorted(status.account.positions.items())
    return AccountModel(
        client=status.client,
        balance=margin.balance_rials,
        required=margin.required_rials,
        minimum=margin.minimum_rials,
        shortfall=margin.shortfall_rials,
        status=status.shown_status,
        positions=[PositionModel(symbol, quantity) for symbol, quantity in positions],
    )
