"""Recording and withdrawing expiry choices, and keeping them in step with the book."""

from typing import NamedTuple

from sqlalchemy import select

from marginbot.core import delivery, expiry
from marginbot.core.expiry import Method, Part, Request, Stage
from marginbot.core.messages import Message, Refusal, refuse
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.expiry.holders import Holder, expiring, holders, standing_choices
from marginbot.desk.expiry.wording import describe, method_name, readiness
from marginbot.desk.ledger import account_now
from marginbot.desk.markets import market_now

_choices = tables.choices.c


class Position(NamedTuple):
    """A holder, and how often their choices for it have changed: a button carries that count."""

    holder: Holder
    version: int


def position(book: Book, client: str, symbol: str) -> Position:
    code = book.client(client).code
    for holder in holders(book, [code]):
        if key_of(holder.symbol) == key_of(symbol):
            own = _choices.expiry == holder.quote.contract.expiry, _choices.client == code
            rows = book.db.find(tables.choices, *own, _choices.symbol == holder.symbol)
            return Position(holder, sum(2 if row.ended_at else 1 for row in rows))
    for held in account_now(book, code).positions:
        if key_of(held) == key_of(symbol):
            windows = expiry.windows(market_now(book)[held].contract, book.calendar)
            raise refuse("error-choice-early", symbol=held, opens_at=windows[Stage.FINAL].opens_at)
    raise refuse("error-choice-not-held", client=code, symbol=symbol)


def preview(book: Book, client: str, symbol: str, request: Request) -> Message:
    """What the client should know before confirming."""
    holder = position(book, client, symbol).holder
    _check(book, holder, request)
    contract = holder.quote.contract
    part = Part(request.method, request.quantity or abs(holder.position))
    needs = delivery.needs(holder.quote, holder.is_long, part)
    lines = [*readiness(holder, needs)]
    if needs.fee_rials or needs.tax_rials:
        lines.append(Message("expiry-costs", fee=needs.fee_rials, tax=needs.tax_rials))
    if request.method is not Method.PHYSICAL:
        may_lapse = request.method is Method.CASH and holder.is_long and not contract.is_future
        lines.append(Message("expiry-may-lapse" if may_lapse else "expiry-may-turn-physical"))
    elif holder.is_long and expiry.is_out_of_the_money(holder.quote):
        lines.append(Message("expiry-exercise-at-a-loss"))
    return Message(
        "expiry-preview", symbol=holder.symbol, request=_request(request, part), lines=lines
    )


def choose(
    book: Book, client: str, symbol: str, request: Request, version: int | None = None
) -> Message:
    """Records the choice and answers with its receipt.

    `version` comes from a button. Without one the desk is entering it, and the client is told.
    """
    holder, current = position(book, client, symbol)
    _check(book, holder, request)
    contract = holder.quote.contract
    stage = expiry.stage_of(contract, request.method)
    rivals = [
        outcome.choice
        for outcome in holder.chosen
        if outcome.choice and expiry.stage_of(contract, Method(outcome.choice.method)) is stage
    ]
    last = rivals[-1] if rivals else None
    if (
        last
        and Request(last.method, last.quantity, last.out_of_the_money, last.fraction) == request
    ):
        return _receipt(last.id, request, holder)
    if version is not None and version != current:
        raise refuse("error-stale-button")

    left = abs(holder.position) - (request.quantity or abs(holder.position))
    for rival in reversed(rivals):
        if rival.method == request.method or left <= 0:
            book.db.update(tables.choices, rival.id, ended_at=book.now)
        else:
            left -= rival.quantity or left
    receipt = book.db.insert(
        tables.choices,
        client=holder.client,
        symbol=holder.symbol,
        expiry=contract.expiry,
        is_long=holder.is_long,
        **request._asdict(),
        standing_method=request.method,
        standing=0,
        at=book.now,
        actor=book.actor,
    )
    book.record("choice", holder.client, receipt=receipt, symbol=holder.symbol, **request._asdict())
    holder = _settled(book, holder)
    message = _receipt(receipt, request, holder)
    if version is None:
        notify(book, Kind.CHOICE, holder.client, Message("notice-choice", **message.values))
    return message


def withdraw(book: Book, client: str, symbol: str, version: int | None = None) -> Message:
    """Withdraws the choices of every stage that is still open."""
    holder, current = position(book, client, symbol)
    contract = holder.quote.contract
    standing = [outcome.choice for outcome in holder.chosen if outcome.choice]
    if version is not None and version != current:
        raise refuse("error-stale-button")
    if not standing:
        raise refuse("error-no-choice", symbol=holder.symbol)
    stages = {choice.id: expiry.stage_of(contract, Method(choice.method)) for choice in standing}
    ending = [number for number, stage in stages.items() if stage in holder.open_stages]
    if not ending:
        _check_open(book, holder, stages[standing[-1].id])
    book.db.update(tables.choices, _choices.id.in_(ending), ended_at=book.now)
    book.record("choice-withdrawn", holder.client, receipts=ending, symbol=holder.symbol)
    values = {"symbol": holder.symbol, "lines": describe(_settled(book, holder))}
    message = Message("notice-choice-withdrawn", **values)
    if version is None:
        notify(book, Kind.CHOICE, holder.client, message)
    return message


def follow(book: Book) -> None:
    """Tells clients whose choice a trade or a closing price has changed."""
    if not book.db.first(select(_choices.id).where(_choices.ended_at.is_(None)).limit(1)):
        return
    market, windows = market_now(book), expiring(book)
    standing = standing_choices(book, {market[symbol].contract.expiry for symbol in windows}, None)
    for holder in holders(book, sorted({client for client, _ in standing})):
        own = standing.pop((holder.client, holder.symbol), [])
        flipped = [choice.id for choice in own if choice.is_long != holder.is_long]
        if flipped:
            book.db.update(tables.choices, _choices.id.in_(flipped), ended_at=book.now)
        if _note_standing(book, holder) or flipped:
            _tell_of_change(book, holder.client, holder.symbol, describe(holder))
    for (client, symbol), own in standing.items():
        book.db.update(tables.choices, _choices.id.in_([c.id for c in own]), ended_at=book.now)
        _tell_of_change(book, client, symbol, [Message("expiry-position-gone")])


def _tell_of_change(book: Book, client: str, symbol: str, lines: list[Message]) -> None:
    book.record("choice-followed", client, symbol=symbol)
    message = Message("notice-choice-changed", symbol=symbol, lines=lines)
    notify(book, Kind.CHOICE, client, message, topic=f"choice:{symbol}")


def _settled(book: Book, holder: Holder) -> Holder:
    """The holder after their own change, of which they need no further notice."""
    holder = position(book, holder.client, holder.symbol).holder
    _note_standing(book, holder)
    n = tables.notices.c
    reminders = (n.client == holder.client) & (n.kind == Kind.EXPIRY_AT_STAKE)
    if not any(other.at_stake_rials for other in holders(book, [holder.client])):
        book.db.update(tables.notices, reminders, due_at=None, sms_due_at=None, phone_due_at=None)
    return holder


def _note_standing(book: Book, holder: Holder) -> bool:
    changes = [
        {"id": choice.id, "standing_method": part.method.value, "standing": part.quantity}
        for part, _, choice in holder.chosen
        if choice and part != (choice.standing_method, choice.standing)
    ]
    book.db.update_all(tables.choices, changes)
    return bool(changes)


def _check(book: Book, holder: Holder, request: Request) -> None:
    _check_open(book, holder, expiry.stage_of(holder.quote.contract, request.method))
    if reason := expiry.why_not(holder.quote, holder.position, request):
        raise Refusal(reason)


def _check_open(book: Book, holder: Holder, stage: Stage) -> None:
    if stage not in holder.open_stages:
        cutoff = holder.windows[stage].cutoff
        raise refuse(
            "error-choice-late" if cutoff <= book.now else "error-choice-sent", cutoff=cutoff
        )


def _request(request: Request, part: Part) -> Message:
    return Message(
        "expiry-request",
        method=method_name(request.method),
        quantity=part.quantity,
        is_maximum=request.quantity is None,
        out_of_the_money=request.out_of_the_money,
        fraction=request.fraction,
    )


def _receipt(number: int, request: Request, holder: Holder) -> Message:
    part = Part(request.method, request.quantity or abs(holder.position))
    return Message(
        "expiry-receipt",
        receipt=str(number),
        symbol=holder.symbol,
        request=_request(request, part),
        lines=describe(holder),
    )
