"""Showing what a change would do, and then doing it once, while what was shown still holds."""

import hashlib
import secrets
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from marginbot.core.account import Status, judge
from marginbot.core.calls import ACTIVE
from marginbot.core.messages import Conflict, Message, NotFound, Outdated
from marginbot.db import codec, tables
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls import release
from marginbot.desk.calls.status import current_calls
from marginbot.desk.contact import links
from marginbot.desk.daily import closing, timetable
from marginbot.desk.intake import corrections, movements
from marginbot.desk.liquidation.instructions import Holds
from marginbot.views import lists
from marginbot.views.account import status_word

T = TypeVar("T")

# By the next morning a deposit may have come in a file, and a confirmation would count it twice.
PREVIEW_LIFE = timedelta(hours=1)
_RIALS_A_TOMAN = 10


class Preview(NamedTuple):
    """`ticket` goes into the button that confirms it."""

    message: Message
    ticket: str


def new_ticket(book: Book) -> str:
    """When the preview was made, and which it was."""
    return f"{int(book.now.timestamp()):x}.{secrets.token_hex(4)}"


def redeem(book: Book, ticket: str, job: Callable[..., T], *args: Any) -> T:
    """Runs the job, unless the ticket is used or old. If the job refuses, it stays unused."""
    if not book.is_first_time(f"confirmed:{ticket}"):
        raise Conflict.because("error-done-already")
    try:
        age = book.now.timestamp() - int(ticket.partition(".")[0], 16)
    except ValueError:
        raise Outdated.because("error-stale-button") from None
    if age > PREVIEW_LIFE.total_seconds():
        raise Outdated.because("error-stale-button")
    return job(book, *args)


def effects_of(book: Book, job: Callable[..., T], *args: Any) -> tuple[T, list[Message]]:
    """The job's answer, and what it changed that clients or the order system will notice."""
    before, last_id = _pulse(book), book.db.next_id(tables.closes) - 1
    closed_until = book.last_close.day if book.last_close else date.min
    was_ready = timetable.is_ready(book)
    answer = job(book, *args)
    c = tables.closes.c
    restated = book.closes(c.id > last_id, c.day <= closed_until)
    lines = [Message("officer-effect-restated", day=restated[-1].day)] if restated else []
    lines += [
        Message(f"officer-effect-{name}", before=before[name], after=after)
        for name, after in _pulse(book).items()
        if after != before[name]
    ]
    if told := {notice["client"] for notice in book.new_notices} - {None}:
        lines.append(Message("officer-effect-told", count=len(told)))
    if not was_ready and timetable.is_ready(book):
        lines.append(Message("officer-effect-closes", day=timetable.next_day(book)))
    return answer, lines or [Message("officer-effect-none")]


def _pulse(book: Book) -> dict[str, object]:
    active = current_calls(book, tables.calls.c.state.in_(ACTIVE))
    return {
        "calls": len(active),
        "shortfall": sum(call.shortfall for call in active),
        "orders": len(release.unfilled(book)),
    }


def preview(book: Book, question: Message, job: Callable[..., object], *args: Any) -> Preview:
    """To be tried out, not written."""
    _, effects = effects_of(book, job, *args)
    return Preview(Message("officer-preview", question=question, lines=effects), new_ticket(book))


def preview_deposit(book: Book, client: str, amount: int) -> tuple[Preview, bool]:
    """To be tried out. Also whether the same amount is in the book for today already."""
    what = movements.preview_deposit(book, client, amount)
    movements.deposit(book, client, amount)
    message = Message(
        "officer-deposit-preview",
        is_deposit=amount > 0,
        what=what,
        tomans=Fraction(abs(amount), _RIALS_A_TOMAN),
        standing=_standing(book, client),
    )
    return Preview(message, new_ticket(book)), what.values["is_known"]


def confirm_deposit(book: Book, client: str, amount: int, ticket: str, was_known: bool) -> Message:
    if movements.preview_deposit(book, client, amount).values["is_known"] and not was_known:
        raise Outdated.because("officer-deposit-overtaken")
    done = movements.deposit(book, client, amount, ticket)
    return Message("officer-deposit-done", done=done, standing=_standing(book, client))


def _standing(book: Book, client: str) -> Message:
    judgement = judge(ledger.account_now(book, client), market_now(book))
    is_called = current_calls(
        book, tables.calls.c.client == client, tables.calls.c.state.in_(ACTIVE)
    )
    return Message(
        "officer-standing",
        status=status_word(Status.MARGIN_CALL if is_called else judgement.status),
        balance=judgement.balance_rials,
        shortfall=judgement.shortfall_rials,
    )


def preview_reversal(book: Book, number: int) -> Preview:
    """To be tried out."""
    [row] = lists.imports(book, number=corrections.reversible(book, number).id).rows
    question = Message("officer-reverse-preview", row=Message("list-imports-row", **row))
    return preview(book, question, corrections.reverse, number)


def preview_adoption(book: Book, client: str | None) -> tuple[Preview, str]:
    """To be tried out. Also a digest of the differences that it is about."""
    listed = _differences(book, client)
    clients = {difference[1] for difference in listed}
    question = Message(
        "officer-adopt-preview", client=client, count=len(listed), clients=len(clients)
    )
    return preview(book, question, corrections.adopt, client and [client]), _digest(listed)


def confirm_adoption(book: Book, client: str | None, digest: str) -> Message:
    if _digest(_differences(book, client)) != digest:
        raise Outdated.because("error-stale-button")
    return corrections.adopt(book, [client] if client else None)


def _differences(book: Book, client: str | None) -> list[Sequence[object]]:
    whose = [tables.differences.c.client == client] if client else []
    return [
        (d.day, d.client, d.symbol, d.ours, d.theirs)
        for d in book.db.find(tables.Difference, *whose)
    ]


def _digest(rows: list[Sequence[object]]) -> str:
    return hashlib.blake2s(codec.dump(rows).encode(), digest_size=6).hexdigest()


def preview_release(book: Book) -> tuple[Message, int]:
    """The question, and the number of the last order that it covers."""
    waiting = [order for order in release.unfilled(book) if not order.released_at]
    if not waiting:
        raise NotFound.because("officer-release-none")
    holds = Holds(book)
    held = {call.id: reason for call in current_calls(book) if (reason := holds.reason(call))}
    reasons = [held[order.call_id] for order in waiting if order.call_id in held]
    lines = [
        Message("officer-release-held", count=reasons.count(reason), reason=reason)
        for reason in sorted(set(reasons))
    ]
    question = Message(
        "officer-release-preview",
        count=len(waiting),
        clients=len({order.client for order in waiting}),
        contracts=sum(order.remaining for order in waiting),
        freshness=Message("list-orders-note", updated_at=holds.updated_at),
        held=Message("term-paragraph", lines=lines) if lines else None,
    )
    return question, max(order.id for order in waiting)


def preview_invites(book: Book) -> Preview:
    """To be tried out."""
    count = links.invite_by_sms(book).values["count"]
    if not count:
        raise NotFound.because("officer-invite-none")
    return Preview(Message("officer-invite-preview", count=count), new_ticket(book))


def preview_close(book: Book) -> tuple[Preview, date]:
    """To be tried out."""
    day, last = timetable.next_day(book), book.last_close
    if day is None:
        raise Conflict.because("error-nothing-to-close")
    if last and book.now < (ends_at := book.calendar.session(day).ends_at):
        raise Conflict.because("officer-close-early", closed=last.day, ends_at=ends_at)
    lacks_trades = timetable.TRADES in timetable.missing(book, day)
    question = Message("officer-close-preview", day=day, lacks_trades=lacks_trades)
    return preview(book, question, closing.close, day), day
