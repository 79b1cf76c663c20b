"""An account, and the one function that judges it."""

from enum import StrEnum
from typing import NamedTuple

from marginbot.core.covers import Covers, Positions, pair_margin, split
from marginbot.core.market import Market
from marginbot.core.money import whole_rials_up


class Status(StrEnum):
    NORMAL = "normal"
    AT_RISK = "at_risk"
    MARGIN_CALL = "margin_call"
    UNPRICED = "unpriced"


# An enum member is slow to look up, and a close judges every account.
_NORMAL = Status.NORMAL
_AT_RISK = Status.AT_RISK
_MARGIN_CALL = Status.MARGIN_CALL
_UNPRICED = Status.UNPRICED


class Account(NamedTuple):
    """A short position's quantity is negative; none is 0. Covers are in declared order."""

    balance_rials: int
    positions: Positions
    covers: Covers


EMPTY = Account(0, {}, {})


class Judgement(NamedTuple):
    """Where a position is `unpriced`, the margins are those of the priced positions alone."""

    balance_rials: int
    required_rials: int
    minimum_rials: int
    status: Status
    unpriced: tuple[str, ...] = ()

    @property
    def shortfall_rials(self) -> int:
        return max(0, self.required_rials - self.balance_rials)

    @property
    def excess_rials(self) -> int:
        if self.status is not Status.NORMAL:
            return 0
        return self.balance_rials - self.required_rials


def judge(account: Account, market: Market) -> Judgement:
    """Work out required margin, minimum margin and status (notice 181/51529 of 1397/09/26)."""
    balance, bare, covers = account.balance_rials, account.positions, account.covers
    required = minimum_millionths = 0
    unpriced: tuple[str, ...] = ()
    if covers:
        bare, covers = split(bare, covers, market)
        for pair, count in covers.items():
            short, _ = pair
            each = pair_margin(pair, market)
            if each is None:
                unpriced += tuple(leg for leg in pair if market[leg].short_margin_rials is None)
            else:
                required += each * count
                minimum_millionths += each * count * market[short].minimum_millionths
    for symbol, quantity in bare.items():
        quote = market[symbol]
        each = quote.short_margin_rials if quantity < 0 else quote.long_margin_rials
        if each:
            part = each * abs(quantity)
            required += part
            minimum_millionths += part * quote.minimum_millionths
        elif each is None and quantity:
            unpriced += (symbol,)

    minimum = whole_rials_up(minimum_millionths)
    if unpriced:
        # The missing margin can only add to what is required, so it never hides a call.
        status = _MARGIN_CALL if balance < minimum else _UNPRICED
        unpriced = tuple(dict.fromkeys(unpriced))
    elif balance >= required:
        status = _NORMAL
    elif balance >= minimum:
        status = _AT_RISK
    else:
        status = _MARGIN_CALL
    return Judgement(balance, required, minimum, status, unpriced)
