"""What the reading of one table has to report, besides its rows."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from marginbot.core.messages import Message
from marginbot.files.records import Suspicion

_MOST_SHOWN = 5


class Passed(StrEnum):
    """Why a row is passed over."""

    FOOTER = "footer"
    TOTAL = "total"
    CANCELLED = "cancelled"
    PENDING = "pending"
    BROUGHT_FORWARD = "brought-forward"
    SETTLEMENT = "settlement"
    FEE = "fee"
    MARGIN = "margin"
    EXPIRY = "expiry"
    SHARE_TRADE = "share-trade"
    MAPPED = "mapped"


@dataclass(slots=True)
class Findings:
    passed: Counter[Passed] = field(default_factory=Counter)
    notes: list[Message] = field(default_factory=list)
    suspicions: list[Suspicion] = field(default_factory=list)
    faults: list[Message] = field(default_factory=list)  # of the table, and not of one cell

    def all_notes(self) -> list[Message]:
        counted = [Message("file-rows-passed", why=why, count=n) for why, n in self.passed.items()]
        return [*self.notes, *counted]


def some_of(texts: Iterable[object]) -> str:
    """Name the first few, short and safe to print."""
    listed = ["".join(c if c.isprintable() else " " for c in str(text)[:40]) for text in texts]
    return ", ".join(listed[:_MOST_SHOWN]) + " …" * (len(listed) > _MOST_SHOWN)
