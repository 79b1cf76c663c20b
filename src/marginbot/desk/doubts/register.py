"""The stored doubts. Each check reports here, and a doubt settles when it is found no more."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Conflict, Message, NotFound, refuse
from marginbot.db import codec, tables
from marginbot.db.store import Condition, chunks
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import alert_desk

_doubts = tables.doubts.c
_IS_LIVE = _doubts.settled_at.is_(None)
# The desk is told of these as they arise. The others are in the summary, or have their own alert.
_ANNOUNCED = frozenset(
    {
        DoubtKind.OLDER_BOOK,
        DoubtKind.PARTIAL_SNAPSHOT,
        DoubtKind.SESSION_DIFFERENCE,
        DoubtKind.DIFFERENCE,
        DoubtKind.POSSIBLE_REPEAT,
        DoubtKind.UNTIMED_PAYMENT,
        DoubtKind.POSTDATED_DEPOSIT,
        DoubtKind.UNCLEAR_SNAPSHOT,
        DoubtKind.UNSETTLED_BALANCE,
        DoubtKind.LEFT_OUT,
        DoubtKind.REVERTED_SNAPSHOT,
        DoubtKind.UNREPORTED_EXPIRY,
        DoubtKind.UNCONFIRMED_DEPOSIT,
        DoubtKind.MISSING_MARGIN,
        DoubtKind.UNLISTED_SHARES,
    }
)


class Finding(NamedTuple):
    """A doubt as it is found. Two that are equal are the same doubt, and share a dismissal."""

    kind: DoubtKind
    day: date | None = None
    client: str | None = None
    clients: str | None = None
    symbol: str | None = None
    file: str | None = None
    ours: int | None = None
    theirs: int | None = None
    holds_orders: bool = True

    def about(self, clients: Collection[str] | None) -> "Finding":
        """Limit it to those clients. With `None` it concerns the whole book."""
        if clients is None or len(clients) == 1:
            return self._replace(client=next(iter(clients or ()), None), clients=None)
        return self._replace(client=None, clients=codec.dump(sorted(clients)))


def finding_of(doubt: Doubt) -> Finding:
    return Finding(**{name: getattr(doubt, name) for name in Finding._fields})


def clients_of(doubt: Doubt | Finding) -> list[str] | None:
    """Return the clients that a doubt names, or `None` if it is about a symbol or the book."""
    if doubt.client:
        return [doubt.client]
    return None if doubt.clients is None else list(codec.load_plain(doubt.clients))


def live_doubts(book: Book, *where: Condition) -> list[Doubt]:
    """Return the doubts that have not settled, the dismissed ones included."""
    return book.db.find(Doubt, _IS_LIVE, *where)


def open_doubts(book: Book, *where: Condition) -> list[Doubt]:
    return live_doubts(book, _doubts.dismissed_at.is_(None), *where)


def of_kind(*kinds: DoubtKind) -> Condition:
    return _doubts.kind.in_(kinds)


def is_in_step(book: Book, among: Condition, findings: Iterable[Finding]) -> bool:
    return live_findings(book, among).keys() == set(findings)


def live_findings(book: Book, among: Condition) -> dict[Finding, int]:
    """Return the live doubts as they were found, each with its number. There may be thousands."""
    query = select(_doubts.id, *(_doubts[name] for name in Finding._fields)).where(_IS_LIVE, among)
    return {Finding(*found): number for number, *found in book.db.rows(query.order_by(_doubts.id))}


def sync(book: Book, among: Condition, findings: Iterable[Finding]) -> None:
    """Make the live doubts that `among` selects be just these findings."""
    known, found = live_findings(book, among), dict.fromkeys(findings)
    _settle(book, [number for finding, number in known.items() if finding not in found])
    _insert(book, [finding for finding in found if finding not in known])


def add(book: Book, findings: Sequence[Finding]) -> None:
    """Raise doubts that an event has caused, unless they are open already."""
    if findings:
        known = set(map(finding_of, open_doubts(book, of_kind(*{f.kind for f in findings}))))
        _insert(book, [finding for finding in dict.fromkeys(findings) if finding not in known])


def add_with_cause(book: Book, finding: Finding, cause: Sequence[Message]) -> int:
    stored = {"detail": codec.dump(cause), "raised_at": book.now}
    return book.db.insert(tables.doubts, **finding._asdict(), **stored)


def narrow(book: Book, doubt: Doubt, clients: Collection[str] | None) -> None:
    """Keep a doubt for those clients alone, and settle it if there are none."""
    if clients is not None and not clients:
        settle(book, [doubt])
    else:
        scope = finding_of(doubt).about(clients)
        book.db.update(tables.doubts, doubt.id, client=scope.client, clients=scope.clients)


def settle(book: Book, doubts: Sequence[Doubt]) -> None:
    _settle(book, [doubt.id for doubt in doubts])


def _settle(book: Book, numbers: Sequence[int]) -> None:
    for some in chunks(numbers):
        settle_all(book, _doubts.id.in_(some))


def settle_all(book: Book, among: Condition) -> None:
    book.db.update(tables.doubts, _IS_LIVE & among, settled_at=book.now)


def dismiss(book: Book, number: int, note: str) -> Doubt:
    """Record a person's decision that a doubt need not hold anything back."""
    doubt = book.db.get(Doubt, number)
    if doubt is None:
        raise NotFound.because("doubt-unknown", number=str(number))
    if doubt.settled_at or doubt.dismissed_at:
        raise Conflict.because("doubt-ended", number=str(number))
    if not note.strip():
        raise refuse("doubt-needs-note")
    book.db.update(tables.doubts, number, dismissed_at=book.now, dismissed_by=book.actor, note=note)
    book.audit("doubt-dismissed", doubt.client, doubt=number, kind=doubt.kind, note=note)
    return doubt


def _insert(book: Book, findings: Sequence[Finding]) -> None:
    book.db.insert_all(tables.doubts, [{**f._asdict(), "raised_at": book.now} for f in findings])
    announced = Counter(finding.kind for finding in findings if finding.kind in _ANNOUNCED)
    if lines := [
        Message("doubt-line", title=title_of(kind), count=count, remedy=remedy_of(kind))
        for kind, count in announced.items()
    ]:
        alert_desk(book, Message("doubt-raised", lines=lines))
    for estimate in (f for f in findings if f.kind is DoubtKind.ESTIMATED_HOLIDAY):
        alert_desk(book, Message("calendar-ask", day=estimate.day, holds=estimate.holds_orders))


def title_of(kind: str) -> Message:
    return Message("doubt-title", kind=kind)


def remedy_of(kind: str) -> Message:
    return Message("doubt-remedy", kind=kind)
