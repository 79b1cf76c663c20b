"""The current calls, worst first, with what the desk knows of each."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import case, false, select

from marginbot.core.calls import ACTIVE, COVERED, CallState
from marginbot.core.jalali import at
from marginbot.core.messages import NotFound
from marginbot.db import tables
from marginbot.db.store import Condition, chunks
from marginbot.db.tables import ClientRequest, MarginCall, RequestKind, RequestState
from marginbot.desk.book import Book
from marginbot.desk.calls import release
from marginbot.desk.calls.phone_claims import Claim
from marginbot.desk.liquidation.holds import Hold
from marginbot.views.browsing import Query, Slice, by_id, from_database
from marginbot.views.queues.clients import CLIENT_SORTS, people, with_clients

_calls = tables.calls.c
_requests, _turns = tables.requests.c, tables.phone_calls.c
_IS_CLAIM = (_requests.kind == RequestKind.PAID) & (_requests.state == RequestState.OPEN)
_IS_CLAIMED = _calls.id.in_(select(_requests.call_id).where(_IS_CLAIM))
_REACH = case(
    (_calls.acknowledged_at.is_not(None), "acknowledged"),
    (_calls.delivered_at.is_not(None), "delivered"),
    else_="undelivered",
)
_SORTS = CLIENT_SORTS | {
    "state": _calls.state,
    "shortfall": _calls.shortfall,
    "deadline": _calls.deadline,
    "notice": _REACH,
}
_WORST_FIRST = _calls.state.in_(COVERED), _calls.shortfall.desc(), _calls.client, _calls.id


class CallLine(NamedTuple):
    """`claim` is the client's word that he has paid, and `turn` the latest one on the phone."""

    call: MarginCall
    name: str
    phone: str | None
    claim: ClientRequest | None
    holds: list[Hold]
    paused_until: datetime | None
    turn: Claim | None
    is_being_phoned: bool


def is_current(book: Book) -> Condition:
    """Select the calls of the last closed day."""
    if book.last_close is None:
        return false()
    return (_calls.day == book.last_close.day) & (_calls.state != CallState.WITHDRAWN)


def is_paused(book: Book) -> Condition:
    return _calls.state.in_(ACTIVE) & (_calls.paused_until > book.now)


def call_slice(book: Book, query: Query) -> Slice[CallLine]:
    rows = select(_calls.id).where(is_current(book), *_filters(book, query))
    found = from_database(
        book, with_clients(rows, _calls.client, query), query, _SORTS, _WORST_FIRST
    )
    calls = by_id(book, MarginCall, [number for (number,) in found.records])
    clients = people(book, {call.client for call in calls})
    claims = _claims(book, calls)
    holds, turns, lines = _holds(book, calls), _turns_of(book, calls), []
    for call in calls:
        client = clients[call.client]
        turn, until = turns.get(call.client), call.paused_until
        is_on_hold = call.state in ACTIVE and until is not None and until > book.now
        is_phoned = turn is not None and not turn.outcome and turn.claimed_until > book.now
        known = claims.get(call.id), holds[call.id], until if is_on_hold else None
        lines.append(CallLine(call, client.name, client.phone, *known, turn, is_phoned))
    return found.holding(lines)


def _filters(book: Book, query: Query) -> list[Condition]:
    is_live = _turns.outcome.is_(None), _turns.claimed_until > book.now
    flags = {
        "claimed": _IS_CLAIMED,
        "paused": is_paused(book),
        "phoning": _calls.client.in_(select(_turns.client).where(*is_live)),
        "repeat": _calls.is_repeat.is_(True),
    }
    where: list[Condition] = []
    if state := query.filters.get("state"):
        where.append(_calls.state.in_(ACTIVE if state == "active" else [CallState(state)]))
    if reach := query.filters.get("notice"):
        where.append(_REACH.in_([reach]))
    if flag := query.filters.get("only"):
        where.append(flags[flag])
    return where


def _claims(book: Book, calls: Sequence[MarginCall]) -> dict[int | None, ClientRequest]:
    return {
        claim.call_id: claim
        for some in chunks([call.client for call in calls])
        for claim in book.db.find(ClientRequest, _IS_CLAIM, _requests.client.in_(some))
    }


def _holds(book: Book, calls: Sequence[MarginCall]) -> defaultdict[int, list[Hold]]:
    found = defaultdict[int, list[Hold]](list)
    for some in chunks([call.id for call in calls if call.state is CallState.LIQUIDATING]):
        for live in release.live_orders(book, _calls.id.in_(some)):
            found[live.order.call_id] += live.holds if live.is_held else []
    return found


def _turns_of(book: Book, calls: Sequence[MarginCall]) -> dict[str, Claim]:
    """Return each client's latest turn since the end of the session that led to the calls."""
    if book.last_close is None:
        return {}
    since = _turns.claimed_until >= at(book.last_close.day, book.calendar.hours.ends)
    order = [_turns.claimed_until, _turns.id]
    return {
        turn.client: turn
        for some in chunks([call.client for call in calls])
        for turn in book.db.records(
            Claim, tables.phone_calls, _turns.client.in_(some), since, order_by=order
        )
    }


def call_numbered(book: Book, number: int) -> tuple[MarginCall, str]:
    """Return a call and its client's name."""
    if (call := book.db.get(MarginCall, number)) is None:
        raise NotFound.because("board-call-ended")
    return call, book.client(call.client).name
