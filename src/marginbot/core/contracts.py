"""A contract's terms, and how corporate actions change them."""

from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from fractions import Fraction

from marginbot.core.money import nearest
from marginbot.core.rules import Rules


class ContractType(StrEnum):
    FUTURE = "future"
    CALL = "call"
    PUT = "put"


@dataclass(frozen=True, slots=True)
class Contract:
    """A future's strike is 0. `rules` already holds the contract's own overrides."""

    symbol: str
    type: ContractType
    underlying: str
    size: int
    strike: int
    expiry: date
    rules: Rules

    @property
    def is_future(self) -> bool:
        return self.type is ContractType.FUTURE

    def moneyness(self, spot: int) -> int:
        """Rials a share by which an option is in the money; negative if it is out."""
        return spot - self.strike if self.type is ContractType.CALL else self.strike - spot


@dataclass(frozen=True, slots=True)
class Adjustment:
    """A dividend and ratio for an underlying's options, or announced terms for one contract."""

    day: date
    dividend: int | None = None
    ratio: Fraction | None = None
    strike: int | None = None
    size: int | None = None
    price: int | None = None


def adjusted(contract: Contract, change: Adjustment) -> Contract:
    """Apply a corporate action to a contract's terms.

    A future takes announced values only, since the exchange's formula for it is not published.
    """
    size, strike = contract.size, contract.strike
    if not contract.is_future:
        ratio = change.ratio or Fraction(1)
        strike = change.strike or nearest((strike - (change.dividend or 0)) / ratio)
        size = nearest(size * ratio)
    return replace(contract, size=change.size or size, strike=strike)


# Below the first figure, strikes are multiples of the second (notice 181/139105 of 1402/02/06).
_STRIKE_SPACING = (
    (2_000, 100),
    (3_000, 200),
    (4_000, 250),
    (8_000, 500),
    (16_000, 1_000),
    (30_000, 2_000),
    (50_000, 4_000),
    (80_000, 6_000),
    (160_000, 10_000),
)


def is_on_strike_grid(strike: int) -> bool:
    start = 0
    for end, spacing in _STRIKE_SPACING:
        if strike < end:
            return (strike - start) % spacing == 0
        start = end
    return (strike - start) % 20_000 == 0
