"""The terms that the exchange writes into a contract's name."""

import re
from datetime import date
from typing import NamedTuple

from marginbot.core.contracts import ContractType
from marginbot.core.jalali import jalali
from marginbot.files import cells

# Six digits that begin with 14 are a longer date that the 30-character limit has cut.
_DAY = r"(?:1[34])?\d\d/\d\d/\d\d|1[34]\d{6}|(?!14)\d{6}"
_LONG_DAY = r"14\d\d/\d\d/\d\d|14\d{6}"
_OPTION = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"اختیار ?[خف][ .](.+?) ?- ?(\d+) ?- ?({_DAY})",
        rf"اختیار ?[خف][ .](.*[^-\d])(\d+)-({_DAY})",
        rf"اختیار ?[خف][ .](.+?)-(\d+)({_LONG_DAY})",
    )
]
_FUTURE = re.compile(rf"آتی (.*?[^-])(?: ?- ?|(?<!\d))({_DAY})", re.ASCII)
_OPTION_START = re.compile(r"اختیار ?([خف])[ .]")
_EMBEDDED_PUT = re.compile(r"اختیار ?ف(?:\.ت\b| ت |.*تبعی)")


class Terms(NamedTuple):
    underlying: str  # as the name spells it, which may not be its symbol
    strike: int | None
    expiry: date


def is_embedded_put(name: str) -> bool:
    return _EMBEDDED_PUT.match(name) is not None


def option_type(name: str) -> ContractType | None:
    found = _OPTION_START.match(name)
    if not found:
        return None
    return ContractType.CALL if found[1] == "خ" else ContractType.PUT


def terms_in(name: str, kind: ContractType) -> Terms:
    cells.name(name)
    try:
        if kind is ContractType.FUTURE:
            if found := _FUTURE.fullmatch(name):
                return Terms(found[1].strip(), None, _expiry(found[2]))
        elif option_type(name) is kind:
            for pattern in _OPTION:
                if found := pattern.fullmatch(name):
                    return Terms(found[1].strip(), cells.positive(found[2]), _expiry(found[3]))
    except ValueError:
        pass
    raise cells.unreadable("file-bad-contract-name", name)


def _expiry(text: str) -> date:
    digits = text.replace("/", "")
    year = int(digits[:-4])
    if year < 100:
        year += 1300 if year >= 90 else 1400
    return jalali(year, int(digits[-4:-2]), int(digits[-2:]))
