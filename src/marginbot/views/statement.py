"""An account's figures on past closed days."""

from datetime import date
from typing import NamedTuple

from marginbot.core.account import Status
from marginbot.core.messages import NotFound
from marginbot.db import tables
from marginbot.desk.book import Book


class StatementDay(NamedTuple):
    """What moved the balance that day, and the account at its close, in rials."""

    day: date
    status: Status
    gain: int
    premium: int
    fees: int
    cash: int
    balance: int
    required: int
    minimum: int
    pending: int


class Statement(NamedTuple):
    client: str
    name: str
    days: list[StatementDay]
    has_earlier: bool


def statement_days(book: Book, client: str, count: int) -> list[StatementDay]:
    """Return the client's statements from the last `count` closes, latest first."""
    day_of, s = {close.id: close.day for close in book.closes(limit=count)}, tables.statements.c
    whose = s.close_id.in_(day_of), s.client == book.client(client).code
    days = [
        StatementDay(
            day=day_of[row.close_id],
            status=Status(row.status),
            gain=row.gain,
            premium=row.premium,
            fees=row.fees,
            cash=row.cash,
            balance=row.balance,
            required=row.required,
            minimum=row.minimum,
            pending=row.pending or 0,
        )
        for row in book.db.find(tables.Statement, *whose)
    ]
    return sorted(days, key=lambda found: found.day, reverse=True)


def statement(book: Book, code: str, count: int, skip: int = 0) -> Statement:
    """Return `count` days, latest first, after skipping the latest `skip`."""
    client, end = book.client(code), skip + count
    found = statement_days(book, client.code, end + 1)
    if len(found) <= skip:
        raise NotFound.because("account-no-statement")
    return Statement(client.code, client.name, found[skip:end], has_earlier=len(found) > end)
