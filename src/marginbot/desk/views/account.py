"""One client's account: where it stands now, and on past days."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.market import Basis, Market, Quote
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of, tidy
from marginbot.db import codec, tables
from marginbot.db.store import Record, counts
from marginbot.desk import calls
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.contact.phoning import dialled
from marginbot.desk.daily.standing import figures
from marginbot.desk.liquidation.instructions import reach_of
from marginbot.desk.liquidation.orders import order_line, orders_of
from marginbot.desk.views.alerts import WaysOut

_statements = tables.statements.c


class StatementDay(NamedTuple):
    day: date
    row: Record


class Holding(NamedTuple):
    symbol: str
    underlying: str
    is_closed_last: bool


def status_word(status: str) -> Message:
    return Message(f"term-status-{status}")


def paragraphs(*parts: Sequence[Message]) -> list[Message]:
    return [Message("term-paragraph", lines=lines) for lines in parts if lines]


def uncovered_call(book: Book, client: str, verdict: Judgement) -> Record | None:
    """The call that the client has yet to meet. Climbing back above the minimum ends none."""
    c = tables.calls.c
    found = calls.current(book, c.client == client, c.state.in_([*ACTIVE, CallState.UNRESOLVED]))
    return found[-1] if found and verdict.status is not Status.NORMAL else None


def status(book: Book, client: str) -> Message:
    row, market = book.client(client), market_now(book)
    account = ledger.account_now(book, row.code)
    verdict = judge(account, market)
    call = uncovered_call(book, row.code, verdict)
    day = book.last_close and book.last_close.day
    return Message(
        "account-status",
        name=row.name,
        client=row.code,
        headline=_headline(verdict, call),
        parts=paragraphs(
            [*_to_do(book, row.code, account, verdict, call), *unpriced_note(verdict)],
            _money(book, row.code, verdict),
            _positions(account, market),
            [Message("account-as-of", day=day)] if day else [],
        ),
    )


def overview(book: Book, clients: Sequence[str]) -> list[Message]:
    """A line for each account."""
    market, lines = market_now(book), []
    for entry in ledger.entries_now(book, clients):
        verdict = judge(entry.settlement.account, market)
        headline = _headline(verdict, uncovered_call(book, entry.client, verdict))
        who = {"client": entry.client, "name": book.client(entry.client).name}
        lines.append(Message("account-overview", headline=headline, **who))
    return lines


def _headline(verdict: Judgement, call: Record | None) -> Message:
    return Message(
        "account-headline",
        light=Message("term-light", status=Status.MARGIN_CALL if call else verdict.status),
        state="called" if call else verdict.status,
    )


def _to_do(
    book: Book, client: str, account: Account, verdict: Judgement, call: Record | None
) -> list[Message]:
    shortfall = verdict.shortfall_rials
    if call is None:
        if verdict.status in (Status.NORMAL, Status.UNPRICED):
            return []
        short = Message("account-short", shortfall=shortfall, status=verdict.status)
        return [short, *WaysOut(book, [client]).covers(client, account, shortfall)]
    values = {"shortfall": shortfall, "deadline": call.deadline}
    if call.state == CallState.OPEN and book.now < call.deadline:
        ways = WaysOut(book, [client]).lines(client, account)
        return [Message("account-call", ways=ways, **values)]
    orders = [order for order in orders_of(book, [call.id])[call.id] if order.remaining]
    lines = [order_line(order.symbol, order.side, order.remaining) for order in orders]
    overdue = Message("account-overdue", **values)
    return [overdue, Message("account-liquidating", lines=lines)] if lines else [overdue]


def unpriced_note(verdict: Judgement) -> list[Message]:
    symbols = ", ".join(verdict.unpriced)
    return [Message("account-unpriced", symbols=symbols)] if symbols else []


def _money(book: Book, client: str, verdict: Judgement) -> list[Message]:
    pending = _pending_rials(book, client)
    # Money that an expiry is about to take cannot be withdrawn meanwhile.
    withdrawable = max(0, verdict.excess_rials + min(0, pending))
    lines = [
        Message("account-figures", **figures(verdict)),
        Message("account-withdrawable", amount=withdrawable),
    ]
    if pending:
        lines.append(Message("account-pending", **signed(pending)))
    for day, last in statement_days(book, client, 1):
        lines.append(Message("account-day", day=day, **signed(last.gain)))
        lines += steps(premium=last.premium, fees=-last.fees)
    return lines


def _positions(account: Account, market: Market) -> list[Message]:
    lines = [_position(market[symbol], n) for symbol, n in sorted(account.positions.items())]
    lines += [
        Message("account-cover", short=short, other=other, quantity=count)
        for (short, other), count in account.covers.items()
    ]
    return [Message("account-positions" if lines else "account-no-positions"), *lines]


def steps(**amounts: int) -> list[Message]:
    """What moved a balance, leaving out what did not."""
    return [Message("account-step", what=what, **signed(n)) for what, n in amounts.items() if n]


def signed(amount: int) -> dict[str, object]:
    """People read "loss" more surely than a minus sign."""
    return {"sign": "plus" if amount > 0 else "minus" if amount else "zero", "amount": abs(amount)}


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


def statement(book: Book, client: str, count: int, skip: int = 0) -> tuple[Message, bool]:
    """So many days, latest first, and whether there are earlier ones."""
    row = book.client(client)
    found = statement_days(book, row.code, skip + count + 1)[::-1]
    days = found[skip : skip + count]
    if not days:
        raise refuse("account-no-statement")
    entries = [
        [
            Message(
                "account-statement-day",
                day=day,
                light=Message("term-light", status=closed.status),
                status=status_word(closed.status),
            ),
            *steps(gain=closed.gain, premium=closed.premium, fees=-closed.fees, cash=closed.cash),
            Message("account-statement-close", balance=closed.balance, required=closed.required),
        ]
        for day, closed in days
    ]
    who = {"name": row.name, "client": row.code}
    return Message("account-statement", days=paragraphs(*entries), **who), len(found) > skip + count


def holdings(book: Book, client: str) -> list[Holding]:
    row, market = book.client(client), market_now(book)
    last = codec.load_plain(row.close_last or "[]")
    return [
        Holding(symbol, market[symbol].contract.underlying, symbol in last)
        for symbol in sorted(ledger.account_now(book, row.code).positions)
    ]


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
        lines.append(
            Message("account-close-last", symbols=", ".join(codec.load_plain(row.close_last)))
        )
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
