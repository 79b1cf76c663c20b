"""Recording and withdrawing expiry choices, and keeping them in step with the book."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core import expiry
from marginbot.core.expiry import Method, Request, Stage
from marginbot.core.messages import Conflict, Message, NotFound, Outdated, Refusal, refuse
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import Choice
from marginbot.desk.accounts.ledger import account_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.expiry import wording
from marginbot.desk.expiry.positions import (
    ExpiringPosition,
    expiring,
    holders,
    request_of,
    standing_choices,
)
from marginbot.desk.expiry.results import BOTH_STAGES

_choices = tables.choices.c
_VERSIONS = 10**6


class Position(NamedTuple):
    """`version` changes with the position and with its choices. A button carries it."""

    holder: ExpiringPosition
    version: int


def position(book: Book, client: str, symbol: str) -> Position:
    code = book.client(client).code
    for holder in holders(book, [code]):
        if key_of(holder.symbol) == key_of(symbol):
            expires = holder.quote.contract.expiry
            own = _choices.expiry == expires, _choices.client == code
            rows = book.db.find(tables.Choice, *own, _choices.symbol == holder.symbol)
            changes = sum(2 if row.ended_at else 1 for row in rows)
            state = f"{expires} {holder.position} {changes}"
            return Position(holder, zlib.crc32(state.encode()) % _VERSIONS)
    for held in account_now(book, code).positions:
        if key_of(held) == key_of(symbol):
            windows = expiry.windows(market_now(book)[held].contract, book.calendar)
            raise Conflict.because(
                "error-choice-early", symbol=held, opens_at=windows[Stage.FINAL].opens_at
            )
    raise NotFound.because("error-choice-not-held", client=code, symbol=symbol)


def preview(
    book: Book, client: str, symbol: str, request: Request, *, is_split: bool = False
) -> Message:
    """What the client should know before confirming."""
    holder = position(book, client, symbol).holder
    requests = _checked(book, holder, request, is_split)
    displaced = _displaced(holder, requests)
    kept = [o.choice for o in holder.chosen if o.choice and o.choice not in displaced]
    parts = expiry.resolve_requests(
        holder.quote, holder.position, [*map(request_of, kept), *requests]
    )
    choices = [*kept, *(None for _ in requests)]
    chosen = [holder.outcome(part, choice) for part, choice in zip(parts, choices, strict=True)]
    return wording.preview(replace(holder, chosen=chosen), requests, displaced)


def choose(
    book: Book,
    client: str,
    symbol: str,
    request: Request,
    version: int | None = None,
    *,
    is_split: bool = False,
    is_phoned: bool = False,
) -> Message:
    """Records the choice and answers with its receipt. A split makes the rest physical.

    `version` comes from a button. Without one, or `is_phoned`, the desk is entering the choice,
    and the client is told.
    """
    holder, current = position(book, client, symbol)
    requests = _checked(book, holder, request, is_split)
    latest = _in_stages_of(holder, requests)[-len(requests) :]
    if [request_of(choice) for choice in latest] == requests:
        return wording.receipt(holder, requests, [choice.id for choice in latest])
    _check_version(version, current)

    _end(book, _displaced(holder, requests))
    numbers = [_record(book, holder, each) for each in requests]
    message = wording.receipt(_settled(book, holder), requests, numbers)
    if version is None or is_phoned:
        notify(book, Kind.CHOICE, holder.client, Message("notice-choice", **message.values))
    return message


def withdraw(
    book: Book, client: str, symbol: str, version: int | None = None, *, is_phoned: bool = False
) -> Message:
    """Withdraws the choices of every stage that is still open."""
    holder, current = position(book, client, symbol)
    _check_version(version, current)
    check_withdrawal(book, holder)
    ending = withdrawable(holder)
    _end(book, ending)
    numbers = [choice.id for choice in ending]
    book.audit("choice-withdrawn", holder.client, receipts=numbers, symbol=holder.symbol)
    lines = wording.describe(_settled(book, holder))
    message = Message("notice-choice-withdrawn", symbol=holder.symbol, lines=lines)
    if version is None or is_phoned:
        notify(book, Kind.CHOICE, holder.client, message)
    return message


def check_withdrawal(book: Book, holder: ExpiringPosition) -> None:
    if withdrawable(holder):
        return
    if holder.chosen:
        _check_open(book, holder, holder.stage_of(holder.chosen[-1].part.method))
    if holder.awaiting_cash:
        _check_open(book, holder, Stage.CASH)
    raise NotFound.because("error-no-choice", symbol=holder.symbol)


def withdrawable(holder: ExpiringPosition) -> list[Choice]:
    return [
        choice
        for _, _, choice in holder.chosen
        if choice and holder.stage_of(choice.method) in holder.open_stages
    ]


def follow(book: Book) -> None:
    """Tells clients whose choice a trade or a closing price has changed."""
    closed_through = book.last_close.day if book.last_close else book.today
    recent = _choices.expiry >= closed_through - BOTH_STAGES, _choices.ended_at.is_(None)
    if not book.db.exists(tables.choices, *recent):
        return
    market = market_now(book)
    expiries = {
        symbol: market[symbol].contract.expiry
        for symbol, windows in expiring(book).items()
        if windows[Stage.FINAL].day >= closed_through
    }
    standing = {
        key: live
        for key, own in standing_choices(book, set(expiries.values()), None).items()
        if (live := [choice for choice in own if choice.expiry == expiries.get(key[1])])
    }
    for holder in holders(book, sorted({client for client, _ in standing})):
        own = standing.pop((holder.client, holder.symbol), [])
        flipped = [choice for choice in own if choice.is_long != holder.is_long]
        _end(book, flipped)
        if _note_standing(book, holder) or flipped:
            lines, brief = wording.describe(holder), wording.in_brief(holder)
            _tell_of_change(book, holder.client, holder.symbol, lines, brief)
    # A choice outlives the result that ends its position: that result may yet be reversed.
    for client, symbol in sorted(standing.keys() - _ended_by_results(book, closed_through)):
        _end(book, standing[client, symbol])
        gone = [Message("expiry-position-gone")]
        _tell_of_change(book, client, symbol, gone, gone)


def _ended_by_results(book: Book, closed_through: date) -> set[tuple[str, str]]:
    m = tables.position_entries
    posted = m.c.settles >= closed_through - BOTH_STAGES
    return {(row[0], row[1]) for row in book.db.rows(select(m.c.client, m.c.symbol).where(posted))}


def _checked(
    book: Book, holder: ExpiringPosition, request: Request, is_split: bool
) -> list[Request]:
    requests, held = [request], abs(holder.position)
    if is_split:
        if request.method is Method.PHYSICAL or not 0 < (request.quantity or held) < held:
            raise refuse("expiry-bad-split", most=held - 1)
        requests.append(Request(Method.PHYSICAL, held - (request.quantity or held)))
    for each in requests:
        _check_open(book, holder, holder.stage_of(each.method))
        if reason := expiry.why_not(holder.quote, holder.position, each):
            raise Refusal(reason)
    return requests


def _check_open(book: Book, holder: ExpiringPosition, stage: Stage) -> None:
    if stage not in holder.open_stages:
        cutoff = holder.windows[stage].cutoff
        raise refuse(
            "error-choice-late" if cutoff <= book.now else "error-choice-sent", cutoff=cutoff
        )


def _check_version(version: int | None, current: int) -> None:
    if version is not None and version != current:
        raise Outdated.because("error-stale-button")


def _in_stages_of(holder: ExpiringPosition, requests: Sequence[Request]) -> list[Choice]:
    stages = {holder.stage_of(request.method) for request in requests}
    return [c for _, _, c in holder.chosen if c and holder.stage_of(c.method) in stages]


def _displaced(holder: ExpiringPosition, requests: Sequence[Request]) -> list[Choice]:
    """A request replaces one for the same method, and any for which no contract is left."""
    held = abs(holder.position)
    left = dict.fromkeys(Stage, held)
    for request in requests:
        left[holder.stage_of(request.method)] -= request.quantity or held
    displaced = []
    for rival in reversed(_in_stages_of(holder, requests)):
        stage = holder.stage_of(rival.method)
        if left[stage] <= 0 or any(rival.method == request.method for request in requests):
            displaced.append(rival)
        else:
            left[stage] -= rival.quantity or left[stage]
    return displaced[::-1]


def _record(book: Book, holder: ExpiringPosition, request: Request) -> int:
    receipt = book.db.insert(
        tables.choices,
        client=holder.client,
        symbol=holder.symbol,
        expiry=holder.quote.contract.expiry,
        is_long=holder.is_long,
        **request._asdict(),
        standing_method=request.method,
        standing=0,
        at=book.now,
        actor=book.actor,
    )
    book.audit("choice", holder.client, receipt=receipt, symbol=holder.symbol, **request._asdict())
    return receipt


def _end(book: Book, choices: Sequence[Choice]) -> None:
    book.db.update_all(tables.choices, [{"id": c.id, "ended_at": book.now} for c in choices])


def _tell_of_change(
    book: Book, client: str, symbol: str, lines: list[Message], brief: list[Message]
) -> None:
    book.audit("choice-followed", client, symbol=symbol)
    message = Message("notice-choice-changed", symbol=symbol, lines=lines, outcomes=brief)
    notify(book, Kind.CHOICE, client, message, topic=f"choice:{symbol}")


def _settled(book: Book, before: ExpiringPosition) -> ExpiringPosition:
    """The holder after their own change, of which they need no further notice."""
    own = holders(book, [before.client])
    [holder] = [other for other in own if other.symbol == before.symbol]
    _note_standing(book, holder)
    if not any(other.at_stake_rials and other.open_stages for other in own):
        n = tables.notices.c
        urgent = (n.client == holder.client) & (n.kind == Kind.EXPIRY_AT_STAKE)
        unsent = urgent & n.due_at.is_not(None) & (n.outcome == "queued")
        book.db.update(tables.notices, unsent, outcome="superseded")
        book.db.update(tables.notices, urgent, due_at=None, sms_due_at=None, phone_due_at=None)
    return holder


def _note_standing(book: Book, holder: ExpiringPosition) -> bool:
    changes = [
        {"id": choice.id, "standing_method": part.method.value, "standing": part.quantity}
        for part, _, choice in holder.chosen
        if choice and part != (choice.standing_method, choice.standing)
    ]
    book.db.update_all(tables.choices, changes)
    return bool(changes)
