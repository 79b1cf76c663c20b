"""What a client and the desk hear while his word that he has paid holds his orders."""

from sqlalchemy import select

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import MarginCall, Notice, RequestKind
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import STANDING, Kind, alert_desk, first_lines, notify
from marginbot.desk.doubts import claims

_requests, _notices = tables.requests.c, tables.notices.c


class ClaimNotices:
    """Serves one review of calls. Nothing goes to the desk until `alert`."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._held_until = {claim.call_id: until for claim, until in claims.holding(book)}
        claimed = select(_requests.call_id).where(_requests.kind == RequestKind.PAID)
        self._claimed = set(book.db.values(claimed))
        self._waiting: list[MarginCall] = []
        self._ended: list[MarginCall] = []

    def is_held(self, call: MarginCall) -> bool:
        return call.id in self._held_until

    def tell_of_wait(self, call: MarginCall) -> None:
        """Say once that the order waits, where the usual notice would ask him to pay again."""
        if not self._last_heard_of_wait(call):
            until = self._held_until[call.id]
            message = Message("request-waits", until=until)
            notify(self._book, Kind.REQUEST, call.client, message, topic=STANDING, call_id=call.id)
            self._waiting.append(call)

    def has_wait_ended(self, call: MarginCall) -> bool:
        """Return whether he last heard that his order waits, so that he must hear otherwise."""
        if has_ended := self._last_heard_of_wait(call):
            self._ended.append(call)
        return has_ended

    def alert(self) -> None:
        if self._waiting:
            until = min(self._held_until[call.id] for call in self._waiting)
            self._alert("request-desk-waiting", self._waiting, until=until)
        if undecided := [call for call in self._ended if self._is_undecided(call)]:
            self._alert("request-desk-ended", undecided)

    def _alert(self, key: str, calls: list[MarginCall], **values: object) -> None:
        lines = first_lines([Message("term-item", text=call.client) for call in calls])
        alert_desk(self._book, Message(key, lines=lines, **values))

    def _is_undecided(self, call: MarginCall) -> bool:
        claim = _requests.call_id == call.id, _requests.kind == RequestKind.PAID
        return self._book.db.exists(tables.requests, *claim, _requests.decided_at.is_(None))

    def _last_heard_of_wait(self, call: MarginCall) -> bool:
        if call.id not in self._claimed:
            return False
        for queued in reversed(self._book.new_notices):
            if (queued["client"], queued["topic"]) == (call.client, STANDING):
                return bool(queued["kind"] == Kind.REQUEST)
        own = _notices.client == call.client, _notices.topic == STANDING
        latest = self._book.db.find(Notice, *own, order_by=[_notices.id.desc()], limit=1)
        return any(notice.kind == Kind.REQUEST and notice.call_id == call.id for notice in latest)
