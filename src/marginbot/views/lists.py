"""The desk's lists. Each pairs typed rows with its name, its note and the wording of a row."""

from datetime import date

from marginbot.core.account import Status
from marginbot.core.calls import ACTIVE
from marginbot.core.messages import Message
from marginbot.db.tables import Doubt, Notice
from marginbot.desk.accounts.extra_margins import ExtraMarginTerms, extra_margins
from marginbot.desk.book import Book
from marginbot.views import what_if
from marginbot.views.listing import Listing
from marginbot.views.rows.accounts import AccountRow, ExposureRow, account_rows, exposure_rows
from marginbot.views.rows.calendar import CalendarRow, calendar_rows
from marginbot.views.rows.calls import CallRow, OrderRow, call_rows, order_list
from marginbot.views.rows.contact import (
    ContactRow,
    LinkRow,
    UnreachedRow,
    link_rows,
    notice_rows,
    unlinked_rows,
    unreached_rows,
)
from marginbot.views.rows.doubts import doubt_rows
from marginbot.views.rows.imports import ImportRow, difference_rows, import_rows
from marginbot.views.rows.record import RecordRow, record_rows
from marginbot.views.statement import StatementDay, statement_days
from marginbot.views.wording import cells
from marginbot.views.wording.calendar import estimates
from marginbot.views.wording.what_if import price_move


def accounts(book: Book) -> Listing[AccountRow]:
    return Listing("accounts", account_rows(book), cells=cells.account)


def at_risk(book: Book) -> Listing[AccountRow]:
    return Listing("at-risk", account_rows(book, Status.AT_RISK), cells=cells.account)


def exposure(book: Book) -> Listing[ExposureRow]:
    return Listing("exposure", exposure_rows(book), cells=cells.exposure)


def extra_margin(book: Book, client: str | None = None) -> Listing[ExtraMarginTerms]:
    code = None if client is None else book.client(client).code
    rows = [terms for terms in extra_margins(book) if code in (None, terms.client)]
    return Listing("extra-margins", rows, cells=cells.extra_margin)


def stress(book: Book, scenario: what_if.Scenario) -> Listing[what_if.StressRow]:
    rows = what_if.stress(book, scenario)
    total = sum(row.shortfall_rials for row in rows)
    note = Message("list-stress-note", move=price_move(scenario), count=len(rows), total=total)
    return Listing("stress", rows, note, cells.stressed)


def margin_calls(book: Book) -> Listing[CallRow]:
    rows = call_rows(book)
    deadline = next((row.call.deadline for row in rows if row.call.state in ACTIVE), None)
    note = Message("list-calls-note", deadline=deadline) if deadline else None
    return Listing("calls", rows, note, cells.margin_call)


def orders(book: Book) -> Listing[OrderRow]:
    found = order_list(book)
    note = Message("list-orders-note", updated_at=found.updated_at)
    if found.paused:
        note = Message("list-orders-paused", note=note, clients=", ".join(found.paused))
    return Listing("orders", found.rows, note, cells.order)


def unreached(book: Book) -> Listing[UnreachedRow]:
    rows = unreached_rows(book)
    note = Message("list-unreached-note") if rows else None
    return Listing("unreached", rows, note, cells.unreached)


def unlinked(book: Book) -> Listing[ContactRow]:
    return Listing("unlinked", unlinked_rows(book))


def links(book: Book, client: str | None = None) -> Listing[LinkRow]:
    return Listing("links", link_rows(book, client), cells=cells.link)


def notices(book: Book) -> Listing[Notice]:
    return Listing("notices", notice_rows(book), cells=cells.notice)


def differences(book: Book) -> Listing[Doubt]:
    rows = difference_rows(book)
    note = Message("list-differences-note") if rows else None
    return Listing("differences", rows, note, cells.difference)


def imports(book: Book, limit: int | None = 50, number: int | None = None) -> Listing[ImportRow]:
    return Listing("imports", import_rows(book, limit, number), cells=cells.imported)


def doubts(book: Book) -> Listing[Doubt]:
    rows = doubt_rows(book)
    return Listing("doubts", rows, Message("list-doubts-note") if rows else None, cells.doubt)


def calendar(book: Book, days: int = 14) -> Listing[CalendarRow]:
    note = estimates(book.calendar.estimates(book.today, days))
    return Listing("calendar", calendar_rows(book, days), note, cells.calendar_day)


def statement(book: Book, client: str, days: int = 10) -> Listing[StatementDay]:
    return Listing("statement", statement_days(book, client, days), cells=cells.statement_day)


def record(book: Book, client: str, first: date | None, last: date | None) -> Listing[RecordRow]:
    return Listing("record", record_rows(book, client, first, last), cells=cells.record_entry)
