"""Finds the unit that a cell's number format shows beside its number."""

import re
import unicodedata

from marginbot.core.names import key_of

_TOMANS = re.compile(r"توما?ن|toman|irt")
_RIALS = re.compile(r"ریال|rial|irr")
# By the power of a thousand that each stands for.
_MULTIPLES = {1: ("هزار", "thousand"), 2: ("میلیون", "million"), 3: ("میلیارد", "billion")}
_LITERAL = re.compile(r'"[^"]*"|\\.')
_SCALING = re.compile(r"(?<=[0#?])(,+)(?![,0#?])")
_LONGEST_FORMAT = 1_000


def unit_of(number_format: str) -> str:
    """Return what must follow a cell's digits, such as " تومان", or nothing for plain rials.

    Each comma after the last digit shows the number divided by a thousand. So a cell in the
    format `#,##0, "هزار ریال"` holds plain rials.
    """
    code = unicodedata.normalize("NFKC", number_format[:_LONGEST_FORMAT])
    words = key_of(re.sub(r'["\\]', "", code)).casefold()
    scaling = _SCALING.search(_LITERAL.sub("", code))
    shown = [power for power, names in _MULTIPLES.items() if any(name in words for name in names)]
    power = max(shown, default=0) - (len(scaling[1]) if scaling else 0)
    multiple = ""
    if power in _MULTIPLES:
        persian, _ = _MULTIPLES[power]
        multiple = f" {persian}"
    if _TOMANS.search(words):
        return f"{multiple} تومان"
    return f"{multiple} ریال" if multiple and _RIALS.search(words) else multiple
