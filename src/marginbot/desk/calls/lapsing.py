"""A client's request lapses when its call has left nothing for it to do."""

from sqlalchemy import or_, select

from marginbot.core.calls import ACTIVE, CallState
from marginbot.db import tables
from marginbot.db.store import Condition
from marginbot.db.tables import ClientRequest, RequestKind, RequestState
from marginbot.desk.book import Book

_requests, _calls = tables.requests.c, tables.calls.c


def _is_moot() -> Condition:
    """A claim outlives a sale and the session, since its money has still to be recorded."""
    state = select(_calls.state).where(_calls.id == _requests.call_id).scalar_subquery()
    is_met = state.in_((CallState.CURED, CallState.WITHDRAWN))
    is_for_the_call = _requests.kind.in_((RequestKind.COVER, RequestKind.CLOSE))
    return (_requests.state == RequestState.OPEN) & or_(
        (_requests.kind == RequestKind.PAID) & is_met, is_for_the_call & state.not_in(ACTIVE)
    )


def has_moot_requests(book: Book) -> bool:
    return book.db.exists(tables.requests, _is_moot())


def lapse_requests(book: Book) -> None:
    for request in book.db.find(ClientRequest, _is_moot()):
        book.db.update(tables.requests, request.id, state=RequestState.LAPSED, decided_at=book.now)
        book.audit("request-decided", request.client, request=request.id, state=RequestState.LAPSED)
