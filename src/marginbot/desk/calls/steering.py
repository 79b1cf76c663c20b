"""The desk's own hand on a liquidation: pausing it, entering orders, and a second market."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from marginbot.core.calls import ACTIVE
from marginbot.core.jalali import at
from marginbot.core.messages import Conflict, NotFound, Outdated
from marginbot.db import tables
from marginbot.db.tables import MarginCall
from marginbot.desk.book import Book
from marginbot.desk.calls import release, review
from marginbot.desk.calls.status import current_calls
from marginbot.desk.liquidation.holds import Caution, reasons

COMPENSATORY_ENDS = time(13, 30)
_calls, _instructions = tables.calls.c, tables.instructions.c


def pause(book: Book, client: str, minutes: int | None = None) -> datetime | None:
    """Withdraw the client's orders and issue none, for so long or until the desk resumes them."""
    call = _active_call(book, client)
    until = book.now + timedelta(minutes=min(minutes, 10**6)) if minutes else None
    # A pause ends with its call, so any instant beyond that stands for no end.
    book.db.update(tables.calls, call.id, paused_until=until or book.now + timedelta(days=365))
    book.audit("order-pause", call.client, call=call.id, until=until)
    review.review_due(book, [call.client])
    return until


def resume(book: Book, client: str) -> bool:
    """End a pause, and say whether a new order waits to learn if a withdrawn one has traded."""
    call = _active_call(book, client)
    if call.paused_until is None or call.paused_until <= book.now:
        raise Conflict.because("error-not-paused", client=call.client)
    book.db.update(tables.calls, call.id, paused_until=None)
    book.audit("order-resume", call.client, call=call.id)
    review.review_due(book, [call.client])
    live = release.live_orders(book, _calls.id == call.id)
    return any(Caution.UNCONFIRMED_WITHDRAWAL in reasons(each.holds) for each in live)


def pause_call(book: Book, number: int, minutes: int | None) -> datetime | None:
    """Pause the call that an officer was shown, unless somebody has paused it meanwhile."""
    call = _active_call_numbered(book, number)
    if call.paused_until and call.paused_until > book.now:
        raise Outdated.because("board-paused-already", client=call.client)
    return pause(book, call.client, minutes)


def resume_call(book: Book, number: int, paused_until: datetime) -> bool:
    """End the pause that an officer was shown, and not one that has been set since."""
    call = _active_call_numbered(book, number)
    if call.paused_until not in (None, paused_until):
        raise Outdated.because("board-changed")
    return resume(book, call.client)


def pause_mark(book: Book, client: str) -> int:
    """Return a number that names the client's present pause, or 0 if he has none."""
    calls = current_calls(book, _calls.client == client, _calls.paused_until > book.now)
    return max((int(c.paused_until.timestamp()) for c in calls if c.paused_until), default=0)


def check_pause_mark(book: Book, client: str, seen: int) -> None:
    if pause_mark(book, client) not in (0, seen):
        raise Outdated.because("board-paused-already", client=client)


def paused_calls(book: Book) -> list[MarginCall]:
    return current_calls(book, _calls.state.in_(ACTIVE), _calls.paused_until > book.now)


def mark_entered(book: Book, numbers: Sequence[int]) -> int:
    """Record that a dealer has entered these orders, so that they are never posted as well."""
    live = {each.order.id: each for each in release.live_orders(book)}
    for number in numbers:
        if number not in live:
            raise NotFound.because("error-unknown-order", order=str(number))
        is_placing = _instructions.order_id == number, _instructions.expires_at.is_not(None)
        if book.db.exists(tables.instructions, *is_placing, _instructions.posted_at.is_not(None)):
            raise Conflict.because("error-order-posted", order=str(number))
    orders = [live[n] for n in dict.fromkeys(numbers) if not live[n].order.entered_at]
    for order, holds in orders:
        book.db.update(tables.orders, order.id, entered_at=book.now)
        placing = (_instructions.order_id == order.id) & _instructions.expires_at.is_not(None)
        book.db.update(tables.instructions, placing, due_at=None)
        terms = {"order": order.id, "quantity": order.remaining}
        book.audit("order-entered", order.client, **terms, despite=reasons(holds) or None)
    return len(orders)


def order_in_compensatory_market(book: Book, until: time = COMPENSATORY_ENDS) -> int:
    """Order what remains of today's calls, in futures, and return how many orders are live."""
    last, ends_at = book.last_close, at(book.today, until)
    if last is None or book.calendar.shift(last.day, 1) != book.today:
        raise Conflict.because("error-no-calls-today")
    if book.now < (session_end := book.calendar.session(book.today).ends_at):
        raise Conflict.because("error-session-not-ended", ends_at=session_end)
    if ends_at <= book.now:
        raise Conflict.because("error-compensatory-over", ends_at=ends_at)
    # The session's own orders end first, so that none is taken to be still working.
    review.review_all(book)
    if not current_calls(book, _calls.shortfall > 0):
        raise Conflict.because("error-no-calls-today")
    book.db.insert(tables.compensatory_markets, day=book.today, ends_at=ends_at)
    book.audit("compensatory-market", ends_at=ends_at)
    review.review_all(book)
    return len(release.unfilled(book))


def _active_call_numbered(book: Book, number: int) -> MarginCall:
    if not (calls := current_calls(book, _calls.id == number, _calls.state.in_(ACTIVE))):
        raise Outdated.because("board-call-ended")
    return calls[-1]


def _active_call(book: Book, client: str) -> MarginCall:
    code = book.client(client).code
    if not (calls := current_calls(book, _calls.client == code, _calls.state.in_(ACTIVE))):
        raise Conflict.because("error-no-active-call", client=code)
    return calls[-1]
