"""The list of clients, and everything about one of them."""

from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import case, select

from marginbot.core.account import Status
from marginbot.core.calls import ACTIVE
from marginbot.core.messages import Conflict
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall, TrailEntry
from marginbot.desk.book import Book
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.calls.status import statuses
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.expiry.positions import ExpiringPosition, expiring_positions
from marginbot.files.charts import MOST_STATEMENTS
from marginbot.views.account_view import ClientCard, client_card
from marginbot.views.arithmetic import Arithmetic, why
from marginbot.views.browsing import Query, Slice, by_id, from_database, matches
from marginbot.views.queues.clients import CLIENT_SORTS, is_sought
from marginbot.views.rows.record import RecordRow, record_row
from marginbot.views.statement import StatementDay, statement_days

# Each topic of the record has the actions that start with one of these.
TOPICS = {
    "messages": ("notice", "sms", "invite", "link"),
    "talks": ("phone", "request"),
    "calls": ("call", "order"),
    "money": ("deposit", "adopt", "extra"),
    "expiry": ("choice", "expiry"),
}


class ClientRow(NamedTuple):
    """`status` is as of now. The amounts are those of the last close, if the client was in it."""

    client: str
    name: str
    phone: str | None
    status: Status
    balance: int | None
    required: int | None
    shortfall: int | None


class ClientPage(NamedTuple):
    """There is no `arithmetic` before the first close."""

    card: ClientCard
    arithmetic: Arithmetic | None
    days: list[StatementDay]
    expiring: list[ExpiringPosition]
    active_call: MarginCall | None
    paused_until: datetime | None


def client_rows(book: Book, query: Query) -> Slice[ClientRow]:
    c, s, links = tables.clients.c, tables.statements.c, tables.links.c
    closed = (s.client == c.code) & (s.close_id == (book.last_close.id if book.last_close else 0))
    lacking = s.required - s.balance - case((s.pending.is_(None), 0), else_=s.pending)
    shortfall = case((lacking < 0, 0), else_=lacking)
    amounts = {"balance": s.balance, "required": s.required, "shortfall": shortfall}
    rows = select(c.code).where(is_sought(query.search))
    if status := query.filters.get("closed"):
        rows = rows.join(tables.statements, closed).where(s.status == Status(status))
    if chat := query.filters.get("chat"):
        is_linked = c.code.in_(select(links.client).where(IS_LINKED))
        rows = rows.where(is_linked if chat == "linked" else ~is_linked)
    # As subqueries they are read only to sort, and not to count.
    sorts = {
        name: select(amount).where(closed).correlate(tables.clients).scalar_subquery()
        for name, amount in amounts.items()
    }
    found = from_database(book, rows, query, CLIENT_SORTS | sorts, [c.code])
    codes = [code for (code,) in found.records]
    shown = {each.client: each.shown_status for each in statuses(book, codes)}
    details = select(c.code, c.name, c.phone, *amounts.values())
    details = details.outerjoin(tables.statements, closed)
    described = {
        code: ClientRow(code, name, dialled(phone), shown[code], balance, required, short)
        for some in chunks(codes)
        for code, name, phone, balance, required, short in book.db.rows(
            details.where(c.code.in_(some))
        )
    }
    return found.holding(described[code] for code in codes)


def client_page(book: Book, code: str) -> ClientPage:
    card, arithmetic = client_card(book, code), None
    client = card.account.portfolio.client
    with suppress(Conflict):
        arithmetic = why(book, client)
    call = next((call for call in card.calls if call.state in ACTIVE), None)
    until = call.paused_until if call else None
    return ClientPage(
        card,
        arithmetic,
        statement_days(book, client, MOST_STATEMENTS),
        expiring_positions(book, [client]),
        call,
        until if until and until > book.now else None,
    )


def record_page(book: Book, query: Query, client: str) -> Slice[RecordRow]:
    """Return the client's entries in the audit trail, latest first."""
    t = tables.trail.c
    numbers = select(t.id).where(t.client == client)
    numbers = numbers.where(matches(query.search, t.actor, t.action, t.detail))
    if topic := query.filters.get("topic"):
        numbers = numbers.where(t.action.regexp_match(f"^({'|'.join(TOPICS[topic])})"))
    sorts = {"number": t.id, "at": t.id, "actor": t.actor, "event": t.action}
    found = from_database(book, numbers, query, sorts, [t.id.desc()])
    entries = by_id(book, TrailEntry, [number for (number,) in found.records])
    return found.holding(map(record_row, entries))
