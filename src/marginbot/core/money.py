"""Every rounding of rials happens here."""

from fractions import Fraction
from math import ceil

MILLION = 1_000_000


def step_up(amount_rials: Fraction, step_rials: int) -> int:
    """The exchange's rounding: even an exact multiple gains a step. No step means whole rials."""
    if not step_rials:
        return ceil(amount_rials)
    return (amount_rials // step_rials + 1) * step_rials


def nearest(amount: Fraction) -> int:
    """To the nearest whole, halves up."""
    return share_of(1, amount)


def share_of(amount_rials: int, rate: Fraction) -> int:
    """A fee, tax or penalty: rounded once, to the nearest rial, halves up."""
    numerator, denominator = rate.as_integer_ratio()
    return (2 * amount_rials * numerator + denominator) // (2 * denominator)


def whole_rials_up(millionths: int) -> int:
    return -(-millionths // MILLION)
