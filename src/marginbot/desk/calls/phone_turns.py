"""An officer's turn with one client: taking him from the queue, and saying how it went."""

from typing import NamedTuple

from marginbot.core.messages import NotFound
from marginbot.db import tables
from marginbot.db.tables import PhoneCall
from marginbot.desk.book import Book
from marginbot.desk.calls import phone_claims, phone_queue, phoning
from marginbot.desk.calls.phone_claims import Claim, Outcome
from marginbot.desk.calls.phone_queue import QueueEntry


class Turn(NamedTuple):
    claim: Claim
    entry: QueueEntry


class NextClient(NamedTuple):
    """`turn` is none if nobody can be phoned now. `others` are the rest of the queue."""

    turn: Turn | None
    others: list[QueueEntry]


def claim_next(book: Book) -> NextClient:
    """Claim the most urgent client who is free. An officer keeps one whom he has not finished."""
    queue = phoning.to_phone(book)
    free = [entry for entry in queue if entry.is_free_for(book.actor)]
    chosen = min(free, key=lambda entry: entry.claim is None, default=None)
    turn = chosen and Turn(phone_claims.claim(book, chosen.client), chosen)
    return NextClient(turn, [entry for entry in queue if entry is not chosen])


def claim_client(book: Book, client: str) -> Turn:
    """Claim this client, on the queue or not, unless another officer is phoning him."""
    code = book.client(client).code
    claim = phone_claims.claim(book, code)
    [entry] = phone_queue.entries(book, [code], holders=[code])
    return Turn(claim, entry)


def renew(book: Book, number: int) -> str:
    """Keep that claim's client for a while longer if nobody else has him, and return his code."""
    client = _claim_numbered(book, number).client
    [entry] = phone_queue.entries(book, [client])
    if entry.claim is None or entry.claim.officer == book.actor:
        phone_claims.claim(book, client)
    return client


def finish(book: Book, number: int, outcome: Outcome, note: str = "") -> str:
    """Record how that turn went, and return its client's code. A repeated tap changes nothing."""
    claim = _claim_numbered(book, number)
    if claim.outcome != outcome or (note and note != claim.note):
        record(book, claim.client, outcome, note)
    return claim.client


def record(book: Book, client: str, outcome: Outcome, note: str = "") -> str:
    """Record the acting officer's outcome with a client, and return that client's code."""
    code = book.client(client).code
    if outcome is Outcome.SPOKE:
        phoning.phoned(book, code, note)
    elif outcome is Outcome.NO_ANSWER:
        phoning.record_no_answer(book, code, note)
    else:
        phone_claims.end_claim(book, code, outcome)
    return code


def _claim_numbered(book: Book, number: int) -> PhoneCall:
    found = book.db.get(tables.PhoneCall, number)
    if found is None:
        raise NotFound.because("error-stale-button")
    return found
