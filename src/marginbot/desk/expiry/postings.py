"""What the clearing house's result for one position does to the account."""

from datetime import timedelta
from fractions import Fraction
from math import ceil
from typing import NamedTuple, Self

from marginbot.core import delivery
from marginbot.core.delivery import Entry
from marginbot.core.market import Quote
from marginbot.db.tables import Result
from marginbot.files.records import ResultRow

# The kinds of arrival: a results file, and an empty one that says that no more will come.
RESULTS, NO_MORE_RESULTS = "results", "no-more-results"
# The two stages of one expiry are never further apart than this.
STAGES_SPAN = timedelta(days=20)


class PositionKey(NamedTuple):
    client: str
    symbol: str


class Allocated(NamedTuple):
    """Contracts, by how they were settled. `defaulted` is negative for the other side's."""

    cash: int | Fraction = 0
    physical: int = 0
    defaulted: int = 0

    @classmethod
    def of(cls, row: Result | ResultRow) -> Self:
        cash = row.cash + Fraction(row.fraction) if row.fraction else row.cash
        return cls(cash, row.physical, row.defaulted)

    @property
    def settled(self) -> int:
        """The contracts that leave the book. A fraction takes its whole contract with it."""
        return ceil(self.cash) + self.physical + abs(self.defaulted)


class Posting(NamedTuple):
    """One position's result in one stage. After the final stage the whole position ends."""

    quote: Quote
    position: int
    allocated: Allocated
    is_final: bool

    @property
    def amounts(self) -> dict[Entry, int]:
        own = self.allocated
        return delivery.entries(
            self.quote, self.position > 0, own.cash, own.physical, own.defaulted
        )

    @property
    def position_change(self) -> int:
        leaving = abs(self.position) if self.is_final else self.allocated.settled
        return -leaving if self.position > 0 else leaving
