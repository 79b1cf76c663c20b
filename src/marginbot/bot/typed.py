"""Figures as people type them on a phone."""

import re
from fractions import Fraction

from marginbot.core.messages import Refusal, refuse
from marginbot.files import cells
from marginbot.files.typed_amounts import amount

__all__ = ["amount", "order", "percent"]


def percent(text: str) -> Fraction:
    """A fall has a minus sign, which a right-to-left keyboard may put at either end."""
    written = re.sub(" *([%٪+]|درصد) *", "", cells.clean(text)).replace("−", "-")
    # On a Persian keyboard the slash is the decimal point.
    found = re.fullmatch(r"(-?)(\d{1,4}(?:\.\d{1,2})?)(-?)", re.sub("[/٫]", ".", written), re.ASCII)
    if not found or (found[1] and found[3]):
        raise refuse("error-bad-percent")
    return Fraction(found[1] + found[3] + found[2])


def order(text: str) -> tuple[int, int | None]:
    """A number of contracts, and perhaps a price."""
    try:
        quantity, *prices = (cells.positive(word) for word in cells.clean(text).split())
    except (Refusal, ValueError):
        raise refuse("chat-bad-order") from None
    if len(prices) > 1:
        raise refuse("chat-bad-order")
    return quantity, next(iter(prices), None)
