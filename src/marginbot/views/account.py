"""One client's account: where it stands now, and on past days."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.market import Market, PriceSource, Quote
from marginbot.core.messages import Message, NotFound
from marginbot.core.names import key_of, tidy
from marginbot.db import codec, tables
from marginbot.db.tables import Client, MarginCall
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.calls.status import current_calls
from marginbot.desk.calls.status_notices import figures
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.liquidation.instructions import reach_of
from marginbot.desk.liquidation.orders import order_line, orders_of
from marginbot.views.alerts import CureOptions

_statements = tables.statements.c


class StatementDay(NamedTuple):
    day: date
    row: tables.Statement


class Holding(NamedTuple):
    symbol: str
    underlying: str
    is_closed_last: bool


def status_word(status: str) -> Message:
    return Message(f"term-status-{status}")


def paragraphs(*parts: Sequence[Message]) -> list[Message]:
    return [Message("term-paragraph", lines=lines) for lines in parts if lines]


def uncovered_call(book: Book, client: str, judgement: Judgement) -> MarginCall | None:
    """The call that the client has yet to meet. Climbing back above the minimum ends none."""
    c = tables.calls.c
    found = current_calls(book, c.client == client, c.state.in_([*ACTIVE, CallState.UNRESOLVED]))
    return found[-1] if found and judgement.status is not Status.NORMAL else None


def status(book: Book, client: str) -> Message:
    row, market = book.client(client), market_now(book)
    account = ledger.account_now(book, row.code)
    judgement = judge(account, market)
    call = uncovered_call(book, row.code, judgement)
    day = book.last_close and book.last_close.day
    return Message(
        "account-status",
        name=row.name,
        client=row.code,
        headline=_headline(judgement, call),
        parts=paragraphs(
            [*_to_do(book, row.code, account, judgement, call), *unpriced_note(judgement)],
            _money(book, row.code, judgement),
            _positions(account, market),
            [Message("account-as-of", day=day)] if day else [],
        ),
    )


def overview(book: Book, clients: Sequence[str]) -> list[Message]:
    """A line for each account."""
    market, lines = market_now(book), []
    for entry in ledger.accounts_now(book, clients):
        judgement = judge(entry.account, market)
        headline = _headline(judgement, uncovered_call(book, entry.client, judgement))
        who = {"client": entry.client, "name": book.client(entry.client).name}
        lines.append(Message("account-overview", headline=headline, **who))
    return lines


def _headline(judgement: Judgement, call: MarginCall | None) -> Message:
    return Message(
        "account-headline",
        light=Message("term-light", status=Status.MARGIN_CALL if call else judgement.status),
        state="called" if call else judgement.status,
    )


def _to_do(
    book: Book, client: str, account: Account, judgement: Judgement, call: MarginCall | None
) -> list[Message]:
    shortfall = judgement.shortfall_rials
    if call is None:
        if judgement.status in (Status.NORMAL, Status.UNPRICED):
            return []
        short = Message("account-short", shortfall=shortfall, status=judgement.status)
        return [short, *CureOptions(book, [client]).covers(client, account, shortfall)]
    values = {"shortfall": shortfall, "deadline": call.deadline}
    if call.state == CallState.OPEN and book.now < call.deadline:
        ways = CureOptions(book, [client]).lines(client, account)
        return [Message("account-call", ways=ways, **values)]
    orders = [order for order in orders_of(book, [call.id])[call.id] if order.remaining]
    lines = [order_line(order.symbol, order.side, order.remaining) for order in orders]
    overdue = Message("account-overdue", **values)
    return [overdue, Message("account-liquidating", lines=lines)] if lines else [overdue]


def unpriced_note(judgement: Judgement) -> list[Message]:
    symbols = ", ".join(judgement.unpriced)
    return [Message("account-unpriced", symbols=symbols)] if symbols else []


def _money(book: Book, client: str, judgement: Judgement) -> list[Message]:
    pending = _pending_rials(book, client)
    # Money that an expiry is about to take cannot be withdrawn meanwhile.
    withdrawable = max(0, judgement.excess_rials + min(0, pending))
    lines = [
        Message("account-figures", **figures(judgement)),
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
    basis = PriceSource.PUBLISHED if quote.price is None else quote.source
    return {
        "symbol": quote.contract.symbol,
        "price": Message("term-price", price=quote.price, basis=basis),
    }


def _pending_rials(book: Book, client: str) -> int:
    c = tables.cash.c
    later = c.day >= book.today, c.client == client, c.at > book.now, c.settles.is_not(None)
    return int(book.db.value(select(func.sum(c.amount)).where(*later)) or 0)


def statement_days(book: Book, client: str, days: int) -> list[StatementDay]:
    """Oldest first."""
    closed = {close.id: close.day for close in book.closes(limit=days)}
    rows = book.db.find(
        tables.Statement, _statements.close_id.in_(closed), _statements.client == client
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
        raise NotFound.because("account-no-statement")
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
    for call in current_calls(book, tables.calls.c.client == row.code):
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


def search(book: Book, text: str, phone: str | None, limit: int = 10) -> list[Client]:
    """By code, by phone, or by part of a name."""
    c = tables.clients.c
    exact = book.db.find(
        tables.Client, (func.upper(c.code) == key_of(text).upper()) | (c.phone == (phone or ""))
    )
    name = func.replace(func.replace(c.name, " ", ""), "\u200c", "")
    alike = name.icontains(key_of(text), autoescape=True)
    found = exact or (
        book.db.find(Client, alike, order_by=[c.name], limit=limit) if key_of(text) else ()
    )
    if not found:
        raise NotFound.because("error-unknown-client", client=tidy(text))
    return list(found[:limit])
