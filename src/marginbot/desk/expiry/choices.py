"""Recording and withdrawing expiry choices, and keeping them in step with the book."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core import expiry
from marginbot.core.contracts import Contract
from marginbot.core.expiry import Method, Request, Stage
from marginbot.core.jalali import local_day
from marginbot.core.messages import Conflict, NotFound, Outdated, Refusal, refuse
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import Choice
from marginbot.db.tables.people import NoticeOutcome
from marginbot.desk.accounts.catalog import long_expired
from marginbot.desk.accounts.ledger import account_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.expiry import notices
from marginbot.desk.expiry.positions import (
    ExpiringPosition,
    active_choices,
    expiring,
    expiring_positions,
    last_told,
    request_of,
)
from marginbot.desk.expiry.postings import STAGES_SPAN, PositionKey

_choices = tables.choices.c
_VERSIONS = 10**6


class VersionedPosition(NamedTuple):
    """`version` changes with the position and with its choices. A button carries it."""

    position: ExpiringPosition
    version: int


class Preview(NamedTuple):
    """`position` is as it would stand after the requests, whose outcomes have no choice yet."""

    position: ExpiringPosition
    requests: list[Request]
    displaced: list[Choice]


class Receipt(NamedTuple):
    """The recorded requests, the receipt number of each, and the position as it now stands."""

    position: ExpiringPosition
    requests: list[Request]
    numbers: list[int]


class Withdrawal(NamedTuple):
    """The receipt numbers of the withdrawn choices, and the position as it now stands."""

    position: ExpiringPosition
    numbers: list[int]


def find_position(book: Book, client: str, symbol: str) -> VersionedPosition:
    code = book.client(client).code
    for position in expiring_positions(book, [code]):
        if key_of(position.symbol) == key_of(symbol):
            expires = position.quote.contract.expiry
            own = _choices.expiry == expires, _choices.client == code
            rows = book.db.find(tables.Choice, *own, _choices.symbol == position.symbol)
            changes = sum(2 if row.ended_at else 1 for row in rows)
            state = f"{expires} {position.quantity} {changes}"
            return VersionedPosition(position, zlib.crc32(state.encode()) % _VERSIONS)
    for held in account_now(book, code).positions:
        if key_of(held) == key_of(symbol):
            windows = expiry.windows(market_now(book)[held].contract, book.calendar)
            raise Conflict.because(
                "error-choice-early", symbol=held, opens_at=windows[Stage.FINAL].opens_at
            )
    raise NotFound.because("error-choice-not-held", client=code, symbol=symbol)


def preview(
    book: Book, client: str, symbol: str, request: Request, *, is_split: bool = False
) -> Preview:
    """Work out what a request would do, without recording it."""
    position = find_position(book, client, symbol).position
    requests = _checked(book, position, request, is_split)
    displaced = _displaced(position, requests)
    kept = [choice for choice in position.choices if choice not in displaced]
    parts = expiry.resolve_requests(
        position.quote, position.quantity, [*map(request_of, kept), *requests]
    )
    choices = [*kept, *(None for _ in requests)]
    chosen = [position.outcome(part, choice) for part, choice in zip(parts, choices, strict=True)]
    return Preview(replace(position, chosen=chosen), requests, displaced)


def choose(
    book: Book,
    client: str,
    symbol: str,
    request: Request,
    version: int | None = None,
    *,
    is_split: bool = False,
    is_phoned: bool = False,
) -> Receipt:
    """Record a choice. With `is_split`, the rest of the position is requested as physical.

    A repeated request keeps its receipt. `version` comes from a button. Without one, or with
    `is_phoned`, the desk is entering the choice, so the client is notified.
    """
    found = find_position(book, client, symbol)
    position = found.position
    requests = _checked(book, position, request, is_split)
    latest = _in_stages_of(position, requests)[-len(requests) :]
    if [request_of(choice) for choice in latest] == requests:
        return Receipt(position, requests, [choice.id for choice in latest])
    _check_version(version, found.version)

    _end(book, _displaced(position, requests))
    numbers = [_record(book, position, each) for each in requests]
    after = _after_own_change(book, position)
    if version is None or is_phoned:
        notify(book, Kind.CHOICE, after.client, notices.choice_recorded(after, requests, numbers))
    return Receipt(after, requests, numbers)


def withdraw(
    book: Book, client: str, symbol: str, version: int | None = None, *, is_phoned: bool = False
) -> Withdrawal:
    """Withdraw the choices of every stage that is still open."""
    found = find_position(book, client, symbol)
    position = found.position
    _check_version(version, found.version)
    check_withdrawal(book, position)
    ending = withdrawable(position)
    _end(book, ending)
    numbers = [choice.id for choice in ending]
    book.audit("choice-withdrawn", position.client, receipts=numbers, symbol=position.symbol)
    after = _after_own_change(book, position)
    if version is None or is_phoned:
        notify(book, Kind.CHOICE, after.client, notices.choice_withdrawn(after))
    return Withdrawal(after, numbers)


def check_withdrawal(book: Book, position: ExpiringPosition) -> None:
    if withdrawable(position):
        return
    if position.chosen:
        _check_open(book, position, position.stage_of(position.chosen[-1].part.method))
    if position.awaiting_cash:
        _check_open(book, position, Stage.CASH)
    raise NotFound.because("error-no-choice", symbol=position.symbol)


def withdrawable(position: ExpiringPosition) -> list[Choice]:
    return [c for c in position.choices if position.stage_of(c.method) in position.open_stages]


def reconcile(book: Book) -> None:
    """Bring choices into line with trades and prices, and notify each client whose choice changed.

    A choice ends when its position is closed or changes side.
    """
    closed_through = book.last_close.day if book.last_close else book.today
    recent = _choices.expiry > long_expired(book.calendar, closed_through)
    chosen = select(_choices.symbol, _choices.expiry).where(recent, _choices.ended_at.is_(None))
    if not (expiries := book.db.rows(chosen.distinct())):
        return
    market = market_now(book)
    for symbol, old in expiries:
        if symbol in market and market[symbol].contract.expiry != old:
            _follow_expiry(book, market[symbol].contract, old)
    active = _unsettled_choices(book, closed_through)
    for position in expiring_positions(book, sorted({key.client for key in active})):
        own = active.pop(position.key, [])
        flipped = [choice for choice in own if choice.is_long != position.is_long]
        _end(book, flipped)
        if _save_outcomes(book, position) or flipped:
            _tell_of_change(book, position.key, position)
    # A choice outlives the result that ends its position: that result may yet be reversed.
    for key in sorted(active.keys() - _ended_by_results(book, closed_through)):
        _end(book, active[key])
        _tell_of_change(book, key, None)


def _follow_expiry(book: Book, contract: Contract, old: date) -> None:
    """Move choices to their contract's new expiry.

    Those for an earlier series of the symbol stay, and so do those of a cash stage with results.
    """
    c, r = tables.contracts.c, tables.results.c
    listed = book.db.value(select(func.max(c.listed)).where(c.symbol == contract.symbol))
    own = r.symbol == contract.symbol, r.day >= listed
    last_result = book.db.value(select(func.max(r.day)).where(*own)) or date.min
    same = _choices.symbol == contract.symbol, _choices.expiry == old, _choices.ended_at.is_(None)
    moved = [
        {"id": choice.id, "expiry": contract.expiry}
        for choice in book.db.find(Choice, *same)
        if listed <= local_day(choice.at)
        and (choice.method is not Method.CASH or last_result < local_day(choice.at))
    ]
    book.db.update_all(tables.choices, moved)


def _unsettled_choices(book: Book, closed_through: date) -> dict[PositionKey, list[Choice]]:
    """Return the active choices for contracts whose final day is the last close's or later."""
    market = market_now(book)
    expiries = {
        symbol: market[symbol].contract.expiry
        for symbol, windows in expiring(book).items()
        if windows[Stage.FINAL].day >= closed_through
    }
    return {
        key: live
        for key, own in active_choices(book, set(expiries.values()), None).items()
        if (live := [choice for choice in own if choice.expiry == expiries.get(key.symbol)])
    }


def _ended_by_results(book: Book, closed_through: date) -> set[PositionKey]:
    entries = tables.position_entries.c
    posted = entries.settles >= closed_through - STAGES_SPAN
    query = select(entries.client, entries.symbol).where(posted)
    return {PositionKey(client, symbol) for client, symbol in book.db.rows(query)}


def _checked(
    book: Book, position: ExpiringPosition, request: Request, is_split: bool
) -> list[Request]:
    requests, held = [request], abs(position.quantity)
    if is_split:
        if request.method is Method.PHYSICAL or not 0 < (request.quantity or held) < held:
            raise refuse("expiry-bad-split", most=held - 1)
        requests.append(Request(Method.PHYSICAL, held - (request.quantity or held)))
    for each in requests:
        _check_open(book, position, position.stage_of(each.method))
        if reason := expiry.why_not(position.quote, position.quantity, each):
            raise Refusal(reason)
    return requests


def _check_open(book: Book, position: ExpiringPosition, stage: Stage) -> None:
    if stage not in position.open_stages:
        cutoff = position.windows[stage].cutoff
        raise refuse(
            "error-choice-late" if cutoff <= book.now else "error-choice-sent", cutoff=cutoff
        )


def _check_version(version: int | None, current: int) -> None:
    if version is not None and version != current:
        raise Outdated.because("error-stale-button")


def _in_stages_of(position: ExpiringPosition, requests: Sequence[Request]) -> list[Choice]:
    stages = {position.stage_of(request.method) for request in requests}
    return [c for c in position.choices if position.stage_of(c.method) in stages]


def _displaced(position: ExpiringPosition, requests: Sequence[Request]) -> list[Choice]:
    """A request replaces one for the same method, and any for which no contract is left."""
    held = abs(position.quantity)
    left = dict.fromkeys(Stage, held)
    for request in requests:
        left[position.stage_of(request.method)] -= request.quantity or held
    displaced = []
    for rival in reversed(_in_stages_of(position, requests)):
        stage = position.stage_of(rival.method)
        if left[stage] <= 0 or any(rival.method == request.method for request in requests):
            displaced.append(rival)
        else:
            left[stage] -= rival.quantity or left[stage]
    return displaced[::-1]


def _record(book: Book, position: ExpiringPosition, request: Request) -> int:
    receipt = book.db.insert(
        tables.choices,
        client=position.client,
        symbol=position.symbol,
        expiry=position.quote.contract.expiry,
        is_long=position.is_long,
        method=request.method,
        quantity=request.quantity,
        out_of_the_money=request.out_of_the_money,
        fraction=request.fraction,
        standing_method=request.method,
        standing=0,
        at=book.now,
        actor=book.actor,
    )
    book.audit(
        "choice",
        position.client,
        receipt=receipt,
        symbol=position.symbol,
        method=request.method,
        quantity=request.quantity,
        out_of_the_money=request.out_of_the_money,
        fraction=request.fraction,
    )
    return receipt


def _end(book: Book, choices: Sequence[Choice]) -> None:
    book.db.update_all(tables.choices, [{"id": c.id, "ended_at": book.now} for c in choices])


def _tell_of_change(book: Book, key: PositionKey, position: ExpiringPosition | None) -> None:
    book.audit("choice-followed", key.client, symbol=key.symbol)
    message = notices.choice_changed(key.symbol, position)
    notify(book, Kind.CHOICE, key.client, message, topic=f"choice:{key.symbol}")


def _after_own_change(book: Book, before: ExpiringPosition) -> ExpiringPosition:
    """Reload a position after its client's own change, which needs no notice of a change.

    Urgent reminders stop once the client has nothing left at stake.
    """
    own = expiring_positions(book, [before.client])
    [position] = [other for other in own if other.symbol == before.symbol]
    _save_outcomes(book, position)
    if not any(other.at_stake_rials and other.open_stages for other in own):
        n = tables.notices.c
        urgent = (n.client == position.client) & (n.kind == Kind.EXPIRY_AT_STAKE)
        unsent = urgent & n.due_at.is_not(None) & (n.outcome == NoticeOutcome.QUEUED)
        book.db.update(tables.notices, unsent, outcome=NoticeOutcome.SUPERSEDED)
        book.db.update(tables.notices, urgent, due_at=None, sms_due_at=None, phone_due_at=None)
    return position


def _save_outcomes(book: Book, position: ExpiringPosition) -> bool:
    """Store what each choice now amounts to, and say whether any differs from what was told."""
    changes = [
        {"id": o.choice.id, "standing_method": o.part.method.value, "standing": o.part.quantity}
        for o in position.chosen
        if o.choice and o.part != last_told(o.choice)
    ]
    book.db.update_all(tables.choices, changes)
    return bool(changes)
