"""Every account, and what they hold together."""

from collections import Counter, defaultdict
from typing import NamedTuple

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.contracts import ContractType
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.directory import names
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.status import statuses


class AccountRow(NamedTuple):
    client: str
    name: str
    status: Status
    margin: Judgement
    pending_rials: int


class ExposureRow(NamedTuple):
    """`long` and `short` count the contracts open on each side, by type."""

    underlying: str
    accounts: int
    long: Counter[ContractType]
    short: Counter[ContractType]
    required_rials: int


def account_rows(book: Book, only: Status | None = None) -> list[AccountRow]:
    """Return every account, or those shown in one status, largest shortfall first."""
    name = names(book)
    rows = [
        AccountRow(each.client, name[each.client], shown, each.margin, each.pending_rials)
        for each in statuses(book)
        if (shown := each.shown_status) is only or only is None
    ]
    return sorted(rows, key=lambda row: -row.margin.shortfall_rials)


def exposure_rows(book: Book) -> list[ExposureRow]:
    """Return the totals of each underlying, largest required margin first.

    Judging each underlying alone is exact, since a cover never spans two.
    """
    market, accounts, required = market_now(book), Counter[str](), Counter[str]()
    long: dict[str, Counter[ContractType]] = defaultdict(Counter)
    short: dict[str, Counter[ContractType]] = defaultdict(Counter)
    for settled in ledger.accounts_now(book):
        account, own_market = settled.account, settled.own_market(market)
        parts: dict[str, dict[str, int]] = defaultdict(dict)
        for symbol, quantity in account.positions.items():
            contract = market[symbol].contract
            parts[contract.underlying][symbol] = quantity
            (long if quantity > 0 else short)[contract.underlying][contract.type] += abs(quantity)
        for underlying, held in parts.items():
            accounts[underlying] += 1
            part = Account(0, held, account.covers)
            required[underlying] += judge(part, own_market).required_rials
    return [
        ExposureRow(underlying, accounts[underlying], long[underlying], short[underlying], rials)
        for underlying, rials in required.most_common()
    ]
