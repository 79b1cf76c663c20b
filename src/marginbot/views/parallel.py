"""Where the book and the back office disagree at the last close, for a broker running both."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Status
from marginbot.core.messages import Conflict
from marginbot.db import tables
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.doubts import register


class Disagreement(NamedTuple):
    """One account. A figure that the back office did not give is taken to be ours."""

    client: str
    balance: int
    their_balance: int
    required: int
    their_required: int
    status: Status
    their_status: Status
    positions: list[Doubt]


class Comparison(NamedTuple):
    day: date
    has_snapshots: bool
    accounts: int
    calls: int
    disagreements: list[Disagreement]


def compare(book: Book) -> Comparison:
    """Compare the last close with the back office. The accounts whose status differs come first."""
    last = book.last_close
    if last is None:
        raise Conflict.because("error-no-close")
    kinds = register.of_kind(DoubtKind.DIFFERENCE, DoubtKind.MARGIN_DIFFERENCE)
    by_client = defaultdict(list)
    for doubt in register.live_doubts(book, kinds, tables.doubts.c.day == last.day):
        by_client[doubt.client or ""].append(doubt)
    s = tables.statements.c
    columns = s.client, s.balance, s.required, s.minimum, s.status, func.coalesce(s.pending, 0)
    query = select(*columns).where(s.close_id == last.id)
    closed = {client: figures for client, *figures in book.db.rows(query) if client in by_client}
    found = [
        _disagreement(client, doubts, *closed.get(client, (0, 0, 0, Status.NORMAL, 0)))
        for client, doubts in sorted(by_client.items())
    ]
    reported = (tables.reported_balances, tables.reported_positions)
    return Comparison(
        day=last.day,
        has_snapshots=any(book.db.exists(table, table.c.day == last.day) for table in reported),
        accounts=sum(last.totals[status] for status in Status),
        calls=last.totals[Status.MARGIN_CALL],
        disagreements=sorted(found, key=lambda each: each.status is each.their_status),
    )


def _disagreement(
    client: str,
    doubts: list[Doubt],
    balance: int,
    required: int,
    minimum: int,
    status: Status,
    pending: int,
) -> Disagreement:
    """Their status is what their balance and margin give, at our ratio of minimum to required."""
    gaps = {d.kind: (d.theirs or 0) - (d.ours or 0) for d in doubts if d.symbol is None}
    their_balance = balance + gaps.get(DoubtKind.DIFFERENCE, 0)
    their_required = required + gaps.get(DoubtKind.MARGIN_DIFFERENCE, 0)
    if their_balance + pending >= their_required:
        theirs = Status.NORMAL
    elif required and (their_balance + pending) * required >= minimum * their_required:
        theirs = Status.AT_RISK
    else:
        theirs = Status.MARGIN_CALL
    positions = [doubt for doubt in doubts if doubt.symbol]
    return Disagreement(
        client, balance, their_balance, required, their_required, status, theirs, positions
    )
