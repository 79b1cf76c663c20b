"""The wording of a turn on the phone."""

from datetime import datetime

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message
from marginbot.desk.calls.phone_claims import Outcome
from marginbot.desk.calls.phone_queue import QueueEntry, Stake
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.contact.notices import first_lines
from marginbot.views.listing import short_name
from marginbot.views.phone_card import Attempt, PhoneCard

_MOST_SYMBOLS, _NOTE_LETTERS = 3, 200


def card(found: PhoneCard, others: int | None = None) -> Message:
    """`others` counts the rest of the queue, for a client who was taken from it."""
    claim, entry = found.turn.claim, found.turn.entry
    parts = [_call(entry.call, found.now)] if entry.call else []
    parts += [_expiry(stake) for stake in entry.expiries]
    if entry.asked_at:
        parts.append(Message("phoning-asked", at=entry.asked_at))
    if found.attempts:
        parts.append(Message("phoning-attempts", lines=[_attempt(a) for a in found.attempts]))
    until = claim.claimed_until.astimezone(TEHRAN).time()
    parts.append(Message("phoning-yours", until=until, others=others))
    return Message(
        "phoning-card",
        client=entry.client,
        name=entry.name,
        phone=dialled(entry.phone),
        lines=[Message("term-paragraph", lines=[part]) for part in parts],
    )


def _call(stake: Stake, now: datetime) -> Message:
    return Message(
        "phoning-call",
        amount=_amount(stake),
        deadline=stake.deadline,
        is_past=stake.deadline <= now,
    )


def _expiry(stake: Stake) -> Message:
    symbols = [Message("term-item", text=symbol) for symbol in stake.symbols]
    lines = first_lines(symbols, _MOST_SYMBOLS)
    return Message("phoning-expiry", amount=_amount(stake), deadline=stake.deadline, lines=lines)


def _amount(stake: Stake) -> Message:
    """Tomans are rounded up, so that paying them covers the whole amount."""
    return Message("phoning-amount", rials=stake.rials, tomans=-(-stake.rials // 10))


def _attempt(attempt: Attempt) -> Message:
    local = attempt.at.astimezone(TEHRAN)
    line = Message("phoning-attempt", day=local.date(), time=local.time(), outcome=attempt.outcome)
    if not attempt.note:
        return line
    note = short_name(" ".join(attempt.note.split()), _NOTE_LETTERS)
    return Message("phoning-attempt-noted", attempt=line, note=note)


def nobody_free(queue: list[QueueEntry]) -> Message:
    if not queue:
        return Message("phoning-queue-empty")
    pauses = [entry.paused_until for entry in queue if entry.paused_until and not entry.claim]
    claimed = sum(entry.claim is not None for entry in queue)
    counts = {
        "claimed": claimed,
        "paused": len(pauses),
        "skipped": len(queue) - claimed - len(pauses),
    }
    lines = [Message(f"phoning-count-{name}", count=n) for name, n in counts.items() if n]
    if pauses:
        lines.append(Message("phoning-again-at", time=min(pauses).astimezone(TEHRAN).time()))
    return Message("phoning-nobody-free", lines=lines)


def recorded(client: str, outcome: Outcome) -> Message:
    if outcome is Outcome.SPOKE:
        return Message("desk-phoned", client=client)
    if outcome is Outcome.NO_ANSWER:
        return Message("officer-phone-unanswered", client=client)
    return Message("phoning-left", client=client)
