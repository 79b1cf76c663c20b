"""A client's word that he has paid moves no money, but for a while it holds his orders."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from sqlalchemy import func, select

from marginbot.core.calls import ACTIVE
from marginbot.core.jalali import local_day
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.db.tables import ClientRequest, DoubtKind, MarginCall, RequestKind, RequestState
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.book import Book
from marginbot.desk.doubts.register import Finding

# The broker needs so long before the session's end to close the positions after all.
_TIME_TO_LIQUIDATE = timedelta(minutes=30)
_UNPROVEN = RequestState.OPEN, RequestState.DECLINED
_requests, _calls = tables.requests.c, tables.calls.c


def holding(book: Book, *where: Condition) -> Iterator[tuple[ClientRequest, datetime]]:
    """Yield the open claims that hold orders, each with the end of its hold.

    Only the first claim of a call does, so that a client cannot put off a sale by repeating it.
    One that proved true does not count as the first, since he may pay in parts.
    """
    is_claim = _requests.kind == RequestKind.PAID, _requests.state.in_(_UNPROVEN)
    firsts = select(func.min(_requests.id)).where(*is_claim).group_by(_requests.call_id)
    is_open = _requests.state == RequestState.OPEN, _requests.id.in_(firsts.correlate(None))
    if not (claims := book.db.find(ClientRequest, *is_open, *where)):
        return
    claimed = _calls.id.in_(select(_requests.call_id).where(*is_open)), _calls.state.in_(ACTIVE)
    sessions = CallSessions(book)
    ends = {call.id: sessions.of(call).ends_at for call in book.db.find(MarginCall, *claimed)}
    for claim in (claim for claim in claims if claim.call_id in ends):
        if book.now < (until := ends[claim.call_id or 0] - _TIME_TO_LIQUIDATE):
            yield claim, until


def findings(book: Book) -> Iterator[Finding]:
    for claim, until in holding(book):
        yield Finding(DoubtKind.CLAIMED_PAYMENT, local_day(until), claim.client)
