"""The turn on the phone that an officer is in the middle of."""

from marginbot.core.jalali import at
from marginbot.core.messages import Outdated
from marginbot.db import tables
from marginbot.db.tables import PhoneCall
from marginbot.desk.book import Book
from marginbot.desk.calls import phone_queue, phone_turns
from marginbot.desk.calls.phone_claims import Claim, Outcome
from marginbot.desk.calls.phone_turns import Turn

_claims = tables.phone_calls.c


def current(book: Book) -> Turn | None:
    """A turn outlasts its claim, since a talk may be long, until a colleague takes the client."""
    own = _claims.officer == book.actor, _claims.claimed_until >= at(book.today)
    latest_first = [_claims.claimed_until.desc(), _claims.id.desc()]
    claim = next(
        iter(book.db.records(Claim, tables.phone_calls, *own, order_by=latest_first)), None
    )
    if claim is None or claim.outcome:
        return None
    since = _claims.client == claim.client, _claims.claimed_until > claim.claimed_until
    if book.db.exists(tables.phone_calls, *since):
        return None
    [entry] = phone_queue.entries(book, [claim.client], holders=[claim.client])
    return Turn(claim, entry)


def finish(book: Book, number: int, outcome: Outcome, note: str = "") -> str:
    """Record the one outcome of the officer's own turn, and return its client's code.

    Unless he has stopped, he is given the next client.
    """
    claim = book.db.get(PhoneCall, number)
    if claim is None or claim.officer != book.actor or claim.outcome:
        raise Outdated.because("board-turn-ended")
    client = phone_turns.record(book, claim.client, outcome, note)
    if outcome is not Outcome.RELEASED:
        phone_turns.claim_next(book)
    return client
