"""What an officer needs in front of him while he phones a client."""

from datetime import datetime
from typing import NamedTuple

from marginbot.db import codec, tables
from marginbot.db.tables import TrailEntry
from marginbot.desk.book import Book
from marginbot.desk.calls.phone_claims import Outcome
from marginbot.desk.calls.phone_turns import Turn

_MOST_ATTEMPTS = 4
_OUTCOMES = {"phoned": Outcome.SPOKE, "phone-unanswered": Outcome.NO_ANSWER}


class Attempt(NamedTuple):
    at: datetime
    officer: str
    outcome: Outcome
    note: str | None


class PhoneCard(NamedTuple):
    """`attempts` are the latest few, latest first, and then the last note if that is older."""

    turn: Turn
    now: datetime
    attempts: list[Attempt]


def phone_card(book: Book, turn: Turn) -> PhoneCard:
    """Read the attempts from the audit trail, which also has those made under release 1.0."""
    t = tables.trail.c
    own = t.client == turn.entry.client, t.action.in_(_OUTCOMES)
    attempts = [
        Attempt(
            row.at, row.actor, _OUTCOMES[row.action], codec.load(row.detail).get("note") or None
        )
        for row in book.db.find(TrailEntry, *own, order_by=[t.id.desc()])
    ]
    shown = attempts[:_MOST_ATTEMPTS]
    noted = next((attempt for attempt in attempts if attempt.note), None)
    if noted and noted not in shown:
        shown.append(noted)
    return PhoneCard(turn, book.now, shown)
