"""Every rounding of rials happens here."""

from fractions import Fraction

MILLION = 1_000_000


def step_up(amount_rials: Fraction | int, step_rials: int, per: int = 1) -> int:
    """Round up as the exchange does: even an exact multiple gains a step.

    With no step, the amount is rounded to whole rials.


    The amount is divided by `per` first, which spares a caller the cost of making a fraction.
    """
    if not step_rials:
        return -(-amount_rials // per)
    return (amount_rials // (step_rials * per) + 1) * step_rials


def nearest(amount: Fraction) -> int:
    """Round to the nearest whole number, halves up."""
    return share_of(1, amount)


def share_of(amount_rials: int, rate: Fraction) -> int:
    """Work out a fee, tax or penalty, rounded once to the nearest rial, halves up."""
    numerator, denominator = rate.as_integer_ratio()
    return (2 * amount_rials * numerator + denominator) // (2 * denominator)


def whole_rials_up(millionths: int) -> int:
    return -(-millionths // MILLION)
