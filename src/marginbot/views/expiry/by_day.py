"""Expiring positions by their next cut-off, and the clearing list of each day."""

from collections import defaultdict
from datetime import date, datetime
from typing import NamedTuple

from marginbot.core.expiry import Method, Window, methods_on_offer
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.expiry import choices
from marginbot.desk.expiry.notices import in_brief
from marginbot.desk.expiry.positions import ExpiringPosition, expiring
from marginbot.views.expiry.readiness import OverviewRow, Readiness, overview_rows


class ExpiryRow(NamedTuple):
    """A position without its account, so that thousands of them are light to pass and to keep."""

    client: str
    name: str
    phone: str | None
    symbol: str
    quantity: int
    day: date
    cutoff: datetime
    is_open: bool
    outcome: list[Message]
    readiness: Readiness
    at_stake_rials: int
    cash_needed_rials: int
    shares_needed: int
    lacking_cash_rials: int
    lacking_shares: int
    shortfall_afterwards_rials: int


class ClearingDay(NamedTuple):
    day: date
    cutoff: datetime
    sent_at: datetime | None


class Expiries(NamedTuple):
    """`silent` counts the positions that lose money unless a request is made."""

    rows: list[ExpiryRow]
    today: int
    silent: int
    at_stake_rials: int
    unready_clients: int


class ChoiceForm(NamedTuple):
    """`methods` are those that may still be asked for."""

    position: ExpiringPosition
    version: int
    name: str
    phone: str | None
    methods: list[Method]
    may_withdraw: bool


def expiries(book: Book) -> Expiries:
    """List today's first, then the later days, then the past. In a day the most at stake leads."""
    rows = [_row(book, each) for each in overview_rows(book)]
    return Expiries(
        sorted(rows, key=lambda row: (row.day < book.today, row.day)),
        today=sum(row.day == book.today for row in rows),
        silent=sum(bool(row.at_stake_rials) for row in rows),
        at_stake_rials=sum(row.at_stake_rials for row in rows),
        unready_clients=len({r.client for r in rows if r.lacking_cash_rials or r.lacking_shares}),
    )


def choice_form(book: Book, code: str, symbol: str) -> ChoiceForm:
    client = book.client(code)
    position, version = choices.find_position(book, client.code, symbol)
    offered = methods_on_offer(position.quote, position.is_long)
    methods = [method for method in offered if position.stage_of(method) in position.open_stages]
    may_withdraw = bool(choices.withdrawable(position))
    return ChoiceForm(position, version, client.name, dialled(client.phone), methods, may_withdraw)


def clearing_days(book: Book, most: int = 3) -> list[ClearingDay]:
    """Return the next days on which a contract has a cut-off, starting with today."""
    cutoffs = defaultdict(list)
    for windows in expiring(book).values():
        for window in windows.values():
            if window.day >= book.today:
                cutoffs[window.day].append(window.cutoff)
    days = sorted(cutoffs)[:most]
    stored = book.db.find(tables.ClearingList, tables.clearing_lists.c.day.in_(days))
    sent_at = {each.day: each.sent_at for each in stored}
    return [ClearingDay(day, min(cutoffs[day]), sent_at.get(day)) for day in days]


def _next_window(book: Book, position: ExpiringPosition) -> Window:
    windows = list(position.windows.values())
    return next((window for window in windows if window.day >= book.today), windows[-1])


def _row(book: Book, row: OverviewRow) -> ExpiryRow:
    position, window = row.position, _next_window(book, row.position)
    return ExpiryRow(
        client=position.client,
        name=row.name,
        phone=row.phone,
        symbol=position.symbol,
        quantity=position.quantity,
        day=window.day,
        cutoff=window.cutoff,
        is_open=bool(position.open_stages),
        outcome=in_brief(position),
        readiness=row.readiness,
        at_stake_rials=position.at_stake_rials,
        cash_needed_rials=position.needs.cash_rials,
        shares_needed=position.needs.shares,
        lacking_cash_rials=position.lacking_cash_rials,
        lacking_shares=position.lacking_shares,
        shortfall_afterwards_rials=row.afterwards.margin.shortfall_rials,
    )
