"""The exchange's rates, hours and limits, as named sets. docs/rules.md gives the evidence."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, time
from enum import StrEnum
from fractions import Fraction

from marginbot.core.calendar import Hours
from marginbot.core.holidays import Holidays
from marginbot.core.jalali import jalali


class Procedure(StrEnum):
    THREE_METHODS = "three-methods"
    TWO_STAGES = "two-stages"
    FUTURES = "futures"


class Base(StrEnum):
    """The price that a rate is taken of."""

    STRIKE = "strike"
    UNDERLYING = "underlying"
    PRICE = "price"


@dataclass(frozen=True, slots=True)
class Rules:
    """One rule set. A step, band or limit of 0 means that there is none."""

    name: str
    procedure: Procedure
    minimum_ratio: Fraction
    rounding: int
    trading_fee: Fraction
    default_penalty: Fraction
    default_from: date | None = None
    margin_rate: Fraction = Fraction(0)
    a: Fraction = Fraction(0)
    b: Fraction = Fraction(0)
    call_floor_on: Base = Base.STRIKE
    settlement_fee: Fraction = Fraction(0)
    settlement_fee_on: Base = Base.PRICE
    delivery_tax: Fraction = Fraction("0.005")
    risk_free_rate: Fraction = Fraction(0)
    band: Fraction = Fraction(0)
    cutoff: time = time(15)
    request_days: int = 5
    cash_days: int = 2
    share_days: int = 2
    order_limit: int = 1_000
    person_limit: int = 0
    company_limit: int = 0
    broker_limit: int = 0
    session_ends: time | None = None  # if it is not when the market's session ends

    @property
    def is_for_futures(self) -> bool:
        return self.procedure is Procedure.FUTURES


_FUTURE_1397 = Rules(
    name="future-1397",
    default_from=date.min,
    procedure=Procedure.FUTURES,
    margin_rate=Fraction("0.2"),
    minimum_ratio=Fraction("0.7"),
    rounding=0,
    trading_fee=Fraction("0.00108"),
    default_penalty=Fraction("0.001"),
    risk_free_rate=Fraction("0.2"),
)
_FUTURE_1402 = replace(
    _FUTURE_1397,
    name="future-1402",
    default_from=jalali(1402, 1, 1),
    margin_rate=Fraction("0.25"),
    minimum_ratio=Fraction("0.5"),
    rounding=10_000,
    risk_free_rate=Fraction("0.23"),
    band=Fraction("0.1"),
    person_limit=100_000,
    company_limit=1_000_000,
    broker_limit=12_000_000,
)
_OPTION_1395 = Rules(
    name="option-1395",
    default_from=date.min,
    procedure=Procedure.THREE_METHODS,
    a=Fraction("0.2"),
    b=Fraction("0.1"),
    minimum_ratio=Fraction("0.7"),
    rounding=10_000,
    trading_fee=Fraction("0.00103"),
    settlement_fee=Fraction("0.005"),
    default_penalty=Fraction("0.01"),
    share_days=1,
)
_OPTION_1402 = replace(
    _OPTION_1395,
    name="option-1402",
    default_from=jalali(1397, 2, 26),
    procedure=Procedure.TWO_STAGES,
    settlement_fee=Fraction("0.0005"),
    settlement_fee_on=Base.STRIKE,
    share_days=2,
)
_OPTION_1404 = replace(
    _OPTION_1402, name="option-1404", default_from=jalali(1404, 8, 1), call_floor_on=Base.UNDERLYING
)
BUILT_IN: Mapping[str, Rules] = {
    rules.name: rules
    for rules in (_FUTURE_1397, _FUTURE_1402, _OPTION_1395, _OPTION_1402, _OPTION_1404)
}


@dataclass(frozen=True, slots=True)
class RuleBook:
    sets: Mapping[str, Rules] = field(default_factory=lambda: BUILT_IN)
    hours: Hours = field(default_factory=Hours)
    holidays: Holidays = field(default_factory=Holidays)

    def default_for(self, expiry: date, *, is_future: bool) -> Rules:
        """Return the latest set in force for that expiry. On a tie the broker's own set wins."""
        in_force = [
            rules
            for rules in self.sets.values()
            if rules.is_for_futures == is_future
            and rules.default_from is not None
            and rules.default_from <= expiry
        ]
        # The broker's sets come after the built-in ones, and `max` keeps the first of equals.
        return max(reversed(in_force), key=lambda rules: rules.default_from or date.min)
