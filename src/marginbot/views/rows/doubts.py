"""The open doubts."""

from collections import Counter

from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.doubts import register

_GRAVITY = {kind: place for place, kind in enumerate(DoubtKind)}


def doubt_rows(book: Book) -> list[Doubt]:
    """Return those that hold orders first, and then the gravest."""
    return sorted(register.open_doubts(book), key=lambda d: (not d.holds_orders, _GRAVITY[d.kind]))


def doubts_by_cause(book: Book) -> Counter[DoubtKind]:
    return Counter(doubt.kind for doubt in doubt_rows(book))
