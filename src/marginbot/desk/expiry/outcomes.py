"""A posted result, as its client reads it."""

from datetime import date
from typing import NamedTuple

from marginbot.core import delivery
from marginbot.core.delivery import Entry
from marginbot.core.market import Quote
from marginbot.core.messages import Message


class Allocated(NamedTuple):
    """Contracts. `defaulted` is negative if the other side defaulted."""

    cash: int = 0
    physical: int = 0
    defaulted: int = 0

    @property
    def settled(self) -> int:
        return self.cash + self.physical + abs(self.defaulted)


class Posted(NamedTuple):
    quote: Quote
    position: int
    allocated: Allocated
    is_final: bool

    @property
    def amounts(self) -> dict[Entry, int]:
        return delivery.entries(self.quote, self.position > 0, *self.allocated)

    @property
    def move(self) -> int:
        """The change in the position."""
        leaving = abs(self.position) if self.is_final else self.allocated.settled
        return -leaving if self.position > 0 else leaving


def describe(posted: Posted, paid_on: date, shares_on: date, is_correction: bool) -> Message:
    quote, position, allocated, is_final = posted
    rest = "lapsed" if position > 0 else "unassigned"
    rest = "open" if not is_final else "ended" if quote.contract.is_future else rest
    tallies = {
        "cash": allocated.cash,
        "physical": allocated.physical,
        "defaulted" if allocated.defaulted > 0 else "other-defaulted": abs(allocated.defaulted),
        rest: abs(position) - allocated.settled,
    }
    lines = [Message("expiry-result-corrected")] if is_correction else []
    lines += [
        Message("expiry-result-count", what=what, quantity=n) for what, n in tallies.items() if n
    ]
    lines += [
        Message("expiry-result-amount", what=entry, amount=abs(amount), is_credit=amount > 0)
        for entry, amount in posted.amounts.items()
        if amount
    ]
    if total := sum(posted.amounts.values()):
        lines.append(
            Message("expiry-result-total", amount=abs(total), is_credit=total > 0, day=paid_on)
        )
    if shares := delivery.shares_received(quote, position > 0, allocated.physical):
        lines.append(
            Message(
                "expiry-result-shares",
                shares=abs(shares),
                is_credit=shares > 0,
                underlying=quote.contract.underlying,
                day=shares_on,
            )
        )
    text = Message("expiry-result", symbol=quote.contract.symbol, lines=lines)
    return Message("term-paragraph", lines=[text])
