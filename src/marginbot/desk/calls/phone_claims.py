"""Officers' claims on the clients whom they phone, so that no two phone the same one."""

from collections import defaultdict
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from marginbot.core.jalali import TEHRAN, at
from marginbot.core.messages import Conflict
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.desk.book import Book

CLAIM_LASTS = timedelta(minutes=5)
_claims = tables.phone_calls.c


class Outcome(StrEnum):
    """An officer who leaves a client to a colleague has `SKIPPED` him. Stopping `RELEASED` him."""

    SPOKE = "spoke"
    NO_ANSWER = "no-answer"
    SKIPPED = "skipped"
    RELEASED = "released"


class Claim(NamedTuple):
    """Once a claim has an outcome, `claimed_until` is when that was recorded."""

    id: int
    client: str
    officer: str
    claimed_until: datetime
    outcome: str | None


def todays_claims(book: Book) -> defaultdict[str, list[Claim]]:
    """Return each client's claims that have lasted into today, oldest first."""
    found = defaultdict(list)
    for row in book.db.records(Claim, tables.phone_calls, _claims.claimed_until >= at(book.today)):
        found[row.client].append(row)
    return found


def claim(book: Book, client: str) -> Claim:
    """Claim the client for the acting officer, or renew that claim. Refuse if another has him."""
    until = book.now + CLAIM_LASTS
    live = _unfinished(book, client, _claims.claimed_until > book.now)
    # A lapsed claim is taken up again, so that the buttons already sent for it stay its own.
    held = live or _unfinished(book, client, _claims.officer == book.actor)
    if held is None:
        return Claim(_insert(book, client, until), client, book.actor, until, None)
    if held.officer != book.actor:
        ends = held.claimed_until.astimezone(TEHRAN).time()
        raise Conflict.because("phoning-claimed", client=client, officer=held.officer, until=ends)
    book.db.update(tables.phone_calls, held.id, claimed_until=until)
    return held._replace(claimed_until=until)


def end_claim(book: Book, client: str, outcome: Outcome, note: str = "") -> None:
    """Store the outcome on the acting officer's claim. It counts even if he has none."""
    own = _unfinished(book, client, _claims.officer == book.actor)
    number = own.id if own else _insert(book, client, book.now)
    book.db.update(
        tables.phone_calls, number, outcome=outcome.value, note=note or None, claimed_until=book.now
    )


def _unfinished(book: Book, client: str, where: Condition) -> Claim | None:
    is_open = _claims.client == client, _claims.outcome.is_(None)
    latest_first = [_claims.id.desc()]
    found = book.db.records(Claim, tables.phone_calls, *is_open, where, order_by=latest_first)
    return next(iter(found), None)


def _insert(book: Book, client: str, until: datetime) -> int:
    return book.db.insert(
        tables.phone_calls, client=client, officer=book.actor, at=book.now, claimed_until=until
    )
