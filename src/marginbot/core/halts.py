"""Which symbols are halted, given the news of halts and of trading in the order of time."""

from collections.abc import Iterable, Mapping
from datetime import date
from enum import Enum, auto
from typing import NamedTuple


class Sign(Enum):
    HALTED = auto()
    OPEN = auto()  # this symbol is not halted, which says nothing of its underlying
    TRADED = auto()


class News(NamedTuple):
    """`is_timed` is false for a day's summary, whose trading may have come before a halt."""

    day: date
    symbol_key: str
    sign: Sign
    is_timed: bool


def standing_halts(
    halts: Mapping[str, date], news: Iterable[News], underlyings: Mapping[str, str]
) -> dict[str, date]:
    """Return the keys that are still halted after the news, each with its last report's day.

    A contract halts and reopens with its underlying (notices 181/132008 and 181/139105), so
    trading in a contract ends its underlying's halt, and that ends its other contracts' halts.
    """
    standing = dict(halts)

    def ends(key: str, item: News) -> bool:
        return key in standing and (item.is_timed or standing[key] < item.day)

    for item in news:
        key = item.symbol_key
        if item.sign is Sign.HALTED:
            standing[key] = item.day
            continue
        underlying = underlyings.get(key, key)
        if underlying in standing and (
            key == underlying or (item.sign is Sign.TRADED and ends(underlying, item))
        ):
            del standing[underlying]
            for other in [k for k in standing if underlyings.get(k) == underlying]:
                if ends(other, item):
                    del standing[other]
        standing.pop(key, None)
    return standing
