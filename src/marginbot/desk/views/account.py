"""One client's account: where it stands now, and on past days."""

import json
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.calls import ACTIVE
from marginbot.core.market import Basis, Quote
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of, tidy
from marginbot.db import tables
from marginbot.db.store import Record, counts
from marginbot.desk import calls, ledger
from marginbot.desk.book import Book
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.contact.phoning import dialled
from marginbot.desk.instructions import reach_of
from marginbot.desk.markets import market_now
from marginbot.desk.orders import order_line, orders_of
from marginbot.desk.standing import figures
from marginbot.desk.views.alerts import WaysOut

_statements = tables.statements.c


class StatementDay(NamedTuple):
    day: date
    row: Record


def status_word(status: str) -> Message:
    return Message(f"term-status-{status}")


def status(book: Book, client: str) -> Message:
    row, market = book.client(client), market_now(book)
    account = ledger.account_now(book, row.code)
    verdict = judge(account, market)
    active = calls.current(
        book, tables.calls.c.client == row.code, tables.calls.c.state.in_(ACTIVE)
    )
    pending = _pending_rials(book, row.code)

    lines = [_call(book, call, account, verdict) for call in active]
    if verdict.status is Status.UNPRICED:
        lines.append(Message("account-unpriced", symbols=", ".join(verdict.unpriced)))
    elif verdict.shortfall_rials and not active:
        lines.append(Message("account-short", shortfall=verdict.shortfall_rials))
        lines += WaysOut(book, [row.code]).covers(row.code, account, verdict.shortfall_rials)
    # Money that an expiry is about to take cannot be withdrawn meanwhile.
    withdrawable = max(0, verdict.excess_rials + min(0, pending))
    money = [Message("account-figures", withdrawable=withdrawable, **figures(verdict))]
    for day, last in statement_days(book, row.code, 1):
        money.append(Message("account-day", day=day, **signed(last.gain - last.fees)))
    if pending:
        money.append(Message("account-pending", **signed(pending)))
    positions = [_position(market[symbol], n) for symbol, n in sorted(account.positions.items())]
    positions += [
        Message("account-cover", short=s, other=o, quantity=n)
        for (s, o), n in account.covers.items()
    ]
    held = (
        Message("account-positions", lines=positions)
        if positions
        else Message("account-no-positions")
    )
    return Message(
        "account-status",
        name=row.name,
        client=row.code,
        status=status_word(verdict.status),
        light=Message("term-light", status="margin_call" if active else verdict.status),
        parts=[Message("term-paragraph", lines=part) for part in (lines, money, [held]) if part],
        day=book.last_close and book.last_close.day,
    )


def signed(amount: int) -> dict[str, object]:
    """People read "loss" more surely than a minus sign."""
    return {"sign": "plus" if amount > 0 else "minus" if amount else "zero", "amount": abs(amount)}


def _call(book: Book, call: Record, account: Account, verdict: Judgement) -> Message:
    orders = [order for order in orders_of(book, [call.id])[call.id] if order.remaining]
    lines = [order_line(order.symbol, order.side, order.remaining) for order in orders]
    values = {"shortfall": verdict.shortfall_rials, "deadline": call.deadline}
    if call.state == "open":
        return Message(
            "account-call", ways=WaysOut(book, [call.client]).lines(call.client, account), **values
        )
    return Message("account-liquidating", lines=lines, count=len(lines), **values)


def _position(quote: Quote, quantity: int) -> Message:
    return Message(
        "account-position", is_long=quantity > 0, quantity=abs(quantity), **priced(quote)
    )


def priced(quote: Quote) -> dict[str, object]:
    basis = Basis.PUBLISHED if quote.price is None else quote.basis
    return {
        "symbol": quote.contract.symbol,
        "price": Message("term-price", price=quote.price, basis=basis),
    }


def _pending_rials(book: Book, client: str) -> int:
    c = tables.cash.c
    later = c.day >= book.today, c.client == client, c.at > book.now, c.settles.is_not(None)
    return int(book.db.value(select(func.sum(c.amount)).where(*later, counts(tables.cash))) or 0)


def statement_days(book: Book, client: str, days: int) -> list[StatementDay]:
    """Oldest first."""
    closed = {close.id: close.day for close in book.closes(limit=days)}
    rows = book.db.find(
        tables.statements, _statements.close_id.in_(closed), _statements.client == client
    )
    return sorted(
        (StatementDay(closed[row.close_id], row) for row in rows), key=lambda found: found.day
    )


def for_desk(book: Book, client: str) -> Message:
    """The client's own view, and how the desk can reach them."""
    row = book.client(client)
    linked = book.db.count(tables.links, tables.links.c.client == row.code, IS_LINKED)
    lines = [Message("account-contact", phone=dialled(row.phone), chats=linked)]
    for call in calls.current(book, tables.calls.c.client == row.code):
        state = Message(f"term-call-{call.state}")
        lines.append(
            Message(
                "account-call-state", state=state, notice=reach_of(call), is_repeat=call.is_repeat
            )
        )
    if row.close_last:
        lines.append(Message("account-close-last", symbols=", ".join(json.loads(row.close_last))))
    return Message("account-for-desk", status=status(book, row.code), lines=lines)


def search(book: Book, text: str, phone: str | None, limit: int = 10) -> list[Record]:
    """By code, by phone, or by part of a name."""
    c = tables.clients.c
    exact = book.db.find(
        tables.clients, (func.upper(c.code) == key_of(text).upper()) | (c.phone == (phone or ""))
    )
    name = func.replace(func.replace(c.name, " ", ""), "\u200c", "")
    alike = select(tables.clients).where(name.icontains(key_of(text), autoescape=True))
    found = exact or (book.db.rows(alike.order_by(c.name).limit(limit)) if key_of(text) else ())
    if not found:
        raise refuse("error-unknown-client", client=tidy(text))
    return list(found[:limit])
