"""Who is due a phone call, what each has at stake, and when he may be tried."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, exists, func, select, true

from marginbot.core.calls import ACTIVE
from marginbot.db import tables
from marginbot.db.store import Condition, chunks
from marginbot.db.tables import RequestKind, RequestState
from marginbot.desk.book import Book
from marginbot.desk.calls.phone_claims import Claim, Outcome, todays_claims
from marginbot.desk.contact.notices import Kind
from marginbot.desk.expiry.positions import expiring_positions

_FIRST_PAUSE, _SHORTEST_PAUSE = timedelta(minutes=10), timedelta(minutes=3)
_MOST_DOUBLINGS = 3
_REST_AFTER_SPEAKING = timedelta(hours=1)
# A deadline that is nearer than this, or past, is no more urgent.
_LEAST_TIME_LEFT = timedelta(minutes=10)
_notices, _calls, _requests = tables.notices.c, tables.calls.c, tables.requests.c
_IS_OF_EXPIRY = _notices.kind == Kind.EXPIRY_AT_STAKE.value
WANTS_CALL_BACK = (_requests.kind == RequestKind.CALL_BACK) & (_requests.state == RequestState.OPEN)


class Stake(NamedTuple):
    """A call's shortfall, or what a holder loses in `symbols` by making no request."""

    rials: int
    deadline: datetime
    symbols: tuple[str, ...] = ()


class QueueEntry(NamedTuple):
    """All that there is to tell one client, and whether an officer may take him now."""

    account: int
    client: str
    name: str
    phone: str | None
    call: Stake | None
    expiries: list[Stake]  # one for each cut-off, earliest first
    asked_at: datetime | None  # when he asked to be phoned
    claim: Claim | None
    paused_until: datetime | None
    skipped_by: frozenset[str]

    @property
    def stakes(self) -> list[Stake]:
        return [self.call, *self.expiries] if self.call else self.expiries

    @property
    def at_stake_rials(self) -> int:
        return sum(stake.rials for stake in self.stakes)

    def urgency(self, now: datetime) -> int:
        """Return the rials at stake for each minute that is left."""
        return sum(
            stake.rials // (max(stake.deadline - now, _LEAST_TIME_LEFT) // timedelta(minutes=1))
            for stake in self.stakes
        )

    def is_free_for(self, officer: str) -> bool:
        if self.claim:
            return self.claim.officer == officer
        return self.paused_until is None and officer not in self.skipped_by


def due_entries(book: Book, among: Sequence[str] | None = None) -> list[QueueEntry]:
    """Return the clients with an untold call, a silent expiry or a wish to be phoned.

    With `among`, only those clients are read.
    """

    def whose(client: ColumnElement[str], is_so: Condition) -> set[str]:
        parts = [true()] if among is None else [client.in_(some) for some in chunks(among)]
        return {code for own in parts for code in book.db.values(select(client).where(own, is_so))}

    called = whose(_notices.client, _is_call_untold(book))
    holders = whose(_notices.client, _is_expiry_unanswered(book))
    due = called | holders | whose(_requests.client, WANTS_CALL_BACK)
    reminded = whose(_notices.client, _is_of_expiry_today(book))
    return [
        entry
        for entry in entries(book, due, due & reminded)
        if entry.client in called or entry.asked_at or entry.expiries
    ]


def has_joined(book: Book, since: datetime | None) -> bool:
    """Whether somebody may have joined the queue since then. It judges no positions."""
    is_due: list[Condition] = [_is_call_untold(book) | _is_expiry_unanswered(book)]
    has_asked: list[Condition] = [WANTS_CALL_BACK]
    if since:
        is_due.append(_notices.phone_due_at > since)
        has_asked.append(_requests.at > since)
    return book.db.exists(tables.notices, *is_due) or book.db.exists(tables.requests, *has_asked)


def _is_call_untold(book: Book) -> Condition:
    """A call's notice matters while the call is active or, if it names none, until it expires."""
    is_active = exists().where(_calls.id == _notices.call_id, _calls.state.in_(ACTIVE))
    is_current = _notices.call_id.is_(None) & (_notices.expires_at > book.now) & ~_IS_OF_EXPIRY
    return (is_active | is_current) & (_notices.phone_due_at <= book.now)


def _is_expiry_unanswered(book: Book) -> Condition:
    """A new reminder brings back a holder who is still silent, but not just after a talk."""
    p = tables.phone_calls.c
    has_just_spoken = exists().where(
        p.client == _notices.client,
        p.outcome == Outcome.SPOKE.value,
        p.claimed_until > book.now - _REST_AFTER_SPEAKING,
    )
    return _is_of_expiry_today(book) & (_notices.phone_due_at <= book.now) & ~has_just_spoken


def _is_of_expiry_today(book: Book) -> Condition:
    return _IS_OF_EXPIRY & (_notices.expires_at > book.now) & _notices.phone_due_at.is_not(None)


def entries(
    book: Book, clients: Collection[str], holders: Collection[str] = ()
) -> list[QueueEntry]:
    """Describe these clients as they stand now. Only `holders` have their expiries judged."""
    if not clients:
        return []
    c, claims = tables.clients.c, todays_claims(book)
    expiries, found = _expiry_stakes(book, holders), []
    for some in chunks(list(clients)):
        calls, asked_at = _call_stakes(book, some), _asked_at(book, some)
        people = book.db.rows(select(c.id, c.code, c.name, c.phone).where(c.code.in_(some)))
        for account, code, name, phone in people:
            own, call = claims[code], calls.get(code)
            deadlines = [stake.deadline for stake in (call, *expiries[code]) if stake]
            live = (each for each in own if not each.outcome and each.claimed_until > book.now)
            entry = QueueEntry(
                account,
                code,
                name,
                phone,
                call,
                expiries[code],
                asked_at.get(code),
                claim=next(live, None),
                paused_until=_paused_until(book.now, own, deadlines, asked_at.get(code)),
                skipped_by=frozenset(
                    each.officer
                    for each in own
                    if each.outcome == Outcome.SKIPPED
                    and book.now < each.claimed_until + _FIRST_PAUSE
                ),
            )
            found.append(entry)
    return found


def _asked_at(book: Book, clients: Sequence[str]) -> dict[str, datetime]:
    query = select(_requests.client, func.max(_requests.at)).where(WANTS_CALL_BACK)
    return dict(book.db.rows(query.where(_requests.client.in_(clients)).group_by(_requests.client)))


def _call_stakes(book: Book, clients: Sequence[str]) -> dict[str, Stake]:
    day = book.last_close and book.last_close.day
    query = select(_calls.client, _calls.shortfall, _calls.deadline)
    own = _calls.day == day, _calls.client.in_(clients)
    rows = book.db.rows(query.where(*own, _calls.state.in_(ACTIVE)))
    return {client: Stake(shortfall, deadline) for client, shortfall, deadline in rows}


def _expiry_stakes(book: Book, clients: Collection[str]) -> defaultdict[str, list[Stake]]:
    silent: dict[tuple[datetime, str], dict[str, int]] = defaultdict(dict)
    for position in expiring_positions(book, sorted(clients)) if clients else ():
        if position.at_stake_rials and position.open_stages:
            cutoff = min(position.windows[stage].cutoff for stage in position.open_stages)
            silent[cutoff, position.client][position.symbol] = position.at_stake_rials
    found = defaultdict(list)
    for (cutoff, client), by_symbol in sorted(silent.items()):
        found[client].append(Stake(sum(by_symbol.values()), cutoff, tuple(by_symbol)))
    return found


def _paused_until(
    now: datetime, claims: Sequence[Claim], deadlines: Sequence[datetime], asked_at: datetime | None
) -> datetime | None:
    """An unanswered client waits, twice as long after each try, so that the others get a turn.

    The pause takes at most half of the time to his deadline, and ends if he asks to be phoned.
    """
    tries: list[datetime] = []
    for claim in claims:
        if claim.outcome == Outcome.SPOKE:
            tries.clear()
        elif claim.outcome == Outcome.NO_ANSWER and not (
            asked_at and asked_at > claim.claimed_until
        ):
            tries.append(claim.claimed_until)
    if not tries:
        return None
    last = max(tries)
    usual: timedelta = _FIRST_PAUSE * 2 ** min(len(tries) - 1, _MOST_DOUBLINGS)
    halves = [(deadline - last) / 2 for deadline in deadlines if deadline > last]
    until = last + max(min([usual, *halves]), _SHORTEST_PAUSE)
    until = until.replace(second=0, microsecond=0)  # the minute that the desk is shown
    return until if until > now else None
